"""What a set of nodes does: its enriched terms, as a dot plot and a table."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from psnl.exports.cells import spreadsheet_csv
from psnl.graph.enrichment import SIGNIFICANT, background_of, enrichment, holders, title_of
from psnl.network import Network
from psnl.plots.enrichment import dot_plot
from psnl.ui import charts, navigation
from psnl.wording import counted

NO_TERMS = (
    "This network has no terms yet. Add an annotation file on the Load page, such as a GO file "
    "(GAF) with its ontology, gene sets (GMT), or a table of nodes and terms."
)
_MOST_ROWS = 200


def leading(key: str, network: Network, nodes: np.ndarray) -> pd.DataFrame | None:
    """The significant terms, best first; None if there are no terms. `key` names the network."""
    if background_of(network) is None:
        return None
    return _leading(key, np.unique(nodes).tobytes(), network, nodes)


def draw(key: str, network: Network, nodes: np.ndarray, title: str) -> None:
    """A card with the title, which is Markdown."""
    table, background = leading(key, network, nodes), background_of(network)
    with st.card(title, key="enrichment") as card:
        if table is None or background is None:
            st.markdown(NO_TERMS)
            navigation.link("Load", "Add terms")
            return
        having = int(background.annotated[nodes].sum())
        against = (
            f"{having:,} of these {counted(len(nodes), 'node')} have terms. They are compared with "
            f"the network's {background.annotated.sum():,} nodes that have terms."
        )
        if table.empty:
            st.markdown(f"No term is enriched, at a false discovery rate of {SIGNIFICANT:.0%}.")
            st.caption(against)
            return
        chart, rows = _drawn(key, np.unique(nodes).tobytes(), network, nodes, table)
        left, right = st.columns([6, 5], gap="medium")
        with left:
            charts.show(chart, key="dot-plot", alt="A dot plot of the enriched terms")
        right.dataframe(rows, hide_index=True, height=chart.layout.height, column_config=_COLUMNS)
        st.caption(
            f"{against} FDR is the false discovery rate: the share of terms as good as this one "
            f"that chance would give. Terms within {SIGNIFICANT:.0%}: {len(table):,}. Terms that "
            "have nearly the same nodes share a row."
        )
        with card.header_extras:
            st.download_button(
                "Download terms",
                lambda: spreadsheet_csv(_with_nodes(network, nodes, enrichment(network, nodes))),
                "enrichment.csv",
                "text/csv",
                on_click="ignore",
                icon=":material/download:",
            )


_kinds = st.column_config
_COLUMNS = {
    "name": _kinds.TextColumn("Term", width=200),
    "count": _kinds.NumberColumn("Here", width=50, help="How many of these nodes have it."),
    "size": _kinds.NumberColumn("In all", width=55, help="How many of the network's have it."),
    "fdr": _kinds.NumberColumn("FDR", format="%.1e", width=70),
    "p": _kinds.NumberColumn(format="%.1e", width=70),
    "term": _kinds.TextColumn("Id"),
    "nodes": _kinds.TextColumn("Nodes", width="large"),
    "similar": _kinds.TextColumn("Similar terms", help="They have nearly the same nodes."),
}


def _with_nodes(network: Network, nodes: np.ndarray, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(nodes=holders(network, nodes, table.index.to_numpy()))


@st.cache_resource(max_entries=100, show_spinner=False)
def _leading(key: str, which: bytes, _network: Network, _nodes: np.ndarray) -> pd.DataFrame:
    table = enrichment(_network, _nodes)
    table = table[table["fdr"] <= SIGNIFICANT]
    return table.assign(name=list(map(title_of, table["name"], table["similar"])))


@st.cache_resource(max_entries=40, show_spinner=False)
def _drawn(
    key: str, which: bytes, _network: Network, _nodes: np.ndarray, _table: pd.DataFrame
) -> tuple[go.Figure, pd.DataFrame]:
    return dot_plot(_table), _with_nodes(_network, _nodes, _table[:_MOST_ROWS])[list(_COLUMNS)]
