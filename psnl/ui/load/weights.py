"""The weights of a network, with the cutoff."""

from __future__ import annotations

from typing import Any

import numpy as np
import streamlit as st

from psnl.plots import network as plots
from psnl.runs.loading.recipe import Entry
from psnl.ui import charts
from psnl.ui.load import choices, draft


def draw(weights: dict[str, Any], main: Entry | None) -> None:
    """`weights` are the bins from before the cutoff. Without the main file, nothing can change."""
    cutoff = main.choices.get("min_weight") if main else None
    starts = weights.get("starts", [])
    caption = "Edges below the cutoff are not trained on, and may come back as candidates."
    if main is None:
        caption = "This network was stored without its files. Load them again to set a cutoff."
    if len(starts) == 1:
        caption = "All are the same."
    with st.card("Weights", caption=caption, height="stretch"):
        if starts:
            bins = plots.Histogram(np.array(starts), np.array(weights["counts"]))
            charts.show(plots.weight_chart(bins, cutoff), key="load-bins", tools=False)
        if main is None:
            return
        if len(starts) > 1:
            _slider(main, starts, cutoff)
        with st.container(horizontal=True, gap="medium"):
            if len(starts) > 1 or cutoff is not None:
                choices.cutoff_box(main, "Exact cutoff")
            choices.channels(main)


def _slider(main: Entry, starts: list[float], cutoff: float | None) -> None:
    key = f"load-{main.id}-slider"

    def changed() -> None:
        value = st.session_state[key]
        draft.chooser(main)("min_weight", value if value > starts[0] else None)

    st.session_state[key] = max(start for start in starts if start <= max(cutoff or 0, starts[0]))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("Cutoff", width=56)  # about as wide as the chart's axis above it
        st.select_slider(
            "Cutoff",
            starts,
            format_func="{:.10g}".format,
            key=key,
            on_change=changed,
            label_visibility="collapsed",
        )
