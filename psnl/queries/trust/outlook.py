"""What to expect of a list. Only what was recorded later counts here, and never hidden edges."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from psnl.errors import in_python
from psnl.queries.proteins import is_of_proteins
from psnl.queries.query import Query
from psnl.queries.trust import record
from psnl.screening.rankings import LEARNED, PRODUCT, RECOVERY, Ranked
from psnl.screening.scorecard import Replay, in_plain_words
from psnl.wording import counted, percent

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

Basis = Literal["replay", "releases", "unmeasured"]

NOT_THE_LAB = "A later release only stands in for a lab: it has not tested every pair."
RECORDED_LATER = (
    "Recorded later means that a later release of the network has the edge. That only stands in "
    "for a lab, and the ranking was developed on those networks, so yours may do worse."
)
HOW_TO_MEASURE = (
    "To measure your own network, train with --earlier FILE or with a year for each edge."
)


@dataclass(frozen=True)
class Outlook:
    """One sentence about a query, and the small print. Flags in it are worded where it shows."""

    basis: str  # replay, releases, newcomers or unmeasured
    sentence: str
    figure: str = ""  # the part of the sentence to stress
    details: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return in_python(" ".join([*self.warnings, self.sentence, *self.details]))


@dataclass(frozen=True, eq=False)
class Standard:
    """What one ranking of one run can be judged by."""

    screen: Screen
    ranking: str

    @property
    def key(self) -> str:
        """What really ranks: a run that could learn nothing falls back on a simple rule."""
        fell_back = self.ranking in LEARNED and self.screen.method != PRODUCT
        return self.screen.method if fell_back else self.ranking

    @property
    def replay(self) -> Replay | None:
        replay = self.screen.scorecard.replay if self.screen.scorecard else None
        return replay if replay is not None and self.key in replay.found else None

    @property
    def outdated(self) -> bool:
        """Whether it is the one scorer that earlier versions had for both rankings."""
        if self.key not in LEARNED or self.screen.learned is None:
            return False
        formulas = self.screen.learned.scorer.formulas
        weighed = self.screen.scorecard is not None and self.screen.scorecard.edges_alone
        return formulas[PRODUCT] == formulas[RECOVERY] and not weighed

    @property
    def has_record(self) -> bool:
        """Whether the record on public releases says anything of it."""
        card = self.screen.scorecard
        doubted = self.outdated or (card is not None and (card.too_small or card.at_chance))
        return is_of_proteins(self.screen.network) and not doubted

    @property
    def basis(self) -> Basis:
        if self.replay is not None:
            return "replay"
        return "releases" if self.has_record else "unmeasured"

    @property
    def depths(self) -> list[int]:
        return self.replay.depths if self.replay else list(record.DEPTHS)

    def places(self, rows: Ranked) -> np.ndarray:
        """For each row, the first of `depths` that has it in the whole network's list."""
        keys = self.screen.top(self.depths[-1], self.ranking).keys
        order, wanted = np.argsort(keys), rows.keys
        place = np.full(len(rows), self.depths[-1])
        there = np.isin(wanted, keys)
        place[there] = order[np.searchsorted(keys[order], wanted[there])]
        return np.searchsorted(self.depths, place + 1)

    def columns(self, rows: Ranked) -> dict[str, np.ndarray]:
        """The share recorded later of the candidates at each row's place in the whole list."""
        rates = np.full((3, len(self.depths) + 1), np.nan)
        if (replay := self.replay) is not None:
            rates[0, :-1] = np.diff([0, *replay.found[self.key]]) / np.diff([0, *replay.depths])
        elif self.basis == "releases":
            for at, (after, last) in enumerate(zip([0, *self.depths], self.depths, strict=False)):
                span = record.of_list(self.key, last, after)
                rates[1:, at] = span.low, span.high
        places = self.places(rows) if self.basis != "unmeasured" else np.full(len(rows), -1)
        return dict(
            zip(("replay_rate", "public_low", "public_high"), rates[:, places], strict=True)
        )

    def claim(self, at: int) -> tuple[str, str]:
        """A clause on the whole network's list down to `depths[at]`, and its figure."""
        if (replay := self.replay) is not None:
            return replay.clause(self.key, at), replay.figure(self.key, at)
        depth = self.depths[at]
        ours = record.of_list(self.key, depth)
        return f"on {_public(ours)}, {ours} of the first {depth:,} were recorded later", str(ours)

    def besides(self, at: int) -> list[str]:
        """Sentences to follow that claim: what the best simple rule had, and the other depths."""
        others = [other for other in range(len(self.depths)) if other != at]
        if (replay := self.replay) is not None:
            return [
                f"{replay.figure(self.key, other).capitalize()} were recorded later, "
                f"{replay.beside(other)}."
                for other in others
            ]
        return [f"The best simple rule had {record.of_best_rule(self.depths[at])}."] + [
            f"Of the first {depth:,}, {record.of_list(self.key, depth)} were recorded later, "
            f"against {record.of_best_rule(depth)} for the best simple rule."
            for depth in (self.depths[other] for other in others)
        ]


def outlook_of(screen: Screen, query: Query, rows: Ranked, subject: str, adrift: int) -> Outlook:
    """`subject` says what the rows are, and `adrift` counts those that no short path joins."""
    standard, warnings = Standard(screen, query.ranking), _warnings(screen, adrift, len(rows))
    newcomers = np.maximum(rows.source, rows.target) >= screen.network.n_nodes
    test = screen.scorecard.newcomers if screen.scorecard else None
    if not len(rows):
        return Outlook("unmeasured", "No missing edge answers this query.", warnings=warnings)
    if newcomers.all() and test is not None and query.kind in ("node", "list"):
        sentence = (
            f"{subject}, from outside evidence alone; when {test.nodes:,} nodes were hidden with "
            f"all their edges, {percent(test.precision)} of their first {test.depth} were right, "
            f"against {percent(test.hubs)} for listing hubs."
        )
        less = "Those nodes do have partners. One that no study has found any for may do worse."
        return Outlook("newcomers", sentence, percent(test.precision), (less,), warnings)
    if standard.basis == "unmeasured" or adrift == len(rows) or query.kind == "partners":
        sentence = f"{subject}; how many of them a later experiment would confirm is unmeasured."
        asked = query.kind != "partners" and standard.basis == "unmeasured"
        return Outlook(
            "unmeasured", sentence, "unmeasured", _caveats(standard) if asked else (), warnings
        )
    clause, figure, more = _measured(standard, query, rows)
    details = (*more, *_caveats(standard))
    return Outlook(standard.basis, f"{subject}; {clause}.", figure, details, warnings)


def of_whole_list(screen: Screen) -> str:
    """What to expect of the default ranking's first candidates, apart from any query."""
    standard = Standard(screen, PRODUCT)
    claims = (
        [_sentence(standard.claim(0)[0]), *standard.besides(0)]
        if standard.basis != "unmeasured"
        else ["How many candidates a later experiment would confirm is unmeasured."]
    )
    return " ".join([*_warnings(screen, 0, 0), *claims, *_caveats(standard)])


def of_kind(screen: Screen, kind: str) -> str:
    """How often flagged candidates were recorded later; or nothing, if that is not known here."""
    if kind not in record.KINDS or not Standard(screen, PRODUCT).has_record:
        return ""
    flagged, others = record.of_kind(kind)
    if not flagged.networks:
        return ""
    return (
        f"On {_public(flagged)}, {flagged} of such candidates were recorded later, against "
        f"{others} of the others."
    )


def _measured(standard: Standard, query: Query, rows: Ranked) -> tuple[str, str, list[str]]:
    """The clause that fits this query, its figure, and further sentences."""
    depths, degree = standard.depths, standard.screen.network.degree
    if query.kind == "network" and not query.filtered:
        at = min(int(np.searchsorted(depths, len(rows))), len(depths) - 1)
        more = standard.besides(at)
        more += [f"Rows past the first {depths[-1]:,} are unmeasured."] * (len(rows) > depths[-1])
        return *standard.claim(at), more
    if query.kind == "node" and not query.filtered and standard.basis == "releases":
        ours, like = record.of_node(standard.key, degree[query.nodes[0]])
        if ours.networks > 1:
            rule = record.of_node(None, degree[query.nodes[0]])[0]
            clause = (
                f"on {_public(ours)}, {ours} of such a protein's first {record.NODE_DEPTH} were "
                "recorded later"
            )
            alike = f"That is for proteins with {like}. The best simple rule had {rule}."
            return clause, str(ours), [alike]
    return _by_places(standard, rows)


def _by_places(standard: Standard, rows: Ranked) -> tuple[str, str, list[str]]:
    """Any other list is as good as its rows' places in the list that was measured."""
    depth, last = standard.depths[-1], len(standard.depths) - 1
    inside, head = (
        int((standard.places(rows) <= last).sum()),
        f"the whole network's first {depth:,}",
    )
    claim = [_sentence(standard.claim(last)[0]), *standard.besides(last)]
    if not inside:
        clause = f"none is among {head}, so what a later experiment would confirm is unmeasured"
        return clause, "unmeasured", ["Expect less of these rows, which rank lower.", *claim]
    if (replay := standard.replay) is not None:
        share, where = percent(replay.found[standard.key][last] / depth), "in your network's past"
    else:
        share, where = str(record.of_list(standard.key, depth)), "on public protein networks"
    count = "all" if inside == len(rows) > 1 else f"{inside:,}"
    clause = (
        f"{count} of them {'is' if inside == 1 else 'are'} among {head}, where {share} were "
        f"recorded later {where}"
    )
    rest = ["The other rows rank lower, so expect less of them."] * (inside < len(rows))
    return clause, f"{count} of them", [*rest, *claim]


def _caveats(standard: Standard) -> tuple[str, ...]:
    network, card = standard.screen.network, standard.screen.scorecard
    if standard.basis == "replay":
        outside = network.outside is not None and network.outside.has_evidence
        return NOT_THE_LAB, *[
            "The repeat went without outside evidence, which knows the answers."
        ] * outside
    dated = network.facts.year is not None and network.facts.year.any()
    has_past = dated or (network.outside is not None and network.outside.earlier is not None)
    advice = HOW_TO_MEASURE
    if standard.outdated:
        advice = (
            "An earlier psnl made this ranking, so today's record on public releases is not its "
            f"own. Train again for today's ranking. {HOW_TO_MEASURE}"
        )
    elif card is not None and card.replay is not None:
        advice = f"The repeat on your network's past did not try {in_plain_words(standard.key)}."
    elif has_past:
        advice = (
            "Your network's past was too small to repeat the job on: it takes 20 earlier edges, "
            "and 20 added since between their nodes."
            if card is not None
            else "Your network's past is measured once the run is finished."
        )
    if standard.basis == "unmeasured":
        return (advice,)
    smallest = min(each["edges"] for each in record.networks())
    small = f"Those networks had {smallest:,} edges or more, so expect less of yours."
    return *[small] * (5 * network.n_edges < smallest), RECORDED_LATER, advice


def _warnings(screen: Screen, adrift: int, count: int) -> tuple[str, ...]:
    card, warnings = screen.scorecard, []
    if card is None:
        warnings.append(
            "This run ended before its ranker was learned and tested, so a simple rule ranks: "
            f"{in_plain_words(screen.method)}."
        )
    elif card.too_small or card.at_chance:
        warnings.append(card.on_hidden_edges)
    if 10 * adrift > count:
        which = "any of these pairs" if adrift == count else f"{adrift:,} of these {count:,} pairs"
        warnings.append(
            f"No path of two or three steps joins {which}, so the known edges give no reason to "
            "test them."
        )
    return tuple(warnings)


def _public(span: record.Range) -> str:
    return counted(span.networks, "public protein network")


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
