"""The scorecard in sections, for the page, the report and the command line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from psnl.queries.trust import record
from psnl.queries.trust.outlook import NOT_THE_LAB, Standard
from psnl.screening.rankings import PRODUCT
from psnl.wording import counted, percent

if TYPE_CHECKING:
    from psnl.screening.scorecard import Replay, Scorecard
    from psnl.screening.screen import Screen

HIDDEN = "Putting hidden edges back"
FEW = f"{HIDDEN}, for nodes with few partners"


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    caption: str
    table: pd.DataFrame | None = None  # a column of titles, then text, counts or shares


def sections(screen: Screen) -> list[Section]:
    """What was recorded later comes first, since only that says what a lab may find."""
    if (card := screen.scorecard) is None:
        return []
    found = [_replayed(card, card.replay)] if card.replay else []
    if Standard(screen, PRODUCT).basis == "releases":
        found.append(_public(Standard(screen, PRODUCT).key))
    if Standard(screen, PRODUCT).has_record:
        found.append(_kinds())
    caption = " ".join(_small_print(card, screen.network.weighted))
    found.append(Section(HIDDEN, caption, card.table()))
    if card.low_degree_hidden:
        caption = (
            f"Only pairs with an end of at most {counted(card.low_degree_limit, 'edge')}, of which "
            f"{card.low_degree_hidden:,} were hidden. Hubs flatter every method."
        )
        found.append(Section(FEW, caption, card.table(low_degree=True)))
    if card.contributions:
        found.append(_sources(card))
    if (test := card.newcomers) is not None:
        caption = (
            f"{test.nodes:,} nodes were hidden with all their edges, and ranked by outside "
            f"evidence alone. {percent(test.precision)} of their first {test.depth} candidates "
            f"were right, against {percent(test.hubs)} for listing hubs."
        )
        found.append(Section("Nodes without an edge", caption))
    return found


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.3f}" if value == value else "–"
        return f"{value:,}" if isinstance(value, int) else str(value)

    return table.astype(object).map(cell)


def _replayed(card: Scorecard, replay: Replay) -> Section:
    caption = (
        f"psnl repeated the job on {replay.past} ({replay.past_edges:,} edges), without outside "
        f"evidence. {replay.later_edges:,} edges were added between those nodes. {NOT_THE_LAB}"
    )
    return Section("Recorded later, in your network's own past", caption, card.replay_table)


def _public(by: str) -> Section:
    rows = [
        [
            each["title"],
            each["edges"],
            *(
                f"{each['found'][by][at]:,} ({record.best_rule(each, depth):,})"
                for at, depth in enumerate(record.DEPTHS)
            ),
        ]
        for each in record.networks()
    ]
    caption = (
        "psnl was trained on an older release of each, without outside evidence. These many of "
        "its candidates were in the later one; the best simple rule's are in brackets. The ranking "
        f"was developed on these networks, so yours may do worse. {NOT_THE_LAB}"
    )
    names = ["Network", "Edges", *(f"Of the first {depth:,}" for depth in record.DEPTHS)]
    table = pd.DataFrame(rows, columns=names)
    return Section("Recorded later, on public protein networks", caption, table)


def _kinds() -> Section:
    def cell(pairs: int, found: int) -> str:
        share = f" ({percent(found / pairs)})" if pairs >= record.FEWEST_OF_A_KIND else ""
        return f"{found:,} of {pairs:,}{share}"

    rows = [
        [each["title"], *(cell(**each["kinds"][kind]) for kind in (*record.KINDS, "all"))]
        for each in record.networks()
    ]
    caption = (
        f"Of the first {record.KIND_DEPTH:,} candidates on each public network, these many were in "
        "the later release. A release may record two members of a complex that never touch."
    )
    names = ["Network", "Likely paralogs", "Inside one large complex", "All candidates"]
    return Section("Recorded later, by kind of pair", caption, pd.DataFrame(rows, columns=names))


def _sources(card: Scorecard) -> Section:
    caption = (
        "R-precision on the hidden edges, and what each source adds to all the others. A source "
        "that did not help in training is not used. Terms and further networks may already know "
        "a hidden edge, so they add less for new ones."
    )
    return Section("What each source added", caption, card.sources_table)


def _small_print(card: Scorecard, weighted: bool) -> list[str]:
    notes = [
        "This compares methods, and is not what a lab will find: edges that are hidden at random "
        "are far easier to find than new ones.",
        f"{card.hidden:,} known edges were hidden from every ranking, which then ranked all absent "
        f"pairs; {card.shortlist_recall:.0%} of them were among the pairs that psnl scores ahead.",
        "R-precision is the share of hidden edges among as many top pairs as were hidden; "
        f"chance gives {percent(card.chance)}.",
    ]
    if weighted and card.weight_rmse is not None:
        notes.append(
            f"The hidden edges' estimated weights were off by {card.weight_rmse:.4g} (RMSE)."
        )
    return notes + card.notes
