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
        edges = self.graph.matrix
        readers = [
            self._reader(name, count_votes(alike, edges, voters, voted, work), source, target)
            for name, alike in self.look_alikes.items()
        ]
        return lambda rows: {name: v for read in readers for name, v in read(rows).items()}

    def _reader(
        self, name: str, sums: np.ndarray, source: np.ndarray, target: np.ndarray
    ) -> Reader:
        """A hub gets votes from anyone's look-alikes, so each count is set against that chance."""
        alike, sums = self.look_alikes[name], sums.reshape(2, -1, 3)
        strength = self.graph.row_sums(self.graph.strength).astype(np.float32)
        says, theirs, floor = alike.sum(axis=1), alike @ strength, typical_vote(alike)
        share, total = strength / self.graph.size, strength.sum()

        def read(rows: slice) -> Columns:
            ends = np.stack([source[rows], target[rows]])
            votes, direct, between = (sums[:, rows, column] for column in range(3))
            lift = (votes + floor) / (says[ends] * share[ends[::-1]] + floor)
            chance = theirs[ends[0]] * theirs[ends[1]] / total
            return {
                f"{name}.both": np.log(lift[0] * lift[1]) / 2,
                f"{name}.either": np.log((lift[0] + lift[1]) / 2),
                f"{name}.between": np.log((between[0] + floor**2) / (chance + floor**2)),
                f"{name}.alike": np.log1p(direct.max(axis=0) / floor),
                f"{name}.near": (direct.max(axis=0) > 0).astype(np.float32),
            }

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


def count_votes(
    alike: sp.csr_array, edges: sp.csr_array, voters: np.ndarray, voted: np.ndarray, work: Work
) -> np.ndarray:
    """Pairs × the three sums of `_count_votes`."""
    nodes, starts, positions = by_node(voted)
    matrices = (*plain_rows(alike), *plain_rows(edges))
    out = np.empty((len(voters), 3), np.float32)

    def run(rows: slice) -> None:
        pairs = nodes[rows], starts[rows.start :], positions, voters
        _count_votes(*matrices, *pairs, np.zeros(2 * edges.shape[0], np.float32), out)

    cost = 100 * np.diff(starts) + (alike[nodes] != 0) @ np.diff(edges.indptr).astype(float)
    work.map(run, blocks(cost, work.budget.steps_in_a_task))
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
    scratch: np.ndarray,
    out: np.ndarray,
) -> None:
    """For each pair (i, j), with look-alikes s of i and t of j, three sums of products.

    They are likeness_is × strength_sj, likeness_ij, and likeness_is × strength_st × likeness_jt.
    `scratch` has two zeros for each node.
    """
    for row in range(len(nodes)):
        j, steps = nodes[row], 0
        for e in range(indptr[j], indptr[j + 1]):
            scratch[2 * indices[e]] = strength[e]
        for f in range(alike_indptr[j], alike_indptr[j + 1]):
            t, vote = alike[f], likeness[f]
            steps += indptr[t + 1] - indptr[t]
            for e in range(np.uint32(indptr[t]), np.uint32(indptr[t + 1])):
                scratch[np.uint32(2 * indices[e] + 1)] += vote * strength[e]
        for at in range(starts[row], starts[row + 1]):
            i, sums = voters[positions[at]], out[positions[at]]
            votes = direct = between = np.float32(0)
            for f in range(np.uint32(alike_indptr[i]), np.uint32(alike_indptr[i + 1])):
                votes += likeness[f] * scratch[np.uint32(2 * alike[f])]
                between += likeness[f] * scratch[np.uint32(2 * alike[f] + 1)]
                direct = likeness[f] if alike[f] == j else direct
            sums[0], sums[1], sums[2] = votes, direct, between
        if steps > len(scratch) // 8:
            for at in range(len(scratch)):
                scratch[at] = 0
            continue
        for e in range(indptr[j], indptr[j + 1]):
            scratch[2 * indices[e]] = 0
        for t in alike[alike_indptr[j] : alike_indptr[j + 1]]:
            for e in range(indptr[t], indptr[t + 1]):
                scratch[2 * indices[e] + 1] = 0
