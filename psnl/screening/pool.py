"""The pairs worth scoring: each node's best by two walks, in numbers that grow with its degree."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psnl.screening import budget
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.graph import Graph, blocks
from psnl.screening.rankings import Ranked, pair_keys
from psnl.screening.rules.heuristics import STEPS_IN_A_TASK, Walk
from psnl.screening.work import Work

FOR_EVERY_NODE = 30  # candidates from each walk, beyond one for each of the node's edges
LOOK_ALIKES = 30


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Scored pairs, best first, with what is shown beside them. A run keeps it."""

    pairs: Ranked
    weight: np.ndarray  # float32, over the graph's scale
    shared: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> Shortlist:
        return Shortlist(self.pairs[rows], self.weight[rows], self.shared[rows])

    @cached_property
    def _index(self) -> tuple[np.ndarray, np.ndarray]:
        keys = self.pairs.keys
        order = np.argsort(keys)
        return np.append(keys[order], np.iinfo(np.int64).max), np.append(order, -1)

    def rows_of(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Each pair's row, or -1."""
        (keys, order), wanted = self._index, pair_keys(source, target)
        at = np.searchsorted(keys, wanted)
        return np.where(keys[at] == wanted, order[at], -1)

    def of_nodes(self, chosen: np.ndarray) -> Ranked:
        """The pairs of the nodes in a mask, best first, with such a node as the source."""
        pairs = self.pairs
        row, turn = np.nonzero(np.stack([chosen[pairs.source], chosen[pairs.target]], axis=1))
        first, second = pairs.source[row], pairs.target[row]
        return Ranked(
            np.where(turn, second, first), np.where(turn, first, second), pairs.score[row]
        )


def full_quota(graph: Graph, nodes: np.ndarray) -> np.ndarray:
    return graph.degree[nodes] + FOR_EVERY_NODE


def stored_quota(graph: Graph) -> tuple[np.ndarray, bool]:
    """The quota of each linked node in the stored shortlist, and whether the budget cut it."""
    quota = full_quota(graph, graph.linked)
    if quota.sum() <= budget.SHORTLIST_PAIRS:
        return quota, False
    each = min(FOR_EVERY_NODE, 0.6 * budget.CUT_SHORTLIST_PAIRS / len(quota))
    share = (budget.CUT_SHORTLIST_PAIRS - each * len(quota)) / len(graph.indices)
    return np.maximum(each + share * graph.degree[graph.linked], 1).astype(np.int64), True


def candidates(
    around: Neighbourhoods, known: Graph, nodes: np.ndarray, quota: np.ndarray, work: Work
) -> Ranked:
    """Each node's best by shared partners, and by the partners of its look-alikes.

    The source is the node. A pair may stand more than once, and its score means nothing.
    """
    graph, core = around.graph, around.core
    if graph.two_steps[nodes].sum() * budget.step_cost(graph.size) > budget.TWO_STEP_PATHS:
        graph = core
    share = 1 / np.maximum(around.sums[0], 1e-9)
    length = np.sqrt(np.maximum(core.row_sums(np.square(core.strength)), 1e-9))
    walks = (
        Walk(graph, graph.strength, share),
        Walk(core, core.strength, np.sqrt(share), 1 / length, LOOK_ALIKES, sharpen=True),
    )
    quota = np.minimum(quota, graph.size)
    tasks = [(walk, rows) for walk in walks for rows in blocks(walk.cost(nodes), STEPS_IN_A_TASK)]

    def run(task: tuple[Walk, slice]) -> Ranked:
        walk, rows = task
        return walk.partners(known, nodes[rows], quota[rows], 0.0)

    return Ranked.join(work.map(run, tasks))
