"""Merge the rows of each pair into one edge, in pieces, so that little memory is ever touched."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

_ROWS_AT_ONCE = 1 << 17
_KEY_BITS = 64


def merge_pairs(
    source: np.ndarray,
    target: np.ndarray,
    weight: np.ndarray,
    alive: np.ndarray,
    rule: str,
    count: Callable[[str, np.ndarray], None],
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One edge for each pair of the rows that are alive, by lower node and then by higher.

    `count` is told the rows that were merged away, as "repeat" or "conflict".
    """
    node_bits = int(max(source.max(), target.max())).bit_length()
    # Pages that stay unwritten cost nothing.
    low, high = np.empty(len(weight), np.int32), np.empty(len(weight), np.int32)
    merged, done = np.empty(len(weight)), 0
    for keys, rows in _by_pair(source, target, alive, node_bits):
        first = np.ones(len(keys), bool)
        np.not_equal(keys[1:], keys[:-1], out=first[1:])
        starts, values = np.flatnonzero(first), weight.take(rows)
        result, repeat = values.take(starts), ~first
        if rule == "sum" or ((values[1:] != values[:-1]) & repeat[1:]).any():
            sizes = np.diff(starts, append=len(values))
            # The two halves of a computed matrix may differ in their last digits.
            conflict = np.abs(values - np.repeat(result, sizes)) > 1e-9 * values
            count("conflict", rows[conflict])
            repeat &= ~conflict
            with np.errstate(over="ignore"):
                result = (np.add if rule == "sum" else np.maximum).reduceat(values, starts)
                if rule == "mean":
                    mean = np.add.reduceat(values, starts) / sizes
                    result = np.where(np.logical_or.reduceat(conflict, starts), mean, result)
        count("repeat", rows.take(np.flatnonzero(repeat)))
        keys, into = keys.take(starts), slice(done, done + len(starts))
        low[into], high[into] = keys >> node_bits, keys & ((1 << node_bits) - 1)
        merged[into] = result
        done += len(starts)
    return low[:done], high[:done], merged[:done]


def _by_pair(
    source: np.ndarray, target: np.ndarray, alive: np.ndarray, node_bits: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each row's pair as one number, and the row, in sorted pieces that never divide a pair."""
    row_bits = len(alive).bit_length()
    # Sorting pair and row as one number is several times quicker than a stable argsort.
    shift = row_bits if 2 * node_bits + row_bits <= _KEY_BITS else 0
    keys, done = np.empty(np.count_nonzero(alive), np.uint64), 0
    for start in range(0, len(alive), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        piece = np.minimum(source[part], target[part]).astype(np.int64)
        piece <<= node_bits
        piece |= np.maximum(source[part], target[part])
        if shift:
            piece <<= shift
            piece |= np.arange(start, start + len(piece))
        piece = piece if alive[part].all() else piece[alive[part]]
        keys[done : done + len(piece)] = piece.view(np.uint64)
        done += len(piece)
    order = None if shift else np.flatnonzero(alive)[np.argsort(keys, kind="stable")]
    keys.sort()
    start, row_mask = 0, (1 << shift) - 1
    while start < len(keys):
        last = keys[min(start + _ROWS_AT_ONCE, len(keys)) - 1]
        part = slice(start, start := int(np.searchsorted(keys, last | row_mask, "right")))
        rows = (keys[part] & row_mask).view(np.int64) if order is None else order[part]
        yield keys[part] >> shift, rows
