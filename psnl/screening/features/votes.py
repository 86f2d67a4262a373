"""The kernel that asks the look-alikes of node i about node j: are they linked to it, and how?

If i and j have an edge, its part is taken out of every sum. A known edge is then described exactly
as it would be had it been hidden, so every edge can serve as a training example.

Three likenesses of i and s come from the partners that they share: the cosine of their partner
sets, the cosine of their squared strengths, and how closely their strengths agree. The fourth is
the strength of the edge i–s. Each lacks the norm of i, which `features` applies.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from psnl.models.numerics import simd
from psnl.models.numerics.compiling import inner, kernel
from psnl.models.numerics.simd import (
    LANES,
    columns,
    load,
    load4,
    pack,
    places,
    positive,
    splat,
    store,
    sums,
)

# A walk from i keeps a row for each node s: sums over the partners k that i and s share,
COUNT, PATHS, PRODUCTS, GAP, SQUARED_GAP = range(5)
# then the strength of the edge i–s, and the two norms of s, which stay between walks.
DIRECT, BY_DEGREE, BY_STRENGTH = range(5, 8)
ROW = 8

# Scratch space holds, for each LANES partners s of j, LANES floats of each of these.
STRENGTH, MEAN_GAP, STRIDE = 4 * LANES, 5 * LANES, 6 * LANES  # after the four likenesses

# The result: eleven sums for each likeness, then these.
LIKENESSES, MOMENTS = 4, 11
L3, WEIGHTED_L3, COMMUNITY, INNER_PATHS, TRIANGLES, OWN = range(44, 50)
OUTSIDE = 50  # Σ likeness² and Σ likeness⁸, for the first three, over all but the partners of j
VOTES = 56
TOTALS = 16  # the floats that ten or eleven sums take
_load_row, _load_totals = simd.loader(ROW), simd.loader(TOTALS)


@simd.intrinsic
def _root(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(args[0].type, [args[0].type])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{LANES}f32"), args
        )

    return value(value), build


@inner
def _liken(
    table: np.ndarray,
    rows: np.ndarray,
    strengths: np.ndarray,
    count: np.int64,
    own: float,
    hub: float,
    lines: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Likenesses of some rows of the table, less the path through j that `own` made.

    `totals` gets the four sums of three-step paths, then Σ likeness² and Σ likeness⁸.
    """
    for t in range(count, count + LANES):
        rows[t] = len(table) - ROW  # a row of zeros
    one, edge, mine = splat(1), splat(own > 0), splat(own)
    l3 = weighted = community = inner = a2 = a8 = b2 = b8 = c2 = c8 = splat(0)
    for block in range((count + LANES - 1) // LANES):
        at, line = block * LANES, block * STRIDE
        starts = places(rows, at)
        counted, paths, products, gap = columns(table, 0, starts)
        squared_gap, direct, by_degree, by_strength = columns(table, 4, starts)
        strength, shared = load(strengths, at), positive(counted - edge)
        live, own_gap = shared - positive(shared - one), edge * (mine - strength)
        a = shared * by_degree
        b = positive(products - mine * strength * mine * strength) * by_strength
        b = (b + 1e-4) * live  # no power of it is subnormal, which would be slow
        spread = positive(squared_gap - own_gap * own_gap) + 0.1 + 0.002 * shared
        c = _root(a * (shared + 2) * 0.01 / spread)
        store(lines, line, a)
        store(lines, line + LANES, b)
        store(lines, line + 2 * LANES, c)
        store(lines, line + 3 * LANES, direct)
        store(lines, line + STRENGTH, strength)
        store(lines, line + MEAN_GAP, (gap - own_gap) * live / (shared + one))
        paths = (paths - edge * hub) * live * by_degree
        both = one - positive(one - direct * 1024)
        l3, weighted, inner = l3 + paths, weighted + paths * strength, inner + paths * both
        community += both * (a + by_degree) * by_degree
        a, b, c = a * a, b * b, c * c
        a2, b2, c2 = a2 + a, b2 + b, c2 + c
        a, b, c = a * a, b * b, c * c
        a8, b8, c8 = a8 + a * a, b8 + b * b, c8 + c * c
    store(totals, 0, sums((l3, weighted, community, inner, a2, a8, b2, b8, c2, c8)))


@inner
def _moments(lines: np.ndarray, count: np.int64, out: np.ndarray, first: np.int64) -> None:
    for kind in range(LIKENESSES):
        a1 = a2 = a4 = a8 = w1 = w2 = w4 = w8 = squares = gap2 = gap8 = splat(0)
        for block in range((count + LANES - 1) // LANES):
            line = block * STRIDE
            p1 = load(lines, line + kind * LANES)
            strength, gap = load(lines, line + STRENGTH), load(lines, line + MEAN_GAP)
            p2 = p1 * p1
            p4 = p2 * p2
            p8 = p4 * p4
            a1, a2, a4, a8 = a1 + p1, a2 + p2, a4 + p4, a8 + p8
            w1, w2 = w1 + p1 * strength, w2 + p2 * strength
            w4, w8 = w4 + p4 * strength, w8 + p8 * strength
            squares += p4 * strength * strength
            gap2, gap8 = gap2 + p2 * gap, gap8 + p8 * gap
        # The five lanes too many are overwritten by what comes next.
        found = sums((a1, a2, a4, a8, w1, w2, w4, w8, squares, gap2, gap8))
        store(out, first + kind * MOMENTS, found)


@inner
def _walk(
    indptr: np.ndarray,
    indices: np.ndarray,
    strength: np.ndarray,
    i: np.int64,
    table: np.ndarray,
    reached: np.ndarray,
) -> np.int64:
    """Fill the table for node i, and list the rows that are no longer zero."""
    count, zero, one = np.uint64(0), np.float32(0), np.float32(1)
    steps = 0
    for k in indices[indptr[i] : indptr[i + 1]]:
        steps += indptr[k + 1] - indptr[k]
    crowded = steps > len(table) // ROW  # then a scan at the end beats a test at each step
    table[i * ROW + COUNT] = 1  # so that i is not among the reached
    for e in range(indptr[i], indptr[i + 1]):
        k, a = indices[e], strength[e]
        simd.prefetch_row(indptr, indices, strength, indices[min(e + 1, len(indices) - 1)])
        table[k * ROW + DIRECT] = a
        # A step of strength b adds 1, degree^−½, (ab)², a − b and (a − b)² to the row at once.
        constant = pack((one, table[k * ROW + BY_DEGREE], zero, a, zero, zero, zero, zero))
        first = pack((zero, zero, zero, one, a, zero, zero, zero))
        slope = pack((zero, zero, a, zero, -one, zero, zero, zero))
        second = pack((zero, zero, zero, zero, a, zero, zero, zero))
        other = pack((zero, zero, a, -one, -one, zero, zero, zero))
        begin, end = np.uint32(indptr[k]), np.uint32(indptr[k + 1])
        if not crowded:
            for f in range(begin, end):
                reached[count] = row = np.uint32(indices[f] * ROW)
                count += np.uint64(table[row + COUNT] == 0)
        for f in range(begin, end):
            row, b = np.uint32(indices[f] * ROW), strength[f]
            gain = constant + (first + b * slope) * (second + b * other)
            store(table, row, _load_row(table, row) + gain)
    if crowded:
        table[i * ROW + COUNT] = 0
        for at in range(0, len(table), ROW):
            reached[count] = at
            count += np.uint64(table[at + COUNT] > 0)
    for column in range(DIRECT):
        table[i * ROW + column] = 0
    return np.int64(count)


@inner
def _negate_counts(table: np.ndarray, rows: np.ndarray, count: np.int64) -> None:
    """A row with a negative count is passed over."""
    for t in range(count):
        table[rows[t] + COUNT] = -table[rows[t] + COUNT]


@kernel
def votes(
    indptr: np.ndarray,
    indices: np.ndarray,
    strength: np.ndarray,
    nodes: np.ndarray,
    starts: np.ndarray,
    positions: np.ndarray,
    others: np.ndarray,
    out: np.ndarray,
    table: np.ndarray,
    reached: np.ndarray,
    rows: np.ndarray,
    strengths: np.ndarray,
    lines: np.ndarray,
    everyone: np.ndarray,
    totals: np.ndarray,
) -> None:
    """The pairs of `nodes[n]` are `positions[starts[n]:starts[n + 1]]`: rows of `others` and `out`.

    `out` and `table` are flat. The arrays after them are scratch space.
    """
    for n in range(len(nodes)):
        i = np.int64(nodes[n])
        count = _walk(indptr, indices, strength, i, table, reached)
        triangles = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            triangles += table[indices[e] * ROW + COUNT] / 2
        _liken(table, reached, strengths, count, 0.0, 0.0, lines, everyone)

        for at in range(starts[n], starts[n + 1]):
            j, first = np.int64(others[positions[at]]), np.int64(positions[at]) * VOTES
            following = others[positions[min(at + 1, len(positions) - 1)]]
            simd.prefetch_row(indptr, indices, strength, following)
            begin, size = np.uint64(indptr[j]), np.int64(indptr[j + 1] - indptr[j])
            own, hub = np.float64(table[j * ROW + DIRECT]), np.float64(table[j * ROW + BY_DEGREE])
            # Node j is not its own look-alike, linked or not.
            rows[0] = j * ROW
            _liken(table, rows, strengths, np.int64(1), 0.0, 0.0, lines, totals)
            rest = _load_totals(everyone, 0) - _load_totals(totals, 0)
            for t in range(np.uint64(size)):
                rows[t], strengths[t] = indices[begin + t] * ROW, strength[begin + t]
            _liken(table, rows, strengths, size, 0.0, 0.0, lines, totals)
            rest = positive(rest - _load_totals(totals, 0))
            if own > 0:
                _liken(table, rows, strengths, size, own, hub, lines, totals)
            _moments(lines, size, out, first)
            store(out, first + L3, load4(totals, 0))
            inexact = False
            for column in range(4, 10):
                inexact |= simd.lane(rest, column) + totals[column] < 1e-4 * everyone[column]
            if inexact:
                # So little is left that rounding could betray the edge: sum the rest afresh.
                rows[size] = j * ROW
                _negate_counts(table, rows, size + 1)
                _liken(table, reached, strengths, count, 0.0, 0.0, lines, totals)
                _negate_counts(table, rows, size + 1)
                rest = _load_totals(totals, 0)
            for column in range(6):
                out[first + OUTSIDE + column] = simd.lane(rest, 4 + column)
            out[first + TRIANGLES] = triangles - (table[j * ROW + COUNT] if own > 0 else 0)
            out[first + OWN] = own

        for t in range(count):
            for column in range(DIRECT):
                table[reached[t] + column] = 0
        for e in range(indptr[i], indptr[i + 1]):
            table[indices[e] * ROW + DIRECT] = 0
