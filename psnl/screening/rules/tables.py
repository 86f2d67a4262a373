"""Rules that score a block of nodes against all others at once."""

from __future__ import annotations

from functools import partial

import numpy as np

from psnl.models.numerics.factors import pair_products
from psnl.screening.graph import Graph, blocks
from psnl.screening.rankings import Ranked
from psnl.screening.rules.rule import Rule, Task
from psnl.screening.work import Work


def pick(
    table: np.ndarray,
    nodes: np.ndarray,
    columns: np.ndarray,
    known: Graph,
    count: int,
    floor: float,
    wanted: int | None,
) -> Ranked:
    """From nodes × columns: each node's best `count` absent pairs, or about `wanted` of all."""
    place = np.full(known.size, -1)
    place[columns] = np.arange(len(columns))
    edges = known.network.adjacency[nodes]
    own = np.arange(len(nodes))
    rows = np.concatenate([np.repeat(own, np.diff(edges.indptr)), own])
    taken = place[np.concatenate([edges.indices, nodes])]
    table[rows[taken >= 0], taken[taken >= 0]] = -np.inf
    if wanted is None and count < len(columns):
        column = np.argpartition(table, -count, axis=1)[:, -count:].ravel()
        row = np.repeat(own, count)
    else:
        if wanted is not None and np.count_nonzero(table > floor) > 2 * wanted:
            least = np.partition(table.ravel(), -wanted)[-wanted]
            floor = max(floor, np.nextafter(least, np.float32(-np.inf)))
        cells = np.flatnonzero(table > floor)
        if wanted is not None and len(cells) > 3 * wanted:  # ties, of which a spread is enough
            tied = table.ravel()[cells] <= least
            cells = np.append(cells[~tied], cells[tied][:: int(tied.sum()) // wanted or 1])
        row, column = np.divmod(cells, len(columns))
    found = Ranked(nodes[row], columns[column], table[row, column])
    return found[found.score > floor]


class FactorRule(Rule):
    """A ranking by offset + factors_i · factors_j: PSNL, or with one factor the degree product."""

    reaches_all = True

    def __init__(self, graph: Graph, known: Graph, factors: np.ndarray, offset: float) -> None:
        super().__init__(graph, known)
        self.factors, self.offset = factors, np.float32(offset)
        self.length = np.sqrt(np.einsum("ij,ij->i", factors, factors))
        self.longest = np.argsort(-self.length, kind="stable").astype(np.int32)

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        return pair_products(self.factors, self.factors, source, target) + self.offset

    def cost(self, nodes: np.ndarray) -> np.ndarray:
        return np.full(len(nodes), 2.0 * self.graph.size)

    def tasks(self, nodes: np.ndarray, count: int, work: Work) -> list[Task]:
        width = self.graph.size
        if not self.affordable(nodes, work):  # then only the longest vectors are tried as partners
            cells = max(4 * count, work.budget.rule_steps(self.graph.network) / 20)
            width = int(cells / len(nodes)) + 100
        if self.factors.shape[1] == 1:  # then every node prefers the same partners
            width = min(width, count + int(self.known.degree[nodes].max(initial=0)) + 1)
        # Gathered once: among very many nodes, a task has only one of them to search.
        columns = self.longest[:width]
        search = partial(self._search, self.factors[columns], self.length[columns], count)
        cost = np.full(len(nodes), min(width, self.graph.size) + 1)
        return [partial(search, nodes[rows]) for rows in blocks(cost, work.budget.cells_in_a_task)]

    def _search(
        self,
        factors: np.ndarray,
        length: np.ndarray,
        count: int,
        nodes: np.ndarray,
        floor: float,
        wanted: int | None,
    ) -> Ranked:
        """`factors` and `length` are those of the longest vectors, in that order."""
        # No product exceeds that of the lengths, which rules out the shorter vectors.
        width = np.count_nonzero(length * self.length[nodes].max() + self.offset >= floor)
        if not width:
            return Ranked.join([])
        table = self.factors[nodes] @ factors[:width].T
        table += self.offset
        return pick(table, nodes, self.longest[:width], self.known, count, floor, wanted)


def by_degree(graph: Graph, known: Graph) -> FactorRule:
    """The degree product, which also fills any list that runs out of pairs within reach."""
    return FactorRule(graph, known, graph.degree.astype(np.float32)[:, None], 0.0)
