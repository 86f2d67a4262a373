"""Smart local moving (Waltman and van Eck 2013), for modularity and the constant Potts model.

Both score a partition as the weight inside its groups, less `resolution` times the product of the
masses of each pair of nodes that share a group. NetworkX's Louvain method is far too slow for
millions of edges, scikit-network has no Potts model, and igraph's licence is not ours.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp
from numba import njit

_MOST_VISITS = 50  # for each node, in one call: rounding must not keep two nodes swapping for ever


def cluster(links: sp.csr_array, mass: np.ndarray, resolution: float, rounds: int) -> np.ndarray:
    """Each node's group. Groups are connected, and the same links always give the same groups."""
    rng, groups = np.random.default_rng(0), np.arange(len(mass), dtype=np.int32)
    for _ in range(rounds):
        groups = _improve(links, mass.astype(float), resolution, groups, rng)
    inside = links.copy()
    inside.data = np.repeat(groups, np.diff(links.indptr)) == groups[links.indices]
    inside.eliminate_zeros()
    return sp.csgraph.connected_components(inside, directed=False)[1]


def between_groups(links: sp.csr_array, groups: np.ndarray) -> sp.csr_array:
    """Groups × groups: the summed links."""
    nodes = np.arange(len(groups), dtype=np.int32)
    member = sp.csr_array((np.ones(len(groups), np.float32), (nodes, groups.astype(np.int32))))
    return member.T.tocsr() @ (links @ member)


def _improve(
    links: sp.csr_array,
    mass: np.ndarray,
    resolution: float,
    groups: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """Move nodes between groups; split each group into pieces; then move whole pieces."""
    count = len(mass)
    edges = links.indptr.astype(np.int64), links.indices.astype(np.int32, copy=False)
    graph = (*edges, links.data.astype(np.float32, copy=False), mass, resolution)
    groups, alone = groups.copy(), np.arange(count, dtype=np.int32)
    _move(*graph, groups, np.zeros(count, np.int32), rng.permutation(count))
    _move(*graph, alone, groups, rng.permutation(count))
    _, first, pieces = np.unique(alone, return_index=True, return_inverse=True)
    if len(first) == count:
        return groups
    start = np.unique(groups[first], return_inverse=True)[1].astype(np.int32)
    merged = between_groups(links, pieces), np.bincount(pieces, mass)
    return _improve(*merged, resolution, start, rng)[pieces]


@njit(nogil=True, cache=True)
def _move(
    starts: np.ndarray,
    partners: np.ndarray,
    weights: np.ndarray,
    mass: np.ndarray,
    resolution: float,
    groups: np.ndarray,
    fence: np.ndarray,
    queue: np.ndarray,
) -> None:
    """Put each node in its best group until none gains. Links across `fence` do not count."""
    count = len(mass)
    total, pull = np.zeros(count), np.zeros(count)
    sizes, near = np.zeros(count, np.int64), np.zeros(count, np.int64)
    resting = np.zeros(count, np.int64)
    for node in range(count):
        total[groups[node]] += mass[node]
        sizes[groups[node]] += 1
    head, tail, vacant = 0, count, 0
    while head < tail and head < _MOST_VISITS * count:
        node = queue[head % count]
        head, resting[node], own, found = head + 1, 1, groups[node], 0
        for at in range(starts[node], starts[node + 1]):
            other = partners[at]
            if other != node and fence[other] == fence[node] and weights[at] > 0:
                if pull[groups[other]] == 0:
                    near[found], found = groups[other], found + 1
                pull[groups[other]] += weights[at]
        total[own] -= mass[node]
        sizes[own] -= 1
        price = resolution * mass[node]
        best, gain = own, pull[own] - price * total[own]
        for at in range(found):
            group = near[at]
            if pull[group] - price * total[group] > gain:
                best, gain = group, pull[group] - price * total[group]
            pull[group] = 0
        if gain < 0 and sizes[own]:  # it is better off alone
            while sizes[vacant]:
                vacant = (vacant + 1) % count
            best = vacant
        groups[node] = best
        total[best] += mass[node]
        sizes[best] += 1
        if best != own:
            for at in range(starts[node], starts[node + 1]):
                other = partners[at]
                if resting[other] and groups[other] != best:
                    queue[tail % count], resting[other], tail = other, 0, tail + 1
