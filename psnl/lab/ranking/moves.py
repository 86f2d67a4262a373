"""What the results moved at the top of the list, and why."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.lab.ranking.steering import Steered
from psnl.lab.ranking.traits import TRAITS, traits_of
from psnl.screening.rankings import PRODUCT, Ranked
from psnl.screening.screen import Screen
from psnl.wording import counted

LIKE_CHANCE = 0.5  # below this trust, the user is told that the results were largely held back


@dataclass(frozen=True)
class Move:
    """A pair's places among the untested ones, without the results and with them."""

    ids: tuple[str, str]
    names: tuple[str, str]
    before: int
    now: int
    why: str


@dataclass(frozen=True)
class Moves:
    sentence: str
    risen: tuple[Move, ...] = ()  # into the first places
    fallen: tuple[Move, ...] = ()  # out of them


def moves_of(screen: Screen, top: int) -> Moves:
    if not isinstance(screen, Steered) or not screen.steers(PRODUCT):
        return Moves("Nothing has moved: no candidate has a positive or a negative result yet.")
    pool = traits_of(screen.original).pool
    old, new = pool[screen.listable(pool.source, pool.target)], screen.rescored_pool(PRODUCT)
    before, now = (_places(each) for each in (old, new))

    def listing(moved: np.ndarray, by: np.ndarray) -> tuple[Move, ...]:
        rows = np.flatnonzero(moved)
        rows, nodes = rows[np.argsort(by[rows])], screen.network.nodes
        reasons = why_moved(screen, new.source[rows], new.target[rows], now[rows] < before[rows])
        pairs = np.column_stack([new.source[rows], new.target[rows]])
        return tuple(
            Move(
                tuple(nodes.ids[pair]),
                tuple(nodes.labels[pair]),
                int(before[row]),
                int(now[row]),
                why or f"Other pairs {'fell' if now[row] < before[row] else 'rose'} past it.",
            )
            for row, pair, why in zip(rows, pairs, reasons, strict=True)
        )

    risen = listing((now <= top) & (before > top), now)
    sentence = (
        f"Results on {counted(len(screen.outcomes), 'pair')} brought {len(risen):,} new pairs into "
        f"the first {min(top, len(new)):,}."
    )
    if len(set(screen.outcomes.positive.tolist())) == 1:
        sentence += " They are all of one kind, which says little about which pairs are better."
    elif screen.belief().trust < LIKE_CHANCE:
        sentence += " No node does clearly better than another yet, so they count for little."
    return Moves(sentence, risen, listing((before <= top) & (now > top), before))


def why_moved(
    screen: Steered, source: np.ndarray, target: np.ndarray, up: np.ndarray, by: str = PRODUCT
) -> list[str]:
    """For each pair, the part of the belief that did most to move it up, or else down, or ""."""
    belief, labels = screen.belief(by), screen.findings.nodes.labels
    traits = traits_of(screen.original).of(source, target)
    by_traits = belief.of_traits(traits)
    likings = belief.of_liking(source, target), belief.of_liking(target, source)
    parts = np.stack([belief.own[source], belief.own[target], *likings, *by_traits])
    parts *= np.where(up, 1, -1)
    positive, pairs = screen.outcomes.by_node(len(labels))

    def reason(row: int, part: int) -> str:
        if parts[part, row] < 0.05:
            return ""
        if part >= 4:
            more = traits[part - 4, row] > belief.span[1, part - 4]
            kind = TRAITS[part - 4][0 if more else 1]
            return f"Your results speak {'for' if up[row] else 'against'} pairs {kind}."
        node, other = (source[row], target[row])[:: -1 if part % 2 else 1]
        if part >= 2 and (like := _likest(screen, node, other, up[row])) is not None:
            call = "positive" if up[row] else "negative"
            alike = f"whose known partners are like {labels[other]}'s"
            return f"{labels[node]} was {call} with {labels[like]}, {alike}."
        if pairs[node] == 1:
            call = "positive" if positive[node] else "negative"
            return f"{labels[node]} was {call} in its one tested pair."
        return f"{labels[node]} was positive in {positive[node]:,} of {pairs[node]:,} tested pairs."

    return [reason(row, part) for row, part in enumerate(parts.argmax(axis=0).tolist())]


def _likest(screen: Steered, node: int, other: int, positive: bool) -> int | None:
    """Of the node's partners with such a result, the one that is most like the other."""
    outcomes, profiles = screen.outcomes, screen.belief().profiles
    own = outcomes[
        (outcomes.positive == positive) & ((outcomes.source == node) | (outcomes.target == node))
    ]
    partners = own.source + own.target - node
    partners = partners[(partners < len(profiles)) & (partners != other)]
    likeness = profiles[partners] @ profiles[other]
    return int(partners[likeness.argmax()]) if len(partners) and likeness.max() > 0.3 else None


def _places(pairs: Ranked) -> np.ndarray:
    places = np.empty(len(pairs), int)
    places[pairs.order()] = np.arange(1, len(pairs) + 1)
    return places
