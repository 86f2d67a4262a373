"""A view's nodes and edges, as files for a spreadsheet."""

from __future__ import annotations

import numpy as np
import pandas as pd
import streamlit as st

from psnl.exports.cells import spreadsheet_csv
from psnl.graph.neighbours import edges_among
from psnl.runs.exploring import edge_table
from psnl.ui.explore.views.subject import Subject


def offer(subject: Subject, nodes: np.ndarray) -> None:
    """The files have all of a large module or list, whether or not it is all drawn."""
    with st.container(horizontal=True):
        for name, make in (("nodes", _nodes), ("edges", _edges)):
            st.download_button(
                f"Table of {name}",
                lambda make=make: spreadsheet_csv(make(subject, nodes)),  # type: ignore[misc]
                f"{name}.csv",
                "text/csv",
                on_click="ignore",
                icon=":material/download:",
            )


def _nodes(subject: Subject, nodes: np.ndarray) -> pd.DataFrame:
    network, who = subject.network, subject.network.nodes
    table = {"node": who.ids[nodes], "name": who.labels[nodes], "partners": network.degree[nodes]}
    if who.descriptions is not None:
        table["description"] = who.descriptions[nodes]
    for detail, modules in (subject.modules or {}).items():
        table[f"{detail}_module"] = modules.of[nodes] + 1
        table[f"{detail}_module_name"] = np.array(modules.names, object)[modules.of[nodes]]
    for title, values in subject.columns.items():
        table[f"{title} (node table)" if title in table else title] = values[nodes]
    return pd.DataFrame(table)


def _edges(subject: Subject, nodes: np.ndarray) -> pd.DataFrame:
    network = subject.network
    rows = edges_among(network, nodes)
    rows = rows[np.argsort(-network.weight[rows], kind="stable")]
    table = edge_table(network, network.source[rows], network.target[rows], rows)
    return table.assign(**{name: each[rows] for name, each in network.facts.channels.items()})
