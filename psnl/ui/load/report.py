"""The Load page's answer: the network's size, its receipt, its weights and a look at it."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from psnl.graph.components import components
from psnl.io.receipt import Receipt
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.plots import network as plots
from psnl.splits import MIN_EDGES
from psnl.ui import charts, faults, start, text
from psnl.ui.load import choices
from psnl.ui.load.draft import Draft

_LISTED_NODES = 1_000
_LISTED_COMPONENTS = 50


def draw(network: Network, key: str, draft: Draft | None) -> None:
    """`key` names this very network, for caching. Without a draft, nothing can be changed."""
    _headline(network, key)
    receipt = network.receipt
    for warning in receipt.warnings if receipt else ():
        faults.warn(warning)
    left, right = st.columns(2)
    with left:
        _weights(network, key, draft)
    if receipt:
        with right:
            _receipt(receipt)
    titles = ["Picture", "Nodes", "Degrees", "Components", *["Columns and rules"] * bool(draft)]
    tabs = st.tabs(titles, key="load-view", on_change="rerun")
    views = [
        lambda: _picture(network, key),
        lambda: _nodes(network, draft),
        lambda: _degrees(network),
        lambda: _components(network, key),
        lambda: choices.draw(draft) if draft else None,
    ]
    for tab, view in zip(tabs, views, strict=False):
        if tab.open:
            with tab:
                view()


def _headline(network: Network, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(text.escape(network.name), anchor=False)
        if network.n_edges >= MIN_EDGES:
            start.train_buttons()
    if network.n_edges < MIN_EDGES:
        st.info(f"This is too small to train on, which takes at least {MIN_EDGES} edges.")
    low, high = network.weight_range
    figures = {
        "Nodes": f"{network.n_nodes:,}",
        "Edges": f"{network.n_edges:,}",
        "Weights": f"{low:.4g} to {high:.4g}" if network.weighted else f"All {low:.4g}",
        "Components": f"{_component_of(key, network).max() + 1:,}",
    }
    for column, (label, value) in zip(st.columns(4), figures.items(), strict=True):
        column.metric(label, value, border=True)


def _weights(network: Network, key: str, draft: Draft | None) -> None:
    whole = draft.whole if draft and draft.whole else network
    adjustable = draft is not None and whole.weighted
    caption = "Edges below the cutoff are not trained on, and may come back as candidates."
    if not adjustable:
        caption = "Load the file again to set a cutoff." if whole.weighted else "All are the same."
    with st.card("Weights", caption=caption, height="stretch"):
        bins = _histogram(key, whole)
        charts.show(
            plots.weight_chart(bins, draft.cutoff if draft else None), key="load-bins", tools=False
        )
        if draft and adjustable:
            _cutoff(draft, bins.starts.tolist(), whole.weight_range)
        elif draft:
            choices.channels(draft)


def _cutoff(draft: Draft, starts: list[float], weights: tuple[float, float]) -> None:
    slider, box = f"load-{draft.key}-slider", f"load-{draft.key}-cutoff"

    def changed(key: str) -> None:
        value = st.session_state[key]
        draft.cutoff = None if value is None or value <= weights[0] else min(value, weights[1])

    st.session_state[slider] = max(s for s in starts if s <= max(draft.cutoff or 0, starts[0]))
    st.session_state[box] = draft.cutoff
    if len(starts) > 1:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption("Cutoff", width=56)  # about as wide as the chart's axis above it
            st.select_slider(
                "Cutoff",
                starts,
                format_func="{:.10g}".format,
                key=slider,
                on_change=changed,
                args=(slider,),
                label_visibility="collapsed",
            )
    with st.container(horizontal=True, gap="medium"):
        st.number_input(
            "Exact cutoff",
            value=None,
            format="%g",
            placeholder="None",
            key=box,
            on_change=changed,
            args=(box,),
            width=110,
        )
        choices.channels(draft)


def _receipt(receipt: Receipt) -> None:
    with st.card("Receipt", caption=text.escape(f"Read as {receipt.format}."), height="stretch"):
        lines = [
            f"| | **{receipt.rows:,}** | **rows read** |",
            "|:-:|--:|:--|",
            f"| = | {receipt.edges:,} | edges kept |",
            *(f"| + | {tally.count:,} | {tally.label} |" for tally in receipt.tallies),
        ]
        st.markdown("\n".join(lines))
        columns = " · ".join(f"{role.title()}: {name}" for role, name in receipt.columns.items())
        st.caption("  \n".join(map(faults.worded, filter(None, [columns, *receipt.notes]))))
        if receipt.tallies:
            with st.expander("Example lines"):
                for tally in receipt.tallies:
                    st.caption(tally.label.capitalize())
                    st.text("\n".join(map(receipt.place, tally.examples)))


def _picture(network: Network, key: str) -> None:
    annotations = network.nodes.annotations
    groups = [title for title, values in annotations.items() if values.dtype == object]
    by = (
        st.selectbox("Colour by", groups, width=280)
        if len(groups) > 1
        else next(iter(groups), None)
    )
    chart, caption = _drawn(key, by, network)
    charts.show(chart, key="load-picture")
    st.caption(caption + (f" Colours show {text.escape(by)}." if by else ""))


def _nodes(network: Network, draft: Draft | None) -> None:
    nodes = network.nodes
    query = st.text_input("Find a node", placeholder="An id, a name or an alias", width=360)
    rows = np.argsort(-network.degree, kind="stable")[:_LISTED_NODES]
    if query.strip():
        finder = finder_for(nodes)
        match = finder.find(query)
        rows = np.array(match.nodes or finder.indices(finder.near(query, 10)), int)
        rows = rows[rows >= 0]
        verdict = {
            "matched": "matches one node.",
            "ambiguous": "is ambiguous: it fits these nodes.",
            "no edges": "is known, but has no edges in this network.",
            "unknown": "is unknown." + " These are near." * bool(len(rows)),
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
    if draft:
        choices.node_tables(draft)


def _degrees(network: Network) -> None:
    degree, hub = network.degree, int(network.degree.argmax())
    st.markdown(
        f"The median node has {np.median(degree):,g} partners, and "
        f"{text.escape(network.nodes.labels[hub])} has the most: {degree[hub]:,}. "
        f"{np.mean(degree <= 2):.0%} have only one or two, which says little about their others."
    )
    charts.show(plots.degree_chart(network), key="load-degrees", tools=False)


def _components(network: Network, key: str) -> None:
    component = _component_of(key, network)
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
def _component_of(key: str, _network: Network) -> np.ndarray:
    return components(_network)


@st.cache_resource(max_entries=20, show_spinner=False)
def _histogram(key: str, _network: Network) -> plots.Histogram:
    return plots.histogram(_network.weight)


@st.cache_resource(max_entries=20, show_spinner="Drawing the network")
def _drawn(key: str, by: str | None, _network: Network) -> tuple[go.Figure, str]:
    return plots.picture(_network, _network.nodes.annotations[by] if by else None)
