"""A fitted screen: which absent edges exist, and how strong they would be."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from psnl.errors import PsnlError
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.screening.budget import Budget
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.overlap import SUM_OF
from psnl.screening.features.source import Given, Source
from psnl.screening.features.topology import Topology, around_of
from psnl.screening.graph import Graph
from psnl.screening.learned import Learned
from psnl.screening.newcomers import Newcomers
from psnl.screening.pool import pool_quota
from psnl.screening.rankings import (
    FALLBACK,
    LEARNED,
    PRODUCT,
    Ranked,
    check_ranking,
    distinct_pairs,
)
from psnl.screening.rules.paths import path_rule
from psnl.screening.rules.rule import Rule
from psnl.screening.rules.tables import FactorRule, by_degree
from psnl.screening.scorecard import Scorecard
from psnl.screening.scorer import WEIGHT
from psnl.screening.work import Work


@dataclass(frozen=True, eq=False)
class Rehearsal:
    """A screen of the whole network that never saw the `hidden` edges.

    To measure any query on hidden edges, ask it that query and count them.
    """

    screen: Screen
    hidden: Network


@dataclass(frozen=True, eq=False)
class Screen:
    """Nodes are indices, and `by` is a key of `RANKINGS`. No list holds an edge of `network`."""

    known: Graph
    graph: Graph  # the edges that features come from: `known` itself, or else those of `seen`
    model: PSNL
    seen: np.ndarray | None = None
    learned: Learned | None = None
    method: str = FALLBACK  # PRODUCT if the learned rankings rank, or else the rule in their place
    heads: dict[str, Ranked] = field(default_factory=dict)  # the start of each simple rule's list
    doubted: Ranked | None = None  # known edges, from the least plausible up
    newcomers: Newcomers | None = None
    scorecard: Scorecard | None = None
    rehearsal: Rehearsal | None = None
    budget: Budget = field(default_factory=Budget)
    _memo: dict[tuple[str, str], Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def plain(
        cls, network: Network, model: PSNL, seen: np.ndarray | None = None, **more: Any
    ) -> Screen:
        """A screen that needs no fitting: weighted resource allocation, and PSNL's weights."""
        known = Graph(network)
        graph = known if seen is None else Graph(network.subset(seen))
        return cls(known, graph, model, seen, **more)

    @property
    def network(self) -> Network:
        return self.known.network

    @property
    def sources(self) -> dict[str, Source]:
        """Every source that was fitted, by its key."""
        voters = {each.key: each for each in self.newcomers.sources} if self.newcomers else {}
        return {**(self.learned.scorer.sources if self.learned else {}), **voters}

    def score(self, source: np.ndarray, target: np.ndarray, by: str = PRODUCT) -> np.ndarray:
        """Higher is likelier, in no unit: it is not a probability."""
        (source, target), key, work = self._pairs(source, target), self._key(by), self._work()
        if self.learned is not None and key in LEARNED:
            return self.learned.estimate(key, source, target, work)
        if key not in SUM_OF:
            return self.rule(key).score(source, target, work)
        scores, new = np.empty(len(source), np.float32), np.arange(len(source))
        if self.learned is not None:
            scores, new = self.learned.at_hand(key, source, target)
        if len(new):
            ends = self._around.orient(source[new], target[new])
            scores[new] = self._around.shared(*ends, work)[:, SUM_OF[key]]
        return scores

    def weight(
        self, source: np.ndarray, target: np.ndarray, work: Work | None = None
    ) -> np.ndarray:
        """The weight that each pair would have as an edge, in the file's units and range."""
        (source, target), edges = self._pairs(source, target), self.graph.network
        if self.learned is None or WEIGHT not in self.learned.scorer.formulas:
            return self.model.predict_indices(source, target, clip=True)
        scaled = self.learned.estimate(WEIGHT, source, target, self._work(work))
        return np.clip(scaled.astype(np.float64) * edges.scale, *edges.weight_range)

    def shared_partners(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self.score(source, target, "common_neighbours").astype(np.int32)

    def listable(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """A mask of the pairs that a list may hold: all, until the lab has tested some."""
        return np.ones(np.broadcast_shapes(source.shape, target.shape), bool)

    def stored_depth(self, by: str) -> int:
        """How far down the whole network's list is read without scoring anything afresh."""
        key = self._key(by)
        return (
            self.learned.depth if self.learned and key in LEARNED else len(self.heads.get(key, ()))
        )

    def top(self, k: int, by: str = PRODUCT, work: Work | None = None) -> Ranked:
        """The best k absent pairs, or all of them if there are fewer."""
        key, size = self._key(by), self.network.n_nodes
        k = max(0, min(k, size * (size - 1) // 2 - self.network.n_edges))
        if 0 < k <= self.stored_depth(key):
            learned = self.learned if key in LEARNED else None
            return learned.pool.best(key, k) if learned else self.heads[key][:k]
        if len(found := self._memo.get(("deepest", key), Ranked.join([]))) < k:
            found = self.touching(np.arange(size, dtype=np.int32), k, key, work)
            self._memo["deepest", key] = found
        return found[:k]

    def top_of_pool(self, k: int, by: str) -> Ranked | None:
        """The best k of the pairs that were scored ahead. None unless there are so many."""
        key, learned = self._key(by), self.learned
        enough = learned is not None and key in LEARNED and k <= len(learned.pool)
        return learned.pool.best(key, k) if learned and enough else None

    def with_heads(self, keys: tuple[str, ...], work: Work, whole: str = "") -> Screen:
        """A screen that keeps the start of these simple rules' lists.

        Of the rule `whole`, it keeps all that has been ranked so far.
        """
        heads = {key: self.top(work.budget.head, key, work) for key in keys}
        if ("deepest", whole) in self._memo:
            heads[whole] = self._memo["deepest", whole]
        return replace(self, heads=self.heads | heads)

    def with_slow_heads(self, keys: tuple[str, ...], work: Work) -> Screen:
        """The same, only for rules that would keep a person waiting if asked for later."""
        setting_up = 100 * self.graph.network.n_edges
        steps = {key: setting_up + self.rule(key).cost(self.graph.linked).sum() for key in keys}
        return self.with_heads(tuple(k for k in keys if steps[k] > work.budget.quick_steps), work)

    def touching(self, nodes: np.ndarray, k: int, by: str, work: Work | None = None) -> Ranked:
        """The best k absent pairs with an end among these distinct nodes."""
        key, work = self._key(by), self._work(work)
        if k < 1:
            return Ranked.join([])
        if self.learned is not None and key in LEARNED:
            return self.learned.best(key, nodes, k, work)
        rule = self.rule(key)
        if rule.reaches_all or rule.affordable(nodes, work):
            found = rule.best(nodes, k, work)
        else:
            found = rule.best_of_likeliest(nodes, self._clues(key, work), k, work)
        if len(found) < k and not rule.reaches_all:
            hubs = _unreached(by_degree(self.graph, self.known).best(nodes, k, work))
            found = Ranked.join([found, hubs]).distinct()[:k]
        return found

    def of_nodes(
        self,
        nodes: np.ndarray,
        k: int,
        by: str = PRODUCT,
        distinct: bool = True,
        work: Work | None = None,
    ) -> Ranked:
        """Each node's best k, together and best first, with the node as the source.

        Unless `distinct`, a pair of two of the nodes may stand once for each.
        """
        key, nodes, work = self._key(by), np.unique(self._nodes(nodes)), self._work(work)
        if k < 1 or not len(nodes):
            return Ranked.join([])
        if self.learned is not None and key in LEARNED:
            found = self.learned.each(key, nodes, k, work).best_first()
        else:
            found = self.rule(key).each(nodes, k, work).best_first()
            short = nodes[np.bincount(found.source, minlength=self.network.n_nodes)[nodes] < k]
            if len(short):
                hubs = by_degree(self.graph, self.known).each(short, k, work).best_first()
                found = Ranked.join([found, _unreached(hubs)]).distinct(directed=True)
        found = found.first_of_each(k)
        return found.distinct() if distinct else found

    def surprising(self, k: int) -> Ranked:
        """Known edges, least plausible first, each judged without it. A node's only edge is not."""
        if (doubted := self.doubted) is None:
            edges, degree = self.network, self.graph.degree
            edges = edges.subset(np.minimum(degree[edges.source], degree[edges.target]) > 1)
            ends = edges.source, edges.target
            doubted = Ranked(*ends, self.score(*ends, FALLBACK)).best_first()[::-1]
        return doubted[: max(k, 0)]

    def hit_rate(
        self, kind: Literal["network", "node"], ranks: np.ndarray, by: str = PRODUCT
    ) -> np.ndarray:
        """The share of hidden edges down to each rank (from 1) of an unfiltered query, or NaN."""
        if self.scorecard is None:
            return np.full(np.shape(ranks), np.nan)
        return self.scorecard.hit_rate(kind, ranks, by)

    def rule(self, key: str) -> Rule:
        if ("rule", key) not in self._memo:
            graph, rule = self.graph, None
            if key == "psnl":
                vectors = self.model.factors_.left * (graph.degree > 0)[:, None]
                rule = FactorRule(graph, self.known, vectors, self.model.factors_.offset)
            elif key == "degree_product":
                rule = by_degree(graph, self.known)
            self._memo["rule", key] = rule or path_rule(key, graph, self.known)
        return self._memo["rule", key]

    def _key(self, by: str) -> str:
        return self.method if check_ranking(by) in LEARNED and self.method != PRODUCT else by

    def _work(self, given: Work | None = None) -> Work:
        return given or Work(budget=self.budget)

    @cached_property
    def _around(self) -> Neighbourhoods:
        return (
            around_of(self.learned.scorer.sources) if self.learned else Neighbourhoods(self.graph)
        )

    def _clues(self, key: str, work: Work) -> Ranked:
        """Likely pairs as a rule scores them, for a network too large to rank whole."""
        if key not in SUM_OF:
            return Ranked.join([])
        if ("clues", key) not in self._memo:
            if self.learned is not None:
                ends = self.learned.pool.source, self.learned.pool.target
            else:
                graph, quota = self.graph, pool_quota(self.graph, work.budget)[0]
                near = Topology.fit(graph, Given(), work).propose(
                    graph.linked, quota, self.known, work
                )
                ends = distinct_pairs(near.keys)
            self._memo["clues", key] = Ranked(*ends, self.score(*ends, key))
        return self._memo["clues", key]

    def _nodes(self, nodes: np.ndarray) -> np.ndarray:
        nodes = np.asarray(nodes)
        if len(nodes) and not 0 <= nodes.min() <= nodes.max() < self.network.n_nodes:
            raise PsnlError(
                f"Node indices run from 0 to {self.network.n_nodes - 1}. Look names up."
            )
        return np.ascontiguousarray(nodes, np.int32)

    def _pairs(self, source: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if len(source) != len(target):
            raise PsnlError(
                "The sources and the targets differ in number. Give one of each a pair."
            )
        return self._nodes(source), self._nodes(target)


def _unreached(pairs: Ranked) -> Ranked:
    return Ranked(pairs.source, pairs.target, np.zeros_like(pairs.score))
