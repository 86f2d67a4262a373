"""A first look at a network: its nodes, their degrees and its components."""

from __future__ import annotations

import numpy as np
import streamlit as st

from psnl.graph.components import components
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.plots import network as plots
from psnl.ui import charts, text

_LISTED_NODES = 1_000
_LISTED_COMPONENTS = 50
_FOUND_NODES = 50


def node_list(network: Network) -> None:
    nodes = network.nodes
    query = st.text_input(
        "Find a node", placeholder="A name, an id or words of a description", width=360
    )
    rows = np.argsort(-network.degree, kind="stable")[:_LISTED_NODES]
    if query.strip():
        finder = finder_for(nodes)
        match = finder.find(query)
        rows = np.array([hit.node for hit in finder.search(query, _FOUND_NODES)], int)
        verdict = {
            "matched": "matches one node." + " Others like it follow." * (len(rows) > 1),
            "ambiguous": "is ambiguous: it fits several nodes.",
            "no edges": "is known, but has no edges in this network.",
            "unknown": "is no node's whole name. These fit it best."
            if len(rows)
            else "is unknown.",
        }[match.status]
        st.markdown(f"**{text.escape(query)}** {verdict}")
    columns = {"Name": nodes.names, "Id": nodes.ids, "Partners": network.degree}
    columns |= {f"{title} ": values for title, values in nodes.annotations.items()}
    columns["Description"] = nodes.descriptions
    if len(rows):
        table = {title: values[rows] for title, values in columns.items() if values is not None}
        st.dataframe(table, hide_index=True, height=min(38 + 35 * len(rows), 318))
    if len(rows) == _LISTED_NODES < len(nodes):
        st.caption(f"The {_LISTED_NODES:,} best connected of {len(nodes):,} nodes.")


def degrees(network: Network) -> None:
    degree, hub = network.degree, int(network.degree.argmax())
    st.markdown(
        f"The median node has {np.median(degree):,g} partners, and "
        f"{text.escape(network.nodes.labels[hub])} has the most: {degree[hub]:,}. "
        f"{np.mean(degree <= 2):.0%} have only one or two, which says little about their others."
    )
    charts.show(plots.degree_chart(network), key="load-degrees", tools=False)


def component_list(network: Network, key: str) -> None:
    component = component_of(key, network)
    sizes = np.bincount(component)
    if len(sizes) == 1:
        st.markdown("The network is connected: a path joins any two of its nodes.")
        return
    st.markdown(
        f"The largest of {len(sizes):,} components holds {sizes[0] / network.n_nodes:.1%} of the "
        "nodes. No path joins two components, so the network says little about edges between them."
    )
    shown = range(min(len(sizes), _LISTED_COMPONENTS))
    members = [np.flatnonzero(component == at) for at in shown]
    hubs = [nodes[np.argsort(-network.degree[nodes], kind="stable")[:6]] for nodes in members]
    table = {
        "Nodes": sizes[shown],
        "Edges": [int(network.degree[nodes].sum()) // 2 for nodes in members],
        "Best connected": [", ".join(network.nodes.labels[nodes]) for nodes in hubs],
    }
    st.dataframe(table, hide_index=True)
    if len(sizes) > len(shown):
        st.caption(f"The {len(shown)} largest.")


@st.cache_resource(max_entries=20, show_spinner=False)
def component_of(key: str, _network: Network) -> np.ndarray:
    return components(_network)
