"""The product's ranking: answers from the stored shortlist, and widens it for deeper queries."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.graph import Graph
from psnl.screening.learning.stack import Estimates, Stack
from psnl.screening.pool import FOR_EVERY_NODE, Shortlist, candidates, full_quota, stored_quota
from psnl.screening.rankings import Ranked, distinct_pairs, pair_keys
from psnl.screening.rules.simple import by_degree
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL

QUICK_PAIRS = 400_000  # so few that there is no reason to score fewer


@dataclass(frozen=True, eq=False)
class Learned:
    around: Neighbourhoods
    known: Graph
    model: PSNL
    stack: Stack
    shortlist: Shortlist
    cut: bool  # whether a budget made the shortlist shorter than usual
    # The shortlist as some heuristics score it. A run does not keep this by-product.
    hints: dict[str, Ranked] = field(default_factory=dict)

    @classmethod
    def build(
        cls, around: Neighbourhoods, known: Graph, model: PSNL, stack: Stack, work: Work
    ) -> Learned:
        quota, cut = stored_quota(around.graph)
        ends = distinct_pairs(candidates(around, known, around.graph.linked, quota, work).keys)
        found = stack.estimate(around, model, *ends, work)
        pairs = Ranked(*ends, found.score)
        shortlist = Shortlist(pairs, found.weight, found.shared)[pairs.order()]
        hints = {key: Ranked(*ends, scores) for key, scores in found.heuristics.items()}
        return cls(around, known, model, stack, shortlist, cut, hints)

    @property
    def head(self) -> Ranked:
        """The start of the whole list. Deep in a cut shortlist, better pairs are missing."""
        pairs = self.shortlist.pairs
        return pairs[: len(pairs) // 3] if self.cut else pairs

    def estimate(self, source: np.ndarray, target: np.ndarray, work: Work) -> Estimates:
        """For any pairs; those on the shortlist are looked up."""
        stored, rows = self.shortlist, self.shortlist.rows_of(source, target)
        new, columns = rows < 0, []
        keys, back = np.unique(pair_keys(source[new], target[new]), return_inverse=True)
        found = self.stack.estimate(self.around, self.model, *distinct_pairs(keys), work)
        olds = stored.pairs.score, stored.weight, stored.shared
        for old, fresh in zip(olds, (found.score, found.weight, found.shared), strict=True):
            column = np.empty(len(rows), old.dtype)
            column[~new], column[new] = old[rows[~new]], fresh[back]
            columns.append(column)
        score, weight, shared = columns
        return Estimates(score, weight, shared)

    def score(self, source: np.ndarray, target: np.ndarray, work: Work) -> np.ndarray:
        return self.estimate(source, target, work).score

    def best(self, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """The best pairs that touch these distinct nodes, best first."""
        graph, stored = self.around.graph, self.shortlist.pairs
        chosen = _mask(graph.size, nodes)
        stored = stored[chosen[stored.source] | chosen[stored.target]]
        if not self.cut and count <= len(stored):
            return stored[:count]
        quota = full_quota(graph, nodes)
        wanted = max(1.3 * count, min(quota.sum(), max(3 * count, QUICK_PAIRS)))
        quota = np.ceil(quota * (wanted / quota.sum()))
        found = Ranked.join([stored, candidates(self.around, self.known, nodes, quota, work)])
        ends = distinct_pairs(found.keys)
        if len(ends[0]) < count:
            hubs = by_degree(graph, self.known).best(nodes, count, work)
            ends = distinct_pairs(np.concatenate([found.keys, hubs.keys]))
        return Ranked(*ends, self.score(*ends, work)).best_first()[:count]

    def each(self, nodes: np.ndarray, count: int, work: Work) -> Ranked:
        """At least each node's best `count` partners, in no order."""
        graph = self.around.graph
        stored = self.shortlist.of_nodes(_mask(graph.size, nodes))
        if self._serves_nodes:
            nodes = nodes[np.bincount(stored.source, minlength=graph.size)[nodes] < count]
        if not len(nodes):
            return stored
        quota = np.full(len(nodes), max(count, FOR_EVERY_NODE))
        found = candidates(self.around, self.known, nodes, quota, work)
        found = Ranked.join([stored, found]).distinct(directed=True)
        short = nodes[np.bincount(found.source, minlength=graph.size)[nodes] < count]
        hubs = by_degree(graph, self.known).each(short, count, work)
        found = Ranked.join([found, hubs]).distinct(directed=True)
        return Ranked(found.source, found.target, self.score(found.source, found.target, work))

    @cached_property
    def _serves_nodes(self) -> bool:
        return not self.cut or stored_quota(self.around.graph)[0].min() >= FOR_EVERY_NODE // 3


def _mask(size: int, nodes: np.ndarray) -> np.ndarray:
    chosen = np.zeros(size, bool)
    chosen[nodes] = True
    return chosen
