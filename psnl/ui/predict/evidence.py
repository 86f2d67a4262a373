"""The pictures and reasons beside the Predict page's tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import streamlit as st

from psnl.exports.candidates import descriptions
from psnl.plots.evidence import (
    CANDIDATES_DRAWN,
    evidence_picture,
    neighbourhood_picture,
    partner_picture,
)
from psnl.queries.candidates import Candidates
from psnl.queries.evidence import Evidence
from psnl.queries.reasons import NAMED_TERMS, partner_table, reasons_for, shared_terms
from psnl.queries.table import estimated_weights
from psnl.screening.screen import Screen
from psnl.ui import charts, text
from psnl.ui.explore import links
from psnl.wording import counted, shown

PICTURE_HEIGHT = 250


def show(screen: Screen, source: int, target: int, weight: float | None, key: str) -> None:
    """One pair's picture, and all its reasons. Without a weight, the pair is a known edge."""
    evidence = reasons_for(screen, source, target)
    if briefs := [(name, words.split(";")[0]) for name, words in descriptions(evidence)]:
        lines = (f"**{text.escape(name)}**: {text.escape(shown(words))}" for name, words in briefs)
        st.caption("  \n".join(lines))
    charts.show(evidence_picture(evidence, weight, PICTURE_HEIGHT), key=f"why-{key}", tools=False)
    st.markdown(text.escape(evidence.reason))
    _titled(list(evidence.details))
    if briefs:
        with st.expander("Both descriptions in full"):
            _titled(descriptions(evidence), "descriptions")
    if len(evidence.partners):
        with st.expander(f"Every shared partner ({len(evidence.partners):,})"):
            _partners(evidence)
    if len(terms := shared_terms(evidence)) > NAMED_TERMS:
        with st.expander(f"Every shared term ({len(terms):,})"):
            table = dict(zip(("Term", "Nodes with it"), zip(*terms, strict=True), strict=True))
            st.dataframe(table, hide_index=True, height=min(38 + 35 * len(terms), 283))
    with st.container(horizontal=True, vertical_alignment="center"):
        if max(source, target) < screen.network.n_nodes:
            links.to_pair(screen.network, source, target, "See it in Explore")
        if evidence.string_url:
            st.markdown(f"[Open in STRING]({evidence.string_url})", width="content")


def around(found: Candidates, centre: int, key: str) -> None:
    network, rows = found.network, found.rows[:CANDIDATES_DRAWN]
    if network.degree[centre] and found.query.kind != "node":
        rows = found.screen.of_nodes(np.array([centre]), CANDIDATES_DRAWN, by=found.query.ranking)
    elif found.query.kind != "node":
        rows = found.rows[found.rows.source == centre][:CANDIDATES_DRAWN]
    weights = estimated_weights(found.screen, rows)
    picture = neighbourhood_picture(network, centre, rows.target, weights, 420)
    charts.show(picture, key=f"around-{key}", tools=False)
    known = counted(network.degree[centre], "known partner")
    beside = f", beside its {known}" if network.degree[centre] else "; it has no known partner"
    st.caption(f"Its first candidates{beside}. Click a row for its reasons.")
    _described(found, centre)


def why(found: Candidates, row: int, key: str) -> None:
    source, target = int(found.rows.source[row]), int(found.rows.target[row])
    if found.partners is None:
        show(found.screen, source, target, found.unrated["weight"].iloc[row], key)
        return
    weights = estimated_weights(found.screen, found.partners.predicted)
    charts.show(partner_picture(found, row, weights, PICTURE_HEIGHT), key=f"why-{key}", tools=False)
    st.markdown(text.escape(found.partner_reason(row)))
    _described(found, target)


def _described(found: Candidates, node: int) -> None:
    nodes = found.network.nodes
    if nodes.descriptions is not None and nodes.descriptions[node]:
        _titled([(nodes.labels[node], nodes.descriptions[node])])
    if found.network.degree[node]:
        links.to_nodes(found.network, [node], "See its partners in Explore")


def _titled(lines: list[tuple[str, str]], key: str = "reasons") -> None:
    if lines:
        parts = (f"**{text.escape(title)}**: {text.escape(words)}" for title, words in lines)
        st.container(key=key).markdown("\n\n".join(parts))


def _partners(evidence: Evidence) -> None:
    network, config, table = evidence.network, st.column_config, partner_table(evidence)
    columns: dict[str, Any] = {"partner": "Partner", "degree": config.NumberColumn("Its partners")}
    for end, node in (("source", evidence.source), ("target", evidence.target)):
        name = network.nodes.labels[node]
        if network.weighted:
            columns[f"{end}_weight"] = config.NumberColumn(f"Weight to {name}", format="%g")
        columns |= {f"{end}_evidence": f"Evidence, {name}", f"{end}_files": f"Files, {name}"}
    columns = {name: title for name, title in columns.items() if name in table}
    height = min(38 + 35 * len(table), 283)
    st.dataframe(table[list(columns)], hide_index=True, column_config=columns, height=height)
