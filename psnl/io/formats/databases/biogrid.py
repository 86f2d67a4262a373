"""BioGRID's tab1, tab2 and tab3 tables."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

import pyarrow as pa

from psnl.io.build.collect import Collector
from psnl.io.formats import columns
from psnl.io.formats.columns.marks import years_of
from psnl.io.formats.databases.filters import Filters
from psnl.io.formats.edge_table import batches, record
from psnl.io.tabular import arrow
from psnl.io.tabular.grid import Batch
from psnl.io.tabular.table import Table
from psnl.wording import counted, listed

_NAMES = ("Entrez Gene", "BioGRID ID", "Systematic Name", "Official Symbol", "Synonyms")
_ALIASES = (
    "Systematic Name",
    "Entrez Gene",
    "SWISS-PROT Accessions",
    "Synonyms",
    "Official Symbol",
)
_HEADER = [
    "BioGRID Interaction ID",
    *(f"{kind} Interactor {end}" for kind in _NAMES for end in "AB"),
    *("Experimental System", "Experimental System Type", "Author", "Publication Source"),
    *("Organism ID Interactor A", "Organism ID Interactor B", "Throughput", "Score"),
]


def with_biogrid_header(table: Table) -> Table:
    """BioGRID's web service leaves the header out unless it is asked for."""
    if (
        table.header is None
        and table.width >= len(_HEADER)
        and table.column(12)
        and {*table.column(12)} <= {"physical", "genetic"}
    ):
        return replace(table, header=_HEADER + [""] * (table.width - len(_HEADER)))
    return table


def biogrid_ends(table: Table) -> tuple[int, int] | None:
    return _both(table, "Official Symbol Interactor {}", "OFFICIAL_SYMBOL_{}")


def _both(table: Table, *titles: str) -> tuple[int, int] | None:
    first, second = (table.find(*(title.format(end) for title in titles)) for end in "AB")
    return None if first is None or second is None else (first, second)


def read_biogrid(table: Table, found: Collector) -> None:
    found.format = "BioGRID"
    options = found.options
    ends = columns.choose_ends(table, found, biogrid_ends(table))
    asked = options.weight is not None and not options.unweighted
    weight = columns.named(table.names, options.weight, "weight") if asked else None
    year = table.find("Author") if options.year is None else columns.choose_year(table, found, ends)
    record(table, found, ends, weight, year=year)
    score = table.find("Score")
    found.weight_choices = [] if score is None else [table.names[score]]
    if weight is None:
        found.no_weights("BioGRID's Score mixes scales and is read only with --weight Score")

    filters = Filters(found)
    taxa = _both(table, "Organism ID Interactor {}", "Organism Interactor {}", "ORGANISM_{}_ID")
    kinds = _kinds(table, filters, taxa)
    aliases = [pair for title in _ALIASES if (pair := _both(table, title + " Interactor {}"))]
    extra = {weight, year, *(at for _, each in kinds.values() for at in each)}
    wanted = [*ends, *(at for at in extra.union(*aliases) if at is not None)]
    held: list[Batch] = []  # only the whole file shows which symbols several organisms share
    known: set[tuple[str, ...]] = set()  # an end, its taxon, and a cell of its other names
    for batch in batches(table, found, wanted):
        cells = dict(zip(wanted, batch.columns, strict=True))
        batch = filters.apply(
            batch, **{k: (f, [cells[at] for at in c]) for k, (f, c) in kinds.items()}
        )
        cells = dict(zip(wanted, batch.columns, strict=True))
        nothing = arrow.texts([""] * len(batch.lines))
        both = [arrow.replace(column, r"^\s*-\s*$", "") for column in batch.columns[:2]]
        organisms = [cells[at] for at in taxa] if taxa else [nothing] * 2
        for pair in aliases:
            for side, at in enumerate(pair):
                known.update(arrow.encode_rows([both[side], organisms[side], cells[at]])[0])
        values = [nothing if at is None else cells[at] for at in (weight, year)]
        held.append(Batch(batch.lines, [*both, *organisms, *values]))
    filters.finish()

    apart = _namesakes(held, filters.organisms, found)
    for batch in held:
        source, target = (_renamed(batch.columns[side:4:2], apart) for side in (0, 1))
        facts = {} if year is None else {"year": years_of(batch.columns[5])}
        found.add(batch.lines, source, target, None if weight is None else batch.columns[4], facts)
    for node, taxon, cell in known:
        node = apart.get((node, taxon), node)
        found.aliases.update((node, alias) for alias in cell.split("|") if alias != "-")


def _kinds(
    table: Table, filters: Filters, taxa: tuple[int, int] | None
) -> dict[str, tuple[Callable[..., Iterable[str]], list[int]]]:
    """For each filter that this table has the columns for: how to tell a row's kinds, and them."""

    def organisms(first: str, second: str, *names: str) -> Iterable[str]:
        return filters.organism(first, *names[:1]) + filters.organism(second, *names[1:])

    kinds: dict[str, tuple[Callable[..., Iterable[str]], list[int]]] = {}
    if taxa:
        kinds["organism"] = organisms, [*taxa, *(_both(table, "Organism Name Interactor {}") or ())]
    for option, title in (("interaction_type", "System Type"), ("system", "System")):
        if (at := table.find(f"Experimental {title}")) is not None:
            kinds[option] = (lambda cell: [cell.strip("-")]), [at]
    return kinds


def _namesakes(
    held: list[Batch], organisms: dict[str, str], found: Collector
) -> dict[tuple[str, ...], str]:
    """New ids for genes whose symbol belongs to the gene of an organism with more rows too."""
    taxa: dict[str, set[str]] = defaultdict(set)
    sizes: Counter[str] = Counter()
    for batch in held if len(organisms) > 1 else ():
        for side in (0, 1):
            sizes.update(batch.columns[2 + side].to_pylist())
            for node, taxon in arrow.distinct_pairs(*batch.columns[side:4:2]):
                taxa[node].add(taxon)
    uses = Counter(organisms.values())
    apart: dict[tuple[str, ...], str] = {}
    for node, several in taxa.items():
        for taxon in (
            sorted(several & organisms.keys(), key=lambda t: (-sizes[t], t))[1:] if node else ()
        ):
            name = organisms[taxon]
            telling = uses[name] == 1 and name != "taxon"
            apart[node, taxon] = f"{node} ({name})" if telling else f"{node} (taxon {taxon})"
    if apart:
        found.notes.append(
            f"Kept {counted(len(apart), 'gene')} apart from a namesake in another organism: "
            f"{listed(sorted(apart.values()), 3)}."
        )
    return apart


def _renamed(nodes_and_taxa: list[pa.Array], apart: dict[tuple[str, ...], str]) -> pa.Array:
    if not apart:
        return nodes_and_taxa[0]
    distinct, rows = arrow.encode_rows(nodes_and_taxa)
    return arrow.take(arrow.texts([apart.get(pair, pair[0]) for pair in distinct]), rows)
