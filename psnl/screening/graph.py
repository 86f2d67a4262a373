"""The edges that a ranking may look at, in the form that the kernels read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from psnl.network import Network
from psnl.screening.budget import Budget
from psnl.screening.rankings import lottery

WEAKEST = 0.15  # the strength of the lightest edge; an absent pair has 0
HUB = 10  # times the root of the edges: the most partners that a walk follows from one node


class Graph:
    """A network as compressed rows, built when first needed. `weight` is scaled into 0–1."""

    def __init__(self, network: Network, whole: Graph | None = None) -> None:
        """`whole` is the graph that this one is a part of, if it is to share its strengths."""
        self.network, self.size, self._whole = network, network.n_nodes, whole

    @cached_property
    def indptr(self) -> np.ndarray:
        return self.network.adjacency.indptr.astype(np.int32, copy=False)

    @cached_property
    def indices(self) -> np.ndarray:
        return self.network.adjacency.indices.astype(np.int32, copy=False)

    @cached_property
    def weight(self) -> np.ndarray:
        return self.network.adjacency.data

    @cached_property
    def degree(self) -> np.ndarray:
        return self.network.degree.astype(np.int32)

    def row_sums(self, values: np.ndarray) -> np.ndarray:
        """For each node, the sum of a value that each of its entries has."""
        sums = np.zeros(self.size)
        linked = self.degree > 0
        if linked.any():
            sums[linked] = np.add.reduceat(values, self.indptr[:-1][linked], dtype=np.float64)
        return sums

    @cached_property
    def linked(self) -> np.ndarray:
        """The nodes that have an edge."""
        return np.flatnonzero(self.degree).astype(np.int32)

    @cached_property
    def ones(self) -> np.ndarray:
        return np.ones_like(self.weight)

    @cached_property
    def two_steps(self) -> np.ndarray:
        """For each node, the number of two-step paths from it: the cost of a walk."""
        return self.row_sums(self.degree[self.indices])

    @cached_property
    def _stretch(self) -> tuple[float, float, float]:
        low, high = self.network.weight_range
        mean = (float(self.network.weight.mean()) - low) / (high - low)
        return low, high, min(1.0, float(np.log(0.15) / np.log(np.clip(mean, 1e-12, 0.5))))

    @cached_property
    def strength(self) -> np.ndarray:
        """Weights stretched over `WEAKEST`–1, with a root taken where their tail is heavy."""
        whole = self._whole or self
        if not whole.network.weighted:
            return self.ones
        low, high, power = whole._stretch
        scale = self.network.scale
        share = (self.weight - np.float32(low / scale)) * np.float32(scale / (high - low))
        np.clip(share, 0, 1, out=share)
        if power < 1:
            share **= power
        share *= 1 - WEAKEST
        share += WEAKEST
        return share

    @cached_property
    def matrix(self) -> sp.csr_array:
        """Of strengths."""
        return sp.csr_array((self.strength, self.indices, self.indptr), (self.size, self.size))

    @cached_property
    def fourth_powers(self) -> np.ndarray:
        """For each node, the sum of its strengths to the fourth."""
        return self.row_sums(np.square(np.square(self.strength)))

    def part(self, kept: np.ndarray | None) -> Graph:
        """The graph of the edges that a mask keeps."""
        return self if kept is None else Graph(self.network.subset(kept), self)


def strongest_edges(graph: Graph, budget: Budget) -> np.ndarray | None:
    """A mask of the edges that fit the budget for walks, or None if all do.

    An edge stays if it is among the strongest few of both its ends, for as large a few as fits.
    """
    edges, largest = graph.network, int(graph.degree.max())
    allowed, low = budget.walk_steps(edges), budget.least_kept_degree
    high = min(largest, max(low, int(HUB * edges.n_edges**0.5)))
    paths = np.square(graph.degree, dtype=float).sum()
    if largest <= low or (paths <= allowed and high == largest):
        return None
    # A float's leading bits keep its order at any scale; the lottery settles equal weights.
    priority = (edges.weight / edges.scale).astype(np.float32).view(np.uint32) >> 12 << 12
    priority |= lottery(edges.source, edges.target) >> 20
    ranked = np.concatenate([edges.source, edges.target]).astype(np.int64)
    ranked <<= 32
    ranked |= np.tile(priority, 2)
    ranked.sort()

    def keep(most: int) -> np.ndarray:
        at = np.clip(graph.indptr[1:] - most, 0, len(ranked) - 1)
        least = np.where(graph.degree > most, ranked[at] & 0xFFFFFFFF, 0).astype(np.uint32)
        return (priority >= least[edges.source]) & (priority >= least[edges.target])

    while high > max(1.15 * low, low + 1):
        middle = max(int(np.sqrt(low * high)), low + 1)
        fits = np.square(edges.subset(keep(middle)).degree, dtype=float).sum() <= allowed
        low, high = (middle, high) if fits else (low, middle)
    return keep(low)


def blocks(cost: np.ndarray, limit: float) -> Iterator[slice]:
    """Cut items into runs that each cost about `limit`."""
    bounds = np.flatnonzero(np.diff(np.cumsum(cost) // limit)) + 1
    edges = [0, *bounds.tolist(), len(cost)] if len(cost) else []
    return (slice(first, end) for first, end in pairwise(edges))


def by_node(nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Group positions by node: the distinct nodes, where each one's run starts, the positions."""
    packed = nodes.astype(np.int64) << 32 | np.arange(len(nodes))
    packed.sort()
    sorted_nodes = (packed >> 32).astype(np.int32)
    first = np.flatnonzero(np.diff(sorted_nodes, prepend=-1))
    starts = np.append(first, len(nodes)).astype(np.int32)
    return sorted_nodes[first], starts, packed.astype(np.int32)
