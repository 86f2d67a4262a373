"""Measure rankings: ask a rehearsed screen for its best pairs, and count the hidden edges."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psnl.graph.matching import own_weights
from psnl.network import Network
from psnl.screening.features.factors import Factorisation
from psnl.screening.features.topology import around_of
from psnl.screening.learning.examples import sample_edges
from psnl.screening.rankings import RANKINGS, Ranked, node_mask, places
from psnl.screening.scorecard import Measures, Scorecard
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.work import Work

NODE_DEPTH = 50
CURVE_NODES = 300
FEWEST_NODES = 50
WEIGHED_EDGES = 60_000
_COSTLIEST = ("l3", "common_neighbours", "degree_product")  # the last costs what PSNL does

# One ranking's entry in each of a scorecard's tables.
Measured = dict[str, Measures]
TABLES = ("overall", "low_degree", "network_curve", "node_curve")


@dataclass(frozen=True, eq=False)
class _Scope:
    """The absent pairs that touch some nodes."""

    nodes: np.ndarray
    hidden: int
    absent: int

    @classmethod
    def of(cls, screen: Screen, hidden: Network, nodes: np.ndarray) -> _Scope:
        warm, chosen = screen.graph.degree > 0, node_mask(screen.graph.size, nodes)
        source, target = screen.network.source, screen.network.target
        known = int(((chosen[source] | chosen[target]) & warm[source] & warm[target]).sum())
        absent = len(nodes) * (2 * int(warm.sum()) - len(nodes) - 1) // 2 - known
        return cls(nodes, int((chosen[hidden.source] | chosen[hidden.target]).sum()), absent)

    @property
    def chance(self) -> float:
        return self.hidden / max(self.absent, 1)


@dataclass(frozen=True, eq=False)
class Exam:
    """Which pairs are ranked. It is the same for every ranking of one rehearsal."""

    rehearsal: Rehearsal
    findable: Network  # the hidden edges whose ends both keep an edge
    sampled: bool
    overall: _Scope
    low_degree: _Scope
    low_degree_limit: int
    asked: np.ndarray  # the nodes whose own lists are read

    @classmethod
    def of(cls, rehearsal: Rehearsal, seed: int, work: Work) -> Exam:
        screen, hidden = rehearsal.screen, rehearsal.hidden
        degree, linked = screen.graph.degree, screen.graph.linked
        hidden = hidden.subset((degree[hidden.source] > 0) & (degree[hidden.target] > 0))
        shuffled = np.random.default_rng([seed, 3]).permutation(linked)
        cost = np.maximum.reduce([screen.rule(key).cost(shuffled) for key in _COSTLIEST])
        allowed = work.budget.rule_steps(screen.graph.network)
        sampled = bool(cost.sum() > allowed)
        few = shuffled[: max(int(np.searchsorted(np.cumsum(cost), allowed / 4)), FEWEST_NODES)]
        nodes, limit = (np.sort(few) if sampled else linked), int(np.median(degree[linked]))
        overall = _Scope.of(screen, hidden, nodes)
        low = _Scope.of(screen, hidden, nodes[degree[nodes] <= limit])
        return cls(rehearsal, hidden, sampled, overall, low, limit, few[:CURVE_NODES])

    def measure(self, by: str, work: Work) -> Measured:
        screen, head = self.rehearsal.screen, work.budget.head
        overall, low = (self._measure(by, scope, work) for scope in (self.overall, self.low_degree))
        whole = Measures.of(self.hits(screen.top(head, by, work)), self.findable.n_edges)
        deeper = not self.sampled and 2 * self.overall.hidden > head
        own = screen.of_nodes(self.asked, NODE_DEPTH, by, distinct=False, work=work)
        tables = overall, low, overall if deeper else whole, self._node_curve(own)
        return dict(zip(TABLES, tables, strict=True))

    def hits(self, ranked: Ranked) -> np.ndarray:
        return self.findable.rows_of(ranked.source, ranked.target) >= 0

    def scorecard(self, measured: dict[str, Measured], final: Screen, **more: Any) -> Scorecard:
        learned, sampled = self.rehearsal.screen.learned, len(self.overall.nodes) * self.sampled
        ends = self.findable.source, self.findable.target
        pooled = int((learned.pool.rows_of(*ends) >= 0).sum()) if learned else 0
        more |= {table: {by: measured[by][table] for by in RANKINGS} for table in TABLES}
        return Scorecard(
            method=final.method,
            hidden=self.overall.hidden,
            chance=self.overall.chance,
            low_degree_limit=self.low_degree_limit,
            low_degree_hidden=self.low_degree.hidden,
            low_degree_chance=self.low_degree.chance,
            shortlist_recall=pooled / max(self.findable.n_edges, 1),
            sampled_nodes=sampled or None,
            notes=_notes(final, sampled),
            **more,
        )

    def _measure(self, by: str, scope: _Scope, work: Work) -> Measures:
        """Twice as deep as edges were hidden."""
        screen, depth = self.rehearsal.screen, min(scope.absent, max(2 * scope.hidden, 1000))
        if len(scope.nodes) == len(screen.graph.linked):
            pairs = screen.top(max(depth, work.budget.head), by, work)
        else:
            pairs = screen.touching(scope.nodes, depth, by, work)
        warm = screen.graph.degree > 0
        pairs = pairs[warm[pairs.source] & warm[pairs.target]][:depth]
        return Measures.of(self.hits(pairs), scope.hidden)

    def _node_curve(self, ranked: Ranked) -> Measures:
        ranked = ranked[np.argsort(ranked.source, kind="stable")]
        place = places(ranked.source)
        precision = np.cumsum(np.bincount(place, self.hits(ranked))) / np.cumsum(np.bincount(place))
        return Measures(list(range(1, len(precision) + 1)), precision.tolist(), 0.0, 0.0, 0.0)

    def weight_error(self, work: Work) -> float | None:
        screen, hidden = self.rehearsal.screen, self.rehearsal.hidden
        hidden = hidden.subset(own_weights(hidden))
        if not screen.network.weighted or not hidden.n_edges:
            return None
        hidden = sample_edges(hidden, WEIGHED_EDGES, np.random.default_rng(0))
        error = (screen.weight(hidden.source, hidden.target, work) - hidden.weight) / hidden.scale
        return float(np.sqrt(np.mean(error**2))) * hidden.scale


def _notes(final: Screen, sampled: int) -> list[str]:
    """What the work budgets changed, in the screen that the user will ask."""
    learned, notes = final.learned, []
    if sampled:
        notes.append(
            f"The scorecard's tables rank the pairs of {sampled:,} random nodes, each against all "
            "others. The curve for the whole network is measured on its whole list, for which a "
            "simple rule that would take too long searches only its likeliest nodes and pairs."
        )
    if learned is None:
        return notes
    if (kept := around_of(learned.scorer.sources).kept) is not None:
        notes.append(
            f"To compare nodes, the ranker follows only their strongest edges ({kept.mean():.0%} "
            "of all). Shared partners are counted on every edge."
        )
    if learned.pool.cut:
        notes.append(
            f"Only {len(learned.pool):,} pairs were scored ahead. "
            "A query that goes deep scores more, and takes longer."
        )
    if final.network.n_edges > final.budget.example_edges:
        notes.append(
            f"The ranker and the weights were learned from {final.budget.example_edges:,} random "
            "edges, and surprising edges are sought among those."
        )
    if Factorisation.key not in learned.scorer.sources:
        notes.append("At this size the rankings do without factors.")
    return notes
