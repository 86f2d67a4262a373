"""Lists of names, from a file or pasted. The other small files' readers are named here too."""

from __future__ import annotations

import re
from typing import Any

from psnl.errors import PsnlError
from psnl.io.build import ids
from psnl.io.formats import columns
from psnl.io.nodes.node_table import NodeTable, read_node_table
from psnl.io.nodes.opening import knows, open_rows
from psnl.io.nodes.pairs import read_pairs
from psnl.io.options import Options
from psnl.io.tabular import vocabulary
from psnl.io.tabular.delimited import Delimited
from psnl.io.tabular.dialect import SPACES, find_separator, is_comment, split, tidy
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.header import find_table
from psnl.io.tabular.numbers import is_fraction, is_number
from psnl.io.tabular.table import mostly_numbers, usual_width
from psnl.nodes import Nodes
from psnl.wording import shown

__all__ = ["NodeTable", "parse_names", "read_names", "read_node_table", "read_pairs"]

_LIST_TITLE = re.compile(
    r"(majority|my|query|hgnc|official|preferred|string)?"
    r"(gene|protein|node|bait|prey|hit|query|uniprot|entry|orf|contaminant|display)?s?"
    r"(name|id|symbol|accession|identifier|list|label)?s?|x"
)
_BULLET = re.compile(r"^(?:[-*•]|\d{1,4}[.)]|\[\d+\])\s+")  # R prints [1] before a line of names
_SYMBOL = re.compile(r"(?=.*[A-Za-z])(?=.*\d|.+[A-Z])[\w.:|@/-]{2,}")
_FASTA = re.compile(r">|(?:sp|tr)\|\S+ .*\b(?:OS|GN)=")


def read_names(
    file: Any,
    nodes: Nodes | None = None,
    *,
    header_row: int | None = None,
    column: str | int | None = None,
    part: str | None = None,
) -> list[str]:
    """The distinct names in a list, or in a table's column of names, in order.

    The `nodes` that they are meant to be of settle which column it is, unless the user has said.
    """
    options = Options.of(header_row=header_row, part=part)
    grid = open_rows(file, options)
    if column is not None or header_row is not None:
        names = _chosen_column(grid, options, column, nodes)
    elif isinstance(grid, Delimited):
        names = parse_names("\n".join(line for _, line in grid.text.lines()), nodes)
    else:
        header = grid.head[0].cells if grid.typed_header else None
        names = _column_of_names([tidy(row.cells) for row in grid.rows()], nodes, header)
    if not names:
        raise PsnlError(f"{shown(grid.name, 120)} has no names. Put one node's name on each line.")
    return names


def _chosen_column(grid: Grid, options: Options, column: object, nodes: Nodes | None) -> list[str]:
    top = next((row for row in grid.head if not row.comment), None)
    by_title = not str(column).removeprefix("column ").isdigit()
    titled = options.header is None and top and (by_title or any(map(_is_title, top.cells)))
    table = find_table(
        grid, True if titled else options.header, [str(column)] * by_title, options.header_row
    )
    rows = [tidy(row.cells) for row in grid.rows(table.start)]
    if column is None:
        return _column_of_names(rows, nodes, table.header or [])
    at = columns.named(table.names, column, "column")
    return _distinct([row[at] for row in rows if at < len(row)])


def _is_title(cell: str) -> bool:
    key = vocabulary.key(cell)
    return bool(key and _LIST_TITLE.fullmatch(key)) and (len(key) > 1 or cell == "x")


def _is_table(rows: list[list[str]], separator: str) -> bool:
    """Whether lines have columns of different things, and are not just several names each."""
    width = usual_width(rows)
    if len(rows) < 2 or width < 2 or separator == "|":
        return False
    if separator != SPACES and any(len(row) > 1 and any(map(_is_title, row)) for row in rows[:5]):
        return True
    full = [row for row in rows[:200] if len(row) == width]
    cells = [[row[at] for row in full] for at in range(min(width, 50))]
    measured = separator != SPACES or any(is_fraction(cell) for row in full for cell in row[1:])
    return measured and len(full) * 2 > len(rows[:200]) and len(set(map(mostly_numbers, cells))) > 1


def _column_of_names(
    rows: list[list[str]], nodes: Nodes | None, header: list[str] | None = None
) -> list[str]:
    """The column with the most nodes, else one titled Gene or so, else the first of words."""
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
    if not width:
        return []
    best = max(named or range(width), key=merit)
    if nodes is not None:
        hits = {
            at: sum(map(knows(nodes), cells[at][:50]))
            for at in range(min(width, 20))
            if merit(at)[1]
        }
        most = max(hits, key=hits.__getitem__, default=best)
        best = most if hits.get(most, 0) > 2 * sum(map(knows(nodes), cells[best][:50])) else best
    return _distinct(cells[best])


def _distinct(names: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, (ids.clean(name.rstrip(";")) for name in names))))


def parse_names(text: str, nodes: Nodes | None = None) -> list[str]:
    """The distinct names in pasted text, in order.

    Lines, tabs and commas separate names. Semicolons do only if the text is one line, since a `;`
    group is one protein. Spaces do there too, and between words that are `nodes` or look like
    symbols; elsewhere a name may have a space. Of a table, the column of names is taken.
    """
    lines = [line.strip(" ") for line in text.splitlines()]
    lines = [line for line in lines if line.strip() and not is_comment(line)]
    if any(line.startswith(">") for line in lines):
        lines = [line for line in lines if line.startswith(">")]
    elif lines and not any(_FASTA.match(line) or _BULLET.match(line) for line in lines[:2]):
        separator = find_separator(lines[:200])
        rows = [tidy(split(line, separator)) for line in lines]
        if len(rows) > 1 and _numbered_by_r(rows):
            return _distinct([row[-1] for row in rows if len(row) == 2])
        if _is_table(rows, separator):
            return _column_of_names(rows, nodes)
    if len(lines) > 1 and _is_title(lines[0].strip('"')):
        lines = lines[1:]
    names: list[str] = []
    spaced = len(lines) == 1 or (nodes is None and _rows_of_symbols(lines))
    for line in lines:
        if _FASTA.match(line):
            names.append(line.removeprefix(">"))
            continue
        line = _BULLET.sub("", line)
        if listing := re.fullmatch(r"""(?:c\(|\[)(["'].*["'])[)\]]""", line):  # from R or Python
            line = listing[1].replace("'", '"')
        several = spaced if nodes is None else _several_nodes(line, nodes, spaced)
        several = several or bool(re.fullmatch(r'("[^"]*" *)+', line))
        marks = "\t," + ";" * (len(lines) == 1) + " " * several
        mark = next((mark for mark in marks if mark in line), "\t")
        names += tidy(split(line, mark))
    return _distinct(names)


def _numbered_by_r(rows: list[list[str]]) -> bool:
    """Whether this is `write.table` of a vector: a title, then row numbers and names."""
    body = rows[1:] if len(rows[0]) == 1 else rows
    return all(row[:-1] == [str(number)] for number, row in enumerate(body, 1))


def _rows_of_symbols(lines: list[str]) -> bool:
    """Whether the words of most lines are names on their own: symbols, or three capitalised."""
    rows = [row for line in lines[:200] if len(row := split(_BULLET.sub("", line), SPACES)) > 1]
    several = [
        all(map(_SYMBOL.fullmatch, row))
        or (len(row) > 2 and all(w[0].isupper() or _SYMBOL.fullmatch(w) for w in row))
        for row in rows
    ]
    return sum(several) * 2 >= len(several) > 0


def _several_nodes(line: str, nodes: Nodes, otherwise: bool) -> bool:
    known, words = knows(nodes), split(line, SPACES)
    if len(words) < 2 or known(line):
        return False
    return otherwise or sum(map(known, words)) >= max(2, len(words) / 2) or _rows_of_symbols([line])
