"""A network's neighbour lists, laid out for the PSNL kernels."""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from psnl.errors import PsnlError
from psnl.models.numerics.compiling import cached
from psnl.models.numerics.memo import once_for_each
from psnl.models.numerics.simd import LANES, aligned_zeros
from psnl.models.psnl.kernels import PUBLISH, SOLVE
from psnl.network import Network

# In a network of PHASED_EDGES or more, node m moves in phase m % PHASES, together with the others
# of its phase. With 16 phases, neighbours that moved together overshot at small γ.
PHASES, PHASED_EDGES = 64, 80_000
TASK_ENTRIES = 2048  # the least work that is worth a thread's claim
TASKS_IN_PHASE = 256  # the most


class Rows(NamedTuple):
    """Row s belongs to node `node[s]`. Rows stand phase by phase, padded to whole vectors.

    A padding entry points at an extra, all-zero row of the factors, so it adds nothing to a sum.
    """

    node: np.ndarray  # int32; nodes without an edge have no row
    degree: np.ndarray  # float32, for each row
    start: np.ndarray  # int64, rows + 1
    neighbour: np.ndarray  # uint32: the neighbour's index times the width of a row of factors
    weight: np.ndarray  # float32, scaled
    tasks: np.ndarray  # int64 (first row, end row, tasks to wait for, what to do)
    longest: int


@once_for_each
def rows_of(network: Network, width: int) -> Rows:
    """The layout for factor rows of this many floats."""
    count = network.n_nodes
    if (count + 1) * width >= 2**32:
        raise PsnlError(f"{count:,} nodes with {width} factors are too many. Lower --rank.")
    degree = network.degree
    step = PHASES if network.n_edges >= PHASED_EDGES else 1
    phases = [phase + step * np.flatnonzero(degree[phase::step]) for phase in range(step)]
    if step > 1:  # long rows first, so that threads end a phase together
        phases = [phase[np.argsort(-degree[phase], kind="stable")] for phase in phases]
    node = np.concatenate(phases).astype(np.int32)
    padded = -(-degree[node].astype(np.int64) // LANES) * LANES
    start = np.concatenate([[0], np.cumsum(padded)])
    neighbour = np.full(start[-1], count * width, np.uint32)
    weight = aligned_zeros(start[-1])
    free = np.zeros(count, np.uint64)
    free[node] = start[:-1]
    _fill(
        network.source,
        network.target,
        network.weight,
        network.scale,
        width,
        free,
        neighbour,
        weight,
    )
    tasks = _tasks(start, [len(phase) for phase in phases])
    return Rows(
        node, degree[node].astype(np.float32), start, neighbour, weight, tasks, int(padded.max())
    )


def _tasks(start: np.ndarray, sizes: list[int]) -> np.ndarray:
    """Each phase is solved in pieces of equal work, and then published."""
    if len(sizes) == 1:
        return np.array([(0, sizes[0], 0, SOLVE | PUBLISH)], np.int64)
    work = start + 128 * np.arange(len(start))  # a row costs about as much as 128 entries
    tasks: list[tuple[int, int, int, int]] = []
    for first, end in pairwise([0, *accumulate(sizes)]):
        amount = int(work[end] - work[first])
        pieces = min(amount // TASK_ENTRIES + 1, TASKS_IN_PHASE)
        even = np.searchsorted(work, work[first] + amount * np.arange(pieces + 1) // pieces)
        for job, cuts in ((SOLVE, even.tolist()), (PUBLISH, [*range(first, end, 1024), end])):
            before = len(tasks)
            tasks += [(a, b, before, job) for a, b in pairwise(cuts) if a < b]
    return np.array(tasks, np.int64)


@cached(error_model="numpy")
def _fill(
    source: np.ndarray,
    target: np.ndarray,
    weights: np.ndarray,
    scale: float,
    width: int,
    free: np.ndarray,
    neighbour: np.ndarray,
    weight: np.ndarray,
) -> None:
    for k in range(len(source)):
        i, j, y = np.uint32(source[k]), np.uint32(target[k]), weights[k] / scale
        here, there = free[i], free[j]
        neighbour[here], weight[here] = j * width, y
        neighbour[there], weight[there] = i * width, y
        free[i], free[j] = here + np.uint64(1), there + np.uint64(1)
