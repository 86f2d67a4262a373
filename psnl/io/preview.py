"""The top of a file as it stands, for choosing how to read it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from psnl.errors import PsnlError
from psnl.io.formats.columns import channels
from psnl.io.formats.detect import is_document, layout_of
from psnl.io.formats.tables import table_of
from psnl.io.nodes.opening import open_rows
from psnl.io.options import ChoiceNeeded, Options
from psnl.io.samples import sample_named
from psnl.io.source import open_source
from psnl.io.tabular.grid import Grid
from psnl.io.text import Text
from psnl.wording import shown

_ROWS, _COLUMNS = 40, 200


@dataclass
class Preview:
    """What could be seen of a file. Of one that cannot be opened, that is nothing."""

    rows: dict[int, list[str]] = field(default_factory=dict)  # by number, with titles and header
    header_row: int = 0  # as guessed or chosen; 0 if there is none
    columns: list[str] = field(default_factory=list)  # every column's title, below that header
    takes: tuple[str, ...] = ()  # which of the options that only some tables have apply
    text: str = ""  # the first lines of a graph format, which has no rows or columns
    channels: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)  # sheets, or an archive's members


def preview(file: str | Path, options: Options | None = None) -> Preview:
    """Never raises: whoever reads the file meets its fault."""
    options, sample, seen = options or Options(), sample_named(file), Preview()
    path = sample.path if sample else file
    with suppress(PsnlError):
        try:
            open_source(path)
        except ChoiceNeeded as choice:
            seen.parts = list(choice.choices)
        source = open_source(path, options.part)
        if is_document(source, options):
            lines = Text(source, options.encoding).head.splitlines()[:_ROWS]
            seen.text = "\n".join(shown(line, 160) for line in lines)
            return seen
        if options.part and not seen.parts:
            seen.parts = list(open_rows(path, replace(options, part=None)).parts)
        grid = open_rows(path, options)
        seen.parts, seen.rows = seen.parts or list(grid.parts), _first_rows(grid)
        table = table_of(grid, options)
        seen.rows = dict(sorted((seen.rows | _first_rows(grid)).items()))  # from a chosen header on
        seen.header_row, seen.columns = table.header_line, table.names[:_COLUMNS]
        seen.channels = channels.available(table)
        seen.takes = layout_of(table, options).takes if table.sample else ()
    return seen


def _first_rows(grid: Grid) -> dict[int, list[str]]:
    comments = [row for row in grid.head[: 50 * _ROWS] if row.comment][-5:]
    rows = sorted([*comments, *[row for row in grid.head if not row.comment][:_ROWS]])
    return {
        row.line: [
            "#" * (row.comment and not at) + shown(cell, 200)
            for at, cell in enumerate(row.cells[:_COLUMNS])
        ]
        for row in rows
    }
