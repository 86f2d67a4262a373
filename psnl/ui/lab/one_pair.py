"""Enter one result: beside a pair on Predict, or with both names on the Lab page."""

from __future__ import annotations

from typing import Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.runs.run import Run
from psnl.ui import faults
from psnl.ui.lab import common

_CALLS = {"positive": "add_circle", "negative": "do_not_disturb_on", "unclear": "help"}


def turn() -> int:
    """How many results this session has entered."""
    return st.session_state.setdefault("lab-entered", 0)


def form(run: Run, pair: tuple[str, str] | None = None) -> None:
    """`pair` holds two ids. Without it, the form asks for the names."""
    key = f"lab-one-{pair}-{turn()}"

    @faults.guard()
    def record(call: str) -> None:
        def said(name: str) -> str:
            return str(st.session_state[f"{key}-{name}"] or "").strip()

        ends = pair or (said("source"), said("target"))
        if not all(ends):
            raise PsnlError("A result needs two proteins. Type both names.")
        facts: dict[str, Any] = {name: said(name) for name in ("assay", "date", "note")}
        facts["score"] = st.session_state[f"{key}-score"]
        common.tell_receipt(run, common.lab_of(run).add(*ends, call, **facts))
        st.session_state["lab-assay"] = facts["assay"]
        st.session_state["lab-entered"] += 1

    with st.form(key, border=False, enter_to_submit=False):
        if pair is None:
            with st.container(horizontal=True):
                st.text_input("Protein", key=f"{key}-source", placeholder="The bait, if any")
                st.text_input("Partner", key=f"{key}-target")
        with st.container(horizontal=True):
            st.text_input("Assay", st.session_state.get("lab-assay", ""), key=f"{key}-assay")
            st.date_input("Date", None, key=f"{key}-date", format="YYYY-MM-DD")
            st.number_input("Score", value=None, format="%g", key=f"{key}-score")
        st.text_input("Note on the result", key=f"{key}-note")
        with st.container(horizontal=True):
            for call, icon in _CALLS.items():
                st.form_submit_button(
                    call.capitalize(), icon=f":material/{icon}:", on_click=record, args=(call,)
                )
