"""The edges that a ranking may look at, in the form that the kernels read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from psnl.network import Network


class Graph:
    """A network as compressed rows. `weight` is scaled into 0–1."""

    def __init__(self, network: Network) -> None:
        matrix = network.adjacency
        self.network, self.size = network, network.n_nodes
        self.indptr = matrix.indptr.astype(np.int32, copy=False)
        self.indices = matrix.indices.astype(np.int32, copy=False)
        self.weight = matrix.data
        self.degree = np.diff(self.indptr)

    def row_sums(self, values: np.ndarray) -> np.ndarray:
        """For each node, the sum of a value that each of its entries has."""
        sums = np.zeros(self.size)
        linked = self.degree > 0
        if linked.any():
            sums[linked] = np.add.reduceat(values, self.indptr[:-1][linked], dtype=np.float64)
        return sums

    @cached_property
    def ones(self) -> np.ndarray:
        return np.ones_like(self.weight)

    @cached_property
    def squares(self) -> np.ndarray:
        return self.weight * self.weight

    @cached_property
    def two_steps(self) -> np.ndarray:
        """For each node, the number of two-step paths from it: the cost of a walk."""
        return self.row_sums(self.degree[self.indices])


def blocks(cost: np.ndarray, limit: float) -> Iterator[slice]:
    """Cut items into runs that each cost about `limit`."""
    bounds = np.flatnonzero(np.diff(np.cumsum(cost) // limit)) + 1
    edges = [0, *bounds.tolist(), len(cost)] if len(cost) else []
    return (slice(first, end) for first, end in pairwise(edges))
