"""Fill in the scorecard: ask a screen for its best pairs, and count the edges hidden from it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.network import Network
from psnl.screening import budget
from psnl.screening.rankings import RANKINGS, Ranked, places
from psnl.screening.scorecard import Measures, Scorecard
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.work import Work

NODE_DEPTH = 50
CURVE_NODES = 500
FEWEST_NODES = 50
WEIGHED_EDGES = 120_000


@dataclass(frozen=True)
class _Table:
    measures: dict[str, Measures]
    hidden: int
    chance: float


def assess(rehearsal: Rehearsal, final: Screen, seed: int, work: Work) -> Scorecard:
    """Rank all absent pairs of nodes that have an edge, by every ranking."""
    screen, hidden, rng = rehearsal.screen, rehearsal.hidden, np.random.default_rng([seed, 3])
    degree, linked = screen.graph.degree, screen.graph.linked
    rmse = _weight_error(screen, hidden, rng, work)
    hidden = hidden.subset((degree[hidden.source] > 0) & (degree[hidden.target] > 0))

    shuffled = rng.permutation(linked)
    sampled = not all(screen.rival(key).affordable(linked) for key in ("l3", "psnl"))
    few = shuffled[: _sample_size(screen, shuffled)]
    nodes, limit = (np.sort(few) if sampled else linked), int(np.median(degree[linked]))
    overall = _measure(screen, hidden, nodes, work)
    low = _measure(screen, hidden, nodes[degree[nodes] <= limit], work)
    heads = {by: screen.top(budget.HEAD, by, work) for by in RANKINGS}
    whole = {by: Measures.of(_hits(head, hidden), hidden.n_edges) for by, head in heads.items()}
    asked = {
        by: screen.of_nodes(few[:CURVE_NODES], NODE_DEPTH, by, distinct=False, work=work)
        for by in RANKINGS
    }
    assert screen.learned is not None
    listed = _hits(screen.learned.shortlist.pairs, hidden).sum()
    deeper = not sampled and 2 * overall.hidden > budget.HEAD
    return Scorecard(
        method=screen.method,
        hidden=overall.hidden,
        chance=overall.chance,
        overall=overall.measures,
        low_degree=low.measures,
        low_degree_limit=limit,
        low_degree_hidden=low.hidden,
        low_degree_chance=low.chance,
        network_curve=overall.measures if deeper else whole,
        node_curve={by: _node_curve(pairs, hidden) for by, pairs in asked.items()},
        shortlist_recall=float(listed / max(hidden.n_edges, 1)),
        sampled_nodes=len(nodes) if sampled else None,
        weight_rmse=rmse,
        notes=_notes(final, len(nodes) if sampled else None),
    )


def _sample_size(screen: Screen, shuffled: np.ndarray) -> int:
    """How many of these nodes can be ranked against all others within the budget."""
    steps = np.cumsum(screen.rival("l3").cost(shuffled) + 1.3 * screen.graph.size)
    return max(int(np.searchsorted(steps, budget.SAMPLED_STEPS)), FEWEST_NODES)


def _hits(ranked: Ranked, hidden: Network) -> np.ndarray:
    return hidden.rows_of(ranked.source, ranked.target) >= 0


def _measure(screen: Screen, hidden: Network, nodes: np.ndarray, work: Work) -> _Table:
    """Every ranking of the pairs that touch these nodes, twice as deep as edges were hidden."""
    warm, chosen = screen.graph.degree > 0, np.zeros(screen.graph.size, bool)
    chosen[nodes] = True
    count = int((chosen[hidden.source] | chosen[hidden.target]).sum())
    ends = screen.network.source, screen.network.target
    known = int(((chosen[ends[0]] | chosen[ends[1]]) & warm[ends[0]] & warm[ends[1]]).sum())
    absent = len(nodes) * (2 * int(warm.sum()) - len(nodes) - 1) // 2 - known
    depth, measures = min(absent, max(2 * count, 1000)), {}
    for by in RANKINGS:
        if len(nodes) == len(screen.graph.linked):
            pairs = screen.top(max(depth, budget.HEAD), by, work)
        else:
            pairs = screen.touching(nodes, depth, by, work)
        pairs = pairs[warm[pairs.source] & warm[pairs.target]][:depth]
        measures[by] = Measures.of(_hits(pairs, hidden), count)
    return _Table(measures, count, count / max(absent, 1))


def _node_curve(ranked: Ranked, hidden: Network) -> Measures:
    ranked = ranked[np.argsort(ranked.source, kind="stable")]
    place = places(ranked.source)
    precision = np.cumsum(np.bincount(place, _hits(ranked, hidden))) / np.cumsum(np.bincount(place))
    return Measures(list(range(1, len(precision) + 1)), precision.tolist(), 0.0, 0.0, 0.0)


def _weight_error(
    screen: Screen, hidden: Network, rng: np.random.Generator, work: Work
) -> float | None:
    if not screen.network.weighted or not hidden.n_edges:
        return None
    if hidden.n_edges > WEIGHED_EDGES:
        hidden = hidden.subset(np.sort(rng.choice(hidden.n_edges, WEIGHED_EDGES, replace=False)))
    error = (screen.weight(hidden.source, hidden.target, work) - hidden.weight) / hidden.scale
    return float(np.sqrt(np.mean(error**2))) * hidden.scale


def _notes(final: Screen, sampled: int | None) -> list[str]:
    """What the work budgets changed, in the screen that the user will ask."""
    learned, notes = final.learned, []
    assert learned is not None
    if sampled:
        notes.append(
            f"The scorecard's tables rank the pairs of {sampled:,} random nodes, each against all "
            "others. Hit rates for the whole network are measured on its whole list, for which a "
            "simple rule that would take too long searches only its likeliest nodes and pairs."
        )
    if (kept := learned.around.kept) is not None:
        notes.append(
            f"To compare nodes, the ranker follows only their strongest edges ({kept.mean():.0%} "
            "of all). Shared partners are counted on every edge."
        )
    if learned.cut:
        notes.append(
            f"The stored shortlist is cut to {len(learned.shortlist.pairs):,} pairs. "
            "A query that goes deep widens it, and takes longer."
        )
    if final.network.n_edges > budget.ALL_EDGES:
        notes.append(
            f"The ranker and the weights were learned from {budget.SAMPLED_EDGES:,} random edges, "
            "and surprising edges are sought among those."
        )
    if learned.stack.latent is None:
        notes.append("At this size the ranker and the weights do without the two factorisations.")
    return notes
