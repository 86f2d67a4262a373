"""Kernels that follow paths of two and three steps from one node at a time.

A walk gives node j the score Σ_k a_ik · middle_k · a_kj, or, with a third step,
Σ_s (that score of s) · last_s · a_sj. The simple rules and the search for candidates walk so.
"""

from __future__ import annotations

import numpy as np

from psnl.models.numerics.compiling import inline, inner, kernel
from psnl.models.numerics.simd import prefetch_row


@inner
def _spread(
    indptr: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    starts: np.ndarray,
    amounts: np.ndarray,
    total: np.ndarray,
    reached: np.ndarray,
) -> int:
    """Add the rows `starts`, times `amounts`, into `total`; list the nodes that got something."""
    steps = 0
    for k in starts:
        steps += indptr[k + 1] - indptr[k]
    crowded = steps > len(total)  # then one scan at the end is cheaper than a test at each step
    count = 0
    for at in range(len(starts)):
        prefetch_row(indptr, indices, values, starts[min(at + 1, len(starts) - 1)])
        amount = amounts[at]
        first, end = np.uint32(indptr[starts[at]]), np.uint32(indptr[starts[at] + 1])
        if crowded:
            for e in range(first, end):
                total[np.uint32(indices[e])] += amount * values[e]
        else:
            for e in range(first, end):
                j = np.uint32(indices[e])
                before = total[j]
                total[j] = before + amount * values[e]
                reached[count] = j
                count += (before == 0) & (total[j] > 0)
    if crowded:
        for node in range(len(total)):
            reached[count] = node
            count += total[node] > 0
    return count


@inner
def _floor(scores: np.ndarray, count: int, most: int) -> float:
    """A score that at least `most` entries reach: the least of so many runs' maxima."""
    floor, length = np.inf, count // most
    for first in range(0, most * length, length):
        top = 0.0
        for at in range(np.uint32(first), np.uint32(first + length)):
            top = scores[at] if scores[at] > top else top
        floor = top if top < floor else floor
    return floor


@inner
def _select(nodes: np.ndarray, scores: np.ndarray, count: int, most: int) -> int:
    """Move the `most` best of the first `count` entries to the front, by Hoare's selection."""
    if count <= most:
        return count
    if 0 < most < count // 16:
        # Selection mispredicts a branch for each entry, so first set the hopeless aside.
        floor, kept = _floor(scores, count, most), 0
        for at in range(count):
            if scores[at] >= floor:
                scores[at], scores[kept] = scores[kept], scores[at]
                nodes[at], nodes[kept] = nodes[kept], nodes[at]
                kept += 1
        count = kept
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = scores[most], low, high
        while left <= right:
            while scores[left] > pivot:
                left += 1
            while scores[right] < pivot:
                right -= 1
            if left <= right:
                scores[left], scores[right] = scores[right], scores[left]
                nodes[left], nodes[right] = nodes[right], nodes[left]
                left += 1
                right -= 1
        if right < most:
            low = left
        if most < left:
            high = right
    return most


@inline
def _nudge(i: np.int32, j: np.int32) -> float:
    """A factor in the last bits, which breaks ties at random and not by node order."""
    return 1 + ((((i + j) * 40503 + (i ^ j)) * 2654435761 >> 11) & 65535) * 1e-13


@kernel
def walk(
    indptr: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    middle: np.ndarray,
    last: np.ndarray,
    width: int,
    sharpen: bool,
    listed_indptr: np.ndarray,
    listed: np.ndarray,
    nodes: np.ndarray,
    quota: np.ndarray,
    floor: float,
    total: np.ndarray,
    reached: np.ndarray,
    scores: np.ndarray,
    out_target: np.ndarray,
    out_score: np.ndarray,
) -> np.int64:
    """Walk from each node. With `width`, that many of the best nodes take a third step.

    If `quota` is empty, write the score of each node in the walker's row of `listed`. Otherwise
    write its best partners that are not in that row and reach `floor`, put their number in
    `quota`, and return the sum. `total` is all zero; `reached` and `scores` are scratch space.
    """
    written = np.int64(0)
    for row in range(len(nodes)):
        i = nodes[row]
        partners = indices[indptr[i] : indptr[i + 1]]
        for at in range(len(partners)):
            scores[at] = values[indptr[i] + at] * middle[partners[at]]
        count = _spread(indptr, indices, values, partners, scores, total, reached[0])
        if width:
            for at in range(count):
                s = reached[0, at]
                scores[at] = total[s] * last[s]
                total[s] = 0
            count = _select(reached[0], scores, count, width)
            for at in range(count):
                reached[1, at] = reached[0, at]
                if sharpen:
                    scores[at] *= scores[at] * scores[at]
            count = _spread(indptr, indices, values, reached[1, :count], scores, total, reached[0])
        choosing = len(quota) > 0
        own = i if choosing else row
        for e in range(listed_indptr[own], listed_indptr[own + 1]):
            if choosing:
                total[listed[e]] = 0
            else:
                out_score[e] = total[listed[e]]
        total[i] = 0
        kept = np.int64(0)
        for at in range(count):
            j = reached[0, at]
            scores[kept] = total[j] * _nudge(i, j)
            reached[0, kept] = j
            kept += total[j] > floor
            total[j] = 0
        if choosing:
            quota[row] = _select(reached[0], scores, int(kept), quota[row])
            for at in range(quota[row]):
                out_target[written] = reached[0, at]
                out_score[written] = scores[at]
                written += 1
    return written


@kernel
def largest_products(
    left_indptr: np.ndarray,
    left_indices: np.ndarray,
    left_values: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    rows: np.ndarray,
    quota: np.ndarray,
    total: np.ndarray,
    reached: np.ndarray,
    scores: np.ndarray,
    out_target: np.ndarray,
    out_score: np.ndarray,
) -> np.int64:
    """A walk whose first step is in one matrix and whose second is in another; as `walk` writes."""
    written = np.int64(0)
    for row in range(len(rows)):
        i = rows[row]
        middles = left_indices[left_indptr[i] : left_indptr[i + 1]]
        for at in range(len(middles)):
            scores[at] = left_values[left_indptr[i] + at]
        count, kept = _spread(indptr, indices, values, middles, scores, total, reached), 0
        for at in range(count):
            j = reached[at]
            reached[kept], scores[kept] = j, total[j] * _nudge(i, j)
            kept += j != i
            total[j] = 0
        quota[row] = _select(reached, scores, kept, quota[row])
        for at in range(quota[row]):
            out_target[written], out_score[written] = reached[at], scores[at]
            written += 1
    return written
