"""The sparse products that every rival is made of, on tables padded to whole blocks of floats."""

from __future__ import annotations

import numpy as np

from psnl.models.numerics.compiling import cached
from psnl.models.numerics.simd import aligned_zeros, dot, filler, loader, store
from psnl.network import Network

BLOCK = 32  # the usual rank fits in one, so a row's sums stay in registers
_load, _fill = loader(BLOCK), filler(BLOCK)


class Pattern:
    """A training matrix Y, and products on its known entries."""

    def __init__(self, train: Network) -> None:
        matrix = train.adjacency
        self.y: np.ndarray = matrix.data
        self.starts = matrix.indptr.astype(np.uint64)
        self.columns = matrix.indices.astype(np.int32, copy=False).view(np.uint32)
        self.counts = np.diff(matrix.indptr)
        self.nodes = train.n_nodes
        self.mean = float(self.y.mean(dtype=np.float64))
        self._entries = np.empty_like(self.y)

    def table(self, width: int, values: np.ndarray | float = 0.0) -> np.ndarray:
        """Nodes × `width` of `values`, padded with zeros, each row on a cache line's start."""
        table = aligned_zeros(self.nodes, -(-width // BLOCK) * BLOCK)
        table[:, :width] = values
        return table

    def start(self, rank: int, spread: float, rng: np.random.Generator) -> np.ndarray:
        """Positive factors whose first predictions lie near the mean."""
        draw = rng.uniform(1 - spread, 1 + spread, (self.nodes, rank))
        return self.table(rank, np.sqrt(self.mean / rank) * draw)

    def residuals(
        self, left: np.ndarray, right: np.ndarray, out: np.ndarray, offset: float = 0.0
    ) -> np.ndarray:
        """y_ij − offset − left_i · right_j for each known entry."""
        _residuals(self.starts, self.columns, self.y, left, right, np.float32(offset), out)
        return out

    def times(
        self, data: np.ndarray, table: np.ndarray, out: np.ndarray, plus: np.ndarray | None = None
    ) -> np.ndarray:
        """plus + M @ table, where M holds `data` on the known entries. `plus` may be `out`."""
        added = out if plus is None else plus
        _times(self.starts, self.columns, data, table, added, plus is not None, out)
        return out

    def pull(
        self, left: np.ndarray, right: np.ndarray, out: np.ndarray, offset: float = 0.0
    ) -> np.ndarray:
        """R @ right, where R holds the residuals: minus the squared error's gradient in `left`."""
        if left.shape[1] > BLOCK:
            return self.times(self.residuals(left, right, self._entries, offset), right, out)
        _fused(self.starts, self.columns, self.y, left, right, np.float32(offset), False, out, out)
        return out

    def pull_parts(
        self, left: np.ndarray, right: np.ndarray, target: np.ndarray, fitted: np.ndarray
    ) -> None:
        """The two terms of `pull`: Y @ right, and the predictions on the known entries @ right."""
        if left.shape[1] > BLOCK:
            self.times(self.y - self.residuals(left, right, self._entries), right, fitted)
            self.times(self.y, right, target)
        else:
            zero = np.float32(0)
            _fused(self.starts, self.columns, self.y, left, right, zero, True, target, fitted)


@cached()
def _residuals(
    starts: np.ndarray,
    columns: np.ndarray,
    y: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    offset: np.float32,
    out: np.ndarray,
) -> None:
    width = left.shape[1]
    for i in range(len(left)):
        for k in range(starts[i], starts[i + 1]):
            out[k] = y[k] - offset - dot(left, i * width, right, columns[k] * width, BLOCK)
        for at in range(BLOCK, width, BLOCK):
            for k in range(starts[i], starts[i + 1]):
                out[k] -= dot(left, i * width + at, right, columns[k] * width + at, BLOCK)


@cached()
def _times(
    starts: np.ndarray,
    columns: np.ndarray,
    data: np.ndarray,
    table: np.ndarray,
    plus: np.ndarray,
    add: bool,
    out: np.ndarray,
) -> None:
    width = table.shape[1]
    for at in range(0, width, BLOCK):
        for i in range(len(out)):
            row = i * width + at
            total = _load(plus, row) if add else _fill(0)
            for k in range(starts[i], starts[i + 1]):
                total += data[k] * _load(table, columns[k] * width + at)
            store(out, row, total)


@cached()
def _fused(
    starts: np.ndarray,
    columns: np.ndarray,
    y: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    offset: np.float32,
    apart: bool,
    first: np.ndarray,
    second: np.ndarray,
) -> None:
    """Both products in one visit to each neighbour, for tables that are one block wide."""
    for i in range(len(left)):
        row = i * BLOCK
        total = fitted = _fill(0)
        for k in range(starts[i], starts[i + 1]):
            other = columns[k] * BLOCK
            guess, theirs = dot(left, row, right, other, BLOCK), _load(right, other)
            total += (y[k] if apart else y[k] - offset - guess) * theirs
            if apart:
                fitted += guess * theirs
        store(first, row, total)
        if apart:
            store(second, row, fitted)
