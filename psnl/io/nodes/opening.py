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
    grid, finder, known = table.grid, finder_for(nodes), knows(nodes)
    rows = [row for row in grid.head if not row.comment]
    if not rows or grid.typed_header or options.header is not None or options.header_row:
        return table

    def is_data(cells: list[str]) -> bool:
        """Title or not, a node's very id or name counts. An alias may be any word."""
        matches = [finder.find(cell) for cell in cells[:3] if cell and not is_number(cell)]
        own = [
            m for m in matches if any(m.query in (nodes.ids[n], nodes.labels[n]) for n in m.nodes)
        ]
        return len(own) > 1 or any(not vocabulary.sounds_like_header(m.query) for m in own)

    first = next(
        (
            row
            for row in rows
            if row.line < table.start and len(row.cells) > 1 and is_data(row.cells)
        ),
        None,
    )
    if first is not None and not _heads_numbers(first.cells, table):
        above = [row for row in rows if row.line < first.line and len(row.cells) > 1]
        return headed_by(grid, above[-1]) if above else Table(grid, None, first.line)
    if table.header is None and len(table.sample) > 1:
        cells = table.sample[0]
        worded = any(map(vocabulary.sounds_like_header, cells)) or all(map(str.islower, cells))
        worded = worded or {"a", "b"} <= set(map(str.lower, cells))
        if (
            worded
            and len(cells) == usual_width(table.sample)
            and not any(map(known, cells[:_CELLS_JUDGED]))
        ):
            return headed_by(grid, next(row for row in rows if row.line >= table.start))
    return table


def _heads_numbers(cells: list[str], table: Table) -> bool:
    """Whether a row has a word where the rows below have numbers, as only a header does."""
    return any(
        table.numeric(at) and not is_number(cell) and cell.lower() not in vocabulary.MISSING
        for at, cell in enumerate(cells[:_CELLS_JUDGED])
    )
