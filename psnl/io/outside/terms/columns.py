"""Whole columns of text, each distinct text held once, and the tags that a file comes down to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psnl.io.build import ids
from psnl.io.outside import limits
from psnl.io.tabular import arrow
from psnl.io.tabular.grid import Grid, Request
from psnl.nodes import text_array

SAMPLE = 2_000


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds `texts[codes[r]]`."""

    texts: np.ndarray
    codes: np.ndarray

    @classmethod
    def of(cls, cells: Iterable[str]) -> Column:
        seen: dict[str, int] = {}
        codes = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), np.int32)
        return cls(text_array(seen), codes)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: np.ndarray | slice) -> Column:
        return Column(self.texts, self.codes[rows])

    @cached_property
    def distinct(self) -> np.ndarray:
        """The texts that some row has, without the empty one."""
        texts = self.texts[np.bincount(self.codes, minlength=len(self.texts)) > 0]
        return texts[texts != ""]

    @property
    def sample(self) -> np.ndarray:
        """Some of the distinct texts, from all over the file."""
        return self.distinct[:: max(len(self.distinct) // SAMPLE, 1)]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether most of the distinct texts pass a test."""
        return 2 * sum(bool(test(text)) for text in self.sample) > len(self.sample)

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        """The rows whose text passes a test."""
        return np.array([bool(test(text)) for text in self.texts], bool)[self.codes]

    def mapped(self, change: Callable[[str], str]) -> Column:
        changed = Column.of(map(change, self.texts))
        return Column(changed.texts, changed.codes[self.codes])

    def split(self, parts: Callable[[str], Sequence[str]], file: str) -> tuple[Column, np.ndarray]:
        """A row for each part of each cell, and the row that it came from."""
        lists = [parts(text) or [""] for text in self.texts]
        sizes = np.array(list(map(len, lists)), np.int64)
        limits.check(int(sizes[self.codes].sum()), limits.MAX_TAGS, file, "terms on nodes")
        rows, places = spread(np.cumsum(sizes) - sizes, sizes, self.codes)
        return Column.of(part for each in lists for part in each)[places], rows

    def first_for(self, keys: Column) -> np.ndarray:
        """For each of the other column's texts, the first text beside it here, or ""."""
        rows = np.flatnonzero(self.where(bool))[::-1]
        values = np.full(len(keys.texts), "", object)
        values[keys.codes[rows]] = self.texts[self.codes[rows]]
        return values


def spread(
    starts: np.ndarray, sizes: np.ndarray, codes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Code c owns `sizes[c]` places from `starts[c]` on. Give each row's, and the row of each."""
    counts = sizes[codes]
    rows = np.repeat(np.arange(len(codes)), counts)
    return rows, np.arange(len(rows)) + (starts[codes] - np.cumsum(counts) + counts)[rows]


def read_columns(
    grid: Grid, start: int, width: int, wanted: Sequence[int]
) -> tuple[list[Column], int]:
    """The wanted columns from a line on, and how many rows had more cells than `width`."""
    seen: list[dict[str, int]] = [{} for _ in wanted]
    pieces: list[list[np.ndarray]] = [[np.empty(0, np.int32)] for _ in wanted]
    cells = size = overlong = 0

    def count(_: object) -> bool:
        nonlocal overlong
        overlong += 1
        return True

    for batch in grid.batches(Request(start, width, wanted, count)):
        cells += len(batch.lines) * len(wanted)
        limits.check(cells, limits.MAX_CELLS, grid.name, "cells")
        for column, known, codes in zip(batch.columns, seen, pieces, strict=True):
            distinct, rows = arrow.encode(column)
            texts = ids.cleaned(distinct).to_pylist()
            size += sum(len(text) for text in texts if text not in known)
            places = [known.setdefault(text, len(known)) for text in texts]
            codes.append(np.array(places, np.int32)[rows])
            limits.check(len(known), limits.MAX_NAMES, grid.name, "different names in a column")
        limits.check(size, limits.MAX_TEXT_BYTES, grid.name, "letters of text")
    pairs = zip(seen, pieces, strict=True)
    return [Column(text_array(known), np.concatenate(codes)) for known, codes in pairs], overlong


@dataclass(frozen=True, eq=False)
class Rows:
    """A file's rows, by what each column means: node and term, and any of the following.

    Of the node: symbol, synonyms (between bars) and description. Of the term: name and kind.
    Of the row: evidence and qualifier.
    """

    format: str
    columns: dict[str, Column]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def with_parts(
    columns: dict[str, Column], key: str, parts: Callable[[str], Sequence[str]], file: str
) -> dict[str, Column]:
    """The same rows, each repeated for every part of its cell in one column."""
    column, rows = columns[key].split(parts, file)
    return {name: column if name == key else each[rows] for name, each in columns.items()}
