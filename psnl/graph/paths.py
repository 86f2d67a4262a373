"""The strongest paths between two nodes.

A path's strength is the product of its weights, each over the network's largest, and fewer steps
break a tie. In logarithms, that makes the strongest path the shortest.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra, yen

from psnl.errors import PsnlError
from psnl.graph.neighbours import edges_among
from psnl.network import Network
from psnl.wording import shown

_STEP = 1e-10  # what a step costs besides its weight: above rounding, and below any real difference
_ROUNDING = 1e-4  # more than a path's cost can be off by, in the adjacency's single precision
_FIRST_TRY = 200  # nodes


@dataclass(frozen=True, eq=False)
class Route:
    """A path. `rows` has each step's edge in the network, or -1 for a predicted one."""

    nodes: np.ndarray
    rows: np.ndarray
    strength: float


@dataclass(frozen=True, eq=False)
class Shortcuts:
    """Distinct pairs without an edge that a path may take, each at the same strength."""

    source: np.ndarray
    target: np.ndarray
    strength: float


_NONE = Shortcuts(np.empty(0, int), np.empty(0, int), 1.0)


def strongest_paths(
    network: Network, start: int, end: int, count: int = 1, shortcuts: Shortcuts | None = None
) -> list[Route]:
    """Up to `count` paths that visit no node twice, the strongest first."""
    first, second = (shown(label) for label in network.nodes.labels[[start, end]])
    if start == end:
        raise PsnlError(f"Both ends of the path are {first}. Name two different nodes.")
    shortcuts = shortcuts or _NONE
    if not 0 < shortcuts.strength <= 1:
        raise PsnlError("The strength of predicted edges must be above 0 and at most 1.")
    # If every path has an edge of weight 0, they all tie, and only their steps count.
    by_steps = not network.weighted and shortcuts.strength == 1
    found = [] if by_steps else _search(network, start, end, count, shortcuts, False)
    found = found or _search(network, start, end, count, shortcuts, True)
    if not found:
        raise PsnlError(
            f"No path joins {first} and {second}: they lie in separate parts of the network."
        )
    routes = []
    for nodes in found:
        rows = network.rows_of(nodes[:-1], nodes[1:])
        steps = np.where(rows < 0, shortcuts.strength, network.weight[rows] / network.scale)
        routes.append(Route(nodes, rows, float(steps.prod())))
    return routes


def _search(
    network: Network, start: int, end: int, count: int, shortcuts: Shortcuts, by_steps: bool
) -> list[np.ndarray]:
    """Yen's method, on as few nodes as will do.

    No path through a node costs less than the node's distances to the two ends. So once the paths
    found are cheaper than that for every node left out, there is no better one.
    """
    costs, count_all = network.adjacency, network.n_nodes
    data = _cost(np.maximum(costs.data, np.float32(1e-37)), by_steps)
    costs = sp.csr_array((data, costs.indices, costs.indptr), costs.shape)
    if len(shortcuts.source):
        extra = _cost(np.full(len(shortcuts.source), shortcuts.strength), by_steps)
        costs = costs + _both_ways(shortcuts.source, shortcuts.target, extra, count_all)
    through = dijkstra(costs, indices=[start, end]).sum(axis=0)
    order = np.argsort(through, kind="stable")[: np.isfinite(through).sum()]
    size = _FIRST_TRY
    while len(order):
        nodes = np.union1d(order[:size], [start, end])
        ends = np.searchsorted(nodes, [start, end]).tolist()
        graph = _exact_costs(network, nodes, shortcuts, by_steps)
        lengths, before = yen(graph, *ends, count, return_predecessors=True)
        slack = 0 if by_steps else _ROUNDING
        if size >= len(order) or (
            len(lengths) == count and lengths[-1] + slack <= through[order[size]]
        ):
            return [nodes[_walk_back(row, *ends)] for row in before]
        size *= 4
    return []


def _exact_costs(
    network: Network, nodes: np.ndarray, shortcuts: Shortcuts, by_steps: bool
) -> sp.csr_array:
    rows = edges_among(network, nodes)
    within = np.isin(shortcuts.source, nodes) & np.isin(shortcuts.target, nodes)
    source = np.r_[network.source[rows], shortcuts.source[within]]
    target = np.r_[network.target[rows], shortcuts.target[within]]
    strength = np.r_[network.weight[rows] / network.scale, [shortcuts.strength] * within.sum()]
    usable = (strength > 0) | by_steps
    ends = (np.searchsorted(nodes, end[usable]) for end in (source, target))
    return _both_ways(next(ends), next(ends), _cost(strength[usable], by_steps), len(nodes))


def _cost(strength: np.ndarray, by_steps: bool) -> np.ndarray:
    return np.ones(len(strength)) if by_steps else _STEP - np.log(strength).astype(float)


def _both_ways(source: np.ndarray, target: np.ndarray, cost: np.ndarray, size: int) -> sp.csr_array:
    ends = np.r_[source, target].astype(np.int32), np.r_[target, source].astype(np.int32)
    return sp.csr_array((np.r_[cost, cost], ends), (size, size))


def _walk_back(before: np.ndarray, start: int, end: int) -> list[int]:
    path = [end]
    while path[-1] != start:
        path.append(int(before[path[-1]]))
    return path[::-1]
