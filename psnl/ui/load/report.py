"""The Load page's answer: the network's size, its receipt, its weights and a look at it."""

from __future__ import annotations

from typing import Any

import streamlit as st

from psnl.io.options import ChoiceNeeded
from psnl.io.receipt import Receipt
from psnl.network import Network
from psnl.runs.store.folder import RunFolder
from psnl.splits import MIN_EDGES
from psnl.ui import faults, navigation, session, start, text
from psnl.ui.load import choices, draft, files, views, weights


def draw(network: Network, folder: RunFolder) -> None:
    """A stored network. If its files were stored with it, every choice can be changed."""
    kept, receipt, key = None, network.receipt, f"{folder.id} {folder.manifest.generation}"
    with faults.guard():
        kept = draft.stored(folder)
    main = kept.recipe.main if kept else None
    _headline(network, key)
    with st.container():  # always there, so that a new warning does not shift what follows
        for warning in receipt.warnings if receipt else ():
            faults.warn(warning)
        if main and receipt:
            choices.filters(main, receipt.kinds)
    left, right = st.columns(2)
    with left:
        weights.draw(kept.weights if kept and kept.weights else _weights(key, network), main)
    if receipt:
        with right:
            _receipt(receipt)
    receipts = network.outside.receipts if network.outside else ()
    if kept:
        files.draw(kept.recipe, receipts)
    else:
        files.receipts_alone(receipts)
    tabs = {
        "Nodes": lambda: views.node_list(network),
        "Degrees": lambda: views.degrees(network),
        "Components": lambda: views.component_list(network, key),
    }
    if kept:
        tabs = {"Columns and rules": lambda: choices.draw(kept.recipe, receipt)} | tabs
    for tab, view in zip(
        st.tabs(list(tabs), key="load-view", on_change="rerun"), tabs.values(), strict=True
    ):
        if tab.open:
            with tab:
                view()


def ask(failed: draft.Draft) -> None:
    """Say why the files are not read yet, and offer every choice that could mend that."""
    assert failed.fault is not None
    recipe, main = failed.recipe, failed.recipe.main
    left, right = st.columns([6, 1], vertical_alignment="center")
    with left:
        if isinstance(failed.fault, ChoiceNeeded):
            st.info(faults.worded(failed.fault.message), icon=":material/help:")
        else:
            faults.show(failed.fault.message)
    right.button("Undo" if failed.replaces else "Discard", on_click=draft.discard, width="stretch")
    of_weights = getattr(failed.fault, "option", "") in ("min_weight", "channels")
    if main and of_weights:
        weights.draw(failed.weights, main)
    choices.draw(recipe, None, failed.fault, failed.blamed)
    if main:
        before = session.current_network() if failed.replaces else None
        choices.filters(main, before.receipt.kinds if before and before.receipt else {})
    if main and not of_weights and main.choices.keys() & {"min_weight", "channels"}:
        weights.draw(failed.weights, main)
    files.draw(recipe)


@st.cache_resource(max_entries=20, show_spinner=False)
def _weights(key: str, _network: Network) -> dict[str, Any]:
    return draft.weights_of(_network)


def _headline(network: Network, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(text.escape(network.name), anchor=False)
        navigation.link("Explore", "Explore it")
        if network.n_edges >= MIN_EDGES:
            start.train_buttons()
    if network.n_edges < MIN_EDGES:
        st.info(f"This is too small to train on, which takes at least {MIN_EDGES} edges.")
    low, high = network.weight_range
    figures = {
        "Nodes": f"{network.n_nodes:,}",
        "Edges": f"{network.n_edges:,}",
        "Weights": f"{low:.4g} to {high:.4g}" if network.weighted else f"All {low:.4g}",
        "Components": f"{views.component_of(key, network).max() + 1:,}",
    }
    for column, (label, value) in zip(st.columns(4), figures.items(), strict=True):
        column.metric(label, value, border=True)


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
