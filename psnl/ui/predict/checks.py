"""How far the Predict page's list can be trusted: hidden edges, a second network, odd edges."""

from __future__ import annotations

import re
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from psnl.exports.candidates import table_csv
from psnl.exports.scorecard import as_text, sections
from psnl.network import Network
from psnl.plots.screening import precision_curves
from psnl.queries import candidates
from psnl.queries.candidates import Candidates
from psnl.queries.trust.bands import MIN_CHECKS
from psnl.queries.trust.confirmation import read_second
from psnl.runs.run import Run
from psnl.ui import charts, session, text
from psnl.ui.predict import evidence as predict_evidence
from psnl.ui.predict import rows
from psnl.ui.predict.query import Question, read_upload

CHECKED_ROWS, SURPRISING_ROWS = 1000, 200
_UNTESTED = (
    "This run has no tested ranker, so the list is ranked by a simple rule, weighted resource "
    "allocation, and has no measured hit rate."
)


def verdict(run: Run) -> None:
    """The one sentence on top."""
    card = run.screen.scorecard
    if card is None:
        st.warning(_UNTESTED, icon=":material/help:")
    elif card.hidden < MIN_CHECKS or card.at_chance:
        st.warning(text.escape(card.sentence), icon=":material/warning:")
    else:
        st.container(key="verdict").markdown(
            re.sub(r"[\d\\.]+\\%", r"**\g<0>**", text.escape(card.sentence), count=1)
        )


def scorecard(run: Run) -> None:
    if run.screen.scorecard is None:
        st.markdown("There is no scorecard until the run has learnt its ranker.")
        return
    for section in sections(run.screen):
        with st.card(section.title, caption=text.escape(section.caption)):
            if section.table is not None:
                st.table(as_text(section.table).map(text.escape), hide_index=True)


def _shares(table: pd.DataFrame) -> None:
    def cells(column: pd.Series) -> list[str]:
        best = f"{column.max():.3f}"
        shown = [f"{value:.3f}" if value == value else "–" for value in column]
        return [f"**{each}**" if each == best and column.max() > 0 else each for each in shown]

    rest = table.columns[1:]
    st.table(
        table.assign(**{name: cells(table[name]) for name in rest}),
        border="horizontal",
        hide_index=True,
    )


def second_file(run: Run) -> UploadedFile | None:
    return st.file_uploader(
        "A second network, such as a later release or an experiment's edges",
        key=f"predict-second-{run.id}",
    )


def second_network(run: Run, question: Question | None, upload: UploadedFile | None) -> None:
    if upload is None:
        st.caption(
            "Hidden edges come from the same source as the rest, so finding them is the easier "
            "test. Another file shows which candidates are confirmed independently, and how the "
            "simple rules fare. It checks the query on the Candidates tab."
        )
        return
    if question is None or question.options.get("by") == "partner":
        question = Question()
    if not {"nodes", "pairs"} & question.options.keys():
        question = Question({"top": CHECKED_ROWS} | question.options)
    other, key = read_upload(upload, read_second), f"{question.key}-{upload.file_id}"
    found = _checked(session.run_key(run), key, run.screen, question, other)
    check = found.confirmation
    assert check is not None
    st.markdown(f"**{text.escape(check.sentence)}**")
    st.caption(text.escape(f"{check.overlap.sentence} Query: {found.description}."))
    if found.table.empty:
        return
    left, right = st.columns([7, 5])
    with left, st.card("Confirmed, against depth"):
        chart = precision_curves(check.curves, check.chance, check.titles, "Share confirmed")
        charts.show(chart, key="confirmed")
    with right, st.card("Share confirmed"):
        _shares(check.table.iloc[:, [0, *range(1, len(check.table.columns))[-2:]]])
        _download("Download with a confirmed column", found.table, "checked.csv")
    rows.browse(run, found, f"{run.id}-{key}")


@st.cache_resource(max_entries=10, ttl="20m", show_spinner="Checking every ranking against it")
def _checked(
    run_key: str, key: str, _screen: Any, _question: Question, _other: Network
) -> Candidates:
    return candidates.screen(_screen, against=_other, **_question.options)


def surprising(run: Run) -> None:
    table = _surprising(session.run_key(run), run.screen)
    words, button = st.columns([4, 1], vertical_alignment="center")
    words.markdown(
        "Known edges that a model which had not seen them finds least plausible. "
        "Each may be an error in the file, or a real link between far parts of the network."
    )
    with button.container(horizontal_alignment="right"):
        _download("Download CSV", table, "surprising.csv")
    if table.empty:
        return
    config = st.column_config
    columns = {
        "rank": config.NumberColumn("#", width=46),
        "source_name": config.TextColumn("Node"),
        "target_name": config.TextColumn("Partner"),
        "file_weight": config.NumberColumn("Weight", format="%g", help="In the file."),
        "shared_partners": config.NumberColumn("Shared", help="Partners that both nodes have."),
        "source_degree": config.NumberColumn("Node's edges"),
        "target_degree": config.NumberColumn("Partner's edges"),
    }
    if not run.network.weighted:
        del columns["file_weight"]
    left, right = st.columns([7, 5])
    with left:
        line = table.iloc[rows.choose_row(table[list(columns)], columns, f"odd-{run.id}")]
    with right, st.card(text.escape(f"{line['source_name']} – {line['target_name']}")):
        evidence = candidates.explain(run.screen, line["source"], line["target"])
        predict_evidence.show(evidence, None, "surprising")


@st.cache_resource(max_entries=20, show_spinner="Finding the least plausible edges")
def _surprising(run_key: str, _screen: Any) -> pd.DataFrame:
    return candidates.surprising(_screen, SURPRISING_ROWS)


def _download(label: str, table: pd.DataFrame, name: str) -> None:
    icon = ":material/download:"
    st.download_button(
        label, lambda: table_csv(table), name, "text/csv", icon=icon, on_click="ignore"
    )
