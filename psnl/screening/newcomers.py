"""Partners for a node that has no edge, from the edges of the nodes that it is like.

The formula is learned, and then measured, on nodes whose edges are all hidden. A node is never its
own look-alike, so only its part in the others' degrees has to be taken out.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from psnl.screening.features.outside.likeness import Likeness
from psnl.screening.features.outside.voting import Votes, typical_vote
from psnl.screening.features.source import Columns, Source
from psnl.screening.graph import Graph, blocks
from psnl.screening.learning.formula import Formula, fit_logistic
from psnl.screening.rankings import Ranked
from psnl.screening.scorecard import NewcomerRates
from psnl.screening.work import Work

NODES = 400  # that are hidden to learn, and as many again to measure
FEWEST_NODES = 10
ABSENT_PAIRS = 100  # for each of them
DEPTH = 10
MOST_CELLS = 1e7


@dataclass(frozen=True, eq=False)
class Newcomers:
    sources: tuple[Votes, ...]
    formula: Formula

    @classmethod
    def of(cls, sources: dict[str, Source], formula: Formula) -> Newcomers:
        return cls(tuple(each for each in sources.values() if isinstance(each, Votes)), formula)

    @classmethod
    def fit(
        cls, sources: dict[str, Source], seed: int, work: Work
    ) -> tuple[Newcomers, NewcomerRates] | None:
        """None without outside evidence, or with too few nodes that have any."""
        untrained = cls.of(sources, Formula())
        if not untrained.sources:
            return None
        graph, rng = untrained.graph, np.random.default_rng([seed, 6])
        said = sum(np.diff(alike.indptr) for alike in untrained._look_alikes.values())
        nodes = rng.permutation(np.flatnonzero((said > 0) & (graph.degree > 0)))
        count = min(NODES, len(nodes) // 2, max(int(MOST_CELLS / graph.size), FEWEST_NODES))
        if count < FEWEST_NODES:
            return None
        fitted = cls(untrained.sources, untrained._learn(nodes[:count], rng, work))
        return fitted, fitted._measure(nodes[count : 2 * count], work)

    @property
    def graph(self) -> Graph:
        return self.sources[0].graph

    def scores(self, newcomers: np.ndarray, work: Work) -> np.ndarray:
        """For a few indices of `Outside.nodes`, the score of each of the network's nodes.

        A newcomer that is like no node gets -inf throughout.
        """
        near = {name: way.nearest(newcomers, work) for name, way in self._likenesses.items()}
        table = self._table(near, sp.csr_array((len(newcomers), self.graph.size), dtype=np.float32))
        table[sum(np.diff(alike.indptr) for alike in near.values()) == 0] = -np.inf
        return table

    def each(self, newcomers: np.ndarray, count: int, work: Work) -> Ranked:
        """Each newcomer's best partners, together and best first."""
        count, parts = min(count, self.graph.size), []
        for rows in self._blocks(newcomers, work):
            table = self.scores(newcomers[rows], work)
            best = np.argpartition(table, -count, axis=1)[:, -count:].astype(np.int32)
            score = np.take_along_axis(table, best, axis=1).ravel()
            parts.append(Ranked(np.repeat(newcomers[rows], count), best.ravel(), score))
        found = Ranked.join(parts)
        return found[np.isfinite(found.score)].best_first()

    @cached_property
    def _look_alikes(self) -> dict[str, sp.csr_array]:
        return {name: alike for each in self.sources for name, alike in each.look_alikes.items()}

    @cached_property
    def _likenesses(self) -> dict[str, Likeness]:
        outside, size = self.graph.network.outside, self.graph.size
        assert outside is not None
        ways = (each.likenesses(outside, size, Work()) for each in self.sources)
        return {name: way for each in ways for name, way in each.items()}

    def _blocks(self, nodes: np.ndarray, work: Work) -> list[slice]:
        return list(blocks(np.full(len(nodes), self.graph.size), work.budget.cells_in_a_task / 4))

    def _features(self, near: dict[str, sp.csr_array], hidden: sp.csr_array) -> Columns:
        """Flat tables of some nodes × the network's nodes. `hidden` are the former's own edges."""
        degree = self.graph.degree.astype(np.float32) - (hidden != 0).toarray()
        columns, total = {"degree": np.log(degree + 0.5)}, np.float32(0.5)
        for name, alike in near.items():
            unit = typical_vote(self._look_alikes[name])
            votes = (alike @ self.graph.matrix).toarray() / unit
            columns[f"{name}.votes"], total = np.log1p(votes), total + votes
            columns[f"{name}.alike"] = np.log1p(alike.toarray() / unit)
        columns["votes"] = np.log(total)
        return {name: values.ravel() for name, values in columns.items()}

    def _hiding(self, nodes: np.ndarray) -> tuple[dict[str, sp.csr_array], sp.csr_array]:
        return {name: alike[nodes] for name, alike in self._look_alikes.items()}, self.graph.matrix[
            nodes
        ]

    def _table(self, near: dict[str, sp.csr_array], hidden: sp.csr_array) -> np.ndarray:
        return self.formula(self._features(near, hidden)).reshape(hidden.shape)

    def _learn(self, nodes: np.ndarray, rng: np.random.Generator, work: Work) -> Formula:
        degree = self.graph.degree
        chance = np.minimum(ABSENT_PAIRS * degree / degree.sum(), 1)  # hubs are the hard cases
        seeds = rng.integers(2**31, size=len(nodes))

        def examples(rows: slice) -> Columns:
            near, hidden = self._hiding(nodes[rows])
            edge, lots = hidden.toarray() > 0, np.random.default_rng(seeds[rows.start])
            # Few of a hub's edges are kept, so that it does not outweigh the ordinary nodes.
            kept = np.minimum(20 / degree[nodes[rows], None], 1)
            drawn = lots.random(edge.shape) < np.where(edge, kept, chance)
            drawn[np.arange(len(edge)), nodes[rows]] = False
            (row, column), at = np.nonzero(drawn), np.flatnonzero(drawn)
            offset = np.log(np.minimum(degree[nodes[rows]], 20)[row] / chance[column])
            columns = {name: values[at] for name, values in self._features(near, hidden).items()}
            return columns | {"edge": edge.ravel()[at], "offset": offset}

        parts = work.map(examples, self._blocks(nodes, work))
        found = {
            n: np.concatenate([part[n] for part in parts]).astype(np.float32) for n in parts[0]
        }
        truth, offset = found.pop("edge"), found.pop("offset")
        table = np.column_stack(list(found.values()))
        weights, _ = work.alone(lambda: fit_logistic(table, truth, offset, 0.02))
        return Formula({n: float(w) for n, w in zip(found, weights, strict=True) if w > 0})

    def _measure(self, nodes: np.ndarray, work: Work) -> NewcomerRates:
        depth = min(DEPTH, self.graph.size - 1)

        def hits(rows: slice) -> list[float]:
            near, hidden = self._hiding(nodes[rows])
            edge, found = hidden.toarray() > 0, []
            for table in (self._table(near, hidden), self.graph.degree - edge.astype(np.float32)):
                table[np.arange(len(edge)), nodes[rows]] = -np.inf
                best = np.argpartition(table, -depth, axis=1)[:, -depth:]
                found.append(float(np.take_along_axis(edge, best, axis=1).sum()))
            return found

        ours, hubs = np.sum(work.map(hits, self._blocks(nodes, work)), axis=0) / len(nodes) / depth
        return NewcomerRates(len(nodes), depth, float(ours), float(hubs))
