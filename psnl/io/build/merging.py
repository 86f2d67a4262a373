"""Merge the rows of each pair into one edge.

The work goes in pieces, which fit the cache, touch little fresh memory and share the cores.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from psnl.executor import available_threads

Result = TypeVar("Result")

_ROWS_AT_ONCE = 1 << 17
_KEY_BITS = 64


def pieces(count: int) -> list[slice]:
    return [slice(at, min(at + _ROWS_AT_ONCE, count)) for at in range(0, count, _ROWS_AT_ONCE)]


def for_each(work: Callable[[slice], Result], parts: Sequence[slice]) -> Iterator[Result]:
    """The results in order. Threads stay only a few pieces ahead of the caller."""
    threads = min(available_threads(), len(parts) // 4, 4)
    if threads < 2:
        yield from map(work, parts)
        return
    with ThreadPoolExecutor(threads) as helpers:
        coming: deque[Future[Result]] = deque()
        for part in parts:
            coming.append(helpers.submit(work, part))
            if len(coming) > 2 * threads:
                yield coming.popleft().result()
        yield from (future.result() for future in coming)


def renumber(place: np.ndarray, *columns: np.ndarray) -> None:
    """Replace each code by its place, within the columns themselves."""

    def work(part: slice) -> None:
        for column in columns:
            column[part] = place.take(column[part])

    list(for_each(work, pieces(len(columns[0]))))


def merge_pairs(
    source: np.ndarray,
    target: np.ndarray,
    weight: np.ndarray,
    alive: np.ndarray,
    rule: str,
    count: Callable[[str, np.ndarray], None],
    facts: Sequence[np.ndarray] = (),
) -> list[np.ndarray]:
    """One edge for each pair of the rows that are alive, by lower node and then by higher.

    `count` is told the rows that were merged away, as "repeat" or "conflict". The result is the
    lower ends, the higher ends, the weights, and for each of `facts` the largest of a pair's rows.
    """
    node_bits, row_bits = int(max(source.max(), target.max())).bit_length(), len(alive).bit_length()
    # Sorting pair and row as one number is several times quicker than a stable argsort.
    shift = row_bits if 2 * node_bits + row_bits <= _KEY_BITS else 0
    keys, row_mask = _keys(source, target, alive, node_bits, shift), (1 << shift) - 1
    order = None if shift else np.flatnonzero(alive)[np.argsort(keys, kind="stable")]
    keys.sort()
    # No piece may divide the rows of a pair.
    lasts = keys[[part.stop - 1 for part in pieces(len(keys))]] | row_mask
    stops = np.unique(np.searchsorted(keys, lasts, "right")).tolist()

    def work(part: slice) -> tuple[np.ndarray, ...]:
        rows = (keys[part] & row_mask).view(np.int64) if order is None else order[part]
        pairs = keys[part] >> shift
        starts, merged, *others = _merge_sorted(pairs, rows, weight.take(rows), rule)
        pairs = pairs.take(starts)
        largest = _largest([fact.take(rows) for fact in facts], starts)
        return pairs >> node_bits, pairs & ((1 << node_bits) - 1), merged, *largest, *others

    # Pages that stay unwritten cost nothing.
    kinds = [np.int32, np.int32, np.float64, *(fact.dtype for fact in facts)]
    columns, done = [np.empty(len(keys), kind) for kind in kinds], 0
    for *edges, repeats, conflicts in for_each(work, list(map(slice, [0, *stops], stops))):
        into = slice(done, done := done + len(edges[0]))
        for column, values in zip(columns, edges, strict=True):
            column[into] = values
        count("repeat", repeats)
        count("conflict", conflicts)
    return [column[:done] for column in columns]


def _largest(facts: list[np.ndarray], starts: np.ndarray) -> Iterator[np.ndarray]:
    for values in facts:
        changes = np.ones(len(values), bool)
        np.not_equal(values[1:], values[:-1], out=changes[1:])
        changes[starts] = False
        yield np.maximum.reduceat(values, starts) if changes.any() else values.take(starts)


def _keys(
    source: np.ndarray, target: np.ndarray, alive: np.ndarray, node_bits: int, shift: int
) -> np.ndarray:
    """For each row that is alive: its lower node, its higher and, with a shift, its number."""
    parts = pieces(len(alive))
    starts = np.cumsum([0, *(np.count_nonzero(alive[part]) for part in parts)])
    keys = np.empty(starts[-1], np.int64)

    def work(part: slice) -> None:
        piece = np.minimum(source[part], target[part]).astype(np.int64)
        piece <<= node_bits
        piece |= np.maximum(source[part], target[part])
        if shift:
            piece <<= shift
            piece |= np.arange(part.start, part.stop)
        at = part.start // _ROWS_AT_ONCE
        keys[starts[at] : starts[at + 1]] = piece if alive[part].all() else piece[alive[part]]

    list(for_each(work, parts))
    return keys.view(np.uint64)


def _merge_sorted(
    pairs: np.ndarray, rows: np.ndarray, values: np.ndarray, rule: str
) -> tuple[np.ndarray, ...]:
    """Where each pair starts, its weight, the rows that repeat one and those that conflict."""
    first = np.ones(len(pairs), bool)
    np.not_equal(pairs[1:], pairs[:-1], out=first[1:])
    starts, repeat, conflicts = np.flatnonzero(first), ~first, rows[:0]
    result = values.take(starts)
    if rule == "sum" or ((values[1:] != values[:-1]) & repeat[1:]).any():
        sizes = np.diff(starts, append=len(values))
        # The two halves of a computed matrix may differ in their last digits.
        conflict = np.abs(values - np.repeat(result, sizes)) > 1e-9 * values
        conflicts = rows[conflict]
        repeat &= ~conflict
        with np.errstate(over="ignore"):
            result = (np.add if rule == "sum" else np.maximum).reduceat(values, starts)
            if rule == "mean":
                mean = np.add.reduceat(values, starts) / sizes
                result = np.where(np.logical_or.reduceat(conflict, starts), mean, result)
    return starts, result, rows.take(np.flatnonzero(repeat)), conflicts
