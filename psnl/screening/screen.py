"""A fitted screen: which absent edges exist, and how strong they would be."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.screening import budget
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.overlap import SUM_OF
from psnl.screening.graph import Graph, strongest_edges
from psnl.screening.learned import Learned
from psnl.screening.learning.ranker import DEFAULT
from psnl.screening.pool import candidates, stored_quota
from psnl.screening.rankings import PRODUCT, RANKINGS, RIVALS, Ranked, check_ranking
from psnl.screening.rules.simple import PathRival, Rival, by_degree, make_rival
from psnl.screening.scorecard import Scorecard
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL

__all__ = ["RANKINGS", "Ranked", "Rehearsal", "Screen"]


@dataclass(frozen=True, eq=False)
class Rehearsal:
    """A screen of the whole network that never saw the `hidden` edges.

    To measure the hit rate of any query, ask it that query and count the hidden edges.
    """

    screen: Screen
    hidden: Network


class Screen:
    """Nodes are indices, and `by` is a key of `RANKINGS`. No list holds an edge of `network`."""

    def __init__(self, network: Network, model: PSNL, seen: np.ndarray | None = None) -> None:
        """`seen` marks the edges that features may come from, if not all."""
        self.network, self.model, self.seen = network, model, seen
        self.known = Graph(network)
        self.graph = self.known if seen is None else Graph(network.subset(seen))
        self.learned: Learned | None = None
        self.scorecard: Scorecard | None = None
        self.rehearsal: Rehearsal | None = None
        self.doubted: Ranked | None = None
        self.heads: dict[str, Ranked] = {}  # the start of each rival's list
        self._deepest: dict[str, Ranked] = {}
        self._hinted: dict[str, Ranked] = {}
        self._rivals: dict[str, Rival] = {}

    @property
    def method(self) -> str:
        """What ranks for "product": the learned ranker, or the heuristic fallen back to."""
        return self.learned.stack.method if self.learned else DEFAULT

    @classmethod
    def plain(cls, network: Network, final: PSNL) -> Screen:
        """A screen that needs no fitting: weighted resource allocation, and PSNL's weights."""
        return cls(network, final)

    def score(self, source: np.ndarray, target: np.ndarray, by: str = PRODUCT) -> np.ndarray:
        """Higher is likelier, in no unit: it is not a probability."""
        return self._score(*self._pairs(source, target), self._key(by), Work())

    def weight(
        self, source: np.ndarray, target: np.ndarray, work: Work | None = None
    ) -> np.ndarray:
        """The weight that each pair would have as an edge, in the file's units and range."""
        source, target = self._pairs(source, target)
        if self.learned is None or self.learned.stack.refiner is None:
            return self.model.predict_indices(source, target, clip=True)
        return self.learned.estimate(source, target, work or Work()).in_units(self.graph.network)

    def shared_partners(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self.score(source, target, "common_neighbours").astype(np.int32)

    def top(self, k: int, by: str = PRODUCT, work: Work | None = None) -> Ranked:
        """The best k absent pairs, or all of them if there are fewer."""
        key, size = self._key(by), self.network.n_nodes
        k = max(0, min(k, size * (size - 1) // 2 - self.network.n_edges))
        stored = self.learned.head if self.learned and key == PRODUCT else self.heads.get(key)
        for head in (stored, self._deepest.get(key)):
            if head is not None and k <= len(head):
                return head[:k]
        found = self.touching(np.arange(size, dtype=np.int32), k, key, work or Work())
        self._deepest[key] = found
        return found

    def keep_heads(self, work: Work) -> None:
        """Rank by every rival now, for a run to keep."""
        self.heads = {key: self.top(budget.HEAD, key, work) for key in RIVALS}
        self._deepest, self._hinted = {}, {}

    def touching(self, nodes: np.ndarray, k: int, by: str, work: Work) -> Ranked:
        """The best k absent pairs with an end among these distinct nodes."""
        key = self._key(by)
        if k < 1:
            return Ranked.join([])
        if self.learned is not None and key == PRODUCT:
            return self.learned.best(nodes, k, work)
        rival = self.rival(key)
        if not isinstance(rival, PathRival):
            return rival.best(nodes, k, work)
        if rival.affordable(nodes):
            found = rival.best(nodes, k, work)
        else:
            found = rival.best_of_likeliest(nodes, self._hints(key, work), k, work)
        if len(found) < k:
            hubs = self._unreached(by_degree(self.graph, self.known).best(nodes, k, work))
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
        key, nodes, work = self._key(by), np.unique(self._nodes(nodes)), work or Work()
        if k < 1 or not len(nodes):
            return Ranked.join([])
        ranking = self.learned if self.learned and key == PRODUCT else self.rival(key)
        found = ranking.each(nodes, k, work).best_first()
        if isinstance(ranking, PathRival):
            short = nodes[np.bincount(found.source, minlength=self.network.n_nodes)[nodes] < k]
            hubs = by_degree(self.graph, self.known).each(short, k, work).best_first()
            found = Ranked.join([found, self._unreached(hubs)]).distinct(directed=True)
        found = found.first_of_each(k)
        return found.distinct() if distinct else found

    def surprising(self, k: int) -> Ranked:
        """Known edges, least plausible first, each judged without it. A node's only edge is not."""
        if self.doubted is None:
            edges, degree = self.network, self.graph.degree
            edges = edges.subset(np.minimum(degree[edges.source], degree[edges.target]) > 1)
            ends = edges.source, edges.target
            self.doubted = Ranked(*ends, self.score(*ends)).best_first()[::-1]
        return self.doubted[: max(k, 0)]

    def hit_rate(
        self, kind: Literal["network", "node"], ranks: np.ndarray, by: str = PRODUCT
    ) -> np.ndarray:
        """The share of hidden edges down to each rank (from 1) of an unfiltered query, or NaN."""
        if self.scorecard is None:
            return np.full(np.shape(ranks), np.nan)
        return self.scorecard.hit_rate(kind, ranks, by)

    def rival(self, key: str) -> Rival:
        if key not in self._rivals:
            self._rivals[key] = make_rival(key, self.graph, self.known, self.model)
        return self._rivals[key]

    def _key(self, by: str) -> str:
        return self.method if check_ranking(by) == PRODUCT else by

    def _score(self, source: np.ndarray, target: np.ndarray, key: str, work: Work) -> np.ndarray:
        if self.learned is not None and key == PRODUCT:
            return self.learned.score(source, target, work)
        if key not in SUM_OF:
            return self.rival(key).score(source, target, work)
        scores, new = np.empty(len(source), np.float32), np.ones(len(source), bool)
        if self.learned is not None and key == "common_neighbours":
            rows = self.learned.shortlist.rows_of(source, target)
            new = rows < 0
            scores[~new] = self.learned.shortlist.shared[rows[~new]]
        if new.any():
            ends = self._around.orient(source[new], target[new])
            scores[new] = self._around.shared(*ends, work)[:, SUM_OF[key]]
        return scores

    @cached_property
    def _around(self) -> Neighbourhoods:
        return self.learned.around if self.learned else Neighbourhoods(self.graph)

    def _hints(self, key: str, work: Work) -> Ranked:
        """The shortlist as a heuristic scores it, for a network too large to rank whole."""
        if self.learned is not None and self.learned.hints:
            return self.learned.hints.get(key, Ranked.join([]))
        if key in SUM_OF and not self._hinted:
            if self.learned is not None:
                pairs = self.learned.shortlist.pairs
            else:
                around = Neighbourhoods(self.graph, strongest_edges(self.graph))
                quota = stored_quota(self.graph)[0]
                pairs = candidates(around, self.known, self.graph.linked, quota, work).distinct()
            ends = self._around.orient(pairs.source, pairs.target)
            sums = self._around.shared(*ends, work)
            self._hinted = {by: Ranked(*ends, sums[:, at].copy()) for by, at in SUM_OF.items()}
        return self._hinted.get(key, Ranked.join([]))

    @staticmethod
    def _unreached(pairs: Ranked) -> Ranked:
        return Ranked(pairs.source, pairs.target, np.zeros_like(pairs.score))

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
