"""Each factor as a community: its top nodes, and whether the network's edges agree."""

from __future__ import annotations

import numpy as np
import pandas as pd
import streamlit as st

from psnl import wording
from psnl.evaluation.embedding import Communities, communities, largest
from psnl.exports.cells import spreadsheet_csv
from psnl.plots import graph, maps, theme
from psnl.runs.run import Run
from psnl.ui import charts, session
from psnl.ui.explore import columns, links

TOP_NODES = 20


def communities_of(run: Run) -> Communities:
    return _communities(session.run_key(run), run)


def node_table(run: Run, nodes: np.ndarray, annotations: dict[str, np.ndarray]) -> pd.DataFrame:
    """What is known of some nodes."""
    who, factor = run.network.nodes, communities_of(run).of[nodes]
    table = {"Node": who.labels[nodes]}
    if who.names is not None:
        table["Id"] = who.ids[nodes]
    table["Strongest factor"] = pd.Series(factor + 1, dtype="Int64").mask(factor < 0)
    table["Degree"] = run.network.degree[nodes]
    if who.descriptions is not None:
        table["Description"] = who.descriptions[nodes]
    for title, values in annotations.items():
        table[f"{title} (node table)" if title in table else title] = values[nodes]
    return pd.DataFrame(table)


def download(label: str, run: Run, nodes: np.ndarray, file_name: str) -> None:
    annotations = columns.of(run.folder, run.network)[1]
    st.download_button(
        label,
        lambda: spreadsheet_csv(node_table(run, nodes, annotations)),
        file_name,
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def draw(run: Run) -> None:
    found, network = communities_of(run), run.network
    tops = _tops(session.run_key(run), run)
    labels = network.nodes.labels
    inside, chance = found.inside @ found.chance, found.chance @ found.chance
    st.container(key="verdict").markdown(
        f"With each node in the community of its strongest factor, **{inside:.0%} of the edges** "
        f"stay inside a community, against {chance:.0%} by chance."
    )
    order = np.argsort(found.chance - found.inside, kind="stable")
    table = pd.DataFrame(
        {
            "Factor": order + 1,
            "Members": found.sizes[order],
            "Edges inside": 100 * found.inside[order],
            "By chance": 100 * found.chance[order],
            "Top nodes": [", ".join(labels[tops[factor][:6]]) for factor in order],
        }
    )
    percent, kinds = "%.0f%%", st.column_config
    picked = st.dataframe(
        table,
        height=min(250, 38 + 35 * len(table)),
        hide_index=True,
        key=f"factors-{run.id}",
        on_select="rerun",
        selection_mode="single-row-required",
        column_config={
            "Factor": kinds.NumberColumn(width=60),
            "Members": kinds.NumberColumn(format="localized", width=70),
            "Edges inside": kinds.ProgressColumn(
                format=percent,
                max_value=100,
                width=130,
                help="The share of the members' edges that lead to another member.",
            ),
            "By chance": kinds.NumberColumn(format=percent, width=80),
            "Top nodes": kinds.TextColumn(width="large"),
        },
    ).selection.rows
    factor = int(order[picked[0] if picked else 0])
    _one_factor(run, factor, tops[factor], np.flatnonzero(found.of == factor))


def _one_factor(run: Run, factor: int, top: np.ndarray, members: np.ndarray) -> None:
    if not len(top):
        st.caption(f"Factor {factor + 1} is zero for every node: the model did not need it.")
        return
    network, embedding = run.network, run.model.embedding_
    labels = network.nodes.labels[top].tolist()
    left, right = st.columns([2, 3])
    caption = "Tick another row above to see its factor."
    with left.card(f"Top nodes of factor {factor + 1}", caption=caption):
        charts.show(maps.factor_bars(embedding[top, factor], labels, factor), tools=False)
    with right.card("Known edges among them", caption="Thicker lines weigh more."):
        first, second = np.triu_indices(len(top), 1)
        rows = network.rows_of(top[first], top[second])
        known = rows >= 0
        edges = list(zip(first[known], second[known], network.weight[rows[known]], strict=True))
        colours = [theme.colour(factor)] * len(top)
        charts.show(graph.draw_graph(labels, edges, colours=colours, height=70 + 24 * TOP_NODES))
    members = members[np.argsort(-embedding[members, factor], kind="stable")]
    label = f"Download its {wording.counted(len(members), 'member')}"
    with st.container(horizontal=True, vertical_alignment="center"):
        download(label, run, members, f"factor-{factor + 1}.csv")
        links.to_nodes(network, top, "See its top nodes in Explore")


@st.cache_resource(max_entries=16, show_spinner=False)
def _communities(key: str, _run: Run) -> Communities:
    return communities(_run.model.embedding_, _run.network)


@st.cache_resource(max_entries=16, show_spinner=False)
def _tops(key: str, _run: Run) -> list[np.ndarray]:
    """For each factor, the nodes in which it is largest."""
    tops = []
    for column in _run.model.embedding_.T:
        top = largest(column, TOP_NODES)
        tops.append(top[column[top] > 0])
    return tops
