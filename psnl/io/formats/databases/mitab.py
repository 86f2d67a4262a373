"""PSI-MITAB 2.5 to 2.8, as IntAct, BioGRID, MINT and others write it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from psnl.io.build.collect import Collector
from psnl.io.formats import columns
from psnl.io.formats.columns.marks import years_of
from psnl.io.formats.databases.filters import Filters
from psnl.io.formats.edge_table import batches, record
from psnl.io.options import is_none
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.grid import Batch
from psnl.io.tabular.numbers import is_number
from psnl.io.tabular.table import Table

# Each column's usual place from 0, and how its title starts. Those of end B follow those of end A.
_COLUMNS = {
    "id": (0, "(unique)?u?id(?!entification)"),
    "other ids": (2, "alt"),
    "aliases": (4, "alias"),
    "method": (6, "(interactiondetection)?method"),
    "author": (7, "(publication1st|first)?author"),
    "taxon": (9, "(ncbi)?tax"),
    "type": (11, "interactiontype"),
    "confidence": (14, "confidence"),
    "expansion": (15, "(complex)?expansion"),
    "molecule": (20, "types?interactor"),
    "negative": (35, "negative"),
}
_OF_EACH_END = ("id", "other ids", "aliases", "taxon", "molecule")
_FIRST_WIDTH = 15  # files of the first version may go on with columns of their own

_ID = re.compile(r'-$|"?[A-Za-z][\w/. -]*:\S|DIP-\d+N')
_ENTRY = re.compile(r'([^:|]+):"?([^|]+?)"?(?:\(([^()|]*)\))?(?:\||$)')
_TERM = re.compile(r'\("?([^|]+?)"?\)(?:\||$)')
_GENETIC = re.compile(r"(?i)genetic|synthetic|suppress|epistasis|dosage|phenotyp|sensu.biogrid")
_VARIANT = re.compile(r"([A-Z][A-Z0-9]+)-(\d+|PRO_\d+)")
_SCORE_TYPES = ("intact-miscore", "miscore", "mentha-score", "mint-score")


def is_mitab(table: Table) -> bool:
    rows = table.sample[:20]
    if (table.grid.separator not in ("\t", None) and table.header is None) or table.width < 11:
        return False
    ends = _places(table).get("id", (0, 1))
    fitting = [len(row) > max(ends) and all(_ID.match(row[at]) for at in ends) for row in rows]
    return sum(fitting) > len(rows) / 2


def _places(table: Table) -> dict[str, tuple[int, ...]]:
    """Where the columns are: by their titles if it has the usual ones, and else by the standard."""
    keys = [vocabulary.key(title) for title in (table.header or [])[:200]]
    titled, usual = {}, {}
    for name, (place, start) in _COLUMNS.items():
        fitting = [at for at, key in enumerate(keys) if re.match(start, key)]
        count = 1 + (name in _OF_EACH_END)
        if len(fitting) >= count:
            titled[name] = tuple(sorted(fitting[:count], key=keys.__getitem__))
        if place < _FIRST_WIDTH or table.width > _COLUMNS["negative"][0]:
            usual[name] = tuple(range(place, place + count))
    return titled if "id" in titled and len(titled) > 5 else usual


def read_mitab(table: Table, found: Collector) -> None:
    found.format = "PSI-MITAB"
    options = found.options
    if table.header is None or table.width < _FIRST_WIDTH:
        # Empty last cells leave the first rows narrower than the format is.
        width = max(_FIRST_WIDTH, *map(len, table.sample))
        header = table.header or []
        table = replace(table, header=header + [""] * (width - len(header)))
    places = _places(table)
    ends = columns.choose_ends(table, found, (places["id"][0], places["id"][1]))
    author, negative = (
        places[name][0] if name in places else None for name in ("author", "negative")
    )
    year = author if options.year is None else columns.choose_year(table, found, ends)
    record(table, found, ends, None, year=year, label=None if is_none(options.label) else negative)
    found.header_ends = None
    score_type = _score_type(table, found, places.get("confidence", ()))
    pattern = rf'(?i)^(?:.*\|)?"?{re.escape(score_type)}"?:"?([^|("]*).*$|^.*$'
    wanted = [*ends, *(at for each in places.values() for at in each), year or 0]

    def cells(batch: Batch, name: str) -> list[pa.Array]:
        if name not in places:
            return [arrow.texts([""] * len(batch.lines))] * (1 + (name in _OF_EACH_END))
        return [batch.columns[wanted.index(at)] for at in places[name]]

    filters = Filters(found)
    known: set[tuple[str, ...]] = set()  # an end, its taxon, and a cell of its other names
    held: list[Batch] = []  # only the whole file shows that no row has a score
    for batch in batches(table, found, wanted):
        if "label" in found.columns:
            denied = arrow.matches(cells(batch, "negative")[0], r"(?i)^\s*(true|yes)\s*$")
            batch = found.drop_from(batch, denied, "not_interacting")
        kinds = [*cells(batch, "type"), *cells(batch, "expansion"), *cells(batch, "molecule")]
        kinds += [arrow.replace(column, ":.*", "") for column in cells(batch, "id")]
        batch = filters.apply(
            batch,
            organism=(
                lambda *both: [kind for cell in both for kind in filters.organism(*_taxon(cell))],
                cells(batch, "taxon"),
            ),
            interaction_type=(_types, kinds),
            system=(_terms, cells(batch, "method")),
        )
        both = [_accession(column) for column in batch.columns[:2]]
        for name in ("id", "other ids", "aliases"):
            for each in zip(both, cells(batch, "taxon"), cells(batch, name), strict=True):
                known.update(arrow.encode_rows(each)[0])
        score = arrow.replace(cells(batch, "confidence")[0], pattern, r"\1")
        held.append(Batch(batch.lines, [*both, score, batch.columns[-1]]))
    filters.finish()

    scored = any(arrow.matches(batch.columns[2], r"\d").any() for batch in held)
    if (scored or options.weight) and not options.unweighted:
        found.columns["weight"] = score_type
    else:
        found.no_weights("No row has a MI score")
    for batch in held:
        source, target, score, dates = batch.columns
        facts = {} if year is None else {"year": years_of(dates)}
        found.add(batch.lines, source, target, score if "weight" in found.columns else None, facts)
    _name_nodes(sorted(known), filters.organisms, found)


def _taxon(cell: str) -> tuple[str, str]:
    """The id and the last name of `taxid:9606(human)|taxid:9606(Homo sapiens)`."""
    taxon = re.match(r'(?i)taxid:"?(\d+)', cell)
    return taxon[1] if taxon else "", "".join(_TERM.findall(cell)[-1:])


def _terms(cell: str) -> list[str]:
    return _TERM.findall(cell) or [cell.strip("-")]


def _types(cell: str, expansion: str, *molecules: str) -> Iterator[str]:
    """Physical or genetic, the file's own words, and what makes a row doubtful as a pair."""
    for term in filter(None, _terms(cell)):
        yield from ("genetic" if _GENETIC.search(term) else "physical", term)
    if expansion.strip("-"):
        yield "expanded"
    if re.search(r"(?i)chebi|chembl|pubchem|small molecule", " ".join(molecules)):
        yield "small molecule"


def _score_type(table: Table, found: Collector, confidence: tuple[int, ...]) -> str:
    cells = [cell for at in confidence for cell in table.column(at)]
    entries = [e.partition(":") for cell in cells for e in cell.split("|")]
    numeric = [kind for kind, _, value in entries if is_number(value.split("(")[0].strip('"'))]
    types = found.weight_choices = list(dict.fromkeys(kind.strip('"') for kind in numeric))
    asked = found.options.weight
    if asked is None or found.options.unweighted or asked in [str(at + 1) for at in confidence]:
        return next((kind for kind in _SCORE_TYPES if kind in types), _SCORE_TYPES[0])
    if vocabulary.key(asked).startswith("confidence"):
        return _SCORE_TYPES[0]
    return asked


def _accession(column: pa.Array) -> pa.Array:
    """A cell's UniProt accession if it has one, and else its first id with its prefix."""
    column = arrow.replace(column, r'(?i)^(?:[^|]*\|)*?\s*uniprot(?:kb)?:"?([^|("]+).*$', r"\1")
    column = pc.replace_substring(arrow.replace(column, r"\|.*$", ""), '"', "")
    return arrow.replace(column, r"^\s*-\s*$", "")


def _name_nodes(known: list[tuple[str, ...]], organisms: dict[str, str], found: Collector) -> None:
    """Gene names are shown. An isoform, or another organism's gene, says so beside a namesake."""
    names: dict[str, tuple[int, str]] = {}
    taxa: dict[str, str] = {}
    for node, taxon, cell in known:
        taxa[node] = _taxon(taxon)[0]
        for database, name, kind in _ENTRY.findall(cell):
            found.aliases.add((node, name))
            symbol = database.endswith("locuslink") and not kind and not name.isdecimal()
            merits = (kind == "gene name", symbol, kind == "display_short")
            if any(merits) and merits.index(True) < names.get(node, (3,))[0]:
                names[node] = merits.index(True), name
    namesakes = defaultdict(list)
    for node, (_, name) in names.items():
        namesakes[name].append(node)
    sizes = Counter(taxa.values())
    for name, nodes in namesakes.items():
        home = max(sorted({taxa[node] for node in nodes}), key=sizes.__getitem__)
        alone = sum(taxa[node] == home for node in nodes) == 1
        for node in nodes:
            marks = (
                [organisms[taxa[node]]] if taxa[node] != home and taxa[node] in organisms else []
            )
            if (variant := _VARIANT.fullmatch(node)) and (marks or not alone):
                marks.append(f"isoform {variant[2]}" if variant[2].isdecimal() else variant[2])
            found.names[node] = f"{name} ({', '.join(marks)})" if marks else name
