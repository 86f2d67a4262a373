"""The pictures and reasons beside the Predict page's tables."""

from __future__ import annotations

import numpy as np
import streamlit as st

from psnl import wording
from psnl.plots.evidence import (
    CANDIDATES_DRAWN,
    evidence_picture,
    neighbourhood_picture,
    partner_picture,
)
from psnl.queries.candidates import Candidates
from psnl.queries.evidence import Evidence, brief, explain
from psnl.queries.table import ABSENT, BELOW_CUTOFF
from psnl.runs.run import Run
from psnl.ui import charts, text

PICTURE_HEIGHT = 300


def show(evidence: Evidence, weight: float | None, key: str) -> None:
    """One pair's picture, and the same in words. Without a weight, the pair is a known edge."""
    charts.show(evidence_picture(evidence, weight, PICTURE_HEIGHT), key=f"why-{key}", tools=False)
    link = f" [Open in STRING]({evidence.string_url})" if evidence.string_url else ""
    st.markdown(text.escape(evidence.reason) + link)
    network = evidence.network
    lines = [
        f"**{text.escape(network.nodes.labels[node])}**: {text.escape(brief(network, node))}"
        for node in (evidence.source, evidence.target)
        if brief(network, node)
    ]
    if evidence.factors:
        factors = "; ".join(str(factor) for factor in evidence.factors[:2])
        lines.append(f"**Shared in PSNL**: {text.escape(factors)}")
    if lines:
        st.caption("  \n".join(lines))


def around(run: Run, found: Candidates, centre: int, key: str) -> None:
    rows = found.rows[:CANDIDATES_DRAWN]
    if found.query.kind != "node":
        rows = run.screen.of_nodes(np.array([centre]), CANDIDATES_DRAWN, by=found.query.ranking)
    weights = run.screen.weight(rows.source, rows.target)
    picture = neighbourhood_picture(run.network, centre, rows.target, weights, 450)
    charts.show(picture, key=f"around-{key}", tools=False)
    st.caption(
        f"Its first candidates, and the most telling of its "
        f"{wording.counted(run.network.degree[centre], 'known partner')}."
    )


def why(run: Run, found: Candidates, row: int, key: str) -> None:
    line = found.table.iloc[row]
    if found.partners is None:
        ends = found.rows.source[row], found.rows.target[row]
        show(explain(run.network, *ends, run.model.embedding_), line["weight"], key)
    else:
        predicted = found.partners.predicted
        weights = run.screen.weight(predicted.source, predicted.target)
        picture = partner_picture(found, row, weights, PICTURE_HEIGHT)
        charts.show(picture, key=f"why-{key}", tools=False)
        st.markdown(text.escape(found.partner_reason(row)))
    small_print = []
    if line["checks"]:
        small_print.append(f"Its hit rate rests on {line['checks']:,} checks.")
    if line["status"] == ABSENT and found.partners is None:
        small_print.append("It is absent from the file.")
    if line["status"] == BELOW_CUTOFF and found.partners is None:
        small_print.append(f"It is in the file, below your cutoff, at {line['file_weight']:g}.")
    if small_print:
        st.caption(" ".join(small_print))
