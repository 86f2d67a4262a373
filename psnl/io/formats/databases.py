"""The tables of interaction databases, whose columns are fixed: BioGRID, PSI-MITAB and HIPPIE."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from psnl.io.build.collect import Collector
from psnl.io.formats import columns
from psnl.io.formats.edge_table import batches, read_edge_table, record
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.grid import Batch
from psnl.io.tabular.numbers import is_number, parse
from psnl.io.tabular.table import Table
from psnl.wording import counted

_BIOGRID_ALIASES = ("Systematic Name", "Entrez Gene", "SWISS-PROT Accessions", "Synonyms")
_MITAB_ID = re.compile(r'-$|"?[A-Za-z][\w/. -]*:\S|DIP-\d+N')
_MITAB_NAME = re.compile(r'[^:|]+:"?([^|]+?)"?(?:\(([^()|]*)\))?(?:\||$)')
_MITAB_CONFIDENCE, _MITAB_NEGATIVE = 14, 35
_SCORE_TYPES = ("intact-miscore", "miscore", "mentha-score", "mint-score")
_ENTRY_NAME = re.compile(r"[A-Z0-9]+_[A-Z0-9]+([,;].*)?$")


def with_biogrid_header(table: Table) -> Table:
    """BioGRID's web service leaves the header out unless it is asked for."""
    if table.header is None and table.width > 18 and {*table.column(12)} <= {"physical", "genetic"}:
        kinds = ("Entrez Gene", "BioGRID ID", "Systematic Name", "Official Symbol", "Synonyms")
        header = ["", *(f"{kind} Interactor {end}" for kind in kinds for end in "AB")]
        header += ["", "Experimental System Type", *[""] * 5, "Score", *[""] * (table.width - 19)]
        return replace(table, header=header) if table.column(12) else table
    return table


def biogrid_ends(table: Table) -> tuple[int, int] | None:
    source, target = (
        table.find(f"Official Symbol Interactor {end}", f"OFFICIAL_SYMBOL_{end}") for end in "AB"
    )
    return None if source is None or target is None else (source, target)


def read_biogrid(table: Table, found: Collector) -> None:
    found.format = "BioGRID"
    options = found.options
    ends = columns.choose_ends(table, found, biogrid_ends(table))
    asked = options.weight is not None and not options.unweighted
    weight = columns.named(table.names, options.weight or "", "weight") if asked else None
    record(table, found, ends, weight)
    score, kind = table.find("Score"), table.find("Experimental System Type")
    found.weight_choices = [] if score is None else [table.names[score]]
    if weight is None:
        found.no_weights("BioGRID's Score mixes scales and is read only with --weight Score")
    others = [
        (side, at)
        for side, end in enumerate("AB")
        for title in (*_BIOGRID_ALIASES, "Official Symbol")
        if (at := table.find(f"{title} Interactor {end}")) is not None
    ]
    wanted = [*ends, ends[0] if weight is None else weight, kind or 0, *(at for _, at in others)]
    genetic = 0
    pairs: set[tuple[str, str]] = set()
    for batch in batches(table, found, wanted):
        both = [_blank_dash(column) for column in batch.columns[:2]]
        found.add(batch.lines, both[0], both[1], None if weight is None else batch.columns[2])
        genetic += int(arrow.matches(batch.columns[3], "^genetic$").sum())
        for (side, _), column in zip(others, batch.columns[4:], strict=True):
            pairs.update(arrow.distinct_pairs(both[side], column))
    for node, cell in pairs:
        found.aliases.update((node, alias) for alias in cell.split("|") if alias != "-")
    if genetic:
        found.notes.append(f"The evidence is genetic, not physical, in {counted(genetic, 'row')}.")


def is_mitab(table: Table) -> bool:
    rows = table.sample[:20]
    if table.grid.separator not in ("\t", None) and table.header is None:
        return False
    wide = table.width >= 11 and bool(rows) and all(len(row) > 1 for row in rows)
    return wide and sum(all(map(_MITAB_ID.match, row[:2])) for row in rows) > len(rows) / 2


def read_mitab(table: Table, found: Collector) -> None:
    found.format = "PSI-MITAB"
    options = found.options
    if table.header is None or table.width <= _MITAB_CONFIDENCE:
        # Empty last cells leave the first rows narrower than the format is.
        width = max(_MITAB_CONFIDENCE + 1, *map(len, table.sample))
        header = table.header or []
        table = replace(table, header=header + [""] * (width - len(header)))
    ends = columns.choose_ends(table, found, (0, 1))
    record(table, found, ends, None)
    found.header_ends = None
    score_type = _score_type(table, found)
    negative = table.find("Negative") or (_MITAB_NEGATIVE if table.width > _MITAB_NEGATIVE else 0)
    wanted = [*ends, _MITAB_CONFIDENCE, negative, 2, 3, 4, 5]
    pairs: set[tuple[str, str]] = set()
    held: list[Batch] = []
    for batch in batches(table, found, wanted):
        denied = arrow.matches(batch.columns[3], r"(?i)^\s*(true|yes)\s*$")
        batch = found.drop_from(batch, denied, "not_interacting")
        both = [_accession(column) for column in batch.columns[:2]]
        for side in (0, 1):
            for column in (batch.columns[side], batch.columns[4 + side], batch.columns[6 + side]):
                pairs.update(arrow.distinct_pairs(both[side], column))
        pattern = rf'(?i)^(?:.*\|)?"?{re.escape(score_type)}"?:"?([^|("]*).*$|^.*$'
        score = arrow.replace(batch.columns[2], pattern, r"\1")
        held.append(Batch(batch.lines, [*both, score]))
    # Only the whole file shows that no row has a score.
    scored = not options.unweighted and any(
        arrow.matches(batch.columns[2], r"\d").any() for batch in held
    )
    if scored or (options.weight and not options.unweighted):
        found.columns["weight"] = score_type
    else:
        found.no_weights("No row has a MI score")
    for batch in held:
        found.add(batch.lines, *batch.columns[: 3 if "weight" in found.columns else 2])
    _mitab_names(sorted(pairs), found)


def _score_type(table: Table, found: Collector) -> str:
    entries = [e.partition(":") for c in table.column(_MITAB_CONFIDENCE) for e in c.split("|")]
    numeric = [kind for kind, _, value in entries if is_number(value.split("(")[0].strip('"'))]
    types = found.weight_choices = list(dict.fromkeys(kind.strip('"') for kind in numeric))
    asked = found.options.weight
    if asked is None or found.options.unweighted or asked == str(_MITAB_CONFIDENCE + 1):
        return next((kind for kind in _SCORE_TYPES if kind in types), _SCORE_TYPES[0])
    if vocabulary.key(asked).startswith("confidence"):
        return _SCORE_TYPES[0]
    return asked


def _accession(column: pa.Array) -> pa.Array:
    """A cell's UniProt accession if it has one, and else its first id with its prefix."""
    column = arrow.replace(column, r'(?i)^(?:[^|]*\|)*?\s*uniprot(?:kb)?:"?([^|("]+).*$', r"\1")
    return _blank_dash(pc.replace_substring(arrow.replace(column, r"\|.*$", ""), '"', ""))


def _mitab_names(pairs: Sequence[tuple[str, str]], found: Collector) -> None:
    for node, cell in pairs:
        for name, kind in _MITAB_NAME.findall(cell):
            found.aliases.add((node, name))
            if kind == "gene name":
                found.names.setdefault(node, name)


def is_hippie(table: Table) -> bool:
    if table.header is not None or table.width not in (5, 6):
        return False
    rows = [row for row in table.sample if len(row) >= 5]
    fitting = [
        all(not name or _ENTRY_NAME.match(name) for name in row[0:4:2])
        and all(not gene or gene.isdigit() for gene in row[1:4:2])
        and 0 <= parse(row[4])[0] <= 1
        for row in rows
    ]
    return sum(fitting) > len(table.sample) / 2


def read_hippie(table: Table, found: Collector) -> None:
    found.format = "HIPPIE"
    names = ["UniProt A", "Entrez A", "UniProt B", "Entrez B", "score", "evidence"]
    table = replace(table, header=names)
    read_edge_table(table, found, (0, 2))
    if found.columns["source"] == names[0]:
        for batch in table.batches([0, 1, 2, 3]):
            found.aliases.update(
                arrow.distinct_pairs(*batch.columns[:2]), arrow.distinct_pairs(*batch.columns[2:])
            )


def _blank_dash(column: pa.Array) -> pa.Array:
    return arrow.replace(column, r"^\s*-\s*$", "")
