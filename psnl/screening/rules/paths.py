"""Rules that count paths: common neighbours, resource allocation, its weighted form, and L3."""

from __future__ import annotations

from functools import partial

import numpy as np

from psnl.screening.budget import step_cost
from psnl.screening.graph import Graph, blocks
from psnl.screening.paths.products import BAND, stepped
from psnl.screening.paths.walk import Walk
from psnl.screening.rankings import Ranked
from psnl.screening.rules.rule import Rule, Task
from psnl.screening.rules.tables import pick
from psnl.screening.work import Work


class PathRule(Rule):
    """By a walk from each node."""

    def __init__(self, graph: Graph, known: Graph, walk: Walk) -> None:
        super().__init__(graph, known)
        self.walk = walk

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        return self.walk.score(source, target, work)

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        return self.walk.cost(nodes) * step_cost(self.graph.size)

    def tasks(self, nodes: np.ndarray, count: int, work: Work) -> list[Task]:
        cost = self.walk.cost(nodes)
        quota = np.minimum(cost, min(count, self.graph.size))

        def search(rows: slice, floor: float, _: int | None) -> Ranked:
            return self.walk.partners(self.known, nodes[rows], quota[rows], floor)

        size = max(work.budget.steps_in_a_task, 100 * self.graph.size)
        return [partial(search, rows) for rows in blocks(cost + 10 * quota, size)]


class ThreeStepRule(PathRule):
    """L3. Where three steps reach most of the network, a band of nodes walks at once."""

    def __init__(self, graph: Graph, known: Graph) -> None:
        roots = np.maximum(graph.degree, 1.0) ** -0.5
        super().__init__(graph, known, Walk(graph, graph.ones, roots, roots, graph.size))
        self.roots = roots.astype(np.float32)
        self.band_cost = (0.15 * len(graph.indices) + 5.0 * graph.size) * step_cost(graph.size) ** 2

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        return np.full(len(nodes), self.band_cost) if self._banded(nodes) else super().cost(nodes)

    def tasks(self, nodes: np.ndarray, count: int, work: Work) -> list[Task]:
        if not self._banded(nodes):
            return super().tasks(nodes, count, work)
        size = BAND * max(1, work.budget.cells_in_a_task // (BAND * self.graph.size))
        firsts = range(0, len(nodes), size)
        return [partial(self._search, nodes[first : first + size], count) for first in firsts]

    def _banded(self, nodes: np.ndarray) -> bool:
        return bool(max(len(nodes), BAND) * self.band_cost < super().cost(nodes).sum())

    def _search(self, nodes: np.ndarray, count: int, floor: float, wanted: int | None) -> Ranked:
        graph, ones = self.graph, np.ones_like(self.roots)
        table = np.empty((len(nodes), graph.size), np.float32)
        for first in range(0, len(nodes), BAND):
            band, start = nodes[first : first + BAND], np.zeros((graph.size, BAND), np.float32)
            for column, node in enumerate(band):
                partners = graph.indices[graph.indptr[node] : graph.indptr[node + 1]]
                start[partners, column] = self.roots[partners]
            reached = stepped(graph, stepped(graph, start, self.roots), ones)
            table[first : first + BAND] = reached.T[: len(band)]
        everyone = np.arange(graph.size, dtype=np.int32)
        return pick(table, nodes, everyone, self.known, count, max(floor, 0.0), wanted)


def path_rule(key: str, graph: Graph, known: Graph) -> PathRule:
    if key == "l3":
        return ThreeStepRule(graph, known)
    if key == "common_neighbours":
        values, middle = graph.ones, np.ones(graph.size)
    elif key == "resource_allocation":
        values, middle = graph.ones, 1 / np.maximum(graph.degree, 1.0)
    else:
        values = np.square(graph.weight)
        middle = 1 / np.maximum(graph.row_sums(values), 1e-30)
    return PathRule(graph, known, Walk(graph, values, middle))
