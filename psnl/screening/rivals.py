"""The simple rankings that the product is measured against, behind one interface."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from psnl.screening.graph import Graph, blocks
from psnl.screening.heuristics import STEPS_IN_A_TASK, Walk, heuristic_walk
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl import PSNL

ROUND = 4  # tasks that share one floor; fixed, so that the thread count changes nothing
CELLS_IN_A_TASK = 2_000_000
MOST_CELLS = 1e9


class Rival:
    """Scores pairs from `graph`, and lists those that `known` has no edge for."""

    def __init__(self, graph: Graph, known: Graph) -> None:
        self.graph, self.known = graph, known

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        raise NotImplementedError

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
            if len(found) > 2 * count:  # a pair can be found from both of its ends
                least = float(np.partition(found.score, -2 * count)[-2 * count])
                found, floor = found[found.score >= least], least - 1e-6 * abs(least)
                if len(found) > 4 * count:
                    found = found.best_first()[: 2 * count]
        return found.best_first().distinct()[:count]


class PathRival(Rival):
    """A heuristic that counts paths."""

    def __init__(self, graph: Graph, known: Graph, walk: Walk) -> None:
        super().__init__(graph, known)
        self.walk = walk

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        return self.walk.score(source, target, work)

    def tasks(self, nodes: np.ndarray, count: int) -> list[Callable[[float], Ranked]]:
        cost = self.walk.cost(nodes)
        quota = np.minimum(cost, min(count, self.graph.size))
        return [
            partial(self.walk.partners, self.known, nodes[rows], quota[rows])
            for rows in blocks(cost + 60 * quota, STEPS_IN_A_TASK)
        ]


class FactorRival(Rival):
    """A ranking by offset + factors_i · factors_j: PSNL, or with one factor the degree product."""

    def __init__(self, graph: Graph, known: Graph, factors: np.ndarray, offset: float) -> None:
        super().__init__(graph, known)
        self.factors, self.offset = factors, np.float32(offset)
        self.length = np.sqrt(np.einsum("ij,ij->i", factors, factors))
        self.longest = np.argsort(-self.length, kind="stable")[: np.count_nonzero(graph.degree)]

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        from psnl.models.factors import pair_products

        return pair_products(self.factors, self.factors, source, target) + self.offset

    def tasks(self, nodes: np.ndarray, count: int) -> list[Callable[[float], Ranked]]:
        width = max(1000, int(MOST_CELLS / max(len(nodes), 1)))
        if self.factors.shape[1] == 1:
            width = min(width, count + int(self.known.degree.max()) + 1)
        columns = self.longest[:width].astype(np.int32)
        place = np.full(self.graph.size, -1)
        place[columns] = np.arange(len(columns))
        search = partial(self._search, columns, self.factors[columns], place, count)
        cost = np.full(len(nodes), len(columns) + 1)
        limit = CELLS_IN_A_TASK
        return [partial(search, nodes[rows]) for rows in blocks(cost, limit)]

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
        table = self.factors[nodes] @ vectors[:width].T
        edges = self.known.network.adjacency[nodes]
        rows = np.concatenate([np.repeat(np.arange(len(nodes)), np.diff(edges.indptr))])
        rows = np.concatenate([rows, np.arange(len(nodes))])
        taken = place[np.concatenate([edges.indices, nodes])]
        inside = (taken >= 0) & (taken < width)
        table[rows[inside], taken[inside]] = -np.inf
        if count < width and floor == -np.inf:
            column = np.argpartition(table, -count, axis=1)[:, -count:].ravel()
            row = np.repeat(np.arange(len(nodes)), count)
        else:
            row, column = np.divmod(np.flatnonzero(table > floor), max(width, 1))
        found = Ranked(nodes[row], columns[column], table[row, column] + self.offset)
        return found[np.isfinite(found.score)]


def make_rival(key: str, graph: Graph, known: Graph, model: PSNL) -> Rival:
    if key == "psnl":
        factors, scale = model.factors_, model.scale_
        vectors = factors.left * (graph.degree > 0)[:, None] * np.float32(np.sqrt(scale))
        return FactorRival(graph, known, vectors.astype(np.float32), factors.offset * scale)
    if key == "degree_product":
        return FactorRival(graph, known, graph.degree.astype(np.float32)[:, None], 0.0)
    return PathRival(graph, known, heuristic_walk(graph, key))
