"""Features of the kind "nodes like i have an edge to j", for any way of being alike."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.sparse as sp

from psnl.models.numerics.compiling import kernel
from psnl.outside import Outside
from psnl.screening.features.outside.likeness import Likeness
from psnl.screening.features.source import Arrays, Columns, Given, Reader, Source
from psnl.screening.graph import Graph, blocks, by_node
from psnl.screening.paths.sparse import best_products, plain_rows
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work

_PARTS = ("data", "indices", "indptr")


@dataclass(frozen=True, eq=False)
class Votes(Source):
    """A subclass says in which ways nodes are alike."""

    graph: Graph
    look_alikes: dict[str, sp.csr_array]  # for each way, nodes × nodes

    @classmethod
    def likenesses(cls, outside: Outside, size: int, work: Work) -> dict[str, Likeness]:
        """By a name that starts with `key`. `size` is the number of the network's own nodes."""
        raise NotImplementedError

    @classmethod
    def fit(cls, graph: Graph, given: Given, work: Work) -> Self | None:
        if (outside := graph.network.outside) is None:
            return None
        if cls.key not in given.memo:
            ways, nodes = cls.likenesses(outside, graph.size, work), np.arange(graph.size)
            given.memo[cls.key] = {name: way.nearest(nodes, work) for name, way in ways.items()}
        return cls(graph, given.memo[cls.key]) if given.memo[cls.key] else None

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        voters, voted = np.concatenate([source, target]), np.concatenate([target, source])
        grouped = by_node(voted)
        counts = {
            name: self._count(alike, voters, grouped, work).reshape(2, -1, 2)
            for name, alike in self.look_alikes.items()
        }
        # A hub gets votes from anyone's look-alikes, so each count is set against that chance.
        popularity = (self.graph.row_sums(self.graph.strength) / self.graph.size).astype(np.float32)
        says = {name: alike.sum(axis=1) for name, alike in self.look_alikes.items()}

        def read(rows: slice) -> Columns:
            ends, columns = np.stack([source[rows], target[rows]]), {}
            for name, count in counts.items():
                votes, direct = count[:, rows, 0], count[:, rows, 1].max(axis=0)
                floor = typical_vote(self.look_alikes[name])
                chance = says[name][ends] * popularity[ends[::-1]] + floor
                lift = (votes + floor) / chance
                columns[f"{name}.both"] = np.log(lift[0] * lift[1]) / 2
                columns[f"{name}.either"] = np.log((lift[0] + lift[1]) / 2)
                columns[f"{name}.alike"] = np.log1p(direct / floor)
            return columns

        return read

    def propose(self, nodes: np.ndarray, quota: np.ndarray, known: Graph, work: Work) -> Ranked:
        found = []
        for alike in self.look_alikes.values():
            wanted = quota // 3 + np.minimum(known.degree[nodes], quota) + 1  # some will be known
            found.append(best_products(alike, self.graph.matrix, nodes, wanted, work))
            near = alike[nodes].tocoo()
            close = Ranked(nodes[near.row], near.col.astype(np.int32), near.data)
            found.append(close[near.data > 2 * typical_vote(alike)])
        pairs = Ranked.join(found)
        return pairs[known.network.rows_of(pairs.source, pairs.target) < 0]

    def save(self) -> Arrays:
        ways = self.look_alikes.items()
        return {f"{name}.{part}": getattr(alike, part) for name, alike in ways for part in _PARTS}

    @classmethod
    def load(cls, arrays: Arrays, graph: Graph, given: Given) -> Self:
        look_alikes = {}
        for name in (key.removesuffix(".data") for key in arrays if key.endswith(".data")):
            parts = tuple(arrays[f"{name}.{part}"] for part in _PARTS)
            look_alikes[name] = sp.csr_array(parts, (graph.size, graph.size))
            look_alikes[name].check_format()  # the kernel checks no index
        return cls(graph, look_alikes)

    def _count(
        self, alike: sp.csr_array, voters: np.ndarray, grouped: tuple[np.ndarray, ...], work: Work
    ) -> np.ndarray:
        graph, (nodes, starts, positions) = self.graph, grouped
        matrices = (*plain_rows(alike), graph.indptr, graph.indices, graph.strength)
        out = np.empty((len(voters), 2), np.float32)

        def run(rows: slice) -> None:
            pairs = nodes[rows], starts[rows.start :], positions, voters
            _count_votes(*matrices, *pairs, np.zeros(graph.size, np.float32), out)

        work.map(run, blocks(100 * np.diff(starts), work.budget.steps_in_a_task))
        return out


def typical_vote(alike: sp.csr_array) -> np.float32:
    """The weight of an ordinary look-alike. Less than this is no evidence."""
    return np.float32(alike.data[:: alike.nnz // 1000 + 1].mean() if alike.nnz else 1)


@kernel
def _count_votes(
    alike_indptr: np.ndarray,
    alike: np.ndarray,
    likeness: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    strength: np.ndarray,
    nodes: np.ndarray,
    starts: np.ndarray,
    positions: np.ndarray,
    voters: np.ndarray,
    edge: np.ndarray,
    out: np.ndarray,
) -> None:
    """For each pair (i, j): Σ_s likeness_is × strength_sj, and likeness_ij. `edge` is all zero."""
    for row in range(len(nodes)):
        j = nodes[row]
        for e in range(indptr[j], indptr[j + 1]):
            edge[indices[e]] = strength[e]
        for at in range(starts[row], starts[row + 1]):
            i, votes, direct = voters[positions[at]], np.float32(0), np.float32(0)
            for f in range(np.uint32(alike_indptr[i]), np.uint32(alike_indptr[i + 1])):
                votes += likeness[f] * edge[np.uint32(alike[f])]
                direct = likeness[f] if alike[f] == j else direct
            out[positions[at], 0], out[positions[at], 1] = votes, direct
        for e in range(indptr[j], indptr[j + 1]):
            edge[indices[e]] = 0
