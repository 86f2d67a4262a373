"""The map of a run's nodes: colouring, search, nearest nodes and the lasso."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from psnl.errors import PsnlError
from psnl.evaluation.embedding import directions, nearest
from psnl.graph.modules import Detail
from psnl.graph.naming import Modules
from psnl.lookup import finder_for
from psnl.plots import maps as plots
from psnl.runs import maps
from psnl.runs.jobs import launch as children
from psnl.runs.jobs.status import status_of
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import faults, jobs, session, shell, text
from psnl.ui.embeddings import lasso
from psnl.ui.embeddings.factors import communities_of
from psnl.ui.explore import columns, enrichment, links, modules

NEAREST = 12
_COLOURS = ("Strongest factor", "Degree", "Broad module", "Fine module")
_MODULES: dict[int, Detail] = {2: "broad", 3: "fine"}


def draw(run: Run) -> None:
    nodes = run.network.nodes
    with shell.actions():
        columns.offer(run.folder, run.network)
    added, annotations = columns.of(run.folder, run.network)
    colours = [*_COLOURS, *annotations]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        example = nodes.labels[run.network.degree.argmax()]
        query = st.text_input(
            "Find a node",
            key=f"find-{run.id}",
            placeholder=f"Such as {example}",
            icon=":material/search:",
        )
        colour = st.selectbox(
            "Colour by",
            range(len(colours)),
            len(colours) - 1 if added else 0,
            colours.__getitem__,
            key=f"colour-{run.id}-{added}",
        )
        method = _switch("Projection", "t-SNE", "PCA")
        solid = _switch("View", "2D", "3D") == "3D"
    node, dimensions = _found(run, query), 3 if solid else 2
    with st.container():  # one slot, whether or not it holds a job, so that the map stays put
        points = _tsne(run, dimensions) if method == "t-SNE" else None
        found = modules.ready(run.folder, run.network) if colour in _MODULES else None
    colour = 0 if colour in _MODULES and found is None else colour

    left, right = st.columns([13, 6])
    shown, total = len(maps.mapped_nodes(run, dimensions)), len(nodes)
    caption = (
        f"All {total:,} nodes" if shown == total else f"A sample of {shown:,} of {total:,} nodes"
    )
    axis = "PCA" if points is None else "t-SNE"
    with left.card(
        f"{axis} map", caption=f"{caption}. Nodes lie close when they mix the factors alike."
    ):
        look = (session.run_key(run), added, axis, dimensions, colour, node)
        picked = lasso.draw(run, look, _figure(*look, run, points, found))
    with right:
        if len(picked) > 1:
            lasso.table(run, picked)
        else:
            _neighbours(run, int(picked[0]) if len(picked) else node)
    if len(picked) > 1:
        enrichment.draw(str(run.folder.cache), run.network, picked, "What the selected nodes do")


def _switch(label: str, *options: str) -> str:
    return st.segmented_control(label, options, default=options[0], required=True, size="large")


def _found(run: Run, query: str) -> int | None:
    if not query.strip():
        return None
    nodes = run.network.nodes
    finder = finder_for(nodes)
    match = finder.find(query)
    if match.status == "ambiguous":
        return st.selectbox(
            "Several nodes go by that name. Which one?",
            match.nodes,
            format_func=lambda node: f"{nodes.labels[node]} ({nodes.ids[node]})",
        )
    try:
        return finder.one(query)
    except PsnlError as error:
        st.warning(faults.worded(error.message), icon=":material/search_off:")
        return None


def _tsne(run: Run, dimensions: int) -> np.ndarray | None:
    """The map if it is ready. Until then, its job's progress is shown."""
    queue = session.workspace().path / "queue" / "maps"
    try:
        folder = maps.request_map(run, dimensions, queue)
    except PsnlError as error:  # such as a run on a read-only disk
        faults.warn(error.message)
        return None
    status = status_of(folder)
    if status.active:
        _await(folder)
    elif status.resumable:
        with st.container(horizontal=True, vertical_alignment="center"):
            faults.warn(f"The t-SNE map was not finished. {status.error}")
            st.button("Try again", on_click=shell.guard()(children.submit), args=(folder, queue))
    else:
        return maps.read_map(folder)
    return None


@shell.fragment(run_every=1)
def _await(folder: RunFolder) -> None:
    if not folder.path.exists() or not (status := status_of(folder)).active:
        st.rerun()
    st.progress(min(status.fraction, 1.0), f"{jobs.doing(status)}. Meanwhile, this is the PCA map.")


@st.cache_resource(max_entries=8, show_spinner=False)
def _directions(key: str, _run: Run) -> np.ndarray:
    return directions(_run.model.embedding_)


@st.cache_resource(max_entries=24, show_spinner=False)
def _figure(
    key: str,
    added: str,
    axis: str,
    dimensions: int,
    colour: int,
    node: int | None,
    _run: Run,
    _points: np.ndarray | None,
    _modules: dict[Detail, Modules] | None,
) -> go.Figure:
    mapped, labels = maps.mapped_nodes(_run, dimensions), _run.network.nodes.labels
    points = _points
    if points is None:
        points = maps.principal_components(maps.vectors(_run.model.embedding_[mapped]), dimensions)
    spotlight = None
    if node is not None:
        unit = _directions(key, _run)
        lit = np.r_[node, nearest(unit, node, NEAREST)[0]]
        # A node outside the sample is drawn where the most similar node inside it lies.
        rows = np.minimum(np.searchsorted(mapped, lit), len(mapped) - 1)
        rows = np.where(mapped[rows] == lit, rows, (unit[lit] @ unit[mapped].T).argmax(axis=1))
        spotlight = plots.Spotlight(points[rows], lit, labels[lit].tolist())
    colouring = _colouring(_run, mapped, colour, _modules)
    return plots.node_map(
        points, mapped, labels[mapped].tolist(), colouring, axis=axis, spotlight=spotlight
    )


def _colouring(
    run: Run, mapped: np.ndarray, choice: int, found: dict[Detail, Modules] | None
) -> plots.Groups | plots.Scale:
    if choice == 0:
        return plots.by_factor(communities_of(run), mapped)
    if choice == 1:
        return plots.Scale(run.network.degree[mapped].astype(float), "Degree", log=True)
    if found is not None:
        return plots.by_module(found[_MODULES[choice]], mapped)
    title, values = list(columns.of(run.folder, run.network)[1].items())[choice - len(_COLOURS)]
    return plots.colouring_of(values[mapped], title)


def _neighbours(run: Run, node: int | None) -> None:
    if node is None:
        with st.card("Nearest nodes"):
            st.caption("Find a node by name to list the nodes most like it.")
            st.caption("In 2D, drag a loop round some dots to list them and see what they do.")
            st.caption("Click a legend entry to hide its nodes; double-click to see them alone.")
        return
    network, factor = run.network, communities_of(run).of[node]
    near, cosine = nearest(_directions(session.run_key(run), run), node, NEAREST)
    facts = f"Degree {network.degree[node]:,}" + f" · factor {factor + 1}" * int(factor >= 0)
    name = text.escape(network.nodes.labels[node])
    with st.card(f"Nearest to {name}", caption=facts, key="nearest"):
        links.to_nodes(network, [node], "See its partners in Explore")
        if not len(near):
            st.caption("This node shares no factor with another.")
            return
        known = np.where(network.rows_of(np.full(len(near), node), near) >= 0, "known", "")
        kinds = st.column_config
        st.dataframe(
            pd.DataFrame({"Node": network.nodes.labels[near], "Cosine": cosine, "Edge": known}),
            hide_index=True,
            height="content",
            row_height=32,
            column_config={
                "Cosine": kinds.NumberColumn(format="%.3f", width=60, help="1 is the same mix."),
                "Edge": kinds.TextColumn(width=55, help="Whether the two have a known edge."),
            },
        )
        st.caption("Alike is not the same as linked. The Predict page ranks missing edges.")
