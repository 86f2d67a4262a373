"""The rows that answer a query on any screen, real or rehearsed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from psnl.queries.query import Query, capped, sifted
from psnl.screening.rankings import LEARNED, Ranked, places

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

# How far down a node's list the filters look before they give up, unless more rows were asked for.
NODE_DEPTHS = (100, 500)
LARGE_EDGES = 1_000_000
CLICK_WORK = 3_000_000  # pairs to score afresh × the mean degree, which sets the cost of each


def select(screen: Screen, query: Query) -> Ranked:
    """The best missing edges that pass the filters, best first. The query has no newcomers."""
    eligible = query.eligible(screen.network.degree)
    if query.kind != "network" and not len(query.nodes) + len(query.pairs):
        return Ranked.join([])
    if query.kind == "network":
        return _of_network(screen, query, eligible)
    if query.kind == "pairs":
        return _of_pairs(screen, query, eligible, *query.pairs.T)
    if query.kind != "within":
        return _of_nodes(screen, query, query.nodes, eligible)
    inside = query.nodes[eligible[query.nodes]]
    if len(inside) <= screen.budget.scored_whole:
        first, second = np.triu_indices(len(inside), 1)
        return _of_pairs(screen, query, eligible, inside[first], inside[second])
    return _of_nodes(screen, query, inside, np.isin(np.arange(len(eligible)), inside))


def affordable_pairs(screen: Screen) -> int:
    """How many pairs can be scored afresh in about a second."""
    return CLICK_WORK * screen.network.n_nodes // (2 * screen.network.n_edges)


def _rule_depth(screen: Screen) -> int:
    """How far a simple rule's list is read unasked. Past what a run holds, it is ranked anew."""
    return screen.budget.head if screen.network.n_edges > LARGE_EDGES else screen.network.n_nodes**2


def node_depth(screen: Screen, query: Query) -> int:
    """How far down a node's own list the filters look."""
    return max(query.top, int(np.clip(affordable_pairs(screen) // 40, *NODE_DEPTHS)))


def each_nodes_own(screen: Screen, query: Query, nodes: np.ndarray) -> tuple[Ranked, np.ndarray]:
    """A one-node query asked of many nodes at once: all their rows, and each row's own rank."""
    eligible = query.eligible(screen.network.degree)
    limit = node_depth(screen, query)
    depth = min(6 * query.top, limit) if query.sifted else query.top
    parts = []
    while len(nodes):
        found = screen.of_nodes(nodes, depth, by=query.ranking, distinct=False)
        kept = sifted(screen, query, found[eligible[found.target]])
        short = _count(kept.source, nodes) < query.top
        again = short & (_count(found.source, nodes) == depth) & (depth < limit)
        parts.append(kept[np.isin(kept.source, nodes[~again])])
        nodes, depth = nodes[again], min(6 * depth, limit)
    rows = Ranked.join(parts).best_first()
    rows = rows[np.argsort(rows.source, kind="stable")]
    rank = places(rows.source) + 1
    return rows[rank <= query.top], rank[rank <= query.top]


def _of_network(screen: Screen, query: Query, eligible: np.ndarray) -> Ranked:
    stored = query.ranking in LEARNED  # the run holds its best pairs' scores and weights
    reach = screen.budget.query_depth
    reach = reach if stored else min(reach, _rule_depth(screen))
    if query.sifted and not stored:
        reach = min(reach, affordable_pairs(screen))
    limit = min(max(reach, 4 * query.top), query.reach or np.iinfo(np.int64).max)
    depth = min(4 * query.top if query.filtered else query.top, limit)
    if query.top <= screen.stored_depth(query.ranking) < depth:
        depth = screen.stored_depth(query.ranking)
    # The head of the whole list may hold no pair of a few nodes, so ask for those nodes' pairs.
    few = np.flatnonzero(eligible).astype(np.int32)
    cheap = stored or screen.network.degree[few].sum() < 10 * affordable_pairs(screen)
    if not len(few):
        return Ranked.join([])
    while True:
        if cheap and 2 * len(few) < len(eligible):
            found = screen.touching(few, depth, query.ranking)
        else:
            found = screen.top(depth, by=query.ranking)
        kept = _finish(screen, query, found[eligible[found.source] & eligible[found.target]])
        if len(kept) == query.top or len(found) < depth or depth >= limit:
            return kept
        depth = min(6 * depth, limit)


def _of_pairs(
    screen: Screen, query: Query, eligible: np.ndarray, source: np.ndarray, target: np.ndarray
) -> Ranked:
    keep = eligible[source] & eligible[target] & (screen.network.rows_of(source, target) < 0)
    if query.kind != "pairs":
        keep &= screen.listable(source, target)
    source, target = source[keep].astype(np.int32), target[keep].astype(np.int32)
    if not len(source):
        return Ranked.join([])
    score = screen.score(source, target, by=query.ranking)
    return _finish(screen, query, Ranked(source, target, score).best_first())


def _of_nodes(screen: Screen, query: Query, nodes: np.ndarray, eligible: np.ndarray) -> Ranked:
    """Merge the nodes' own lists, reading further down only those that could still add a row."""
    limit = node_depth(screen, query)
    depth = min(max(10, 2 * query.top // len(nodes)), query.top)
    eligible = eligible.copy()
    eligible[nodes] = True
    pool = Ranked.join([])
    while True:
        found = screen.of_nodes(nodes, depth, by=query.ranking, distinct=False)
        pool = Ranked.join([pool[~np.isin(pool.source, nodes)], found[eligible[found.target]]])
        kept = _finish(screen, query, pool.best_first().distinct())

        bar = kept.score[-1] if len(kept) == query.top else -np.inf
        again = _count(found.source[found.score >= bar], nodes) == depth
        if query.per_node is not None:
            again &= _count(kept.source, nodes) < query.per_node
        if depth >= limit or not again.any():
            return kept
        nodes, depth = nodes[again], min(6 * depth, limit)


def _finish(screen: Screen, query: Query, rows: Ranked) -> Ranked:
    return capped(query, sifted(screen, query, rows), query.top)


def _count(values: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """How often each of the nodes occurs among the values."""
    return np.bincount(values, minlength=nodes.max() + 1)[nodes]
