"""Tables with one edge in each row."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from psnl.io.build.collect import Collector
from psnl.io.formats import channels, columns
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.dialect import SPACES
from psnl.io.tabular.grid import Batch, Row
from psnl.io.tabular.table import Table
from psnl.wording import shown

_NAMED_EDGE = r"^(.+?) \([^()]*\) ([^(].*)$"
_DICTIONARY_WEIGHT = r"^.*?'{}': (?:np\.\w+\()?([^,)}}]*).*$|^.*$"


def read_edge_table(table: Table, found: Collector, usual: tuple[int, int] | None = None) -> None:
    """Any table whose ends and weight are plain columns. `usual` are a known format's ends."""
    joined = joined_column(table) if usual is None and found.options.source is None else None
    ends = (joined, joined) if joined is not None else columns.choose_ends(table, found, usual)
    evidence = channels.chosen(table, found)
    weight = None if evidence else columns.choose_weight(table, found, ends)
    record(table, found, ends, weight)
    found.format = found.format or _kind(table, joined)
    found.mirrored = found.format == "STRING links"
    if evidence:
        found.columns["weight"] = f"combined score of {', '.join(evidence.names)}"
    elif weight is None:
        found.no_weights()
        _doubt_first_row(table, found, ends)
    else:
        _doubt_weight(table, found, weight)
    values = evidence.columns if evidence else [] if weight is None else [weight]
    for batch in batches(table, found, [*ends, *values], numeric=values):
        source, target, *cells = batch.columns
        if joined is not None:
            source = arrow.replace(source, _NAMED_EDGE, r"\1")
            target = arrow.replace(target, _NAMED_EDGE + "|^.*$", r"\2")
        if evidence:
            score = evidence.combine(cells, found)
            kept = found.drop_from(Batch(batch.lines, [source, target]), score == 0, "no_evidence")
            found.add(kept.lines, kept.columns[0], kept.columns[1], score[score != 0])
        else:
            found.add(batch.lines, source, target, *cells)
    _other_names(table, found, ends)


def record(table: Table, found: Collector, ends: Sequence[int], weight: int | None) -> None:
    """Put the choice of columns on the receipt."""
    names = table.names
    found.columns = {"source": names[ends[0]], "target": names[ends[1]]}
    if weight is not None:
        found.columns["weight"] = names[weight]
    found.weight_choices = [names[at] for at in columns.number_columns(table, ends)]
    if table.header:
        found.header_ends = table.header[ends[0]], table.header[ends[1]]


def batches(
    table: Table, found: Collector, wanted: Sequence[int], numeric: Sequence[int] = ()
) -> Iterator[Batch]:
    """The wanted columns. A row with extra cells stays only if these cannot have shifted."""
    spilled: list[Row] = []
    last, width = max(wanted), table.width

    def stays(row: Row) -> bool:
        beyond = [cell.strip() for cell in row.cells[width:] if cell.strip()]
        if beyond[0].startswith(("#", "%")):
            return True
        # An unquoted 0,5 leaves its decimals in the next cell.
        torn = table.grid.separator == "," and row.cells[last + 1].strip().isdigit()
        safe = table.grid.separator not in (",", ";", SPACES) or last + 1 < width
        if safe and not torn:
            spilled.extend([row][len(spilled) :])
            return True
        found.drop("ragged", row.line, row.cells)
        return False

    yield from table.batches(wanted, stays, numeric)
    for row in spilled:
        found.warnings.append(
            f"Some rows have more fields than the table has columns, and the rest was ignored: "
            f"{found.unit} {row.line}: {shown(', '.join(row.cells))}."
        )


def _other_names(table: Table, found: Collector, ends: tuple[int, int]) -> None:
    """Further columns that name both ends: gene symbols are shown, and STRING's ids searched."""
    twins = vocabulary.twin_columns(table.header or [])
    if not twins or ends not in twins:
        return
    for pair in twins:
        key = vocabulary.key(table.names[pair[0]])
        symbols = re.search("preferredname|symbol|genename", key)
        if pair == ends or not (symbols or re.search("(string|external)id", key)):
            continue
        for batch in table.batches([*ends, *pair]):
            for side in (0, 1):
                others = list(arrow.distinct_pairs(*batch.columns[side::2]))
                found.aliases.update(others)
                if symbols:
                    found.names |= {n: name for n, name in others if name not in ("", "-")}


def read_dictionaries(table: Table, found: Collector) -> None:
    """What `networkx.write_edgelist` writes: two ends and a dictionary of attributes."""
    found.format = "NetworkX edge list"
    number = r"'([^']+)': (?:np\.\w+\()?[-\d.]"
    keys = list(dict.fromkeys(re.findall(number, " ".join(table.column(2)))))
    name = columns.attribute_weight(keys, found)
    for batch in table.batches([0, 1, 2]):
        source, target, cells = batch.columns
        pattern = _DICTIONARY_WEIGHT.format(re.escape(name or ""))
        found.add(
            batch.lines, source, target, arrow.replace(cells, pattern, r"\1") if name else None
        )


def joined_column(table: Table) -> int | None:
    """Cytoscape's `A (relation) B` column, in a table that has no endpoint columns."""
    for name in ("shared name", "name"):
        at = table.find(name)
        if at is not None and table.column(at):
            named = arrow.matches(arrow.texts(table.column(at)), _NAMED_EDGE).mean() > 0.5
            ends = vocabulary.known_ends(table.names)
            if named and not (ends and all(map(table.column, ends))):
                return at
    return None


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
    if table.header is None and found.options.header is None and len(table.sample) > 1:
        first, others = table.sample[0], {cell for row in table.sample[1:] for cell in row}
        if not table.numeric(ends[0]) and not others & set(first):
            found.warnings.append(
                f"The first row ({shown(', '.join(first))}) was read as an edge. "
                "If it is a header, use --header."
            )
