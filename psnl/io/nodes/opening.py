"""Open a table that names nodes, and let the network's nodes settle where it starts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from psnl.errors import PsnlError
from psnl.io.formats.tables import open_grid
from psnl.io.options import Options, is_path
from psnl.io.source import open_source
from psnl.io.tabular import vocabulary
from psnl.io.tabular.frames import open_data_frame
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.header import headed_by
from psnl.io.tabular.numbers import is_number
from psnl.io.tabular.table import Table, usual_width
from psnl.lookup import finder_for
from psnl.nodes import Nodes

_CELLS_JUDGED = 12


def open_rows(file: Any, options: Options) -> Grid:
    """The rows of a file of any tabular format, or of a data frame."""
    if is_path(file):
        source = open_source(file, options.part)
        # Descriptions in STRING's files hold every other separator.
        from_string = source.head.lstrip(b"\xef\xbb\xbf# ").startswith(b"string_protein_id\t")
        return open_grid(source, options, "\t" if from_string else None)
    if not hasattr(file, "iloc"):
        raise PsnlError(f"A {type(file).__name__} is no table. Give a path or a data frame.")
    return open_data_frame(file if hasattr(file, "columns") else file.to_frame("name"))


def knows(nodes: Nodes) -> Callable[[str], bool]:
    """Tells whether a cell names a node, with or without edges."""
    finder = finder_for(nodes)
    return lambda cell: len(cell) < 300 and finder.find(cell).status != "unknown"


def settle_header(table: Table, nodes: Nodes, options: Options) -> Table:
    """Nodes never head a table, and a first row of words that are no nodes does."""
    grid = table.grid
    rows = [row for row in grid.head if not row.comment and len(row.cells) > 1]
    if not rows or grid.typed_header or options.header is not None or options.header_row:
        return table
    passed = [row for row in rows if row.line < table.start]
    # A title above a sound header may well name a node.
    if passed and _is_data(passed[-1].cells, nodes) and not _heads_numbers(passed[-1].cells, table):
        first = next(at for at, row in enumerate(passed) if _is_data(row.cells, nodes))
        return headed_by(grid, rows[first - 1]) if first else Table(grid, None, rows[0].line)
    if table.header is None and len(rows) > len(passed) + 1:
        top = rows[len(passed)]
        whole = top.line == table.start and len(top.cells) == usual_width(table.sample)
        if whole and _worded(top.cells) and not any(map(knows(nodes), top.cells[:_CELLS_JUDGED])):
            return headed_by(grid, top)
    return table


def _is_data(cells: list[str], nodes: Nodes) -> bool:
    """Whether a row has a node's very id or name. An alias, which may be any word, is none."""
    own = [
        cell
        for cell in cells[:3]
        for node in (() if is_number(cell) else finder_for(nodes).find(cell).nodes)
        if cell in (nodes.ids[node], nodes.labels[node])
    ]
    return len(own) > 1 or not all(map(vocabulary.sounds_like_header, own))


def _worded(cells: list[str]) -> bool:
    lettered = {"a", "b"} <= set(map(str.lower, cells))
    return (
        lettered or any(map(vocabulary.sounds_like_header, cells)) or all(map(str.islower, cells))
    )


def _heads_numbers(cells: list[str], table: Table) -> bool:
    """Whether a row has a word where the rows below have numbers, as only a header does."""
    return any(
        table.numeric(at) and not is_number(cell) and cell.lower() not in vocabulary.MISSING
        for at, cell in enumerate(cells[:_CELLS_JUDGED])
    )
