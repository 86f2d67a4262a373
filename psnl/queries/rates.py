"""A query's hit rate: ask the same of the screen that never saw the hidden edges, and count."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from psnl.queries.partners import BY_COUNT, rank_partners, touches
from psnl.queries.rows import (
    Query,
    affordable_pairs,
    each_nodes_own,
    node_depth,
    rival_depth,
    select,
)
from psnl.screening.rankings import HEURISTICS, LEARNED, Ranked
from psnl.screening.scorecard import in_a_sentence
from psnl.wording import counted, percent

if TYPE_CHECKING:
    from psnl.screening.screen import Rehearsal, Screen

MIN_CHECKS = 20  # rehearsed rows behind any figure
MIN_HIDDEN = 3  # hidden edges that the query could have found
PLACES = 50_000  # of the whole network's list, among which a given pair's equals are sought
ALL_RIVALS_EDGES = 200_000  # past this, trying every rival would slow a click
PEERS = 100  # nodes of like degree that stand in for one node

# Ranks are pooled in bands, which end here. Neighbouring bands merge until they have MIN_CHECKS.
_ENDS = np.concatenate(
    [
        [1, 2, 5, 10, 20, 50, 100, 200, 500],
        np.outer(10 ** np.arange(2, 9), [10, 15, 20, 30, 50, 70]).ravel(),
    ]
)


@dataclass(frozen=True)
class Band:
    """How the rehearsed rows from rank `first` to rank `last` fared."""

    first: int
    last: int
    checks: int
    hit_rate: float
    rival_hit_rate: float


@dataclass(frozen=True, eq=False)
class HitRates:
    """What was measured for one query. With no `overall`, `basis` says why nothing was."""

    basis: str
    rival: str = ""
    overall: Band | None = None  # all ranks down to the last row
    bands: tuple[Band, ...] = ()
    places: np.ndarray | None = field(default=None, repr=False)  # each row's rank, if not its own

    def columns(self, count: int) -> dict[str, np.ndarray]:
        """`hit_rate`, `checks` and `rival_hit_rate` for so many rows; NaN past the last band."""
        ranks = np.arange(1, count + 1) if self.places is None else self.places
        at = np.searchsorted([band.last for band in self.bands], ranks)
        return {
            name: np.array([*(getattr(band, name) for band in self.bands), beyond])[at]
            for name, beyond in (("hit_rate", np.nan), ("checks", 0), ("rival_hit_rate", np.nan))
        }

    @property
    def sentence(self) -> str:
        if (total := self.overall) is None:
            return self.basis
        return (
            f"Hit rate {percent(total.hit_rate)} down to rank {total.last:,}, {self.beside} "
            f"({total.checks:,} checks). {self.basis}"
        )

    @property
    def beside(self) -> str:
        """The rival's figure, as a clause."""
        if self.overall is None or np.isnan(self.overall.rival_hit_rate):
            return f"while {self.rival} gave too few rows to compare"
        return f"against {percent(self.overall.rival_hit_rate)} for {self.rival}"


def measure(screen: Screen, query: Query, rows: Ranked) -> HitRates:
    """The hit rates for the rows that `query` gave on `screen`."""
    rehearsal = screen.rehearsal
    if rehearsal is None:
        return HitRates(
            "No hit rate was measured: this run has no ranker that was tested on hidden edges. "
            "If it was stopped, resume it."
        )
    if not len(rows):
        return HitRates("No hit rate was measured: there are no rows.")
    depth = len(rows) if len(rows) > 1000 else _ENDS[np.searchsorted(_ENDS, len(rows))]
    share = rehearsal.screen.network.n_edges / screen.network.n_edges
    again = _rehearsed(query, int(max(depth, 1 if query.kind == "node" else MIN_CHECKS)), share)
    hidden = f"with {percent(1 - share)} of the known edges hidden"
    peers = None
    if query.kind == "node":
        if not _findable(rehearsal, Query()):
            return HitRates("No hit rate was measured: too few edges could be hidden as a test.")
        peers = _peers(rehearsal, again, screen.network.degree[query.nodes[0]] * share)
        degree = screen.network.degree[peers]
        basis = (
            f"Measured by asking the same of {counted(len(peers), 'node')} of like degree "
            f"({degree.min():,} to {degree.max():,} edges) {hidden}."
        )
    elif (findable := _findable(rehearsal, again)) >= MIN_HIDDEN:
        what = "partners with a hidden edge" if query.kind == "partners" else "hidden edges"
        basis = (
            f"Measured by asking the same query {hidden}, "
            f"which left it {findable:,} {what} to find."
        )
    elif query.kind == "pairs":
        return _by_place(screen, query, rows)
    else:
        return HitRates(
            f"No hit rate was measured: this query could have found {findable} of the edges that "
            "were hidden as a test, which is too few. Widen it to get one."
        )
    theirs = replace(again, top=min(again.top, rival_depth(screen)))
    tried = {
        by: _hits(rehearsal, replace(theirs, ranking=by), peers) for by in _rivals(screen, again)
    }
    rival = max(tried, key=lambda by: tried[by][1].sum())
    return _pooled(
        basis, rival, min(len(rows), theirs.top), _hits(rehearsal, again, peers), tried[rival]
    )


def _rehearsed(query: Query, top: int, share: float) -> Query:
    """Degree bounds shrink with the graph. Bounding the true degree would reveal hidden edges."""
    low, high = (d and max(1, round(d * share)) for d in (query.min_degree, query.max_degree))
    return replace(query, top=top, min_degree=low, max_degree=high)


def _rivals(screen: Screen, query: Query) -> list[str]:
    """All the simple rules, or where that is slow, the scorecard's best at this depth."""
    if query.kind == "partners":
        return [BY_COUNT]
    own = screen.method if query.ranking in LEARNED else query.ranking
    # A list's rows are spread over its nodes, so each is read less deep.
    ranks = np.geomspace(1, max(1, query.top // max(len(query.nodes), 1)), 40).round().astype(int)

    def quality(by: str) -> tuple[float, float]:
        rates = screen.hit_rate("node" if len(query.nodes) else "network", ranks, by=by)
        overall = screen.scorecard.overall[by].average_precision if screen.scorecard else 0.0
        return float(np.append(0, rates[np.isfinite(rates)])[-1]), overall

    rivals = sorted((by for by in HEURISTICS if by != own), key=quality, reverse=True)
    quick = screen.network.n_edges <= ALL_RIVALS_EDGES and query.top <= 1000 and not query.weighed
    return rivals if quick else rivals[:1]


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
    count = min(PEERS, len(linked) // 4, 50 * PEERS // query.top)
    if query.weighed or query.eligible(degree).mean() < 0.9:  # each list may be read to its end
        screen = rehearsal.screen
        count = min(count, affordable_pairs(screen) // (2 * node_depth(screen, query)))
    nearest = np.argsort(np.abs(np.log(degree[linked] / max(like, 1.0))), kind="stable")
    return linked[nearest[: max(count, MIN_CHECKS)]].astype(np.int32)


def _hits(
    rehearsal: Rehearsal, query: Query, peers: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """The rank of each rehearsed row, and whether it was hidden."""
    if query.kind == "partners":
        hits = touches(rehearsal.hidden, query.nodes)[rank_partners(rehearsal.screen, query).nodes]
        return np.arange(1, len(hits) + 1), hits
    if peers is None:
        rows = select(rehearsal.screen, query)
        ranks = np.arange(1, len(rows) + 1)
    else:
        rows, ranks = each_nodes_own(rehearsal.screen, query, peers)
    return ranks, rehearsal.hidden.rows_of(rows.source, rows.target) >= 0


def _by_place(screen: Screen, query: Query, rows: Ranked) -> HitRates:
    """Pairs that are all absent can never be hidden edges. Each takes the rate of its equals."""
    whole = Query(top=min(screen.network.n_edges, PLACES), ranking=query.ranking)
    listed = select(screen, whole)
    places = np.searchsorted(-listed.score, -rows.score, side="right")
    places = np.where(places < len(listed), np.maximum(places, 1), np.iinfo(np.int64).max)
    measured = measure(screen, whole, listed)
    if measured.overall is None:
        return measured
    basis = (
        "Too few of these pairs are known edges to test the list itself. Each row has the hit rate "
        "of pairs with a like score in the whole network's list, or none if it scores below the "
        f"first {measured.bands[-1].last:,} of those."
    )
    return HitRates(basis, measured.rival, None, measured.bands, places)


def _pooled(
    basis: str,
    rival: str,
    shown: int,
    ours: tuple[np.ndarray, np.ndarray],
    theirs: tuple[np.ndarray, np.ndarray],
) -> HitRates:
    if len(ours[0]) < MIN_CHECKS:
        return HitRates(
            f"No hit rate was measured: with known edges hidden, this query gave "
            f"{counted(len(ours[0]), 'row')}, and a rate needs {MIN_CHECKS}. Widen it to get one."
        )

    def band(first: int, last: int) -> Band:
        mine, other = (hits[(ranks >= first) & (ranks <= last)] for ranks, hits in (ours, theirs))
        # A rival that the filters left short is judged on the rows that it has, if enough.
        rival_rate = float(other.mean()) if len(other) >= MIN_CHECKS else np.nan
        return Band(first, last, len(mine), float(mine.mean()), rival_rate)

    deepest = int(ours[0].max())
    down_to = np.cumsum(np.bincount(ours[0]))
    ends = [0]
    for end in _ENDS[: np.searchsorted(_ENDS, deepest)].tolist():
        if min(down_to[end] - down_to[ends[-1]], down_to[-1] - down_to[end]) >= MIN_CHECKS:
            ends.append(end)
    bands = tuple(band(a + 1, b) for a, b in zip(ends, [*ends[1:], deepest], strict=True))
    title = "the plain count of known links" if rival == BY_COUNT else in_a_sentence(rival)
    return HitRates(basis, title, band(1, min(max(shown, bands[0].last), deepest)), bands)
