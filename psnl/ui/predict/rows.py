"""The Predict page's table of candidates, with the evidence for the chosen row beside it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from psnl.exports.candidates import WEIGHT_MEANS, table_csv
from psnl.queries.candidates import Candidates
from psnl.queries.evidence import brief
from psnl.queries.table import ABSENT, BELOW_CUTOFF, KNOWN, flags_in_words
from psnl.runs.run import Run
from psnl.ui import faults, text
from psnl.ui.explore import links
from psnl.ui.lab import predict as lab
from psnl.ui.predict import evidence, files, shortlist
from psnl.wording import counted, in_figures

TABLE_HEIGHT, MOST_SHOWN, MOST_IN_A_LINE, EXPLORED_ROWS = 667, 5_000, 4, 30
WHY, AROUND = "Why", "Around"


def draw(run: Run, found: Candidates, key: str, beside: DeltaGenerator) -> None:
    with beside:
        files.button("Download CSV", "candidates.csv", lambda: table_csv(found.table))
    with st.container(gap="xsmall"):
        account(found)
    if len(found.rows):
        browse(run, found, f"{run.id}-{key}")


def account(found: Candidates) -> None:
    """What became of the query's names, and whatever else the reader should know."""
    if found.query.filtered:
        st.caption(text.escape(f"{found.description}."))
    for note in found.notes:
        st.caption(faults.worded(note))
    aliases = [f"{alias} is {name}" for alias, name in found.aliases.items()]
    _names(":blue-badge[Found by alias]", aliases)
    _names(":orange-badge[Not used]", list(map(str, found.unmatched)))


def _names(badge: str, lines: list[str]) -> None:
    if len(lines) > MOST_IN_A_LINE:
        with st.expander(f"{badge} {counted(len(lines), 'name')}"):
            st.text("\n".join(lines[:MOST_SHOWN]))
    elif lines:
        st.markdown(f"{badge} {' · '.join(map(text.escape, lines))}")


def browse(run: Run, found: Candidates, key: str) -> None:
    notes = {pick.pair: pick.note for pick in shortlist.of(run).read()}
    view, click = f"predict-picture-{key}", f"predict-click-{key}"
    left, right = st.columns([7, 5])
    frame, columns = _columns(found)
    pairs = [frozenset(found.pair(row)) for row in range(len(frame))]
    starrable = (found.unrated["status"].head(len(frame)) != KNOWN).tolist()
    frame["kept"] = [
        ("★" if pair in notes else "☆") if can else None
        for pair, can in zip(pairs, starrable, strict=True)
    ]

    def explain() -> None:
        st.session_state[view] = WHY

    @faults.guard()
    def toggle() -> None:
        """The row is chosen too, so that the note's box is this pair's."""
        row = st.session_state[click].row
        _select(key, row)
        explain()
        shortlist.star(run, found, row, pairs[row] not in notes)

    with left:
        star = st.column_config.ButtonColumn(
            "Keep",
            width=46,
            pinned=True,
            help="Click a star to put its row on the shortlist.",
            type="tertiary",
            key=click,
            on_click=toggle,
        )
        row = choose_row(frame, {"kept": star} | columns, key, explain)
        _below(found, len(frame))

    labels, ends = found.network.nodes.labels, (found.rows.source[row], found.rows.target[row])
    name = labels[ends[1]] if found.partners else " – ".join(labels[list(ends)])
    st.session_state.setdefault(view, AROUND if found.query.kind == "node" else WHY)
    around, centre = st.session_state[view] == AROUND, int(ends[found.partners is not None])
    card = right.card(text.escape(f"Around {labels[centre]}" if around else name))
    card.header_extras.segmented_control(
        "Picture", [WHY, AROUND], required=True, key=view, label_visibility="collapsed"
    )
    with card:
        if around:
            evidence.around(found, centre, key)
            return
        if starrable[row]:
            shortlist.beside(run, found, row, notes.get(pairs[row]))
            lab.beside(run, found, row, card.header_extras)
        evidence.why(found, row, key)


def _below(found: Candidates, shown: int) -> None:
    if shown < len(found.rows):
        st.caption(f"The first {shown:,} rows. The download has all {len(found.rows):,}.")
    if found.partners is not None and st.toggle("Test how well this list finds its own members"):
        st.markdown(text.escape(found.recovery or "That takes a list of five nodes or more."))
    first = found.rows[:EXPLORED_ROWS]
    nodes = np.unique(np.append(first.source, first.target))
    if len(nodes := nodes[found.network.degree[nodes] > 0]) > 1:
        which = f"the first {len(first)}" if len(first) < len(found.rows) else "these"
        label = f"See the nodes of {which} rows in Explore"
        links.to_nodes(found.screen.network, nodes, label, predicted=True)


def _select(key: str, row: int) -> None:
    st.session_state[f"predict-table-{key}"] = {"selection": {"rows": [row], "cells": []}}


def choose_row(
    frame: pd.DataFrame, columns: dict[str, Any], key: str, then: Callable[[], None] | None = None
) -> int:
    """Draw a table in which a click on any cell chooses its row, and give that row."""
    own = f"predict-table-{key}"

    def follow_cell() -> None:
        if cells := st.session_state[own]["selection"]["cells"]:
            _select(key, cells[0][0])
        if then is not None:
            then()

    chosen = st.dataframe(
        frame,
        height=min(TABLE_HEIGHT, 35 * len(frame) + 37),
        hide_index=True,
        column_order=list(columns),
        column_config=columns,
        key=own,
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
                "Weight if real", width=88, format=weight_format(network.scale), help=WEIGHT_MEANS
            )
    if "tested" in frame:
        columns["tested"] = config.TextColumn("Your lab", width=70)
    if "confirmed" in frame:
        columns["confirmed"] = config.TextColumn("Confirmed", width=76)
        frame["confirmed"] = frame["confirmed"].map({True: "yes", False: ""})
    if found.partners is None:
        columns["shared_partners"] = config.NumberColumn(
            "Shared", width=58, help="Partners that both nodes have."
        )
        if any(flags := flags_in_words(frame, network)):
            frame["flags"] = flags
            means = "Kinds of pairs that you may not want. The filters can hide them."
            columns["flags"] = config.TextColumn(
                "Flags", width=20 + 6 * max(map(len, flags)), help=means
            )
        if (frame["status"] == BELOW_CUTOFF).any() and "confirmed" not in frame:
            weights = frame["file_weight"].map(in_figures)
            frame["status"] = weights.where(frame["status"] != ABSENT, "absent")
            below = "Absent from the file, or its weight there, which is below your cutoff."
            columns["status"] = config.TextColumn("In file", width=58, help=below)
    if network.nodes.descriptions is not None and found.query.kind in ("node", "partners"):
        frame["about"] = [brief(network, node) for node in found.rows.target[: len(frame)]]
        columns["about"] = config.TextColumn("What it is", width=180)
    return frame[list(columns)], columns
