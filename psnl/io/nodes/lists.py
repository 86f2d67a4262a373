"""The small files that go with a run: pairs to score, lists of names, and node tables."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from psnl.io.build import ids
from psnl.io.build.collect import Collector
from psnl.io.formats import adjacency, columns, databases, edge_table
from psnl.io.formats.detect import is_document, open_grid, read_source
from psnl.io.formats.tables import table_of
from psnl.io.nodes.node_table import NodeTable, read_node_table
from psnl.io.options import ChoiceNeeded, Options
from psnl.io.source import open_source
from psnl.io.tabular import vocabulary
from psnl.io.tabular.delimited import Delimited
from psnl.io.tabular.dialect import SPACES, find_separator, is_comment, split, tidy
from psnl.io.tabular.header import find_table
from psnl.io.tabular.numbers import is_fraction, is_number
from psnl.io.tabular.table import Table, mostly_numbers, usual_width
from psnl.lookup import finder_for
from psnl.nodes import Nodes

__all__ = ["NodeTable", "parse_names", "read_names", "read_node_table", "read_pairs"]

_LIST_TITLE = re.compile(
    r"(majority|my|query|hgnc|official|preferred|string)?"
    r"(gene|protein|node|bait|prey|hit|query|uniprot|entry|orf|contaminant|display)?s?"
    r"(name|id|symbol|accession|identifier|list|label)?s?|x"
)
_BULLET = re.compile(r"^(?:[-*•]|\d{1,4}[.)])\s+")
_FASTA = re.compile(r">|(?:sp|tr)\|\S+ .*\b(?:OS|GN)=")


def read_pairs(path: str | Path, nodes: Nodes | None = None) -> tuple[list[str], list[str]]:
    """The two ends of each row of data, in order; a missing end is "".

    Weights and other columns are ignored. With the `nodes` that the pairs are meant to be of,
    a header of any wording is told from a first pair.
    """
    source, options = open_source(path), Options(weight="none")
    found = Collector(source.name, options)
    if not is_document(source, options):
        table = table_of(open_grid(source, options), options)
        table = table if nodes is None else _settle_header(table, nodes)
        if table.header is not None and not table.sample:
            return [], []
        if not _has_own_reader(table):
            return _plain_pairs(table, found)
    read_source(source, found)
    return _gathered(found)


def _has_own_reader(table: Table) -> bool:
    kinds = (databases.biogrid_ends, databases.is_mitab, databases.is_hippie, adjacency.is_sif)
    joined = edge_table.joined_column(table) is not None
    return bool(table.sample) and (joined or any(kind(table) for kind in kinds))


def _plain_pairs(table: Table, found: Collector) -> tuple[list[str], list[str]]:
    if table.width < 2:
        raise found.fault("has no pairs. Put two node names on each line.")
    if table.header is None and table.titles and table.titles[-1].line == table.start - 1:
        table = replace(table, start=table.titles[0].line)  # rows with an end missing
    ends: tuple[list[str], list[str]] = [], []
    try:
        chosen = (0, 1) if table.width == 2 else columns.choose_ends(table, found)
    except ChoiceNeeded:
        raise found.fault("has no two columns of nodes. Head them source and target.") from None
    if table.header and table.width == 2:
        chosen = vocabulary.known_ends(table.header) or chosen
    for batch in table.batches(chosen):
        for end, column in zip(ends, batch.columns, strict=True):
            end += ids.cleaned(column).to_pylist()
    return ends


def _gathered(found: Collector) -> tuple[list[str], list[str]]:
    written, source, target, _ = found.gathered()
    names = ids.cleaned(written).to_pylist()
    return [names[at] for at in source.tolist()], [names[at] for at in target.tolist()]


def _settle_header(table: Table, nodes: Nodes) -> Table:
    """Nodes never head a table, and titles that are no nodes are no pair."""
    finder = finder_for(nodes)

    def known(cells: list[str]) -> int:
        return sum(finder.find(cell).status != "unknown" for cell in cells[:4] if cell)

    first = next((row for row in table.grid.head if not row.comment), None)
    if first is None or table.grid.typed_header:
        return table
    if table.start > first.line and len(first.cells) > 1:
        ends = [finder.find(cell).nodes for cell in first.cells[:2]]
        if [nodes.ids[end[0]] for end in ends if end] == first.cells[:2]:
            return Table(table.grid, None, first.line)
    if not table.sample:
        return table
    cells = table.sample[0]
    titled = sum(map(vocabulary.sounds_like_header, cells)) or all(map(str.islower, cells))
    if table.header is None and titled and len(table.sample) > 1 and not known(cells):
        return find_table(table.grid, header=True)
    return table


def read_names(path: str | Path) -> list[str]:
    """The distinct names in a list, or in a table's column of names, in order."""
    source = open_source(path)
    grid = open_grid(source, Options())
    if isinstance(grid, Delimited):
        names = parse_names("\n".join(line for _, line in grid.text.lines()))
    else:
        names = _column_of_names(
            [tidy(row.cells) for row in grid.rows()],
            grid.head[0].cells if grid.typed_header else None,
        )
    if not names:
        raise source.fault("has no names. Put one node's name on each line.")
    return names


def _is_title(cell: str) -> bool:
    key = vocabulary.key(cell)
    return bool(key and _LIST_TITLE.fullmatch(key)) and (len(key) > 1 or cell == "x")


def _is_table(rows: list[list[str]], separator: str) -> bool:
    """Whether lines have columns of different things, and are not just several names each."""
    width = usual_width(rows)
    if len(rows) < 2 or width < 2 or separator == "|":
        return False
    if separator != SPACES and len(rows[0]) > 1 and any(map(_is_title, rows[0])):
        return True
    full = [row for row in rows[:200] if len(row) == width]
    cells = [[row[at] for row in full] for at in range(min(width, 50))]
    measured = separator != SPACES or any(is_fraction(cell) for row in full for cell in row[1:])
    return measured and len(full) * 2 > len(rows[:200]) and len(set(map(mostly_numbers, cells))) > 1


def _column_of_names(rows: list[list[str]], header: list[str] | None = None) -> list[str]:
    """The column with a title such as Gene, or else the first that is not numbers."""
    if header is None:
        titled = [at for at, row in enumerate(rows[:10]) if any(map(_is_title, row))]
        below = [cell for row in rows[1:50] for cell in row[1:]]
        numbers = rows and mostly_numbers(below) and not any(map(is_number, rows[0]))
        if titled or (numbers and len(rows[0]) > 1):
            start = titled[0] if titled else 0
            header, rows = rows[start], rows[start + 1 :]
        elif len(rows) == 1:
            rows = [[cell] for cell in rows[0]]
    width = min(max(map(len, rows), default=0), 200)
    cells = [[row[at] for row in rows if at < len(row) and row[at]] for at in range(width)]
    titles = [*(header or []), *[""] * width]
    if header and len(header) == usual_width(rows) - 1:  # R's row names have no title
        titles = ["", *titles]

    def merit(at: int) -> tuple[bool, bool, bool]:
        return bool(cells[at]), not mostly_numbers(cells[at][:200]), _is_title(titles[at])

    named = [at for at in range(width) if cells[at] and _is_title(titles[at])]
    named = [at for at in named if merit(at)[1] or vocabulary.key(titles[at]) != "id"]
    return _distinct(cells[max(named or range(width), key=merit)]) if width else []


def _distinct(names: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, (ids.clean(name.rstrip(";")) for name in names))))


def parse_names(text: str) -> list[str]:
    """The distinct names in pasted text, in order.

    Lines, tabs and commas separate names. Spaces and semicolons do only if the text is one line,
    since a name may have a space and a `;` group is one protein. Of a table, the column of
    names is taken.
    """
    lines = [line.strip(" ") for line in text.splitlines()]
    lines = [line for line in lines if line.strip() and not is_comment(line)]
    if any(line.startswith(">") for line in lines):
        lines = [line for line in lines if line.startswith(">")]
    elif lines and not any(_FASTA.match(line) or _BULLET.match(line) for line in lines[:2]):
        separator = find_separator(lines[:200])
        rows = [tidy(split(line, separator)) for line in lines]
        if _is_table(rows, separator):
            return _column_of_names(rows)
    if len(lines) > 1 and _is_title(lines[0].strip('"')):
        lines = lines[1:]
    names: list[str] = []
    for line in lines:
        if _FASTA.match(line):
            names.append(line.removeprefix(">"))
            continue
        line = _BULLET.sub("", line)
        if listing := re.fullmatch(r"""(?:c\(|\[)(["'].*["'])[)\]]""", line):  # from R or Python
            line = listing[1].replace("'", '"')
        marks = "\t,; " if len(lines) == 1 else "\t,"
        mark = next((mark for mark in marks if mark in line), "\t")
        names += tidy(split(line, mark))
    return _distinct(names)
