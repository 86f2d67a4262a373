"""Sixteen float32 lanes as one Numba value, and the few operations that the kernels need.

LLVM lowers these to whatever the processor has: one AVX-512 register, two of AVX2, four of NEON.
Its own vectoriser cannot transpose gathered rows, and wastes most of a short row on loop tails.
Arrays are flat and C-contiguous, and no index is checked. Numba's cache does not notice an edit
to this file: delete `__pycache__` after one.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16
_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_WIDE, _QUAD = ir.VectorType(_FLOAT, LANES), ir.VectorType(_FLOAT, 4)
_FUSE = ("contract",)
intrinsic: Any = extending.intrinsic  # its stub counts the typing context among the arguments


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


lanes = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WIDE)


def _address(context: Any, builder: Any, signature: Any, args: Any, which: int = 0) -> Any:
    """The address of args[which][args[which + 1]], with the array seen as flat."""
    array = context.make_array(signature.args[which])(context, builder, args[which])
    index = context.cast(builder, args[which + 1], signature.args[which + 1], types.intp)
    return builder.gep(array.data, [index])


def _shuffle(builder: Any, a: Any, b: Any, picks: Any) -> Any:
    picks = list(picks)
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INT, len(picks)), picks))


def _in_quads(pattern: tuple[int, ...]) -> list[int]:
    """The same shuffle within each group of four lanes; 16 and up pick from the second value."""
    return [pick + 4 * group for group in range(4) for pick in pattern]


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        place = builder.bitcast(_address(context, builder, signature, args), _WIDE.as_pointer())
        return builder.load(place, align=4)

    return lanes(array, at), build


@intrinsic
def store(_: Any, array: Any, at: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        place = builder.bitcast(_address(context, builder, signature, args), _WIDE.as_pointer())
        builder.store(args[2], place, align=4)

    return types.void(array, at, value), build


@intrinsic
def load4(_: Any, array: Any, at: Any) -> Any:
    """Four floats, repeated across the lanes."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        place = builder.bitcast(_address(context, builder, signature, args), _QUAD.as_pointer())
        quad = builder.load(place, align=4)
        return _shuffle(builder, quad, quad, [0, 1, 2, 3] * 4)

    return lanes(array, at), build


@intrinsic
def store4(_: Any, array: Any, at: Any, value: Any) -> Any:
    """Store the first four lanes."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        place = builder.bitcast(_address(context, builder, signature, args), _QUAD.as_pointer())
        builder.store(_shuffle(builder, args[2], args[2], range(4)), place, align=4)

    return types.void(array, at, value), build


@intrinsic
def lane(_: Any, value: Any, which: Any) -> Any:
    return types.float32(value, which), lambda _, builder, __, args: builder.extract_element(*args)


@intrinsic
def pack(_: Any, numbers: Any) -> Any:
    """A tuple of float32 in the first lanes, and zeros in the rest."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = ir.Constant(_WIDE, None)
        for k, number in enumerate(cgutils.unpack_tuple(builder, args[0])):
            value = builder.insert_element(value, number, _INT(k))
        return value

    return lanes(numbers), build


@intrinsic
def positive(_: Any, value: Any) -> Any:
    """max(0, value), in which NaN stays NaN."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zero = ir.Constant(_WIDE, None)
        return builder.select(builder.fcmp_ordered("<", args[0], zero), zero, args[0])

    return lanes(value), build


@intrinsic
def flushed(_: Any, value: Any) -> Any:
    """Zero where the value is next to it: subnormal numbers are many times slower to work on."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        under, over = (
            builder.fcmp_ordered(side, args[0], ir.Constant(_WIDE, [bound] * LANES))
            for side, bound in (("<", 2.0**-50), (">", -(2.0**-50)))
        )
        return builder.select(builder.and_(under, over), ir.Constant(_WIDE, None), args[0])

    return lanes(value), build


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        single = context.cast(builder, args[0], signature.args[0], types.float32)
        first = builder.insert_element(ir.Constant(_WIDE, None), single, _INT(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return lanes(number), build


@intrinsic
def columns(_: Any, table: Any, first: Any, rows: Any, at: Any) -> Any:
    """Four columns of sixteen gathered rows: value d, lane k is table[first + rows[at + k] + d]."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        base = _address(context, builder, signature, args)
        starts = _address(context, builder, signature, args, 2)
        quads = []
        for k in range(LANES):
            start = builder.zext(builder.load(builder.gep(starts, [_INT(k)])), ir.IntType(64))
            place = builder.bitcast(builder.gep(base, [start]), _QUAD.as_pointer())
            quads.append(builder.load(place, align=4))
        halves = [
            _shuffle(builder, quads[k], quads[k + 4], range(8)) for k in (0, 1, 2, 3, 8, 9, 10, 11)
        ]
        r0, r1, r2, r3 = (_shuffle(builder, halves[k], halves[k + 4], range(16)) for k in range(4))
        low, high = _in_quads((0, 16, 1, 17)), _in_quads((2, 18, 3, 19))
        out = []
        for half in (low, high):
            upper, lower = _shuffle(builder, r0, r1, half), _shuffle(builder, r2, r3, half)
            out.append(_shuffle(builder, upper, lower, _in_quads((0, 1, 16, 17))))
            out.append(_shuffle(builder, upper, lower, _in_quads((2, 3, 18, 19))))
        return context.make_tuple(builder, signature.return_type, out)

    return types.UniTuple(lanes, 4)(table, first, rows, at), build


@intrinsic
def sums(_: Any, values: Any) -> Any:
    """Lane k is the sum of the lanes of values[k]. One tree of additions serves them all."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        level = cgutils.unpack_tuple(builder, args[0])
        # Each step halves the values, and each lane keeps the bits of `span` that it had.
        for span in (1, 2, 4, 8):
            keep = [k + LANES if k & span else k for k in range(LANES)]
            swap = [(k ^ span) + LANES if k & span else k ^ span for k in range(LANES)]
            level += level[-1:] * (len(level) % 2)
            level = [
                builder.fadd(_shuffle(builder, a, b, keep), _shuffle(builder, a, b, swap))
                for a, b in zip(level[::2], level[1::2], strict=True)
            ]
        return level[0]

    return lanes(values), build


@intrinsic
def dot(_: Any, left: Any, i: Any, right: Any, j: Any, count: Any) -> Any:
    """The product of `count` floats from left[i] and right[j]: by sixteens, fours, then ones."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rows = [_address(context, builder, signature, args, which) for which in (0, 2)]
        length = context.cast(builder, args[4], signature.args[4], types.intp)
        total, begin = None, length.type(0)
        for size in (LANES, 4, 1):
            kind = ir.VectorType(_FLOAT, size)
            cell = cgutils.alloca_once(builder, kind)
            builder.store(total or ir.Constant(kind, None), cell)
            end = builder.and_(length, length.type(-size))
            with cgutils.for_range_slice(builder, begin, end, length.type(size)) as (at, _):
                places = [
                    builder.bitcast(builder.gep(row, [at]), kind.as_pointer()) for row in rows
                ]
                product = builder.fmul(*(builder.load(p, align=4) for p in places), flags=_FUSE)
                builder.store(builder.fadd(builder.load(cell), product, flags=_FUSE), cell)
            total, begin = builder.load(cell), end
            for half in (size // 2, size // 4) if size > 1 else ():
                parts = (_shuffle(builder, total, total, range(k, k + half)) for k in (0, half))
                total = builder.fadd(*parts)
        return builder.extract_element(total, _INT(0))

    if not left.dtype == right.dtype == types.float32:
        return None
    return types.float32(left, i, right, j, count), build


def _arithmetic(symbol: Any, instruction: str) -> None:
    @type_callable(symbol)
    def typed(_: Any) -> Any:
        return lambda a, b: lanes if a == b == lanes else None

    @lower_builtin(symbol, _Lanes, _Lanes)
    def lowered(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args, flags=_FUSE)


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
