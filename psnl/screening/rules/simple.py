"""The simple rankings that the product is measured against, behind one interface."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from psnl.models.numerics.factors import pair_products
from psnl.screening import budget
from psnl.screening.graph import Graph, blocks
from psnl.screening.rankings import Ranked
from psnl.screening.rules.heuristics import STEPS_IN_A_TASK, Walk, heuristic_walk
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL

ROUND = 4  # tasks that share one floor; fixed, so that the thread count changes nothing
CELLS_IN_A_TASK = 2_000_000


class Rival:
    """Scores pairs from `graph`, and lists those that `known` has no edge for."""

    def __init__(self, graph: Graph, known: Graph) -> None:
        self.graph, self.known = graph, known

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        raise NotImplementedError

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        """The steps that it takes to rank each node against all others."""
        return np.full(len(nodes), self.graph.size * budget.EXACT_STEPS / budget.EXACT_CELLS)

    def affordable(self, nodes: np.ndarray) -> bool:
        return bool(self.cost(nodes).sum() <= budget.EXACT_STEPS)

    def tasks(self, nodes: np.ndarray, count: int) -> list[Callable[[float], Ranked]]:
        """Tasks that, given a floor, find each node's best `count` partners above it."""
        raise NotImplementedError

    def each(self, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """Each node's best partners, in no order. Nodes out of reach are left out."""
        return Ranked.join(work.map(lambda task: task(-np.inf), self.tasks(nodes, count)))

    def best(self, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """The best pairs that touch these nodes, best first."""
        nodes = nodes[np.argsort(-self.graph.degree[nodes], kind="stable")]
        tasks, found, floor = self.tasks(nodes, count), Ranked.join([]), -np.inf
        for first in range(0, len(tasks), ROUND):
            bound = [partial(task, floor) for task in tasks[first : first + ROUND]]
            found = Ranked.join([found, *work.map(lambda task: task(), bound)])
            if len(found) > 3 * count:  # a pair can be found from both of its ends
                least = float(np.partition(found.score, -2 * count)[-2 * count])
                found, floor = found[found.score >= least], least - 1e-6 * abs(least)
                if len(found) > 3 * count:
                    found = found.best_first()[: 2 * count]
        return found.best_first().distinct()[:count]


class PathRival(Rival):
    """A heuristic that counts paths."""

    def __init__(self, graph: Graph, known: Graph, walk: Walk) -> None:
        super().__init__(graph, known)
        self.walk = walk

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        return self.walk.score(source, target, work)

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        return self.walk.cost(nodes) * budget.step_cost(self.graph.size)

    def best_of_likeliest(self, nodes: np.ndarray, hints: Ranked, count: int, work: Work) -> Ranked:
        """Where `best` costs too much: the best of some scored pairs, and of the leading nodes."""
        chosen = np.zeros(self.graph.size, bool)
        chosen[nodes] = True
        hints = hints[chosen[hints.source] | chosen[hints.target]]
        promise = np.zeros(self.graph.size, np.float32)
        for end in (hints.source, hints.target):
            np.maximum.at(promise, end, hints.score)
        nodes = nodes[np.lexsort((-self.graph.degree[nodes], -promise[nodes]))]
        allowed = max(budget.SAMPLED_STEPS / 2, 2000.0 * count)
        leaders = nodes[: np.searchsorted(np.cumsum(self.cost(nodes)), allowed) + 1]
        found = Ranked.join([hints.best_first()[:count], self.best(leaders, count, work)])
        return found[found.score > 0].best_first().distinct()[:count]

    def tasks(self, nodes: np.ndarray, count: int) -> list[Callable[[float], Ranked]]:
        cost = self.walk.cost(nodes)
        quota = np.minimum(cost, min(count, self.graph.size))
        return [
            partial(self.walk.partners, self.known, nodes[rows], quota[rows])
            for rows in blocks(cost + 10 * quota, max(STEPS_IN_A_TASK, 100 * self.graph.size))
        ]


class FactorRival(Rival):
    """A ranking by offset + factors_i · factors_j: PSNL, or with one factor the degree product."""

    def __init__(self, graph: Graph, known: Graph, factors: np.ndarray, offset: float) -> None:
        super().__init__(graph, known)
        self.factors, self.offset = factors, np.float32(offset)
        self.length = np.sqrt(np.einsum("ij,ij->i", factors, factors))
        self.longest = np.argsort(-self.length, kind="stable")

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        return pair_products(self.factors, self.factors, source, target) + self.offset

    def tasks(self, nodes: np.ndarray, count: int) -> list[Callable[[float], Ranked]]:
        width = self.graph.size
        if not self.affordable(nodes):  # then only the longest vectors are tried as partners
            width = int(max(4 * count, budget.EXACT_CELLS / 4) / len(nodes)) + 100
        if self.factors.shape[1] == 1:  # then every node prefers the same partners
            width = min(width, count + int(self.known.degree[nodes].max(initial=0)) + 1)
        columns = self.longest[:width].astype(np.int32)
        place = np.full(self.graph.size, -1)
        place[columns] = np.arange(len(columns))
        search = partial(self._search, columns, self.factors[columns], place, count)
        cost = np.full(len(nodes), len(columns) + 1)
        return [partial(search, nodes[rows]) for rows in blocks(cost, CELLS_IN_A_TASK)]

    def _search(
        self,
        columns: np.ndarray,
        vectors: np.ndarray,
        place: np.ndarray,
        count: int,
        nodes: np.ndarray,
        floor: float,
    ) -> Ranked:
        floor -= float(self.offset)
        # No product exceeds that of the lengths, which rules out the shorter vectors.
        width = np.count_nonzero(self.length[columns] * self.length[nodes].max() >= floor)
        if not width:
            return Ranked.join([])
        table = self.factors[nodes] @ vectors[:width].T
        edges = self.known.network.adjacency[nodes]
        rows = np.repeat(np.arange(len(nodes)), np.diff(edges.indptr))
        rows = np.concatenate([rows, np.arange(len(nodes))])
        taken = place[np.concatenate([edges.indices, nodes])]
        inside = (taken >= 0) & (taken < width)
        table[rows[inside], taken[inside]] = -np.inf
        if count < width and floor == -np.inf:
            column = np.argpartition(table, -count, axis=1)[:, -count:].ravel()
            row = np.repeat(np.arange(len(nodes)), count)
        else:
            row, column = np.divmod(np.flatnonzero(table > floor), width)
        found = Ranked(nodes[row], columns[column], table[row, column] + self.offset)
        return found[np.isfinite(found.score)]


def by_degree(graph: Graph, known: Graph) -> FactorRival:
    """The degree product, which also fills any list that runs out of pairs within reach."""
    return FactorRival(graph, known, graph.degree.astype(np.float32)[:, None], 0.0)


def make_rival(key: str, graph: Graph, known: Graph, model: PSNL) -> Rival:
    if key == "psnl":
        vectors = model.factors_.left * (graph.degree > 0)[:, None]
        return FactorRival(graph, known, vectors, model.factors_.offset)
    if key == "degree_product":
        return by_degree(graph, known)
    return PathRival(graph, known, heuristic_walk(graph, key))
