"""The Predict page's table of candidates, with the evidence for the chosen row beside it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from psnl import wording
from psnl.exports.candidates import WEIGHT_MEANS, table_csv
from psnl.queries.candidates import Candidates
from psnl.queries.table import ABSENT, BELOW_CUTOFF
from psnl.runs.run import Run
from psnl.runs.shortlist import MAX_NOTE, Shortlist
from psnl.ui import faults, session, text
from psnl.ui.predict import evidence
from psnl.ui.predict.query import Question, answer
from psnl.wording import in_figures

TABLE_HEIGHT, MOST_SHOWN = 667, 5_000
WHY, AROUND = "Why", "Neighbourhood"


def draw(run: Run, question: Question | None, beside: DeltaGenerator) -> None:
    if question is None:
        return
    found = answer(run, question)
    beside.download_button(
        "Download CSV",
        lambda: table_csv(found.table),
        "candidates.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )
    account(found)
    if found.table.empty:
        st.info("No missing edge answers this query.", icon=":material/search_off:")
        return
    browse(run, found, f"{run.id}-{question.key}")


def account(found: Candidates) -> None:
    """The measured hit rate, and whatever of the query could not be used."""
    for warning in found.outlook.warnings:
        faults.warn(warning)
    st.markdown(faults.worded(found.outlook.sentence))
    st.caption(faults.worded(" ".join(found.outlook.details)))
    for note in found.notes:
        st.caption(text.escape(note))
    if 0 < len(found.unmatched) <= 4:
        names = " · ".join(text.escape(each) for each in found.unmatched)
        st.markdown(f":orange-badge[Not used] {names}")
    elif found.unmatched:
        title = f"Not used: {wording.counted(len(found.unmatched), 'name')}"
        with st.expander(title, icon=":material/search_off:"):
            st.text("\n".join(map(str, found.unmatched[:MOST_SHOWN])))


def browse(run: Run, found: Candidates, key: str) -> None:
    shortlist = Shortlist(run.folder, session.owner())
    notes = {pick.pair: pick.note for pick in shortlist.read()}
    view = f"predict-picture-{key}"
    left, right = st.columns([7, 5])
    with left:
        frame, columns = _columns(found)
        pairs = [frozenset(found.pair(row)) for row in range(len(frame))]
        frame["kept"] = ["★" if pair in notes else "☆" for pair in pairs]

        def toggle(row: int) -> None:
            if notes.get(pairs[row]):  # one stray click must not cost a note
                st.toast("This pair has a note. Remove it on the Shortlist tab.")
            elif pairs[row] in notes:
                shortlist.remove(*found.pair(row))
            else:
                shortlist.keep(found, [row + 1])

        click = f"predict-click-{key}"
        star = st.column_config.ButtonColumn(
            "Keep",
            width=46,
            pinned=True,
            help="Click a star to put its row on the shortlist.",
            type="tertiary",
            key=click,
            on_click=faults.guard()(lambda: toggle(st.session_state[click].row)),
        )
        row = choose_row(
            frame, {"kept": star} | columns, key, lambda: st.session_state.update({view: WHY})
        )
        if len(frame) < len(found.table):
            st.caption(f"The first {len(frame):,} rows. The download has all {len(found.table):,}.")

    line, kept = found.table.iloc[row], pairs[row] in notes
    name = (
        line["target_name"] if found.partners else f"{line['source_name']} – {line['target_name']}"
    )
    st.session_state.setdefault(view, AROUND if found.query.kind == "node" else WHY)
    around = st.session_state[view] == AROUND
    centre = int((found.rows.target if found.partners else found.rows.source)[row])
    card = right.card(text.escape(f"Around {run.network.nodes.labels[centre]}" if around else name))
    card.header_extras.segmented_control(
        "Picture", [WHY, AROUND], required=True, key=view, label_visibility="collapsed"
    )
    with card:
        if around:
            evidence.around(run, found, centre, key)
            return
        evidence.why(run, found, row, key)
        # The widgets' keys follow what is saved, so they never show another window's past.
        state = f"{key}-{row}-{hash(notes.get(pairs[row]))}"
        note_key = f"predict-note-{state}"

        def annotate() -> None:
            shortlist.keep(found, [row + 1], st.session_state[note_key])

        with st.container(horizontal=True, vertical_alignment="center"):
            tick = faults.guard()(lambda: toggle(row))
            st.checkbox(
                "On the shortlist",
                kept,
                key=f"predict-tick-{state}",
                on_change=tick,
                disabled=bool(notes.get(pairs[row])),
            )
            st.text_input(
                "Note",
                notes.get(pairs[row], ""),
                max_chars=MAX_NOTE,
                placeholder="Add a note",
                label_visibility="collapsed",
                key=note_key,
                on_change=faults.guard()(annotate),
            )


def choose_row(
    frame: pd.DataFrame, columns: dict[str, Any], key: str, then: Callable[[], None] | None = None
) -> int:
    """Draw a table in which a click on any cell chooses its row, and give that row."""
    key = f"predict-table-{key}"

    def follow_cell() -> None:
        if cells := st.session_state[key]["selection"]["cells"]:
            st.session_state[key] = {"selection": {"rows": [cells[0][0]], "cells": []}}
        if then is not None:
            then()

    chosen = st.dataframe(
        frame,
        height=min(TABLE_HEIGHT, 35 * len(frame) + 37),
        hide_index=True,
        column_order=list(columns),
        column_config=columns,
        key=key,
        on_select=follow_cell,
        selection_mode=["single-row-required", "single-cell"],
        placeholder="–",
        alt="Ranked pairs",
    ).selection.rows
    return min(chosen[0], len(frame) - 1) if chosen else 0


def weight_format(largest: float) -> str:
    """About three digits, and the same number of decimals all down a column."""
    if not 1e-3 <= largest < 1e9:
        return "%.2e"
    return f"%.{max(0, 3 - math.ceil(math.log10(largest) + 1e-9))}f"


def _columns(found: Candidates) -> tuple[pd.DataFrame, dict[str, Any]]:
    """What fits at laptop width. The download has the rest."""
    frame, network = found.unrated.head(MOST_SHOWN).copy(), found.network
    config = st.column_config
    columns: dict[str, Any] = {
        "rank": config.NumberColumn("#", width=28 + 6 * len(str(len(frame))))
    }
    if found.partners is not None:
        columns |= {
            "target_name": config.TextColumn("Partner"),
            "known_links": config.NumberColumn("Known", width=56, help="Its edges to the list."),
            "predicted_links": config.NumberColumn(
                "Predicted", width=70, help="Listed nodes that have it among their best candidates."
            ),
            "expected_links": config.NumberColumn(
                "Chance",
                width=60,
                format="%.2f",
                help="Edges to the list that its degree would give.",
            ),
        }
    else:
        if found.query.kind != "node":
            columns["source_name"] = config.TextColumn("Node")
        columns["target_name"] = config.TextColumn("Candidate")
        if network.weighted:
            columns["weight"] = config.NumberColumn(
                "Weight", width=58, format=weight_format(network.scale), help=WEIGHT_MEANS
            )
    if "confirmed" in frame:
        columns["confirmed"] = config.TextColumn("Confirmed", width=76)
        frame["confirmed"] = frame["confirmed"].map({True: "yes", False: ""})
    if found.partners is None:
        columns["shared_partners"] = config.NumberColumn(
            "Shared", width=58, help="Partners that both nodes have."
        )
        if (frame["status"] == BELOW_CUTOFF).any() and "confirmed" not in frame:
            weights = frame["file_weight"].map(in_figures)
            frame["status"] = weights.where(frame["status"] != ABSENT, "absent")
            below = "Absent from the file, or its weight there, which is below your cutoff."
            columns["status"] = config.TextColumn("In file", width=58, help=below)
    return frame[list(columns)], columns
