"""A vector of float32 lanes as one Numba value, and the few operations that the kernels need.

LLVM's own vectoriser cannot transpose gathered rows, and wastes most of a short row on loop tails.
`LANES` fills one AVX-512 or AVX2 register, or two of NEON: a wider value would push the kernels'
sums out of the registers. In arithmetic, a number stands for itself in every lane.

Arrays are flat and C-contiguous, and no index is checked. Compile whatever uses these with
`compiling.kernel` or `compiling.cached`, whose cache notices an edit to this file.
"""

from __future__ import annotations

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, extending, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import lower_builtin, models, register_model, type_callable

from psnl.models.numerics.compiling import inline

# Numba's cache is keyed by the same list of features.
_CHOSEN = getattr(config, "CPU_FEATURES", None)
_FEATURES = get_host_cpu_features() if _CHOSEN is None else _CHOSEN
LANES = 16 if "+avx512f" in _FEATURES else 8
_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_FUSE = ("contract",)
intrinsic: Any = extending.intrinsic  # its stub counts the typing context among the arguments


class _Lanes(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes{count}")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ir.VectorType(_FLOAT, kind.count))


def _address(context: Any, builder: Any, signature: Any, args: Any, which: int = 0) -> Any:
    """The address of args[which][args[which + 1]], with the array seen as flat."""
    array = context.make_array(signature.args[which])(context, builder, args[which])
    index = context.cast(builder, args[which + 1], signature.args[which + 1], types.intp)
    return builder.gep(array.data, [index])


def _shuffle(builder: Any, a: Any, b: Any, picks: Any) -> Any:
    picks = list(picks)
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INT, len(picks)), picks))


def _in_quads(*pattern: int) -> list[int]:
    """The same shuffle within each group of four lanes; 4 and up pick from the second value."""
    return [pick % 4 + pick // 4 * LANES + at for at in range(0, LANES, 4) for pick in pattern]


def _read(builder: Any, address: Any, count: int) -> Any:
    kind = ir.VectorType(_FLOAT, count)
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=4)


def _spread(context: Any, builder: Any, number: Any, kind: Any, count: int) -> Any:
    single = context.cast(builder, number, kind, types.float32)
    first = builder.insert_element(ir.Constant(ir.VectorType(_FLOAT, 4), None), single, _INT(0))
    return _shuffle(builder, first, first, [0] * count)


def loader(count: int) -> Any:
    """A function of (array, at) that gives so many floats."""

    @intrinsic
    def load(_: Any, array: Any, at: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return _read(builder, _address(context, builder, signature, args), count)

        return _Lanes(count)(array, at), build

    return load


def filler(count: int) -> Any:
    """A function that gives a number in each of so many lanes."""

    @intrinsic
    def fill(_: Any, number: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return _spread(context, builder, args[0], signature.args[0], count)

        return _Lanes(count)(number), build

    return fill


load, load4, splat = loader(LANES), loader(4), filler(LANES)


@intrinsic
def store(_: Any, array: Any, at: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        place = _address(context, builder, signature, args)
        builder.store(args[2], builder.bitcast(place, args[2].type.as_pointer()), align=4)

    return types.void(array, at, value), build


@intrinsic
def lane(_: Any, value: Any, which: Any) -> Any:
    return types.float32(value, which), lambda _, builder, __, args: builder.extract_element(*args)


@intrinsic
def pack(_: Any, numbers: Any) -> Any:
    """A tuple of float32 as lanes."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = ir.Constant(ir.VectorType(_FLOAT, len(numbers)), None)
        for k, number in enumerate(cgutils.unpack_tuple(builder, args[0])):
            value = builder.insert_element(value, number, _INT(k))
        return value

    return _Lanes(len(numbers))(numbers), build


@intrinsic
def positive(_: Any, value: Any) -> Any:
    """max(0, value), in which NaN stays NaN."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zero = ir.Constant(args[0].type, None)
        return builder.select(builder.fcmp_ordered("<", args[0], zero), zero, args[0])

    return value(value), build


@intrinsic
def flushed(_: Any, value: Any) -> Any:
    """Zero where the value is next to it: subnormal numbers are many times slower to work on."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        under, over = (
            builder.fcmp_ordered(side, args[0], ir.Constant(args[0].type, [bound] * value.count))
            for side, bound in (("<", 2.0**-50), (">", -(2.0**-50)))
        )
        return builder.select(builder.and_(under, over), ir.Constant(args[0].type, None), args[0])

    return value(value), build


def _joined(builder: Any, values: list[Any]) -> Any:
    while len(values) > 1:
        pairs = zip(values[::2], values[1::2], strict=True)
        values = [_shuffle(builder, a, b, range(2 * a.type.count)) for a, b in pairs]
    return values[0]


@intrinsic
def places(_: Any, rows: Any, at: Any) -> Any:
    """One index for each lane, from rows[at] on, for `columns`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = _address(context, builder, signature, args)
        found = [builder.load(builder.gep(first, [_INT(k)])) for k in range(LANES)]
        wide = [builder.zext(index, ir.IntType(64)) for index in found]
        return context.make_tuple(builder, signature.return_type, wide)

    return types.UniTuple(types.uint64, LANES)(rows, at), build


@intrinsic
def columns(_: Any, table: Any, first: Any, starts: Any) -> Any:
    """Four columns of gathered rows: value d, lane k is table[first + starts[k] + d]."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        base = _address(context, builder, signature, args)
        quads = [
            _read(builder, builder.gep(base, [start]), 4)
            for start in cgutils.unpack_tuple(builder, args[2])
        ]
        r0, r1, r2, r3 = (_joined(builder, quads[k::4]) for k in range(4))
        out = []
        for half in (_in_quads(0, 4, 1, 5), _in_quads(2, 6, 3, 7)):
            upper, lower = _shuffle(builder, r0, r1, half), _shuffle(builder, r2, r3, half)
            out.append(_shuffle(builder, upper, lower, _in_quads(0, 1, 4, 5)))
            out.append(_shuffle(builder, upper, lower, _in_quads(2, 3, 6, 7)))
        return context.make_tuple(builder, signature.return_type, out)

    return types.UniTuple(_Lanes(LANES), 4)(table, first, starts), build


@intrinsic
def sums(_: Any, values: Any) -> Any:
    """Lane k is the sum of the lanes of values[k], in a result of 4, 8 or 16 lanes."""
    count = max(4, 1 << (len(values) - 1).bit_length())

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        level = cgutils.unpack_tuple(builder, args[0])
        # Two steps leave four values' partial sums side by side in each group of four lanes.
        for sides in (((0, 4, 2, 6), (1, 5, 3, 7)), ((0, 1, 4, 5), (2, 3, 6, 7))):
            level += level[-1:] * (len(level) % 2)
            level = [
                builder.fadd(*(_shuffle(builder, a, b, _in_quads(*picks)) for picks in sides))
                for a, b in zip(level[::2], level[1::2], strict=True)
            ]
        quads = [_folded(builder, value, 4) for value in level]
        return _joined(builder, quads + quads[-1:] * (count // 4 - len(quads)))

    return _Lanes(count)(values), build


def _folded(builder: Any, value: Any, count: int) -> Any:
    """Halves added together, until so many lanes are left."""
    while (half := value.type.count // 2) >= count:
        parts = (_shuffle(builder, value, value, range(k, k + half)) for k in (0, half))
        value = builder.fadd(*parts)
    return value


@intrinsic
def dot(_: Any, left: Any, i: Any, right: Any, j: Any, count: Any) -> Any:
    """The product of `count` floats from left[i] and right[j]: by sixteens, fours, then ones."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rows = [_address(context, builder, signature, args, which) for which in (0, 2)]
        length = context.cast(builder, args[4], signature.args[4], types.intp)
        total, begin = None, length.type(0)
        for size in (16, 4, 1):
            kind = ir.VectorType(_FLOAT, size)
            cell = cgutils.alloca_once(builder, kind)
            builder.store(total or ir.Constant(kind, None), cell)
            end = builder.and_(length, length.type(-size))
            with cgutils.for_range_slice(builder, begin, end, length.type(size)) as (at, _):
                parts = (_read(builder, builder.gep(row, [at]), size) for row in rows)
                product = builder.fmul(*parts, flags=_FUSE)
                builder.store(builder.fadd(builder.load(cell), product, flags=_FUSE), cell)
            total, begin = _folded(builder, builder.load(cell), max(1, size // 4)), end
        return builder.extract_element(total, _INT(0))

    if not left.dtype == right.dtype == types.float32:
        return None
    return types.float32(left, i, right, j, count), build


def _arithmetic(symbol: Any, instruction: str) -> None:
    def result(a: Any, b: Any) -> Any:
        kinds = {kind for kind in (a, b) if not isinstance(kind, types.Number)}
        only = kinds.pop() if len(kinds) == 1 else None
        return only if isinstance(only, _Lanes) else None

    def lowered(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = signature.return_type
        sides = [
            value if kind == wide else _spread(context, builder, value, kind, wide.count)
            for value, kind in zip(args, signature.args, strict=True)
        ]
        return getattr(builder, instruction)(*sides, flags=_FUSE)

    type_callable(symbol)(lambda _: result)
    for kinds in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
        lower_builtin(symbol, *kinds)(lowered)


for _symbols, _instruction in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul,), "fmul"),
    ((operator.truediv,), "fdiv"),
):
    for _symbol in _symbols:
        _arithmetic(_symbol, _instruction)


@intrinsic
def fetch_add(_: Any, counters: Any, at: Any, amount: Any) -> Any:
    """Add to an int64 atomically, and give its old value."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        step = context.cast(builder, args[2], signature.args[2], types.int64)
        return builder.atomic_rmw(
            "add", _address(context, builder, signature, args), step, "acq_rel"
        )

    return types.int64(counters, at, amount), build


@intrinsic
def peek(_: Any, counters: Any, at: Any) -> Any:
    """Read an int64 that other threads add to, and see all that they wrote before."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, args), "acquire", 8)

    return types.int64(counters, at), build


@intrinsic
def prefetch(_: Any, array: Any, at: Any) -> Any:
    """Start to bring a place into the cache."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        place = builder.bitcast(_address(context, builder, signature, args), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [place.type, _INT, _INT, _INT])
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(call, [place, _INT(0), _INT(3), _INT(1)])

    return types.void(array, at), build


@inline
def prefetch_row(indptr: Any, indices: Any, values: Any, row: Any) -> None:
    """The same for the start of a row of a sparse matrix; the processor then follows it itself."""
    first = indptr[row]
    for at in range(first, min(indptr[row + 1], first + 256), 16):
        prefetch(indices, at)
        prefetch(values, at)


def aligned_zeros(*shape: int) -> np.ndarray:
    """Float32 zeros that start on a cache line."""
    size = math.prod(shape)
    spare = np.zeros(size + 16, np.float32)
    skip = -spare.ctypes.data % 64 // 4
    return spare[skip : skip + size].reshape(shape)
