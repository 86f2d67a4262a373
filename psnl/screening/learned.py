"""A learned ranking: it answers from the stored pool, and looks further for deeper queries."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from psnl.screening.features.source import Columns
from psnl.screening.features.topology import around_of
from psnl.screening.graph import Graph
from psnl.screening.pool import FOR_EVERY_NODE, Pool, full_quota, pool_quota
from psnl.screening.rankings import Ranked, distinct_pairs, node_mask, pair_keys, pairs_of
from psnl.screening.rules.tables import by_degree
from psnl.screening.scorer import Scorer
from psnl.screening.work import Work

QUICK_PAIRS = 100_000  # so few that there is no reason to score fewer


@dataclass(frozen=True, eq=False)
class Learned:
    scorer: Scorer
    known: Graph
    pool: Pool
    # The last pairs that were scored afresh: a list's weights are asked for just after its scores.
    _recent: list[Pool] = field(default_factory=list, init=False, repr=False)

    @classmethod
    def build(cls, scorer: Scorer, known: Graph, work: Work, share: float = 1.0) -> Learned:
        """With a pool of a `share` of the usual size."""
        graph = around_of(scorer.sources).graph
        quota, cut = pool_quota(graph, work.budget)
        proposed = scorer.propose(graph.linked, np.ceil(share * quota), known, work)
        ends = distinct_pairs(proposed.keys)
        return cls(scorer, known, Pool(*ends, scorer.estimate(*ends, work), cut))

    @property
    def graph(self) -> Graph:
        return around_of(self.scorer.sources).graph

    @property
    def depth(self) -> int:
        """How far down the pool stands for the whole list. Deep in a cut one, pairs are missing."""
        return len(self.pool) // 2 if self.pool.cut else len(self.pool)

    def estimate(self, name: str, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        """One of the pool's columns, for any pairs."""
        values, new = self.at_hand(name, source, target)
        if len(new):
            keys, back = np.unique(pair_keys(source[new], target[new]), return_inverse=True)
            fresh: Columns = self.scorer.estimate(*pairs_of(keys), work)
            values[new] = fresh[name][back]
            self._recent[:] = [Pool(*pairs_of(keys), fresh)]
        return values

    def at_hand(
        self, name: str, source: np.ndarray, target: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """A column as far as it is known, and the positions of the pairs for which it is not."""
        values, new = np.empty(len(source), np.float32), np.arange(len(source))
        for pool in (self.pool, *self._recent):
            if name in pool.columns:
                rows = pool.rows_of(source[new], target[new])
                values[new[rows >= 0]] = pool.columns[name][rows[rows >= 0]]
                new = new[rows < 0]
        return values, new

    def best(self, by: str, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """The best pairs that touch these distinct nodes, best first."""
        graph, stored = self.graph, self.pool.scored(by)
        chosen = node_mask(graph.size, nodes)
        stored = stored[chosen[stored.source] | chosen[stored.target]]
        if count <= len(stored) * self.depth / max(len(self.pool), 1):
            return stored.best(count)
        quota = full_quota(graph, nodes)
        wanted = max(1.3 * count, min(quota.sum(), max(3 * count, QUICK_PAIRS)))
        quota = np.ceil(quota * (wanted / quota.sum()))
        found = Ranked.join([stored, self.scorer.propose(nodes, quota, self.known, work)])
        ends = distinct_pairs(found.keys)
        if len(ends[0]) < count:
            hubs = by_degree(graph, self.known).best(nodes, count, work)
            ends = distinct_pairs(np.concatenate([found.keys, hubs.keys]))
        return Ranked(*ends, self.estimate(by, *ends, work)).best(count)

    def each(self, by: str, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """At least each node's best `count` partners, in no order."""
        graph = self.graph
        stored = self.pool.of_nodes(by, node_mask(graph.size, nodes))
        if not self.pool.cut or pool_quota(graph, work.budget)[0].min() >= FOR_EVERY_NODE // 3:
            nodes = nodes[np.bincount(stored.source, minlength=graph.size)[nodes] < count]
        if not len(nodes):
            return stored
        quota = np.full(len(nodes), max(count, FOR_EVERY_NODE))
        found = self.scorer.propose(nodes, quota, self.known, work)
        found = Ranked.join([stored, found]).distinct(directed=True)
        short = nodes[np.bincount(found.source, minlength=graph.size)[nodes] < count]
        hubs = by_degree(graph, self.known).each(short, count, work)
        found = Ranked.join([found, hubs]).distinct(directed=True)
        ends = found.source, found.target
        return Ranked(*ends, self.estimate(by, *ends, work))
