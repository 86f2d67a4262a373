"""The nodes that are selected on the map. They are in the address, so they outlast the figure."""

from __future__ import annotations

from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from psnl.plots import maps
from psnl.runs.run import Run
from psnl.ui import addresses, charts, faults, text
from psnl.ui.embeddings.factors import download, node_table
from psnl.ui.explore import columns, enrichment, links
from psnl.ui.explore.views.view import nodes_in

_MAP, _DRAWN, _BUILT = "map", "lasso-drawn", "lasso-built"


def draw(run: Run, look: tuple[Any, ...], figure: go.Figure) -> np.ndarray:
    """Show the map, and give the selected nodes. `look` differs whenever the figure does.

    A changed figure is a new widget, without the old one's loop and zoom. So a selection is built
    into the figure only if that has changed anyway, or if the selection was not drawn on it.
    """
    chosen, state = st.query_params.get("nodes", ""), st.session_state
    picked = np.empty(0, int)
    with faults.guard():
        picked = np.array(nodes_in(run.network.nodes, chosen), int)
    built_for, built, serial = state.get(_BUILT, (None, picked, 0))
    if built_for != look or state.get(_DRAWN) != chosen or _MAP not in state:
        built, serial = picked, serial + 1
    state[_BUILT], state[_DRAWN] = (look, built, serial), chosen

    @faults.guard()
    def keep() -> None:
        points = state[_MAP].selection.points
        nodes = sorted({point["customdata"] for point in points if "customdata" in point})
        state[_DRAWN] = addresses.encode(run.network.nodes, nodes)
        st.query_params.update(nodes=state[_DRAWN]) if nodes else _clear()

    figure = maps.with_selection(figure, built).update_layout(meta=serial)
    charts.show(figure, key=_MAP, on_select=keep, alt="A map of the nodes")
    return picked


def table(run: Run, picked: np.ndarray) -> None:
    """It stands beside the map, where it is seen without scrolling."""
    with st.card(f"{len(picked):,} selected nodes", key="selection") as card:
        terms = enrichment.leading(str(run.folder.cache), run.network, picked)
        if terms is not None and len(terms):
            st.markdown(f"Leading term: **{text.escape(terms['name'].iloc[0])}**. More below.")
        links.to_nodes(run.network, picked, "See them in Explore")
        rows = node_table(run, picked, columns.of(run.folder, run.network)[1])
        st.dataframe(rows, hide_index=True, placeholder="–", height=300, row_height=30)
        download("Download", run, picked, "selected-nodes.csv")
        with card.header_extras:
            st.button("Clear", type="tertiary", on_click=_clear)


def _clear() -> None:
    st.query_params.pop("nodes", None)
