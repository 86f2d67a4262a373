"""How well each ranking recovered edges that it had never seen."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from psnl.display import in_html
from psnl.errors import PsnlError
from psnl.screening.rankings import HEURISTICS, PRODUCT, RANKINGS, RECOVERY, check_ranking
from psnl.wording import percent

if TYPE_CHECKING:
    import pandas as pd

_PURPOSES = {PRODUCT: "For the next experiment", RECOVERY: "For edges missing at random"}


@dataclass(frozen=True)
class Measures:
    """One ranking against one set of hidden edges.

    `precision[n]` is the share of hidden edges among the first `depths[n]` pairs. Average
    precision and nDCG are cut at the last depth: hidden edges beyond it count as missed.
    """

    depths: list[int]
    precision: list[float]
    r_precision: float
    average_precision: float
    ndcg: float

    @classmethod
    def of(cls, hits: np.ndarray, hidden: int) -> Measures:
        """Measure a list from which of its rows are hidden edges."""
        if not len(hits) or not hidden:
            return cls([], [], 0.0, 0.0, 0.0)
        rank = np.arange(1, len(hits) + 1)
        precision = np.cumsum(hits) / rank
        discount = 1 / np.log2(np.arange(max(len(hits), hidden)) + 2)
        depths = ladder(len(hits))
        return cls(
            depths.tolist(),
            precision[depths - 1].tolist(),
            float(hits[:hidden].sum() / hidden),
            float(precision[hits].sum() / hidden),
            float(discount[: len(hits)][hits].sum() / discount[:hidden].sum()),
        )

    def at(self, depth: int | np.ndarray) -> np.ndarray:
        """Precision at any depths; NaN past the deepest that was measured."""
        if not self.depths:
            return np.full(np.shape(depth), np.nan)
        return np.asarray(np.interp(depth, self.depths, self.precision, right=np.nan))


def ladder(deepest: int) -> np.ndarray:
    """Round depths, about evenly spaced on a log axis, that end at `deepest`."""
    steps = np.outer(10 ** np.arange(9), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9]).ravel()
    return np.unique(np.append(steps[steps < deepest], deepest).astype(np.int64))


@dataclass(frozen=True)
class Contribution:
    """What one source did to each learned ranking's R-precision on the hidden edges."""

    source: str
    title: str
    gain: dict[str, float]  # with all sources, less without this one; 0 where it was left out
    used: dict[str, bool]


@dataclass(frozen=True)
class NewcomerRates:
    """Nodes were hidden with all their edges. These shares of their first partners were right."""

    nodes: int
    depth: int
    precision: float
    hubs: float  # for listing the nodes with the most edges instead


@dataclass(frozen=True)
class Replay:
    """The job was repeated on the network's own past, without any outside evidence."""

    past: str  # what the past is, in words
    past_edges: int
    later_edges: int  # added since, between nodes of the past
    chance: float
    depths: list[int]
    found: dict[str, list[int]]  # for each ranking, its pairs down to each depth that were added

    def best_rule(self, at: int) -> str:
        """The simple rule that did best down to `depths[at]`."""
        return max(HEURISTICS, key=lambda key: self.found[key][at])

    def figure(self, by: str, at: int) -> str:
        return f"{self.found[by][at]:,} of its first {self.depths[at]:,}"

    def beside(self, at: int) -> str:
        """What the best simple rule and chance found, as a clause."""
        best, lucky = self.found[self.best_rule(at)][at], self.chance * self.depths[at]
        chance = f"{lucky:,.0f}" if lucky >= 1 else "fewer than 1"
        return f"against {best:,} for the best simple rule and {chance} by chance"

    def clause(self, by: str, at: int) -> str:
        return (
            f"when psnl repeated the job on {self.past}, {self.figure(by, at)} were recorded "
            f"later, {self.beside(at)}"
        )


@dataclass(frozen=True, repr=False)
class Scorecard:
    """How each ranking of a run did. Every map has a key for each of `RANKINGS`.

    >>> import psnl
    >>> card = psnl.train("lesmis", "scored-run", trials=0).scorecard
    >>> card.table()["Ranking"].iloc[-1], card.replay_table is None
    ('L3 (three-step paths)', True)

    Attributes:
        sentence: What was measured, in plain words.
        replay_table: How many candidates were recorded later, in the network's own past.
        sources_table: What PSNL and each kind of outside evidence added.
        overall: Each ranking's measures on the hidden edges, which `table()` sets side by side.
    """

    method: str  # what ranks for "product": "product" itself, or the heuristic fallen back to
    hidden: int  # the edges that were hidden; if nodes were sampled, those that touch one
    chance: float  # their share of the pairs that were ranked
    overall: dict[str, Measures]
    low_degree: dict[str, Measures]  # pairs with an end of at most `low_degree_limit` edges
    low_degree_limit: int
    low_degree_hidden: int
    low_degree_chance: float
    network_curve: dict[str, Measures]  # the head of the whole network's list, never sampled
    node_curve: dict[str, Measures]  # one node's own list, averaged over nodes
    shortlist_recall: float  # the share of the hidden edges that were among the pairs scored
    sampled_nodes: int | None  # None when every node was ranked
    weight_rmse: float | None  # on the hidden edges, in the file's units; None if unweighted
    notes: list[str]  # each work budget that applied, as a sentence
    edges_alone: dict[str, float] = field(default_factory=dict)  # R-precision before any source
    contributions: list[Contribution] = field(default_factory=list)
    newcomers: NewcomerRates | None = None
    replay: Replay | None = None

    def __repr__(self) -> str:
        return f"<Scorecard: {self.sentence}>"

    def _repr_html_(self) -> str:
        past, sources = self.replay_table, self.sources_table
        return in_html(
            "Scorecard",
            *() if past is None else ("Recorded later, in the network's own past:", past),
            self.on_hidden_edges,
            self.table(),
            *() if sources is None else ("What each source added to R-precision:", sources),
        )

    def table(self, low_degree: bool = False) -> pd.DataFrame:
        """Each ranking's measures on the hidden edges, or on those of nodes with few partners."""
        import pandas as pd

        hidden = self.low_degree_hidden if low_degree else self.hidden
        depths = [depth for depth in (10, 100, 1000) if depth <= hidden][-2:]
        return pd.DataFrame(
            {"Ranking": ranking_titles(self.method)[key]}
            | {f"First {depth:,}": float(each.at(depth)) for depth in depths}
            | {"R-precision": each.r_precision, "Average precision": each.average_precision}
            | {"nDCG": each.ndcg}
            for key, each in (self.low_degree if low_degree else self.overall).items()
        )

    @property
    def replay_table(self) -> pd.DataFrame | None:
        import pandas as pd

        if (replay := self.replay) is None:
            return None
        rows = [[ranking_titles(self.method)[by], *found] for by, found in replay.found.items()]
        rows.append(["Chance", *(round(replay.chance * depth) for depth in replay.depths)])
        names = (f"Of the first {depth:,}" for depth in replay.depths)
        return pd.DataFrame(rows, columns=["Ranking", *names])

    @property
    def sources_table(self) -> pd.DataFrame | None:
        import pandas as pd

        if not self.contributions:
            return None
        rows = [["Edges alone", *(f"{self.edges_alone[by]:.3f}" for by in _PURPOSES)]]
        for each in self.contributions:
            gains = (f"{each.gain[by]:+.3f}" if each.used[by] else "not used" for by in _PURPOSES)
            rows.append([each.title, *gains])
        return pd.DataFrame(rows, columns=["Source", *_PURPOSES.values()])

    @property
    def at_chance(self) -> bool:
        """True unless the list held clearly more hidden edges than random pairs would."""
        mine = self.overall[PRODUCT]
        depths = {min(100, self.hidden), min(1000, self.hidden), self.hidden} - {0}
        for depth in depths:
            hits, expected = np.round(float(mine.at(depth)) * depth), self.chance * depth
            if hits > 1.2 * expected and _is_unlikely(hits, expected):
                return False
        return True

    @property
    def too_small(self) -> bool:
        return self.hidden < 20

    @property
    def sentence(self) -> str:
        """What was measured, in plain words: the replay of the past first, if there was one."""
        if self.replay is None:
            return self.on_hidden_edges
        past = self.replay.clause(PRODUCT, 0)
        return f"{past[0].upper()}{past[1:]}. {self.on_hidden_edges}"

    @property
    def on_hidden_edges(self) -> str:
        """How the default ranking put hidden edges back, and what that does not mean."""
        if self.too_small:
            return (
                f"This network is too small to test a ranking on (only {self.hidden} of its edges "
                "could be hidden), so treat the list as untested."
            )
        depth = min(self.hidden, 1000 if self.hidden >= 3000 else 100)
        rule = max(HEURISTICS, key=lambda key: float(self.network_curve[key].at(depth)))
        mine, theirs = (
            percent(float(self.network_curve[key].at(depth))) for key in (PRODUCT, rule)
        )
        if self.at_chance:
            return (
                "Do not trust this list: when known edges were hidden, it found them no better "
                f"than chance ({mine} of its first {depth:,} pairs, against "
                f"{percent(self.chance)} for random pairs)."
            )
        beside, ranked_by = f"{theirs} for the best simple rule ({in_plain_words(rule)}) and ", ""
        if self.method != PRODUCT:
            beside, ranked_by = "", f" by {in_plain_words(self.method)}"
        return (
            "Putting hidden edges back compares methods, and is not what a lab will find: with "
            f"known edges hidden, {mine} of the first {depth:,} pairs listed{ranked_by} were "
            f"among them, against {beside}{percent(self.chance)} by chance."
        )

    def hit_rate(
        self, kind: Literal["network", "node"], ranks: np.ndarray, by: str = PRODUCT
    ) -> np.ndarray:
        """The share of hidden edges down to each rank (from 1), for an unfiltered query."""
        if kind not in ("network", "node"):
            raise PsnlError(f"There is no hit rate for {kind!r}. Choose network or node.")
        curves = self.network_curve if kind == "network" else self.node_curve
        return curves[check_ranking(by)].at(np.asarray(ranks))

    def to_json(self) -> dict[str, Any]:
        return {"sentence": self.sentence, **asdict(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Scorecard:
        fields = {name: stored[name] for name in cls.__dataclass_fields__ if name in stored}
        for name in ("overall", "low_degree", "network_curve", "node_curve"):
            table = {key: Measures(**values) for key, values in fields[name].items()}
            # In format 1, a single ranking goes by both names.
            fields[name] = {key: table.get(key, table[PRODUCT]) for key in RANKINGS}
        fields["contributions"] = [Contribution(**each) for each in stored.get("contributions", [])]
        for name, kind in (("newcomers", NewcomerRates), ("replay", Replay)):
            fields[name] = kind(**stored[name]) if stored.get(name) else None
        return cls(**fields)


def _is_unlikely(count: float, expected: float) -> bool:
    """Whether chance gives so high a count less than once in 1,000 times."""
    if count > 10 * expected + 10:  # as nearly always; SciPy is slow to import
        return True
    from scipy.special import pdtrc

    return bool(pdtrc(count - 1, expected) < 0.001)


def ranking_titles(method: str) -> dict[str, str]:
    """Each ranking's title. The default says so when it is only a simple rule."""
    return RANKINGS | ({} if method == PRODUCT else {PRODUCT: f"Default ({RANKINGS[method]})"})


def in_plain_words(key: str) -> str:
    """A simple rule, for a reader to whom L3 is a ribosomal protein."""
    plain = {
        "l3": "counting three-step paths",
        "common_neighbours": "counting shared partners",
        "psnl": "PSNL's weight",
    }
    return plain.get(key, RANKINGS[key].lower())


def in_a_sentence(key: str) -> str:
    """A simple rule, as the `rival` column names it."""
    return "L3" if key == "l3" else RANKINGS[key].lower()
