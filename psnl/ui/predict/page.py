"""The Predict page: one sentence on the query, and a tab for each thing to do with it."""

from __future__ import annotations

import streamlit as st

from psnl.errors import PsnlError
from psnl.queries.candidates import Candidates
from psnl.runs.run import Run
from psnl.ui import faults, text
from psnl.ui.lab import predict as lab
from psnl.ui.predict import checks, files, query, rows, shortlist
from psnl.ui.predict.address import Address
from psnl.wording import counted

_TABS = {
    "": "Candidates",
    "scorecard": "Scorecard",
    "second": "Second network",
    "surprising": "Surprising edges",
    "shortlist": "Shortlist",
    "export": "Export",
}


def draw(run: Run) -> None:
    address, lead = Address(run), st.container(key="lead", gap="xsmall")
    tabs = st.tabs(list(_TABS.values()), **address.bind_choice("tab", _TABS))
    with tabs[0]:  # whichever tab is open, since the others are about this query too
        asked, found = query.ask(address), None
        with st.container(), faults.guard():
            found = query.answer(run, asked.question) if asked.question else None
    question = asked.question if found else None
    with lead:
        _lead(found, asked.waiting or "This query cannot be answered as it stands.")
        lab.above(run, found, question.options if question else {})
    views = (
        lambda: rows.draw(run, found, question.key, asked.bar) if question and found else None,
        lambda: checks.scorecard(run),
        lambda: checks.second_network(address, question),
        lambda: checks.surprising(run),
        lambda: shortlist.draw(run),
        lambda: _exports(address, question, found),
    )
    for tab, view in zip(tabs, views, strict=True):
        if tab.open:
            with tab:
                view()


def _lead(found: Candidates | None, otherwise: str) -> None:
    """What the rows are, and what to expect of them."""
    place = st.container(key="verdict")
    if found is None:
        place.markdown(otherwise)
        return
    outlook = found.outlook
    sentence, figure = text.escape(outlook.sentence), text.escape(outlook.figure)
    before, stressed, after = sentence.rpartition("\\; ")
    place.markdown(
        before + stressed + (after.replace(figure, f"**{figure}**", 1) if figure else after)
    )
    if outlook.details:
        label = "More about this" + " figure" * (outlook.figure != "unmeasured")
        with st.popover(label, type="tertiary"), st.container(width=560):
            st.markdown("\n\n".join(map(faults.worded, outlook.details)))
    for warning in outlook.warnings:
        faults.warn(warning)


def _exports(address: Address, question: query.Question | None, found: Candidates | None) -> None:
    run = address.run
    if found is None:
        st.info("Finish the query on the Candidates tab to export its rows.")
    else:
        files.of_query(run, found)
    left, right = st.columns(2)
    picks = shortlist.of(run).read()
    with (
        left,
        st.card("Shortlist", caption=f"{counted(len(picks), 'pair')}, with reasons and notes."),
    ):
        if picks:
            with st.container(horizontal=True):
                shortlist.downloads(run, "Shortlist workbook", "Printable page")
        else:
            st.caption("Star rows on the Candidates tab to fill it.")
    with right, st.card("Second network", caption="The candidates that it could confirm, marked."):
        try:
            files.of_check(run, checks.checked(address, question))
        except PsnlError as error:
            st.caption(faults.worded(error.message))
