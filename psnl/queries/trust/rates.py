"""A query's hit rate: ask the same of the screen that never saw the hidden edges, and count."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from psnl.queries.partners import BY_COUNT, rank_partners, touches
from psnl.queries.query import Query
from psnl.queries.rows import LARGE_EDGES, affordable_pairs, each_nodes_own, node_depth, select
from psnl.queries.trust.bands import MIN_CHECKS, Band, HitRates, Tried, band_end, pooled
from psnl.screening.rankings import HEURISTICS, LEARNED, Ranked
from psnl.screening.scorecard import in_a_sentence
from psnl.wording import counted, percent

if TYPE_CHECKING:
    from psnl.screening.screen import Rehearsal, Screen

MIN_HIDDEN = 3  # hidden edges that the query could have found
ALL_RULES_EDGES, ALL_RULES_DEPTH = 200_000, 1_000  # past either, only the likeliest winner is tried
PEERS = 100  # nodes of like degree that stand in for one node
OWN_DEPTH, MANY_SOURCES, DEGREE_GROUPS = 100, 50, 4  # for a given pair's place in its node's list


def measure(screen: Screen, query: Query, rows: Ranked, adrift: np.ndarray) -> HitRates:
    """The hit rates for the rows that `query` gave on `screen`.

    No short path joins the ends of the rows that are `adrift`. The rehearsed rows of the same
    ranks are hidden edges amid their neighbours, and say nothing about those.
    """
    size = screen.network.n_nodes
    own = np.maximum(rows.source, rows.target) < size
    if screen.rehearsal is None:
        return HitRates(
            "Not tested on hidden edges: this run ended before its ranker was. "
            "If it was stopped, resume it."
        )
    if not len(rows):
        return HitRates("Not tested on hidden edges: there are no rows.")
    if query.kind == "node" and not own.any():
        return _of_newcomer(screen)
    if not (covered := own & ~adrift).any():
        return HitRates("Not tested on hidden edges: no short path joins the ends of any row.")
    rates = _measure(screen, screen.rehearsal, query.without_newcomers(size), rows[own])
    if covered.all() or not rates.bands:
        return rates
    band_of = np.full(len(rows), len(rates.bands))
    band_of[covered] = rates.rows(int(own.sum()))[covered[own]]
    but = f"It says nothing of the {counted(int((~covered).sum()), 'row')} without a short path."
    return replace(rates, basis=f"{rates.basis} {but}", band_of=band_of)


def _measure(screen: Screen, rehearsal: Rehearsal, query: Query, rows: Ranked) -> HitRates:
    if query.kind == "node":
        return _of_node(screen, rehearsal, query, screen.network.degree[query.nodes[0]], len(rows))
    share = rehearsal.screen.network.n_edges / screen.network.n_edges
    again = _rehearsed(query, max(band_end(len(rows)), MIN_CHECKS), share)
    if (findable := _findable(rehearsal, again)) >= MIN_HIDDEN:
        what = "partners with a hidden edge" if query.kind == "partners" else "hidden edges"
        basis = (
            f"Measured by asking the same query with {percent(1 - share)} of the known edges "
            f"hidden, which left it {findable:,} {what} to find."
        )
        return pooled(basis, len(rows), *_try_all(screen, rehearsal, again, None))
    if query.kind == "pairs":
        return _by_own_place(screen, rehearsal, query.ranking, rows)
    return HitRates(
        f"Not tested on hidden edges: this query could have found {findable} of them, which is "
        "too few. Widen it to get a rate."
    )


def _of_node(
    screen: Screen, rehearsal: Rehearsal, query: Query, degree: float, count: int
) -> HitRates:
    if not _findable(rehearsal, Query()):
        return HitRates("Not tested on hidden edges: too few could be hidden.")
    share = rehearsal.screen.network.n_edges / screen.network.n_edges
    again = _rehearsed(query, band_end(count), share)
    peers = _peers(rehearsal, again, degree * share)
    theirs = screen.network.degree[peers]
    basis = (
        f"Measured by asking the same of {counted(len(peers), 'node')} of like degree "
        f"({theirs.min():,} to {theirs.max():,} edges) with {percent(1 - share)} of the known "
        "edges hidden."
    )
    return pooled(basis, count, *_try_all(screen, rehearsal, again, peers))


def _of_newcomer(screen: Screen) -> HitRates:
    if screen.scorecard is None or (test := screen.scorecard.newcomers) is None:
        return HitRates("Not tested on hidden edges: too few nodes could be hidden.")
    band = Band(1, test.depth, test.nodes * test.depth, test.precision, test.hubs, "listing hubs")
    basis = f"Measured by hiding all the edges of {counted(test.nodes, 'node')}."
    return HitRates(basis, band.rival, band, (band,))


def _by_own_place(screen: Screen, rehearsal: Rehearsal, ranking: str, rows: Ranked) -> HitRates:
    """Absent pairs can never be hidden edges. Each takes its rate in its node's own list."""
    sources, source_of = np.unique(rows.source, return_inverse=True)
    query = Query("node", OWN_DEPTH if len(sources) <= MANY_SOURCES else MIN_CHECKS, ranking)
    listed, rank = each_nodes_own(screen, query, sources)
    scores = np.full((len(sources), query.top), -np.inf, np.float32)
    scores[np.searchsorted(sources, listed.source), rank - 1] = listed.score
    place = np.maximum((scores[source_of] >= rows.score[:, None]).sum(axis=1), 1)
    inside = rows.score >= scores[source_of, -1]

    degree = screen.network.degree[rows.source]
    bands: list[Band] = []
    band_of, distinct = np.full(len(rows), -1), np.unique(degree[inside])
    for like in filter(len, np.array_split(distinct, DEGREE_GROUPS)):
        group = np.flatnonzero(inside & np.isin(degree, like))
        rates = _of_node(screen, rehearsal, query, np.median(like), int(place[group].max()))
        at = np.searchsorted([band.last for band in rates.bands], place[group])
        band_of[group] = np.where(at < len(rates.bands), len(bands) + at, -1)
        bands += rates.bands
    for like in filter(len, np.array_split(np.unique(degree[~inside]), DEGREE_GROUPS)):
        if rest := _past_the_head(screen, rehearsal, query, np.median(like)):
            band_of[~inside & np.isin(degree, like)] = len(bands)
            bands.append(rest)
    band_of[band_of < 0] = len(bands)
    basis = (
        "Too few of these pairs are known edges to test the list itself. Each row has the hit rate "
        f"of its place among its first node's candidates. Those past {query.top} share one rate."
    )
    return HitRates(basis, bands[0].rival if bands else "", None, tuple(bands), band_of)


def _past_the_head(
    screen: Screen, rehearsal: Rehearsal, query: Query, degree: float
) -> Band | None:
    """The rate of all the pairs that the lists of nodes of like degree leave out."""
    share = rehearsal.screen.network.n_edges / screen.network.n_edges
    peers, known = _peers(rehearsal, query, degree * share), rehearsal.screen.network.degree
    ours, rules = _try_all(screen, rehearsal, query, peers)
    linked = known > 0
    hidden = int(linked[rehearsal.hidden.adjacency[peers].indices].sum())
    absent = int((linked.sum() - 1 - known[peers]).sum())
    if not hidden or (checks := absent - len(ours.hits)) < MIN_CHECKS:
        return None
    best = max(rules, key=lambda by: rules[by].hits.sum())
    rates = [(hidden - int(each.hits.sum())) / checks for each in (ours, rules[best])]
    return Band(query.top + 1, int(linked.sum()), checks, rates[0], rates[1], in_a_sentence(best))


def _rehearsed(query: Query, top: int, share: float) -> Query:
    """Degree bounds shrink with the graph. Bounding the true degree would reveal hidden edges."""
    low, high = (d and max(1, round(d * share)) for d in (query.min_degree, query.max_degree))
    return replace(query, top=top, min_degree=low, max_degree=high)


def _try_all(
    screen: Screen, rehearsal: Rehearsal, query: Query, peers: np.ndarray | None
) -> tuple[Tried, dict[str, Tried]]:
    """The query's own ranking, and the simple rules. Which are tried depends on no row count."""
    stored = query.kind == "network" and not query.filtered

    def tried(by: str, depth: int) -> Tried:
        ask = replace(query, ranking=by, top=min(query.top, depth))
        # The pool's far end lacks some pairs, which makes our own rate a little too low there.
        if stored and (rows := rehearsal.screen.top_of_pool(ask.top, by)) is not None:
            return _counted(rehearsal, ask.top, rows, np.arange(1, len(rows) + 1))
        if query.kind == "network":  # read no further than the rows need, or than is stored
            reach = max(rehearsal.screen.stored_depth(by), ALL_RULES_DEPTH)
            if by == query.ranking or screen.network.n_edges <= LARGE_EDGES:
                reach = max(reach, ask.top * (4 if query.filtered else 1))
            ask = replace(ask, top=min(ask.top, reach), reach=reach)
        return _try(rehearsal, ask, peers)

    ours = tried(query.ranking, query.top)
    if query.kind == "partners":
        return ours, {BY_COUNT: tried(BY_COUNT, query.top)}
    own = screen.method if query.ranking in LEARNED else query.ranking
    rules = [by for by in HEURISTICS if by != own]
    likeliest = max(rules, key=lambda by: _promise(screen, query, by))
    if query.sifted or not (stored or screen.network.n_edges <= ALL_RULES_EDGES):
        rules = [likeliest]
    most = screen.budget.head if stored else ALL_RULES_DEPTH
    return ours, {by: tried(by, query.top if by == likeliest else most) for by in rules}


def _promise(screen: Screen, query: Query, by: str) -> tuple[float, float]:
    """How a simple rule did on the scorecard, for this kind of query."""
    if (card := screen.scorecard) is None:
        return 0.0, 0.0
    own = card.node_curve[by].precision[:10] if len(query.nodes) else []
    return (own or [0.0])[-1], card.overall[by].average_precision


def _findable(rehearsal: Rehearsal, query: Query) -> int:
    hidden = rehearsal.hidden
    degree = rehearsal.screen.network.degree
    eligible = query.eligible(degree) & (degree > 0)
    listed = np.zeros(hidden.n_nodes, bool)
    listed[query.nodes] = True
    if query.kind == "partners":
        return int((touches(hidden, query.nodes) & eligible & ~listed).sum())
    if query.kind == "list":
        eligible |= listed & (degree > 0)
    found = eligible[hidden.source] & eligible[hidden.target]
    if query.kind == "pairs":
        found &= np.isin(
            hidden.pair_keys(hidden.source, hidden.target), hidden.pair_keys(*query.pairs.T)
        )
    elif query.kind != "network":
        either = np.logical_and if query.kind == "within" else np.logical_or
        found &= either(listed[hidden.source], listed[hidden.target])
    return int(found.sum())


def _peers(rehearsal: Rehearsal, query: Query, like: float) -> np.ndarray:
    """One node has too few hidden edges for a rate, so nodes of like degree are asked too."""
    degree = rehearsal.screen.network.degree
    linked = np.random.default_rng(0).permutation(np.flatnonzero(degree))
    count = min(PEERS, len(linked) // 4, OWN_DEPTH * PEERS // query.top)
    if query.sifted or query.eligible(degree).mean() < 0.9:  # each list may be read to its end
        screen = rehearsal.screen
        count = min(count, affordable_pairs(screen) // (2 * node_depth(screen, query)))
    nearest = np.argsort(np.abs(np.log(degree[linked] / max(like, 1.0))), kind="stable")
    return linked[nearest[: max(count, MIN_CHECKS)]].astype(np.int32)


def _try(rehearsal: Rehearsal, query: Query, peers: np.ndarray | None) -> Tried:
    if query.kind == "partners":
        hits = touches(rehearsal.hidden, query.nodes)[rank_partners(rehearsal.screen, query).nodes]
        return Tried(query.top, np.arange(1, len(hits) + 1), hits)
    if peers is None:
        rows = select(rehearsal.screen, query)
        ranks = np.arange(1, len(rows) + 1)
    else:
        rows, ranks = each_nodes_own(rehearsal.screen, query, peers)
        rows, ranks = rows[np.argsort(ranks, kind="stable")], np.sort(ranks)
    return _counted(rehearsal, query.top, rows, ranks)


def _counted(rehearsal: Rehearsal, depth: int, rows: Ranked, ranks: np.ndarray) -> Tried:
    return Tried(depth, ranks, rehearsal.hidden.rows_of(rows.source, rows.target) >= 0)
