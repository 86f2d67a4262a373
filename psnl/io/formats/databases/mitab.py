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

# Columns, counted from 0. Of those that come in twos, the first end's.
_OTHER_IDS, _ALIASES, _METHOD, _AUTHOR, _TAXON, _TYPE = 2, 4, 6, 7, 9, 11
_CONFIDENCE, _EXPANSION, _MOLECULE, _NEGATIVE = 14, 15, 20, 35

_ID = re.compile(r'-$|"?[A-Za-z][\w/. -]*:\S|DIP-\d+N')
_ENTRY = re.compile(r'([^:|]+):"?([^|]+?)"?(?:\(([^()|]*)\))?(?:\||$)')
_TERM = re.compile(r'\("?([^|]+?)"?\)(?:\||$)')
_GENETIC = re.compile(r"(?i)genetic|synthetic|suppress|epistasis|dosage|phenotyp|sensu.biogrid")
_VARIANT = re.compile(r"([A-Z][A-Z0-9]+)-(\d+|PRO_\d+)")
_SCORE_TYPES = ("intact-miscore", "miscore", "mentha-score", "mint-score")


def is_mitab(table: Table) -> bool:
    rows = table.sample[:20]
    if table.grid.separator not in ("\t", None) and table.header is None:
        return False
    wide = table.width >= 11 and bool(rows) and all(len(row) > 1 for row in rows)
    return wide and sum(all(map(_ID.match, row[:2])) for row in rows) > len(rows) / 2


def read_mitab(table: Table, found: Collector) -> None:
    found.format = "PSI-MITAB"
    options = found.options
    if table.header is None or table.width <= _CONFIDENCE:
        # Empty last cells leave the first rows narrower than the format is.
        width = max(_CONFIDENCE + 1, *map(len, table.sample))
        header = table.header or []
        table = replace(table, header=header + [""] * (width - len(header)))
    ends = columns.choose_ends(table, found, (0, 1))
    year = _AUTHOR if options.year is None else columns.choose_year(table, found, ends)
    record(table, found, ends, None, **({} if year is None else {"year": year}))
    found.header_ends = None
    score_type = _score_type(table, found)
    pattern = rf'(?i)^(?:.*\|)?"?{re.escape(score_type)}"?:"?([^|("]*).*$|^.*$'
    negative = table.find("Negative") or (_NEGATIVE if table.width > _NEGATIVE else 0)
    found.columns |= (
        {"label": table.names[negative]} if negative and not is_none(options.label) else {}
    )
    # Files of the oldest version may have columns of their own after the fifteenth.
    later = [_EXPANSION, _MOLECULE, _MOLECULE + 1] if table.width > _NEGATIVE else []
    wanted = [*ends, *range(_CONFIDENCE + 1), *later, negative, year or 0]
    filters = Filters(found)
    known: set[tuple[str, ...]] = set()  # an end, its taxon, and a cell of its other names
    held: list[Batch] = []  # only the whole file shows that no row has a score
    for batch in batches(table, found, wanted):
        if "label" in found.columns:
            denied = arrow.matches(batch.columns[-2], r"(?i)^\s*(true|yes)\s*$")
            batch = found.drop_from(batch, denied, "not_interacting")
        cells = dict(zip(wanted, batch.columns, strict=True))
        databases = [arrow.replace(cells[side], ":.*", "") for side in (0, 1)]
        batch = filters.apply(
            batch,
            organism=(
                lambda *both: [kind for cell in both for kind in filters.organism(*_taxon(cell))],
                [cells[_TAXON], cells[_TAXON + 1]],
            ),
            interaction_type=(_types, [cells[_TYPE], *databases, *(cells[at] for at in later)]),
            system=(_terms, [cells[_METHOD]]),
        )
        cells = dict(zip(wanted, batch.columns, strict=True))
        both = [_accession(column) for column in batch.columns[:2]]
        for side in (0, 1):
            for at in (side, _OTHER_IDS + side, _ALIASES + side):
                known.update(arrow.encode_rows([both[side], cells[_TAXON + side], cells[at]])[0])
        score = arrow.replace(cells[_CONFIDENCE], pattern, r"\1")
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


def _types(
    cell: str, first: str, second: str, expansion: str = "", *molecules: str
) -> Iterator[str]:
    """Physical or genetic, the file's own words, and what makes a row doubtful as a pair."""
    for term in filter(None, _terms(cell)):
        yield from ("genetic" if _GENETIC.search(term) else "physical", term)
    if expansion.strip("-"):
        yield "expanded"
    if re.search(r"(?i)chebi|chembl|pubchem|small molecule", " ".join([first, second, *molecules])):
        yield "small molecule"


def _score_type(table: Table, found: Collector) -> str:
    entries = [e.partition(":") for c in table.column(_CONFIDENCE) for e in c.split("|")]
    numeric = [kind for kind, _, value in entries if is_number(value.split("(")[0].strip('"'))]
    types = found.weight_choices = list(dict.fromkeys(kind.strip('"') for kind in numeric))
    asked = found.options.weight
    if asked is None or found.options.unweighted or asked == str(_CONFIDENCE + 1):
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
