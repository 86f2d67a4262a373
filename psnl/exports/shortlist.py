"""The user's shortlist, written for someone who has not seen the dashboard."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from psnl.errors import PsnlError
from psnl.exports.candidates import WEIGHT_MEANS, rounded
from psnl.exports.document import Markup, document, facts, table, tag
from psnl.lookup import finder_for
from psnl.queries import reasons
from psnl.queries.newcomers import everyone
from psnl.queries.table import ABSENT, KNOWN, estimated_weights, file_status
from psnl.queries.trust.outlook import of_whole_list
from psnl.runs.shortlist import Pick
from psnl.screening.rankings import Ranked
from psnl.wording import counted, in_figures, in_words

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

PRINTED_PARTNERS = 30
_DETAILS = {
    reasons.TERMS: "shared_terms",
    reasons.LOOK_ALIKES: "look_alikes",
    reasons.SUPPORT: "supporting_edges",
}
_TEXTS = ["flags", *_DETAILS.values(), "source_description", "target_description"]
_COLUMNS = [
    *("source", "target", "source_name", "target_name", "note", "reason", "shared_partner_names"),
    *(*_TEXTS, "weight", "status", "file_weight", "rank", "query", "string_url"),
]
_MEANINGS = [("Weight, if it exists", WEIGHT_MEANS)]


def shortlist_table(screen: Screen, picks: Sequence[Pick], named: int = 2_000) -> pd.DataFrame:
    """A row for each pick, with so many `named` partners. Its rank is that in its own query."""
    network = everyone(screen)
    source, target = (
        finder_for(network.nodes).indices([getattr(p, end) for p in picks])
        for end in ("source", "target")
    )
    found = (source >= 0) & (target >= 0) & (source != target)
    rows = Ranked(source[found], target[found], np.zeros(found.sum(), np.float32))
    columns = {"weight": estimated_weights(screen, rows)} | file_status(network, rows)
    now = pd.DataFrame(columns, np.flatnonzero(found))
    now.loc[now["status"] == KNOWN, "weight"] = np.nan
    lines = [
        vars(pick) | (_told(screen, pick, int(a), int(b), named) if there else _gone(pick))
        for pick, a, b, there in zip(picks, source, target, found, strict=True)
    ]
    whole = pd.DataFrame(lines, columns=[name for name in _COLUMNS if name not in now]).join(now)
    empty = dict.fromkeys([*_TEXTS, "status", "shared_partner_names", "string_url"], "")
    return whole[_COLUMNS].astype({"rank": "Int64"} | dict.fromkeys(empty, "str")).fillna(empty)


def _gone(pick: Pick) -> dict[str, Any]:
    """The folder was trained again, on another network."""
    reason = "One of these nodes is no longer in the run's network."
    return {"source_name": pick.source, "target_name": pick.target, "reason": reason}


def _told(screen: Screen, pick: Pick, source: int, target: int, named: int) -> dict[str, Any]:
    evidence = reasons.reasons_for(screen, source, target)
    nodes, details = evidence.network.nodes, dict(evidence.details)
    line = {column: details.pop(title, "") for title, column in _DETAILS.items()}
    for end, node in (("source", source), ("target", target)):
        line[f"{end}_name"] = nodes.labels[node]
        line[f"{end}_description"] = "" if nodes.descriptions is None else nodes.descriptions[node]
    return line | {
        "flags": " ".join(f"{title}: {text}" for title, text in details.items()),
        "reason": pick.reason if pick.reason and evidence.known_weight is None else evidence.reason,
        "shared_partner_names": in_words(evidence.partner_names, named),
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
    rows = list(shortlist_table(screen, picks, PRINTED_PARTNERS).itertuples())
    header = ["Candidate", "Why", "Shared partners", "Note"]
    body = [
        tag("p", counted(len(picks), "candidate edge"), kind="quiet"),
        facts(_background(screen)),
    ]
    for number, group in enumerate(groups := _by_query(picks).values(), 1):
        body += [
            tag("h2", f"Query {number}" if len(groups) > 1 else "Query"),
            facts(_query_facts(picks[group[0]])),
            table(header, (_cells(screen, rows[at]) for at in group)),
        ]
    if screen.network.weighted:
        body += [tag("h2", "How to read this"), facts(_MEANINGS)]
    return document(f"Shortlist for {screen.network.name}", *body)


def _by_query(picks: Sequence[Pick]) -> dict[object, list[int]]:
    if not picks:
        raise PsnlError(
            "The shortlist is empty. Star rows on the Predict page, or use `psnl screen --pick`."
        )
    groups: dict[object, list[int]] = {}
    for at, pick in enumerate(picks):
        groups.setdefault((pick.query, pick.unmatched, pick.aliases), []).append(at)
    return groups


def _background(screen: Screen) -> list[tuple[str, str]]:
    network = screen.network
    size = f"{network.n_nodes:,} nodes and {network.n_edges:,} known edges"
    low, high = network.weight_range
    weights = f"weights from {low:g} to {high:g}" if network.weighted else "no weights"
    expect = f"{of_whole_list(screen)} These pairs were picked by hand, and may do better or worse."
    return [("Network", f"{network.name}: {size}, {weights}"), ("What to expect", expect)]


def _query_facts(pick: Pick) -> list[tuple[str, str]]:
    lines = [("Query", pick.query or "Added by name")]
    lines += [("Unmatched name", each) for each in pick.unmatched]
    return lines + [("Aliases", pick.aliases)] * bool(pick.aliases)


def _cells(screen: Screen, row: Any) -> list[object]:
    def under(*parts: object) -> Markup:
        return tag("div", *parts, kind="quiet")

    about = []
    if (row.source, row.target) != (row.source_name, row.target_name):
        about.append(under(f"{row.source}\n{row.target}"))
    if not pd.isna(row.rank):
        about.append(under(f"Number {row.rank:,} of its query"))
    if row.status not in (ABSENT, ""):
        about.append(under(f"In the file: {row.file_weight:g} ({row.status})"))
    if screen.network.weighted and np.isfinite(row.weight):
        about.append(under(f"Weight, if it exists: {in_figures(row.weight)}"))
    if row.string_url:
        about.append(under(tag("a", "STRING", href=row.string_url, rel="noreferrer")))
    titled = [(row.source_name, row.source_description), (row.target_name, row.target_description)]
    titled += [(title, getattr(row, column)) for title, column in _DETAILS.items()]
    more = [under(tag("strong", f"{title}: "), text) for title, text in titled if text]
    return [
        tag("div", tag("strong", f"{row.source_name} – {row.target_name}"), *about),
        tag("div", f"{row.reason} {row.flags}".strip(), *more),
        row.shared_partner_names or "None",
        row.note,
    ]
