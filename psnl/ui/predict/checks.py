"""How far the Predict page's list can be trusted: hidden edges, a second network, odd edges."""

from __future__ import annotations

from typing import Any

import pandas as pd
import streamlit as st

from psnl.errors import PsnlError
from psnl.exports.candidates import table_csv
from psnl.exports.scorecard import FEW, HIDDEN, as_text, sections
from psnl.plots.screening import precision_curves
from psnl.queries import candidates, names
from psnl.queries.candidates import Candidates
from psnl.runs.run import Run
from psnl.screening.scorecard import ranking_titles
from psnl.ui import charts, faults, session, text
from psnl.ui.predict import evidence, files, rows, uploads
from psnl.ui.predict.address import Address
from psnl.ui.predict.query import Question, answer

CHECKED_ROWS, SURPRISING_ROWS = 1000, 200


def scorecard(run: Run) -> None:
    if (card := run.screen.scorecard) is None:
        st.markdown("There is no scorecard until the run has learnt its ranker.")
        return
    titles = ranking_titles(card.method)
    curves = {HIDDEN: (card.overall, card.chance), FEW: (card.low_degree, card.low_degree_chance)}
    for section in sections(run.screen):
        with st.expander(section.title) if section.title == FEW else st.card(section.title):
            st.caption(text.escape(section.caption))
            if section.title in curves:
                chart = precision_curves(*curves[section.title], titles, beside=True)
                charts.show(chart, key="precision" + "-few" * (section.title == FEW))
            if section.table is not None:
                _figures(section.table)


def _figures(table: pd.DataFrame) -> None:
    """The best of each column of shares is in bold."""
    cells = as_text(table).map(text.escape)
    for name, column in table.select_dtypes(float).items():
        best = (cells[name] == text.escape(f"{column.max():.3f}")) & (column.max() > 0)
        cells.loc[best, name] = "**" + cells.loc[best, name] + "**"
    st.table(cells, border="horizontal", hide_index=True)


def checked(address: Address, question: Question | None) -> Candidates:
    """The query's rows that the second network could confirm, or a PsnlError that says why not."""
    return answer(address.run, _against(address, question))


def _against(address: Address, question: Question | None) -> Question:
    if (second := uploads.read(address, uploads.SECOND)) is None or second.fault:
        raise PsnlError("Add one on the Second network tab.")
    if question is None:
        raise PsnlError("There is nothing to check yet. Finish the query on the Candidates tab.")
    if question.options.get("by") == "partner":
        raise PsnlError(
            "A second network checks pairs, and the query lists partners. Choose “Against all” or "
            "“Within the list” on the Candidates tab."
        )
    rows = {} if {"nodes", "pairs"} & question.options.keys() else {"top": CHECKED_ROWS}
    return Question(rows | question.options | {"against": second.content}, second.key)


def second_network(address: Address, question: Question | None) -> None:
    if (second := uploads.show(address, uploads.SECOND)) is None:
        label = "A second network, such as a later release or an experiment's edges"
        uploads.offer(address, uploads.SECOND, label)
        st.caption(
            "Another file shows which candidates are confirmed independently, and how the simple "
            "rules fare. It checks the query on the Candidates tab."
        )
    if second is None or second.fault:
        return
    try:
        question = _against(address, question)
    except PsnlError as error:
        st.info(faults.worded(error.message))
        return
    found = answer(address.run, question)
    check = found.confirmation
    assert check is not None
    st.markdown(f"**{text.escape(check.sentence)}**")
    st.caption(text.escape(f"{check.overlap.sentence} Query: {found.description}."))
    if not len(found.rows):
        return
    left, right = st.columns([7, 5])
    with left, st.card("Confirmed, against depth"):
        chart = precision_curves(check.curves, check.chance, check.titles, "Share confirmed")
        charts.show(chart, key="confirmed")
    with right, st.card("Share confirmed"):
        _figures(check.table.iloc[:, [0, *range(1, len(check.table.columns))[-2:]]])
        label = "Download with a confirmed column"
        files.button(label, "checked.csv", lambda: table_csv(found.table))
    rows.browse(address.run, found, f"{address.run.id}-{question.key}")


def surprising(run: Run) -> None:
    table = _surprising(session.run_key(run), run.screen)
    words, button = st.columns([4, 1], vertical_alignment="center")
    words.markdown(
        "Known edges that a model which had not seen them finds least plausible. "
        "Each may be an error in the file, or a real link between far parts of the network."
    )
    with button.container(horizontal_alignment="right"):
        files.button("Download CSV", "surprising.csv", lambda: table_csv(table))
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
        source, target = (names.one(run.network, line[end]) for end in ("source", "target"))
        evidence.show(run.screen, source, target, None, "surprising")


@st.cache_resource(max_entries=20, show_spinner="Finding the least plausible edges")
def _surprising(run_key: str, _screen: Any) -> pd.DataFrame:
    return candidates.surprising(_screen, SURPRISING_ROWS)
