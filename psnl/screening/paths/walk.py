"""Walks of two or three steps from each node, to score given pairs or to find the best."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.screening.graph import Graph, blocks, by_node
from psnl.screening.paths.kernels import walk
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work


@dataclass(frozen=True, eq=False)
class Walk:
    """The terms of one walk over a graph; see `psnl.screening.paths.kernels`."""

    graph: Graph
    values: np.ndarray
    middle: np.ndarray
    last: np.ndarray | None = None
    width: int = 0
    sharpen: bool = False

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        """About how many steps the walk from each node takes."""
        graph = self.graph
        steps = graph.two_steps[nodes]
        typical = graph.two_steps.sum() / max(len(graph.indices), 1)
        third = np.minimum(np.minimum(steps, self.width) * typical, len(graph.indices))
        return steps + third + 4 * np.minimum(steps + third, graph.size) + 50

    def partners(self, known: Graph, nodes: np.ndarray, quota: np.ndarray, floor: float) -> Ranked:
        """Each node's best partners that it has no known edge to, in no order."""
        quota = quota.astype(np.int64)
        target, score = np.empty(quota.sum(), np.int32), np.empty(quota.sum(), np.float32)
        count = self._run(known.indptr, known.indices, nodes, quota, floor, target, score)
        return Ranked(np.repeat(nodes, quota), target[:count].copy(), score[:count].copy())

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        """The scores of any pairs, each walked from the end that more of the pairs share."""
        uses = np.bincount(np.concatenate([source, target]), minlength=self.graph.size)
        turn = uses[target] > uses[source]
        start, end = np.where(turn, target, source), np.where(turn, source, target)
        nodes, indptr, order = by_node(start)
        end = end[order]
        score, nothing = np.zeros(len(order), np.float32), np.empty(0, np.int64)

        def run(rows: slice) -> None:
            self._run(indptr[rows.start :], end, nodes[rows], nothing, np.inf, end, score)

        work.map(run, blocks(self.cost(nodes), work.budget.steps_in_a_task))
        result = np.empty_like(score)
        result[order] = score
        return result

    def _run(
        self,
        listed_indptr: np.ndarray,
        listed: np.ndarray,
        nodes: np.ndarray,
        quota: np.ndarray,
        floor: float,
        target: np.ndarray,
        score: np.ndarray,
    ) -> np.int64:
        graph = self.graph
        last = self.middle if self.last is None else self.last
        terms = (self.values, self.middle, last, self.width, self.sharpen)
        room = graph.size + 1
        scratch = (np.zeros(graph.size), np.empty((2, room), np.int32), np.empty(room))
        query = (listed_indptr, listed, nodes, quota, max(float(floor), 0.0))
        return walk(graph.indptr, graph.indices, *terms, *query, *scratch, target, score)
