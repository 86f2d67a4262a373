"""A grid whose header and first row of data are known."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Batch, Grid, Request, Row
from psnl.io.tabular.numbers import is_fraction, is_number


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: list[str] | None
    start: int  # the first line of data

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows of data."""
        return [r.cells for r in self.grid.head if r.line >= self.start and not r.comment]

    @cached_property
    def width(self) -> int:
        usual = usual_width(self.sample)
        if self.header is not None:
            return len(self.header)
        # Optional weights: the rows that have one set the width, and the others are reported.
        return 3 if usual == 2 and any(map(_weighted, self.sample)) else usual

    @property
    def names(self) -> list[str]:
        """What to call each column: its name, or else its number."""
        header = self.header or [""] * self.width
        return [name or f"column {at + 1}" for at, name in enumerate(header)]

    @property
    def titles(self) -> list[Row]:
        """The rows above the table that are neither comments nor its header."""
        above = [row for row in self.grid.head if row.line < self.start and not row.comment]
        return [row for row in above if not self.header or not _is(row.cells, self.header)]

    def column(self, at: int) -> list[str]:
        """A column's first cells that are not empty."""
        return [row[at] for row in self.sample if at < len(row) and row[at]]

    def numeric(self, at: int) -> bool:
        return mostly_numbers(self.column(at))

    def fractional(self, at: int) -> bool:
        """Whether a column holds measurements, which cannot be nodes."""
        return self.numeric(at) and any(map(is_fraction, self.column(at)))

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that there is."""
        keys = [vocabulary.key(name) for name in self.header or []]
        return next((keys.index(k) for k in map(vocabulary.key, names) if k in keys), None)

    def batches(
        self,
        columns: Sequence[int],
        overlong: Callable[[Row], bool] = lambda row: True,
        numeric: Sequence[int] = (),
    ) -> Iterator[Batch]:
        return self.grid.batches(Request(self.start, self.width, columns, overlong, numeric))


def mostly_numbers(cells: Sequence[str]) -> bool:
    cells = [cell for cell in cells if cell.lower() not in vocabulary.MISSING]
    return sum(map(is_number, cells)) * 2 >= len(cells) > 0


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _is(cells: list[str], header: list[str]) -> bool:
    return cells[1:] in (header[1:], header[2:])


def _weighted(row: Sequence[str]) -> bool:
    return len(row) == 3 and is_number(row[2])
