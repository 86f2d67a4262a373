"""The kernel that sums over the partners that two nodes share. Their own edge plays no part."""

from __future__ import annotations

import numpy as np

from psnl.models.numerics.compiling import cached

SHARED_SUMS = (
    "count", "ra", "wra", "aa", "ra2", "ra_1", "ra_2", "ra_4", "dot", "dot2", "weak8", "gaps",
    "covariance", "variance", "usual", "sum_high", "sum_low", "squares_high", "squares_low",
    "weakest", "rarest", "own",
)  # fmt: skip
SHARED = len(SHARED_SUMS)
# The heuristics that are one of these sums.
SUM_OF = {
    "common_neighbours": SHARED_SUMS.index("count"),
    "resource_allocation": SHARED_SUMS.index("ra"),
    "weighted_resource_allocation": SHARED_SUMS.index("wra"),
}


@cached(fastmath={"reassoc", "contract"})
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
    Σ strength⁴ and Σ weight². `entry` is all zero. `SHARED_SUMS` names the results.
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
                of_j = np.uint32(found[t])
                k = np.uint32(indices[of_j])
                of_i = np.uint32(entry[k] - 1)
                a, b, root, mean = strength[of_i], strength[of_j], facts[k, 0], facts[k, 1]
                ab, plain, share, weak = a * b, weight[of_i] * weight[of_j], root * root, min(a, b)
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
