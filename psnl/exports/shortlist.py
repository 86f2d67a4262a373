"""The user's shortlist, written for someone who has not seen the dashboard."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from psnl.errors import PsnlError
from psnl.exports.candidates import HIT_RATE_MEANS, WEIGHT_MEANS, rounded
from psnl.exports.document import Markup, document, facts, table, tag
from psnl.lookup import finder_for
from psnl.queries.evidence import explain
from psnl.queries.table import ABSENT, file_status
from psnl.runs.shortlist import Pick
from psnl.screening.rankings import Ranked
from psnl.wording import counted, in_figures, in_words, percent

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

NAMED_PARTNERS = 8


def shortlist_table(screen: Screen, picks: Sequence[Pick]) -> pd.DataFrame:
    """A row for each pick. Its rank and hit rate are those of the query that found it."""
    network, finder = screen.network, finder_for(screen.network.nodes)
    source, target = (
        finder.indices([getattr(p, end) for p in picks]) for end in ("source", "target")
    )
    found = (source >= 0) & (target >= 0)
    rows = Ranked(source[found], target[found], np.zeros(found.sum(), np.float32))
    weights = screen.weight(rows.source, rows.target) if len(rows) else np.empty(0)
    now = pd.DataFrame({"weight": weights} | file_status(network, rows), np.flatnonzero(found))
    lines = [_line(screen, *each) for each in zip(picks, source, target, strict=True)]
    whole = pd.DataFrame(lines, columns=[name for name in _COLUMNS if name not in now]).join(now)
    numbers = {"rank": "Int64", "hit_rate": float, "rival_hit_rate": float}
    return whole[_COLUMNS].astype(numbers).fillna({"status": ""})


_COLUMNS = [
    *("source", "target", "source_name", "target_name", "note", "reason", "shared_partner_names"),
    *("weight", "status", "file_weight", "rank", "hit_rate", "checks", "rival_hit_rate", "rival"),
    *("query", "string_url"),
]


def _line(screen: Screen, pick: Pick, source: int, target: int) -> dict[str, Any]:
    line = vars(pick) | {"source_name": pick.source, "target_name": pick.target}
    if min(source, target) < 0:  # the folder was trained again, on another network
        gone = "One of these nodes is no longer in the run's network."
        return line | {"reason": gone, "shared_partner_names": "", "string_url": ""}
    evidence, labels = explain(screen.network, source, target), screen.network.nodes.labels
    return line | {
        "source_name": labels[source],
        "target_name": labels[target],
        "reason": pick.reason or evidence.reason,
        "shared_partner_names": in_words(evidence.partner_names, NAMED_PARTNERS),
        "string_url": evidence.string_url or "",
    }


def shortlist_xlsx(screen: Screen, picks: Sequence[Pick]) -> bytes:
    from psnl.exports.workbook import workbook

    about = _background(screen)
    for group in _by_query(picks).values():
        about += _query_facts(picks[group[0]])
    first = ["source_name", "target_name", "reason", "shared_partner_names", "note"]
    rows = rounded(shortlist_table(screen, picks))
    rows = rows[[*first, *rows.columns.drop(first)]]
    return workbook("Shortlist", rows, [*about, *_MEANINGS])


def shortlist_html(screen: Screen, picks: Sequence[Pick]) -> str:
    """A page to print, with a section for each query."""
    rows = list(shortlist_table(screen, picks).itertuples())
    header = ["Candidate", "Why", "Shared partners", "Estimated weight", "Hit rate", "Note"]
    body = [
        tag("p", counted(len(picks), "candidate edge"), kind="quiet"),
        facts(_background(screen)),
    ]
    for number, group in enumerate(groups := _by_query(picks).values(), 1):
        body += [
            tag("h2", f"Query {number}" if len(groups) > 1 else "Query"),
            facts(_query_facts(picks[group[0]])),
            table(header, (_cells(screen, rows[at]) for at in group), numbers=[3]),
        ]
    body += [tag("h2", "How to read this"), facts(_MEANINGS)]
    return document(f"Shortlist for {screen.network.name}", *body)


_MEANINGS = [("Estimated weight", WEIGHT_MEANS), ("Hit rate", HIT_RATE_MEANS)]


def _by_query(picks: Sequence[Pick]) -> dict[object, list[int]]:
    if not picks:
        raise PsnlError(
            "The shortlist is empty. Star rows on the Predict page, or use `psnl screen --pick`."
        )
    groups: dict[object, list[int]] = {}
    for at, pick in enumerate(picks):
        groups.setdefault((pick.query, pick.unmatched, pick.basis), []).append(at)
    return groups


def _background(screen: Screen) -> list[tuple[str, str]]:
    network, card = screen.network, screen.scorecard
    size = f"{network.n_nodes:,} nodes and {network.n_edges:,} known edges"
    low, high = network.weight_range
    weights = f"weights from {low:g} to {high:g}" if network.weighted else "no weights"
    trust = card.sentence if card else "Untested: the run ended before its ranker was measured."
    return [("Network", f"{network.name}: {size}, {weights}"), ("Whole network's test", trust)]


def _query_facts(pick: Pick) -> list[tuple[str, str]]:
    lines = [("Query", pick.query or "Added by name")]
    lines += [("Unmatched name", each) for each in pick.unmatched]
    return lines + ([("Hit rate", pick.basis)] if pick.basis else [])


def _cells(screen: Screen, row: Any) -> list[object]:
    def under(*parts: object) -> Markup:
        return tag("div", *parts, kind="quiet")

    about = []
    if (row.source, row.target) != (row.source_name, row.target_name):
        about.append(under(f"{row.source}\n{row.target}"))
    if row.status not in (ABSENT, ""):
        about.append(under(f"In the file: {row.file_weight:g} ({row.status})"))
    if row.string_url:
        about.append(under(tag("a", "STRING", href=row.string_url, rel="noreferrer")))
    rate: list[object] = ["Not measured"]
    if np.isfinite(row.hit_rate):
        rival = f"{percent(row.rival_hit_rate)} for {row.rival}"
        rate = [percent(row.hit_rate), under(f"rank {row.rank:,}, {row.checks:,} checks; {rival}")]
    return [
        tag("div", tag("strong", f"{row.source_name} – {row.target_name}"), *about),
        row.reason,
        row.shared_partner_names or "None",
        in_figures(row.weight) if screen.network.weighted else "–",
        tag("div", *rate),
        row.note,
    ]
