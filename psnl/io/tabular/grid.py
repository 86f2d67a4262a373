"""Rows of cells, before anyone knows which is the header: the interface of every table reader."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from psnl.io.tabular import arrow
from psnl.io.tabular.dialect import tidy

HEAD_ROWS = 200
_BATCH_ROWS = 20_000


class Row(NamedTuple):
    line: int
    cells: list[str]
    comment: bool = False  # then its cells are without the mark, since it may be the header


@dataclass(frozen=True)
class Batch:
    """The wanted columns of some rows, as text without nulls, or as numbers."""

    lines: np.ndarray | range
    columns: list[pa.Array]

    def only(self, keep: np.ndarray) -> Batch:
        if keep.all():
            return self
        return Batch(np.asarray(self.lines)[keep], [arrow.take(c, keep) for c in self.columns])


@dataclass(frozen=True)
class Request:
    """Which part of a grid to read."""

    start: int  # the first line of data
    width: int
    columns: Sequence[int]
    overlong: Callable[[Row], bool]  # told of each row with too many cells; says if it stays
    numeric: Sequence[int] = ()  # columns that may come as float64, where they are stored so
    small: Sequence[int] = ()  # columns that may come as uint16, if they hold nothing else
    dated: Sequence[int] = ()  # columns in which a sheet's dates are wanted with their year
    after_gap: Callable[[Row], None] | None = None  # told of each row that may open a new table


class Grid:
    """A subclass gives `rows`, and overrides `batches` if it has a quicker way to its columns."""

    description: str
    name: str
    unit = "row"
    separator: str | None = None
    parts: Sequence[str] = ()  # the sheets of its workbook
    dictionaries = False  # the third cell is a Python dictionary of attributes
    typed_header = False  # the first row is the header for certain
    head: list[Row]  # the first rows that are not empty, comments included, cells tidied

    def rows(self, start: int = 1) -> Iterator[Row]:
        """The rows from a line on, without comments and empty rows."""
        raise NotImplementedError

    def batches(self, request: Request) -> Iterator[Batch]:
        return batches_of(self.rows(request.start), request)

    def start_at(self, line: int) -> None:
        """Make `head` start at this line, as if nothing stood above it."""
        self.head = [Row(row.line, tidy(row.cells)) for row in islice(self.rows(line), HEAD_ROWS)]

    def remarks(self) -> tuple[list[str], list[str]]:
        """Notes and warnings about the reading so far."""
        return [], []


def batches_of(rows: Iterator[Row], request: Request) -> Iterator[Batch]:
    while some := list(islice(rows, _BATCH_ROWS)):
        yield _batch_of(some, request)


def _batch_of(rows: Iterable[Row], request: Request) -> Batch:
    width, lines, kept, following = request.width, [], [], 0
    for row in rows:
        cells = row.cells
        if row.line != following and request.after_gap:
            request.after_gap(row)
            following = row.line + 1 if any(cells[1:]) else 0  # a title prolongs the gap
        else:
            following += 1
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        elif len(cells) > width and "".join(cells[width:]).strip() and not request.overlong(row):
            continue
        lines.append(row.line)
        kept.append(cells)
    columns = [arrow.texts([cells[column] for cells in kept]) for column in request.columns]
    return Batch(np.array(lines, np.int64), columns)
