"""Kernels that describe a pair (i, j) as if it had no edge.

If it has one, that edge's part is taken out of every sum. A known edge is then described exactly
as it would be had it been hidden, so every edge can serve as a training example.
"""

from __future__ import annotations

import numpy as np
from numba import njit

# A walk from i keeps a row for each node s: sums over the partners k that i and s share,
COUNT, PATHS, PRODUCTS, GAP, SQUARED_GAP = range(5)
# then the strength of the edge i–s, and the two norms of s, which stay between walks.
DIRECT, BY_DEGREE, BY_STRENGTH = range(5, 8)

# Four measures of how like i a node is, each with eleven sums over the partners s of j.
LIKENESSES, MOMENTS = 4, 11
OUTSIDE = LIKENESSES * MOMENTS  # Σ likeness² and Σ likeness⁸ over the nodes that j is not linked to
L3, WEIGHTED_L3, COMMUNITY, INNER_PATHS, TRIANGLES, OWN = range(OUTSIDE + 6, OUTSIDE + 12)
VOTES = OWN + 1
SHARED = 22
LINES = 14  # of scratch space: the eight columns, the strength of s–j, four likenesses, the gap


@njit(nogil=True, cache=True, error_model="numpy")
def _liken(lines: np.ndarray, count: int, own: float, hub: float) -> None:
    """Turn the sums of a walk into likenesses, less the path through j that `own` made."""
    zero, one = np.float32(0), np.float32(1)
    edge = one if own > 0 else zero
    for t in range(count):
        shared = lines[COUNT, t] - edge
        live = one if shared > 0 else zero
        lines[9, t] = shared * live * lines[BY_DEGREE, t]
        lines[PATHS, t] = (lines[PATHS, t] - edge * np.float32(hub)) * live
    for t in range(count):
        both = np.float32(own) * lines[8, t]
        products = (lines[PRODUCTS, t] - both * both) * lines[BY_STRENGTH, t]
        lines[10, t] = max(products, np.float32(1e-4)) if lines[9, t] > 0 else zero
    for t in range(count):
        shared = max(lines[COUNT, t] - edge, zero)
        gap = edge * (np.float32(own) - lines[8, t])
        spread = lines[SQUARED_GAP, t] - gap * gap + np.float32(0.1) + np.float32(0.002) * shared
        lines[11, t] = np.sqrt(lines[9, t] * (shared + one + one) * np.float32(0.01) / spread)
    for t in range(count):
        gap = lines[GAP, t] - edge * (np.float32(own) - lines[8, t])
        lines[13, t] = gap / max(lines[COUNT, t] - edge + one, one)


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def _add_mass(lines: np.ndarray, count: int, sign: float, mass: np.ndarray) -> None:
    """In double precision: what is left after a subtraction must not betray the edge."""
    for kind in range(3):
        second, eighth = 0.0, 0.0
        for t in range(count):
            square = np.float64(lines[9 + kind, t]) * np.float64(lines[9 + kind, t])
            second += square
            eighth += square * square * square * square
        mass[2 * kind] += sign * second
        mass[2 * kind + 1] += sign * eighth


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def _sum_votes(lines: np.ndarray, count: int, out: np.ndarray) -> None:
    for kind in range(LIKENESSES):
        line = 9 + kind if kind < 3 else DIRECT
        a1 = a2 = a4 = a8 = w1 = w2 = w4 = w8 = squares = gap2 = gap8 = np.float32(0)
        for t in range(count):
            p1, strength, gap = lines[line, t], lines[8, t], lines[13, t]
            p2 = p1 * p1
            p4 = p2 * p2
            p8 = p4 * p4
            a1, a2, a4, a8 = a1 + p1, a2 + p2, a4 + p4, a8 + p8
            w1, w2 = w1 + p1 * strength, w2 + p2 * strength
            w4, w8 = w4 + p4 * strength, w8 + p8 * strength
            squares += p4 * strength * strength
            gap2, gap8 = gap2 + p2 * gap, gap8 + p8 * gap
        sums = (a1, a2, a4, a8, w1, w2, w4, w8, squares, gap2, gap8)
        for moment in range(MOMENTS):
            out[kind * MOMENTS + moment] = sums[moment]
    l3 = weighted = community = inner = np.float32(0)
    for t in range(count):
        norm = lines[BY_DEGREE, t]
        paths = lines[PATHS, t] * norm
        both = np.float32(lines[DIRECT, t] > 0)
        l3, weighted = l3 + paths, weighted + paths * lines[8, t]
        community, inner = community + both * (lines[9, t] + norm) * norm, inner + both * paths
    out[L3], out[WEIGHTED_L3], out[COMMUNITY], out[INNER_PATHS] = l3, weighted, community, inner


@njit(nogil=True, cache=True)
def _gather(table: np.ndarray, nodes: np.ndarray, strength: np.ndarray, lines: np.ndarray) -> None:
    for t in range(len(nodes)):
        s = np.uint32(nodes[t])
        for column in range(8):
            lines[column, t] = table[s, column]
        lines[8, t] = strength[t]


@njit(nogil=True, cache=True)
def votes(
    indptr: np.ndarray,
    indices: np.ndarray,
    strength: np.ndarray,
    nodes: np.ndarray,
    starts: np.ndarray,
    positions: np.ndarray,
    others: np.ndarray,
    table: np.ndarray,
    reached: np.ndarray,
    lines: np.ndarray,
    mass: np.ndarray,
    out: np.ndarray,
) -> None:
    """What the look-alikes of each node i say about its pairs: are they linked to j, and how?

    The pairs of `nodes[n]` are `positions[starts[n]:starts[n + 1]]`, rows of `others` and `out`.
    """
    zero = np.float32(0)
    everyone, outside = mass[0], mass[1]
    for row in range(len(nodes)):
        i, count = nodes[row], np.int64(0)
        table[i, COUNT] = 1  # so that i is not among the reached
        for e in range(indptr[i], indptr[i + 1]):
            k, a = indices[e], strength[e]
            hub = table[k, BY_DEGREE]
            table[k, DIRECT] = a
            for f in range(np.uint32(indptr[k]), np.uint32(indptr[k + 1])):
                s, b = np.uint32(indices[f]), strength[f]
                reached[count] = s
                count += table[s, COUNT] == 0
                table[s, COUNT] += np.float32(1)
                table[s, PATHS] += hub
                table[s, PRODUCTS] += a * b * a * b
                table[s, GAP] += a - b
                table[s, SQUARED_GAP] += (a - b) * (a - b)
        for column in range(DIRECT):
            table[i, column] = 0
        triangles = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            triangles += table[indices[e], COUNT] / 2
        for column in range(6):
            everyone[column] = 0
        for first in range(0, count, 512):
            batch = reached[first : min(first + 512, count)]
            _gather(table, batch, lines[12], lines)
            _liken(lines, len(batch), zero, zero)
            _add_mass(lines, len(batch), 1.0, everyone)

        for at in range(starts[row], starts[row + 1]):
            j, result = others[positions[at]], out[positions[at]]
            begin, end, own = indptr[j], indptr[j + 1], table[j, DIRECT]
            size = np.int64(end - begin)
            _gather(table, indices[begin:end], strength[begin:end], lines)
            for column in range(8):  # j is not its own look-alike, linked or not
                lines[column, size] = table[j, column]
            _liken(lines, size + 1, zero, zero)
            for column in range(6):
                outside[column] = everyone[column]
            _add_mass(lines, size + 1, -1.0, outside)
            if own > 0:
                _liken(lines, size, own, table[j, BY_DEGREE])
            _sum_votes(lines, size, result)
            for column in range(6):
                result[OUTSIDE + column] = max(outside[column], 0.0)
            result[TRIANGLES] = triangles - (table[j, COUNT] if own > 0 else zero)
            result[OWN] = own

        for t in range(count):
            for column in range(DIRECT):
                table[reached[t], column] = 0
        for e in range(indptr[i], indptr[i + 1]):
            table[indices[e], DIRECT] = 0


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def shared(
    indptr: np.ndarray,
    indices: np.ndarray,
    strength: np.ndarray,
    weight: np.ndarray,
    facts: np.ndarray,
    nodes: np.ndarray,
    starts: np.ndarray,
    positions: np.ndarray,
    others: np.ndarray,
    entry: np.ndarray,
    found: np.ndarray,
    out: np.ndarray,
) -> None:
    """Sums over the partners k that a pair shares; a is the strength of i–k and b that of j–k.

    `facts[k]` is degree^−½, the mean strength, and the reciprocals of Σ strength, Σ strength²,
    Σ strength⁴ and Σ weight². `entry` is all zero. `features.SHARED_SUMS` names the results.
    """
    for row in range(len(nodes)):
        i = nodes[row]
        for e in range(indptr[i], indptr[i + 1]):
            entry[indices[e]] = e + 1
        for at in range(starts[row], starts[row + 1]):
            j, sums, count = others[positions[at]], out[positions[at]], np.uint32(0)
            for f in range(np.uint32(indptr[j]), np.uint32(indptr[j + 1])):
                found[count] = f
                count = np.uint32(count + (entry[np.uint32(indices[f])] > 0))
            ra = wra = aa = ra2 = ra_1 = ra_2 = ra_4 = dot = dot2 = weak8 = np.float32(0)
            gaps = covariance = variance = usual = sum_a = sum_b = sq_a = sq_b = np.float32(0)
            weakest = rarest = np.float32(0)
            for t in range(count):
                f = np.uint32(found[t])
                k = np.uint32(indices[f])
                e = np.uint32(entry[k] - 1)
                a, b, root, mean = strength[e], strength[f], facts[k, 0], facts[k, 1]
                ab, plain, share, weak = a * b, weight[e] * weight[f], root * root, min(a, b)
                aa, ra, ra2 = aa + root, ra + share, ra2 + share * share
                wra += plain * plain * facts[k, 5]
                ra_1, ra_2 = ra_1 + ab * facts[k, 2], ra_2 + ab * ab * facts[k, 3]
                ra_4 += ab * ab * ab * ab * facts[k, 4]
                dot, dot2, gaps = dot + ab, dot2 + ab * ab, gaps + (a - b) * (a - b)
                weakest, rarest = max(weakest, weak), max(rarest, root)
                weak *= weak
                weak8 += weak * weak * weak * weak
                covariance += (a - mean) * (b - mean)
                variance += (a - mean) * (a - mean) + (b - mean) * (b - mean)
                usual, sum_a, sum_b = usual + mean, sum_a + a, sum_b + b
                sq_a, sq_b = sq_a + a * a, sq_b + b * b
            own = strength[entry[j] - 1] if entry[j] else np.float32(0)
            results = (
                np.float32(count), ra, wra, aa, ra2, ra_1, ra_2, ra_4, dot, dot2, weak8,
                gaps, covariance, variance, usual, sum_a, sum_b, sq_a, sq_b, weakest, rarest, own,
            )  # fmt: skip
            for column in range(SHARED):
                sums[column] = results[column]
        for e in range(indptr[i], indptr[i + 1]):
            entry[indices[e]] = 0
