"""Tables with one edge in each row."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from psnl.io.build.collect import Collector
from psnl.io.formats import columns
from psnl.io.formats.columns import channels
from psnl.io.formats.columns.ends import NAMED_EDGE
from psnl.io.formats.columns.kinds import second_names
from psnl.io.formats.columns.marks import says_no, years_of
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.dialect import SPACES
from psnl.io.tabular.grid import Batch, Request, Row
from psnl.io.tabular.table import Table
from psnl.wording import shown

_DICTIONARY_VALUE = r"""^.*?['"]{}['"]: ?([^,}}]*).*$|^.*$"""


def read_edge_table(table: Table, found: Collector, usual: tuple[int, int] | None = None) -> None:
    """Any table whose ends and weight are plain columns. `usual` are a known format's ends."""
    options = found.options
    joined = columns.joined_column(table) if usual is None and options.source is None else None
    ends = (joined, joined) if joined is not None else columns.choose_ends(table, found, usual)
    evidence = channels.of_table(table, found)
    label = columns.choose_label(table, found, ends)
    year = columns.choose_year(table, found, ends)
    marks = {role: at for role, at in (("label", label), ("year", year)) if at is not None}
    weight = None if options.channels else columns.choose_weight(table, found, ends, marks)
    if year == weight and options.year is None:
        marks.pop("year", None)
    record(table, found, ends, weight, **marks)
    found.format = found.format or _kind(table, joined)
    found.mirrored = found.format == "STRING links"
    found.may_have_totals = found.format == "edge list" and options.layout is None
    if options.channels:
        found.columns["weight"] = f"combined score of {', '.join(evidence.columns)}"
    elif weight is None:
        found.no_weights()
        _doubt_first_row(table, found, ends)
    else:
        _doubt_weight(table, found, weight)
    _read_rows(table, found, ends, weight, marks, evidence)
    _other_names(table, found, ends)


def _read_rows(
    table: Table,
    found: Collector,
    ends: tuple[int, int],
    weight: int | None,
    marks: dict[str, int],
    evidence: channels.Channels,
) -> None:
    scores = [at for each in evidence.columns.values() for at in each]
    numeric = scores if weight is None else [*scores, weight]
    wanted = [*ends, *numeric, *marks.values()]
    small = [at for at in scores if wanted.count(at) == 1]
    dated = [at for role, at in marks.items() if role == "year"]
    for batch in batches(table, found, wanted, numeric=numeric, small=small, dated=dated):
        if "label" in marks:
            denied = says_no(batch.columns[wanted.index(marks["label"])])
            batch = found.drop_from(batch, denied, "not_interacting")
        cells = dict(zip(wanted, batch.columns, strict=True))
        values: pa.Array | np.ndarray | None = None if weight is None else cells[weight]
        facts = evidence.read(cells, found)
        if dated:
            facts["year"] = years_of(cells[dated[0]])
        if found.options.channels:
            values = evidence.combine(cells, found)
            batch = found.drop_from(batch, values == 0, "no_evidence")
            values, facts = values[values != 0], {k: v[values != 0] for k, v in facts.items()}
        source, target = batch.columns[:2]
        if ends[0] == ends[1]:
            source = arrow.replace(source, NAMED_EDGE, r"\1")
            target = arrow.replace(target, NAMED_EDGE + "|^.*$", r"\2")
        found.add(batch.lines, source, target, values, facts)


def record(
    table: Table, found: Collector, ends: Sequence[int], weight: int | None, **marks: int | None
) -> None:
    """Put the choice of columns on the receipt."""
    names = table.names
    found.columns = {"source": names[ends[0]], "target": names[ends[1]]}
    if weight is not None:
        found.columns["weight"] = names[weight]
    found.columns |= {role: names[at] for role, at in marks.items() if at is not None}
    found.weight_choices = [names[at] for at in columns.number_columns(table, ends)]
    if table.header:
        found.header_ends = table.header[ends[0]], table.header[ends[1]]


def batches(
    table: Table, found: Collector, wanted: Sequence[int], **kinds: Sequence[int]
) -> Iterator[Batch]:
    """The wanted columns. A row with extra cells stays only if these cannot have shifted.

    `kinds` are those of `Request`: the numeric, the small and the dated columns.
    """
    spilled: list[Row] = []
    last, width = max(wanted), table.width
    others: list[int] = []  # the lines on which further tables start

    def after_gap(row: Row) -> None:
        if not others and table.opens_another(row):
            others.append(row.line)

    def stays(row: Row) -> bool:
        beyond = [cell.strip() for cell in row.cells[width:] if cell.strip()]
        if others or beyond[0].startswith(("#", "%")):
            return True
        # An unquoted 0,5 leaves its decimals in the next cell.
        torn = table.grid.separator == "," and row.cells[last + 1].strip().isdigit()
        safe = table.grid.separator not in (",", ";", SPACES) or last + 1 < width
        if safe and not torn:
            spilled.extend([row][len(spilled) :])
            return True
        found.drop("ragged", row.line, row.cells)
        return False

    request = Request(table.start, width, wanted, stays, after_gap=after_gap, **kinds)
    for batch in table.grid.batches(request):
        if others:
            batch = found.drop_from(batch, np.asarray(batch.lines) >= others[0], "other_table")
        yield batch
    for row in spilled:
        found.warnings.append(
            f"Some rows have more fields than the table has columns, and the rest was ignored: "
            f"{found.unit} {row.line}: {shown(', '.join(row.cells))}."
        )


def _other_names(table: Table, found: Collector, ends: tuple[int, int]) -> None:
    """Further columns that name both ends: gene symbols are shown, and STRING's ids searched."""
    twins = vocabulary.twin_columns(table.header or [])
    if table.header is None and (again := second_names(table, ends)):
        twins = [again]
    for pair in twins:
        key = vocabulary.key(table.names[pair[0]])
        symbols = re.search("preferredname|symbol|genename|(bait|source)gene$", key)
        searched = symbols or table.header is None or re.search("(string|external)id", key)
        if set(pair) & set(ends) or not searched or not _same_way(table, ends, pair):
            continue
        for batch in table.batches([*ends, *pair]):
            for side in (0, 1):
                others = list(arrow.distinct_pairs(*batch.columns[side::2]))
                found.aliases.update(others)
                if symbols:
                    found.names |= {n: name for n, name in others if name not in ("", "-")}


def _same_way(table: Table, ends: tuple[int, int], pair: tuple[int, int]) -> bool:
    """Whether a pair of twin columns is known to run from the source to the target."""
    header = table.header or []
    return not header or ends in vocabulary.twin_columns(header) + vocabulary.possible_ends(header)


def read_dictionaries(table: Table, found: Collector) -> None:
    """What `networkx.write_edgelist` writes: two ends and a dictionary of attributes."""
    found.format = "NetworkX edge list"
    number = r"""['"]([^'"]+)['"]: ?(?:np\.\w+\()?[-\d.]"""
    keys = list(dict.fromkeys(re.findall(number, " ".join(table.column(2)))))
    name = columns.attribute_weight(keys, found)
    for batch in table.batches([0, 1, 2]):
        source, target, cells = batch.columns
        pattern = _DICTIONARY_VALUE.format(re.escape(name or ""))
        found.add(
            batch.lines, source, target, arrow.replace(cells, pattern, r"\1") if name else None
        )


def _kind(table: Table, joined: int | None) -> str:
    def has(*names: str) -> bool:
        return all(table.find(name) is not None for name in names)

    if has("protein1", "protein2", "combined_score"):
        return "STRING links"
    if has("node1", "node2", "combined_score", "node1_string_id"):
        return "STRING website export"
    if joined is not None or has("shared name"):
        return "Cytoscape edge table"
    return "Gephi edge table" if has("Source", "Target", "Type", "Id") else "edge list"


def _doubt_weight(table: Table, found: Collector, weight: int) -> None:
    name = table.names[weight]
    if vocabulary.small_is_strong(name):
        found.warnings.append(
            f"A larger weight means a stronger edge, which {shown(name)} may not. "
            "Choose another column with --weight, or none with --weight none."
        )
    elif channels.channel_of(name) and "0" in table.column(weight):
        found.warnings.append(
            f"Pairs whose {shown(name)} is 0 have no such evidence, yet count as known edges. "
            f"--channels {channels.channel_of(name)} leaves them out."
        )


def _doubt_first_row(table: Table, found: Collector, ends: Sequence[int]) -> None:
    """Without numbers, nothing tells a header of unknown names from an edge."""
    if table.header is not None or found.options.header is not None or len(table.sample) < 2:
        return
    rows = [row for row in table.grid.head if row.line >= table.start and not row.comment]
    for at, row in enumerate(rows[:5]):
        others = {cell for other in rows if other is not row for cell in other.cells}
        titled = vocabulary.known_ends(row.cells) if at else not table.numeric(ends[0])
        if titled and not others & set(row.cells):
            fix = f"--header-row {row.line}" if at else "--header"
            which = f"{found.unit.title()} {row.line}" if at else "The first row"
            found.warnings.append(
                f"{which} ({shown(', '.join(row.cells))}) was read as an edge. "
                f"If it is a header, use {fix}."
            )
