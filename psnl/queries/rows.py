"""A query in node indices, and the rows that answer it on any screen, real or rehearsed."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from psnl.screening.rankings import LEARNED, Ranked, places

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

Kind = Literal["network", "node", "list", "within", "partners", "pairs"]

# How far down a node's list the filters look before they give up, unless more rows were asked for.
NODE_DEPTHS = (100, 500)
LARGE_EDGES = 1_000_000
CLICK_WORK = 3_000_000  # pairs to score afresh × the mean degree, which sets the cost of each


def _none() -> np.ndarray:
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Query:
    """What was asked. `allowed` and the degree bounds spare the nodes that were asked about."""

    kind: Kind = "network"
    top: int = 100
    ranking: str = "product"
    nodes: np.ndarray = field(default_factory=_none)
    pairs: np.ndarray = field(default_factory=_none)  # a row of two nodes for each
    allowed: np.ndarray | None = None  # a mask of nodes
    min_weight: float | None = None
    max_weight: float | None = None
    min_degree: float | None = None
    max_degree: float | None = None
    per_node: int | None = None

    @property
    def filtered(self) -> bool:
        bounds = (self.min_weight, self.max_weight, self.min_degree, self.max_degree)
        return any(each is not None for each in (*bounds, self.allowed, self.per_node))

    @property
    def weighed(self) -> bool:
        return self.min_weight is not None or self.max_weight is not None

    def eligible(self, degree: np.ndarray) -> np.ndarray:
        """The mask of nodes that pass the filters."""
        mask = np.ones(len(degree), bool) if self.allowed is None else self.allowed.copy()
        if self.min_degree is not None:
            mask &= degree >= self.min_degree
        if self.max_degree is not None:
            mask &= degree <= self.max_degree
        return mask


def select(screen: Screen, query: Query) -> Ranked:
    """The best missing edges that pass the query's filters, best first."""
    eligible = query.eligible(screen.network.degree)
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


def rival_depth(screen: Screen) -> int:
    """How far a simple rule's list is read unasked. Past what a run holds, it is ranked anew."""
    return screen.budget.head if screen.network.n_edges > LARGE_EDGES else screen.network.n_nodes**2


def node_depth(screen: Screen, query: Query) -> int:
    """How far down a node's own list the filters look."""
    return max(query.top, int(np.clip(affordable_pairs(screen) // 40, *NODE_DEPTHS)))


def each_nodes_own(screen: Screen, query: Query, nodes: np.ndarray) -> tuple[Ranked, np.ndarray]:
    """A one-node query asked of many nodes at once: all their rows, and each row's own rank."""
    eligible = query.eligible(screen.network.degree)
    limit = node_depth(screen, query)
    depth = min(6 * query.top, limit) if query.weighed else query.top
    parts = []
    while len(nodes):
        found = screen.of_nodes(nodes, depth, by=query.ranking, distinct=False)
        kept = _weighed(screen, query, found[eligible[found.target]])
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
    reach = reach if stored else min(reach, rival_depth(screen))
    if query.weighed and not stored:
        reach = min(reach, affordable_pairs(screen))
    limit = max(reach, 4 * query.top)
    depth = 4 * query.top if query.filtered else query.top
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
    """Apply the weight bounds, then the cap, then the count."""
    rows = _weighed(screen, query, rows)
    if query.per_node is None:
        return rows[: query.top]
    used = [0] * screen.network.n_nodes
    kept: list[int] = []
    for row, (a, b) in enumerate(zip(rows.source.tolist(), rows.target.tolist(), strict=True)):
        if used[a] < query.per_node and used[b] < query.per_node:
            used[a] += 1
            used[b] += 1
            kept.append(row)
            if len(kept) == query.top:
                break
    return rows[np.array(kept, int)]


def _weighed(screen: Screen, query: Query, rows: Ranked) -> Ranked:
    if not len(rows) or not query.weighed:
        return rows
    weight = screen.weight(rows.source, rows.target)
    low = -np.inf if query.min_weight is None else query.min_weight
    high = np.inf if query.max_weight is None else query.max_weight
    return rows[(weight >= low) & (weight <= high)]


def _count(values: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """How often each of the nodes occurs among the values."""
    return np.bincount(values, minlength=nodes.max() + 1)[nodes]
