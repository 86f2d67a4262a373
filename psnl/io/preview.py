"""The top of a file as the reader sees it, for choosing how to read it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from psnl.errors import PsnlError
from psnl.io.formats import channels
from psnl.io.formats.detect import is_document, open_grid
from psnl.io.formats.tables import table_of
from psnl.io.options import ChoiceNeeded, Options
from psnl.io.samples import sample_named
from psnl.io.source import open_source
from psnl.io.text import Text
from psnl.wording import shown

_ROWS, _COLUMNS = 30, 200


@dataclass
class Preview:
    """What could be seen of a file. Of one that cannot be opened, that is nothing."""

    columns: list[str] = field(default_factory=list)  # none in a graph format
    rows: list[list[str]] = field(default_factory=list)
    text: str = ""  # the first lines of a graph format
    channels: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)  # sheets, or an archive's members


def preview(file: str | Path, options: Options) -> Preview:
    sample, seen = sample_named(file), Preview()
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
        grid = open_grid(source, options)
        table = table_of(grid, replace(options, weight=None))
        seen.parts = seen.parts or list(grid.parts)
        seen.columns = table.names[:_COLUMNS]
        width = len(seen.columns)
        seen.rows = [(row + [""] * width)[:width] for row in table.sample[:_ROWS]]
        seen.channels = channels.available(table)
    return seen
