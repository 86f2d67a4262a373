"""Fill in the scorecard: ask a screen for its best pairs, and count the edges hidden from it."""

from __future__ import annotations

import numpy as np

from psnl.network import Network
from psnl.screening.rankings import RANKINGS, Ranked, places
from psnl.screening.scorecard import Measures, Scorecard
from psnl.screening.screen import Screen
from psnl.screening.work import Work

NODE_DEPTH = 100
CURVE_NODES = 500


def assess(screen: Screen, hidden: Network, rng: np.random.Generator, work: Work) -> Scorecard:
    """Rank all absent pairs of nodes that have an edge, by every ranking."""
    degree = screen.graph.degree
    nodes = np.flatnonzero(degree).astype(np.int32)
    hidden = hidden.subset((degree[hidden.source] > 0) & (degree[hidden.target] > 0))
    limit = int(np.median(degree[nodes]))
    overall, count, chance = _measure(screen, hidden, nodes, work)
    low, low_count, low_chance = _measure(screen, hidden, nodes[degree[nodes] <= limit], work)
    some = np.sort(rng.permutation(nodes)[:CURVE_NODES])
    curves = {by: _node_curve(screen.of_nodes(some, NODE_DEPTH, by), hidden) for by in RANKINGS}
    error = screen.weight(hidden.source, hidden.target) - hidden.weight
    rmse = float(np.sqrt(np.mean(error**2))) if screen.network.weighted and count else None
    return Scorecard(
        screen.method, count, chance, overall, low, limit, low_count, low_chance,
        overall, curves, 1.0, None, rmse, [],
    )  # fmt: skip


def _hits(ranked: Ranked, hidden: Network) -> np.ndarray:
    return hidden.rows_of(ranked.source, ranked.target) >= 0


def _measure(
    screen: Screen, hidden: Network, nodes: np.ndarray, work: Work
) -> tuple[dict[str, Measures], int, float]:
    warm, chosen = screen.graph.degree > 0, np.zeros(screen.graph.size, bool)
    chosen[nodes] = True
    count = int((chosen[hidden.source] | chosen[hidden.target]).sum())
    ends = screen.network.source, screen.network.target
    known = int(((chosen[ends[0]] | chosen[ends[1]]) & warm[ends[0]] & warm[ends[1]]).sum())
    absent = len(nodes) * (2 * int(warm.sum()) - len(nodes) - 1) // 2 - known
    depth = min(absent, max(2 * count, 1000))
    lists = {by: screen.touching(nodes, depth, by, work) for by in RANKINGS}
    measures = {by: Measures.of(_hits(lists[by], hidden), count) for by in RANKINGS}
    return measures, count, count / max(absent, 1)


def _node_curve(ranked: Ranked, hidden: Network) -> Measures:
    ranked = ranked[np.argsort(ranked.source, kind="stable")]
    place = places(ranked.source)
    precision = np.cumsum(np.bincount(place, _hits(ranked, hidden))) / np.cumsum(np.bincount(place))
    return Measures(list(range(1, len(precision) + 1)), precision.tolist(), 0.0, 0.0, 0.0)
