"""The pairs that a run has scored ahead, and how many each node may propose for them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from psnl.screening.budget import Budget
from psnl.screening.features.source import Columns
from psnl.screening.graph import Graph
from psnl.screening.rankings import Ranked, pair_keys

FOR_EVERY_NODE = 30  # proposals of each kind, beyond one for each of the node's edges


@dataclass(frozen=True, eq=False)
class Pool:
    """Distinct pairs in the order of their keys, with the columns of `Scorer.estimate`."""

    source: np.ndarray
    target: np.ndarray
    columns: Columns
    cut: bool = False  # whether a budget made it smaller than usual
    _ranked: dict[str, Ranked] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, rows: np.ndarray) -> Pool:
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Pool(self.source[rows], self.target[rows], columns, self.cut)

    def joined(self, other: Pool) -> Pool:
        """With more pairs, in any order, that it does not have."""
        source, target = np.append(self.source, other.source), np.append(self.target, other.target)
        columns = {
            name: np.append(mine, other.columns[name]) for name, mine in self.columns.items()
        }
        return Pool(source, target, columns, self.cut).in_order()

    def in_order(self) -> Pool:
        return self[np.argsort(pair_keys(self.source, self.target), kind="stable")]

    @cached_property
    def _keys(self) -> np.ndarray:
        return np.append(pair_keys(self.source, self.target), np.iinfo(np.int64).max)

    def rows_of(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Each pair's row, or -1."""
        wanted = pair_keys(source, target)
        order, at = np.argsort(wanted), np.empty(len(wanted), np.int64)  # in order is faster
        at[order] = np.searchsorted(self._keys, wanted[order])
        return np.where(self._keys[at] == wanted, at, -1)

    def scored(self, by: str) -> Ranked:
        return Ranked(self.source, self.target, self.columns[by])

    def best(self, by: str, count: int) -> Ranked:
        """Its first pairs by one of its columns. A short list is found without a whole sort."""
        if len(self._ranked.get(by, ())) < min(count, len(self)):
            self._ranked[by] = self.scored(by).best(max(2 * count, 20_000))
        return self._ranked.get(by, Ranked.join([]))[:count]

    def of_nodes(self, by: str, chosen: np.ndarray) -> Ranked:
        """The pairs of the nodes in a mask, with such a node as the source."""
        pairs = self.scored(by)
        first, second = pairs[chosen[pairs.source]], pairs[chosen[pairs.target]]
        return Ranked.join([first, Ranked(second.target, second.source, second.score)])


def full_quota(graph: Graph, nodes: np.ndarray) -> np.ndarray:
    return graph.degree[nodes] + FOR_EVERY_NODE


def pool_quota(graph: Graph, budget: Budget) -> tuple[np.ndarray, bool]:
    """How many partners each linked node may propose, and whether the budget cut that."""
    quota = full_quota(graph, graph.linked)
    most = min(budget.pool_pairs, 10 * graph.network.n_edges + 100_000)
    if quota.sum() <= most:
        return quota, False
    each = min(FOR_EVERY_NODE, 0.5 * most / len(quota))
    share = (most - each * len(quota)) / len(graph.indices)
    return np.maximum(each + share * graph.degree[graph.linked], 1).astype(np.int64), True
