"""Run the pair kernels over many pairs: group them by node, and share out the work."""

from __future__ import annotations

import threading
from functools import cached_property

import numpy as np

from psnl.models.numerics.simd import LANES, aligned_zeros
from psnl.screening.features import overlap, votes
from psnl.screening.graph import Graph, blocks, by_node
from psnl.screening.rankings import lottery
from psnl.screening.work import Work


class Neighbourhoods:
    """`graph` has all the edges; `core` has those that walks follow, which is usually all too."""

    def __init__(self, graph: Graph, kept: np.ndarray | None = None) -> None:
        self.graph, self.kept = graph, kept

    @cached_property
    def core(self) -> Graph:
        return self.graph.part(self.kept)

    @cached_property
    def sums(self) -> np.ndarray:
        """Over each node's edges: Σ strength, Σ strength², Σ strength⁴, Σ log partner's degree."""
        graph = self.graph
        logs = np.log(np.maximum(graph.degree, 1), dtype=np.float32)[graph.indices]
        first, second = graph.row_sums(graph.strength), graph.row_sums(np.square(graph.strength))
        return np.stack([first, second, graph.fourth_powers, graph.row_sums(logs)])

    @cached_property
    def rarity(self) -> np.ndarray:
        """For each node, Σ degree^−½ over its partners and itself."""
        roots = np.maximum(self.graph.degree, 1).astype(np.float32) ** -0.5
        return (roots + self.graph.row_sums(roots[self.graph.indices])).astype(np.float32)

    @cached_property
    def _facts(self) -> np.ndarray:
        degree = np.maximum(self.graph.degree, 1)
        totals = np.vstack([self.sums[:3], self.graph.row_sums(np.square(self.graph.weight))])
        columns = [degree**-0.5, self.sums[0] / degree, *1 / np.maximum(totals, 1e-30)]
        return np.stack(columns, axis=1, dtype=np.float32)

    def orient(self, source: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each pair's end of lower degree, then the other. A tie is broken at random."""
        first, second = np.minimum(source, target), np.maximum(source, target)
        lead = self.graph.degree[first] - self.graph.degree[second]
        turn = np.where(lead == 0, lottery(first, second) >> 31 > 0, lead > 0)
        return np.where(turn, second, first), np.where(turn, first, second)

    def shared(self, low: np.ndarray, high: np.ndarray, work: Work) -> np.ndarray:
        """Pairs × `overlap.SHARED`, for oriented pairs."""
        graph, facts = self.graph, self._facts
        edges = (graph.indptr, graph.indices, graph.strength, graph.weight, facts)
        nodes, starts, positions = by_node(high)
        out = np.empty((len(low), overlap.SHARED), np.float32)

        def run(rows: slice) -> None:
            scratch = np.zeros(graph.size, np.int32), np.empty(graph.size + 1, np.int32)
            overlap.shared(*edges, nodes[rows], starts[rows.start :], positions, low, *scratch, out)

        cost = _totals(graph.degree[low[positions]] + 50, starts)
        work.map(run, blocks(cost, work.budget.steps_in_a_task))
        return out

    def votes(self, low: np.ndarray, high: np.ndarray, work: Work) -> np.ndarray:
        """2 × pairs × `votes.VOTES`: as seen from the low end, and from the high end."""
        core = self.core
        edges = (core.indptr, core.indices, core.strength)
        others = np.concatenate([high, low])
        nodes, starts, positions = by_node(np.concatenate([low, high]))
        out = np.empty(len(others) * votes.VOTES, np.float32)
        local = threading.local()

        def run(rows: slice) -> None:
            if not hasattr(local, "scratch"):
                local.scratch = _scratch(core)
            pairs = (nodes[rows], starts[rows.start :], positions, others)
            votes.votes(*edges, *pairs, out, *local.scratch)

        cost = core.two_steps[nodes] + _totals(core.degree[others[positions]] + 50, starts)
        work.map(run, blocks(cost, work.budget.steps_in_a_task))
        return out.reshape(2, len(low), votes.VOTES)


def _scratch(core: Graph) -> tuple[np.ndarray, ...]:
    table = aligned_zeros(core.size + 1, votes.ROW)
    table[:-1, votes.BY_DEGREE] = np.maximum(core.degree, 1) ** -0.5
    table[:-1, votes.BY_STRENGTH] = np.maximum(core.fourth_powers, 1e-9) ** -0.5
    room = core.size + 2 * LANES
    lengths = (room, room * votes.STRIDE // LANES, votes.TOTALS, votes.TOTALS)
    lists = np.zeros((2, room), np.int32)
    return table.ravel(), *lists, *map(aligned_zeros, lengths)


def _totals(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    return np.diff(np.append(0, np.cumsum(values, dtype=np.int64))[starts])
