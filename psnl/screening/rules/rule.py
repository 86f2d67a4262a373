"""What all simple rules share: tasks that search some nodes each, under a floor that rises."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from psnl.screening.graph import Graph
from psnl.screening.rankings import Ranked, node_mask
from psnl.screening.work import Work

ROUND = 4  # tasks that share one floor; fixed, so that the thread count changes nothing

# Given a floor, and perhaps the number of pairs wanted in all, a task finds partners above it.
Task = Callable[[float, int | None], Ranked]


class Rule:
    """Scores pairs from `graph`, and lists those that `known` has no edge for."""

    reaches_all = False  # whether every pair has a score of its own, and not 0 if out of reach

    def __init__(self, graph: Graph, known: Graph) -> None:
        self.graph, self.known = graph, known

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        raise NotImplementedError

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        """The steps that it takes to rank each node against all others."""
        raise NotImplementedError

    def tasks(self, nodes: np.ndarray, count: int, work: Work) -> list[Task]:
        """Tasks that find each node's best `count` partners."""
        raise NotImplementedError

    def affordable(self, nodes: np.ndarray, work: Work) -> bool:
        return bool(self.cost(nodes).sum() <= work.budget.rule_steps(self.graph.network))

    def each(self, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """Each node's best partners, in no order. Nodes out of reach are left out."""
        tasks = self.tasks(nodes, count, work)
        return Ranked.join(work.map(lambda task: task(-np.inf, None), tasks))

    def best(self, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """The best pairs that touch these nodes, best first."""
        nodes = nodes[np.argsort(-self.graph.degree[nodes], kind="stable")]
        tasks, found, floor = self.tasks(nodes, count, work), Ranked.join([]), -np.inf
        wanted = 2 * count  # a pair can be found from both of its ends
        for first in range(0, len(tasks), ROUND):
            bound = [partial(task, floor, wanted) for task in tasks[first : first + ROUND]]
            found = Ranked.join([found, *work.map(lambda task: task(), bound)])
            if len(found) > 1.5 * wanted:
                least = float(np.partition(found.score, -wanted)[-wanted])
                found, floor = found[found.score >= least], least - 1e-6 * abs(least)
                if len(found) > 1.5 * wanted:
                    found = found.best(wanted)
        return found.best_first().distinct()[:count]

    def best_of_likeliest(self, nodes: np.ndarray, clues: Ranked, count: int, work: Work) -> Ranked:
        """Where `best` costs too much: the best of some scored pairs, and of the leading nodes."""
        chosen = node_mask(self.graph.size, nodes)
        clues = clues[chosen[clues.source] | chosen[clues.target]].best(count)
        promise = np.zeros(self.graph.size, np.float32)
        for end in (clues.source, clues.target):
            np.maximum.at(promise, end, clues.score)
        nodes = nodes[np.lexsort((-self.graph.degree[nodes], -promise[nodes]))]
        allowed = max(work.budget.rule_steps(self.graph.network) / 5, 1000.0 * count)
        cost = self.cost(nodes)
        cost = cost + 30 * np.minimum(cost / 5, count)  # where scores tie, every node lists many
        leaders = nodes[: np.searchsorted(np.cumsum(cost), allowed) + 1]
        found = Ranked.join([clues, self.best(leaders, count, work)])
        return found[found.score > 0].best_first().distinct()[:count]
