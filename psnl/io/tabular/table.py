"""A grid whose header and first row of data are known."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from psnl.io.tabular import vocabulary
from psnl.io.tabular.dialect import tidy
from psnl.io.tabular.grid import Batch, Grid, Request, Row
from psnl.io.tabular.numbers import is_fraction, is_number


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: list[str] | None
    start: int  # the first line of data
    header_line: int = 0  # 0 if no line of the file is the header
    doubt: str = ""  # a warning, if the header was a close call

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows of data."""
        rows = [row for row in self.grid.head if row.line >= self.start and not row.comment]
        for at, (above, row) in enumerate(pairwise(rows), 1):
            gap = row.line > above.line + 1 or len(above.cells) < 2
            if gap and self._heads_another(row.cells, rows[0].cells):
                return [each.cells for each in rows[:at]]
        return [row.cells for row in rows]

    def opens_another(self, row: Row) -> bool:
        """Whether a row below a gap is the header of another table."""
        return row.line > self.start and self._heads_another(tidy(row.cells), self.sample[0])

    def _heads_another(self, cells: list[str], first: list[str]) -> bool:
        def titles(cells: list[str]) -> bool:
            return len(cells) > 1 and all(map(vocabulary.sounds_like_header, cells[:2]))

        if self.header is None or not titles(cells) or any(map(is_number, cells)):
            return False
        again = list(map(vocabulary.key, cells)) == list(map(vocabulary.key, self.header))
        return not again and not any(map(vocabulary.sounds_like_header, first[:2]))

    @cached_property
    def width(self) -> int:
        usual = usual_width(self.sample)
        if self.header is not None:
            return len(self.header)
        # Optional weights: the rows that have one set the width, and the others are reported.
        return 3 if usual == 2 and any(map(_weighted, self.sample)) else usual

    @cached_property
    def names(self) -> list[str]:
        """What to call each column: its title, with its number if it has none or shares it."""
        header = self.header or [""] * self.width
        uses = Counter(header)
        return [
            f"column {at}" if not name else f"{name} (column {at})" if uses[name] > 1 else name
            for at, name in enumerate(header, 1)
        ]

    @property
    def titles(self) -> list[Row]:
        """The rows above the table that are neither comments nor its header."""
        above = [row for row in self.grid.head if row.line < self.start and not row.comment]
        return [row for row in above if row.line != self.header_line]

    def column(self, at: int) -> list[str]:
        """A column's first cells that are not empty."""
        return [row[at] for row in self.sample if at < len(row) and row[at]]

    def numeric(self, at: int) -> bool:
        return mostly_numbers(self.column(at))

    def whole_numbers(self, at: int) -> list[int]:
        """A column's first values if all are whole numbers, gaps aside, and else none."""
        cells = [cell for cell in self.column(at) if cell.lower() not in vocabulary.MISSING]
        cells = [re.split(r"[;,|]\s*(?=\d{4})|\.0$", cell)[0] for cell in cells]
        whole = all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells)
        return list(map(int, cells)) if whole else []

    def fractional(self, at: int) -> bool:
        """Whether a column holds measurements, which cannot be nodes."""
        return self.numeric(at) and any(map(is_fraction, self.column(at)))

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that there is."""
        keys = [vocabulary.key(name) for name in self.header or []]
        return next((keys.index(k) for k in map(vocabulary.key, names) if k in keys), None)

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        """These columns of every row."""
        return self.grid.batches(Request(self.start, self.width, columns, lambda row: True))


def mostly_numbers(cells: Sequence[str]) -> bool:
    cells = [cell for cell in cells if cell.lower() not in vocabulary.MISSING]
    return sum(map(is_number, cells)) * 2 >= len(cells) > 0


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _weighted(row: Sequence[str]) -> bool:
    return len(row) == 3 and is_number(row[2])
