"""Hit rates on hidden edges, pooled in bands of ranks. They only compare methods."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from psnl.queries.partners import BY_COUNT
from psnl.screening.rankings import RANKINGS
from psnl.screening.scorecard import in_a_sentence, in_plain_words
from psnl.wording import counted, percent

MIN_CHECKS = 20  # rehearsed rows behind any figure
_PLAIN = {in_a_sentence(key): in_plain_words(key) for key in RANKINGS}

# Ranks are pooled in bands, which end here. Neighbouring bands merge until they have MIN_CHECKS.
_ENDS = np.concatenate(
    [
        [1, 2, 5, 10, 20, 50, 100, 200, 500],
        np.outer(10 ** np.arange(2, 9), [10, 15, 20, 30, 50, 70]).ravel(),
    ]
)


@dataclass(frozen=True, eq=False)
class Tried:
    """A rehearsed list that was asked for `depth` rows: each one's rank, and if it was hidden."""

    depth: int
    ranks: np.ndarray
    hits: np.ndarray

    def between(self, first: int, last: int) -> np.ndarray:
        start, end = np.searchsorted(self.ranks, [first, last + 1])
        return self.hits[start:end]


@dataclass(frozen=True)
class Band:
    """How the rehearsed rows from rank `first` to rank `last` fared, and the best simple rule's."""

    first: int
    last: int
    checks: int
    hit_rate: float
    rival_hit_rate: float
    rival: str = ""


@dataclass(frozen=True, eq=False)
class HitRates:
    """What was measured for one query. With no `overall`, `basis` says why nothing was."""

    basis: str
    rival: str = ""
    overall: Band | None = None  # all ranks down to the last row
    bands: tuple[Band, ...] = ()
    band_of: np.ndarray | None = field(default=None, repr=False)  # if a row's rank does not say

    def rows(self, count: int) -> np.ndarray:
        """The band of each of so many rows. One that has none gets the number of bands."""
        if self.band_of is not None:
            return self.band_of
        return np.searchsorted([band.last for band in self.bands], np.arange(1, count + 1))

    @property
    def places(self) -> np.ndarray | None:
        """For each row, a rank in its band, unless the rows' own ranks say that."""
        lasts = np.array([*(band.last for band in self.bands), np.iinfo(np.int64).max])
        return None if self.band_of is None else lasts[self.band_of]

    def columns(self, count: int) -> dict[str, Any]:
        """Those of the table, for so many rows. The rates are NaN past the last band."""
        at, rules = self.rows(count), [*(band.rival for band in self.bands), self.rival]
        return {
            name: np.array([*(getattr(band, name) for band in self.bands), beyond])[at]
            for name, beyond in (("hit_rate", np.nan), ("checks", 0), ("rival_hit_rate", np.nan))
        } | {"rival": pd.array(rules, dtype="str").take(at)}

    @property
    def sentence(self) -> str:
        if (total := self.overall) is None:
            return self.basis
        return (
            f"Hidden edges put back: {percent(total.hit_rate)} down to rank {total.last:,}, "
            f"{self.beside} ({total.checks:,} checks). {self.basis}"
        )

    @property
    def beside(self) -> str:
        """The rival's figure, as a clause."""
        rule = _PLAIN.get(self.rival, self.rival)
        if self.overall is None or np.isnan(self.overall.rival_hit_rate):
            return f"while {rule} gave too few rows to compare"
        return f"against {percent(self.overall.rival_hit_rate)} for {rule}"


def band_end(rank: int) -> int:
    """How deep to rehearse, so that a row's rate does not depend on how many were asked for."""
    return rank if rank > 1000 else int(_ENDS[np.searchsorted(_ENDS, rank)])


def pooled(basis: str, shown: int, ours: Tried, rules: dict[str, Tried]) -> HitRates:
    """Each band is set against the simple rule that did best in that band."""
    if len(ours.ranks) < MIN_CHECKS:
        return HitRates(
            f"Not tested on hidden edges: this query then gave {counted(len(ours.ranks), 'row')}, "
            f"and a rate needs {MIN_CHECKS}. Widen it to get one."
        )
    farthest = max(rules, key=lambda by: rules[by].depth)

    def band(first: int, last: int) -> Band:
        # A rule that the filters left short is judged on the rows that it has, if enough.
        theirs = {by: rule.between(first, last) for by, rule in rules.items() if rule.depth >= last}
        rates = {by: float(hits.mean()) for by, hits in theirs.items() if len(hits) >= MIN_CHECKS}
        best, mine = max(rates, key=rates.__getitem__, default=farthest), ours.between(first, last)
        title = "the plain count of known links" if best == BY_COUNT else in_a_sentence(best)
        return Band(first, last, len(mine), float(mine.mean()), rates.get(best, np.nan), title)

    deepest, down_to = int(ours.ranks[-1]), np.cumsum(np.bincount(ours.ranks))
    ends = [0]
    for end in _ENDS[: np.searchsorted(_ENDS, deepest)].tolist():
        if min(down_to[end] - down_to[ends[-1]], down_to[-1] - down_to[end]) >= MIN_CHECKS:
            ends.append(end)
    bands = tuple(band(a + 1, b) for a, b in zip(ends, [*ends[1:], deepest], strict=True))
    overall = band(1, min(max(min(shown, rules[farthest].depth), bands[0].last), deepest))
    return HitRates(basis, overall.rival, overall, bands)
