"""The sparse products that every rival is made of, in explicit vector instructions.

Numba does not vectorise a loop over twenty floats well, so factor tables are padded with zeros
to whole `LANES` and handled as LLVM vectors, which LLVM splits into what the processor has.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from psnl.network import Network

LANES = 32
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_FAST = ("reassoc", "contract")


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
        padded = -(-width // LANES) * LANES
        memory = np.zeros(self.nodes * padded + 16, np.float32)
        skip = -memory.ctypes.data % 64 // 4
        table = memory[skip : skip + self.nodes * padded].reshape(self.nodes, padded)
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
        if left.shape[1] > LANES:
            return self.times(self.residuals(left, right, self._entries, offset), right, out)
        _fused(self.starts, self.columns, self.y, left, right, np.float32(offset), False, out, out)
        return out

    def pull_parts(
        self, left: np.ndarray, right: np.ndarray, target: np.ndarray, fitted: np.ndarray
    ) -> None:
        """The two terms of `pull`: Y @ right, and the predictions on the known entries @ right."""
        if left.shape[1] > LANES:
            self.times(self.y - self.residuals(left, right, self._entries), right, fitted)
            self.times(self.y, right, target)
        else:
            zero = np.float32(0)
            _fused(self.starts, self.columns, self.y, left, right, zero, True, target, fitted)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="RivalLanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def _load(_: Any, table: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4, typ=_VECTOR)

    return _lanes(table, types.uint64), emit


@intrinsic
def _store(_: Any, table: Any, at: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(table, types.uint64, _lanes), emit


@intrinsic
def _repeat(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _lanes(types.float32), emit


@intrinsic
def _multiply_add(_: Any, a: Any, b: Any, total: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fadd(builder.fmul(*arguments[:2], flags=_FAST), arguments[2], flags=_FAST)

    return _lanes(_lanes, _lanes, _lanes), emit


@intrinsic
def _dot(_: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        single = ir.FloatType()
        kind, name = ir.FunctionType(single, [single, _VECTOR]), "llvm.vector.reduce.fadd"
        total = cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{LANES}f32")
        products = builder.fmul(*arguments, flags=_FAST)
        return builder.call(total, [single(-0.0), products], fastmath=_FAST)

    return types.float32(_lanes, _lanes), emit


@njit(nogil=True, cache=True)
def _residuals(
    starts: np.ndarray,
    columns: np.ndarray,
    y: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    offset: np.float32,
    out: np.ndarray,
) -> None:
    width = np.uint64(left.shape[1])
    for i in range(len(left)):
        row = np.uint64(i) * width
        own = _load(left, row)
        for k in range(starts[i], starts[i + 1]):
            out[k] = y[k] - offset - _dot(own, _load(right, columns[k] * width))
        for block in range(1, left.shape[1] // LANES):
            at = np.uint64(block * LANES)
            own = _load(left, row + at)
            for k in range(starts[i], starts[i + 1]):
                out[k] -= _dot(own, _load(right, columns[k] * width + at))


@njit(nogil=True, cache=True)
def _times(
    starts: np.ndarray,
    columns: np.ndarray,
    data: np.ndarray,
    table: np.ndarray,
    plus: np.ndarray,
    add: bool,
    out: np.ndarray,
) -> None:
    width = np.uint64(table.shape[1])
    for block in range(table.shape[1] // LANES):
        at = np.uint64(block * LANES)
        for i in range(len(out)):
            row = np.uint64(i) * width + at
            total = _load(plus, row) if add else _repeat(np.float32(0))
            for k in range(starts[i], starts[i + 1]):
                other = _load(table, columns[k] * width + at)
                total = _multiply_add(_repeat(data[k]), other, total)
            _store(out, row, total)


@njit(nogil=True, cache=True)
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
    """Both products in one visit to each neighbour, for tables that are one vector wide."""
    width = np.uint64(LANES)
    for i in range(len(left)):
        row = np.uint64(i) * width
        own, total, fitted = _load(left, row), _repeat(np.float32(0)), _repeat(np.float32(0))
        for k in range(starts[i], starts[i + 1]):
            other = _load(right, columns[k] * width)
            guess = _dot(own, other)
            if apart:
                total = _multiply_add(_repeat(y[k]), other, total)
                fitted = _multiply_add(_repeat(guess), other, fitted)
            else:
                total = _multiply_add(_repeat(y[k] - offset - guess), other, total)
        _store(first, row, total)
        if apart:
            _store(second, row, fitted)
