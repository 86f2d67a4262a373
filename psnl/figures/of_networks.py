"""The figures of Load and Explore, which need no training."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from psnl.errors import PsnlError
from psnl.graph.enrichment import SIGNIFICANT, title_of
from psnl.graph.neighbours import edges_among
from psnl.graph.neighbours import partners as partners_of
from psnl.lookup import finder_for
from psnl.models.checks import whole_number
from psnl.network import Network
from psnl.plots import network as charts
from psnl.plots.enrichment import dot_plot
from psnl.plots.graph import Edge, draw_graph
from psnl.runs.exploring import network_of, opened
from psnl.runs.run import Run

MOST_DRAWN = 300


def weights(network: Network | Run | str | Path) -> go.Figure:
    """Chart how many edges have each weight.

    >>> int(weights("lesmis").data[0].y.sum())
    254

    Args:
        network: A network, a run, a run's folder, or whatever `psnl.read` takes.

    Returns:
        A histogram in the file's units, without the pairs that a cutoff removed.
    """
    return charts.weight_chart(charts.histogram(network_of(opened(network)).weight), None)


def degrees(network: Network | Run | str | Path) -> go.Figure:
    """Chart how many nodes have each number of partners.

    >>> int(degrees("lesmis").data[0].y.sum())
    77

    Args:
        network: A network, a run, a run's folder, or whatever `psnl.read` takes.

    Returns:
        A histogram. Its bins widen where a few hubs would squeeze the rest together.
    """
    return charts.degree_chart(network_of(opened(network)))


def neighbourhood(
    network: Network | Run | str | Path, node: str, *, partners: int = 15, candidates: int = 5
) -> go.Figure:
    """Draw a node, its strongest partners and the known edges among them.

    >>> list(neighbourhood("lesmis", "Valjean", partners=2).data[-1].hovertext)
    ['<b>Valjean</b>', '<b>Cosette</b>', '<b>Marius</b>']

    Args:
        network: A network, a run, a run's folder, or whatever `psnl.read` takes.
        node: An id, a name or an alias.
        partners: The most known partners to draw.
        candidates: With a run, how many of the node's likeliest missing edges to add.

    Returns:
        A picture in which known edges are solid and candidates dashed.
    """
    partners = whole_number("partners", partners, 1, MOST_DRAWN)
    candidates = whole_number("candidates", candidates, 0, MOST_DRAWN)
    source = opened(network)
    whole = network_of(source)
    centre = finder_for(whole.nodes).one(str(node))
    nodes = [centre, *partners_of(whole, centre)[0][:partners].tolist()]
    predicted: list[Edge] = []
    if isinstance(source, Run) and candidates:
        found = source.candidates(nodes=[whole.nodes.ids[centre]], top=candidates)
        for other, weight in zip(found.rows.target.tolist(), found.table["weight"], strict=True):
            if other < whole.n_nodes:
                predicted.append((0, len(nodes), weight))
                nodes.append(other)
    place = {each: at for at, each in enumerate(nodes)}
    known = [
        (place[whole.source[row]], place[whole.target[row]], whole.weight[row])
        for row in edges_among(whole, np.array(nodes))
    ]
    return draw_graph(whole.nodes.labels[nodes].tolist(), known, predicted, focus={0}, height=520)


def enrichment(terms: pd.DataFrame) -> go.Figure:
    """Chart the twelve best terms of a list of nodes.

    >>> import psnl
    >>> terms = psnl.enrich("human", ["CNOT1", "CNOT2", "CNOT7", "CNOT9"])
    >>> enrichment(terms).layout.yaxis.ticktext[0][:21]
    'CCR4-NOT core complex'

    Args:
        terms: The table of `psnl.enrich`, or some of its rows.

    Returns:
        A dot for each term with a false discovery rate of at most 5%.

    Raises:
        PsnlError: If there is no such term.
    """
    if not {"name", "count", "size", "fdr", "expected", "similar"} <= set(
        getattr(terms, "columns", ())
    ):
        raise PsnlError("This is no table of terms. Give the result of psnl.enrich.")
    best = terms[terms["fdr"] <= SIGNIFICANT]
    if best.empty:
        raise PsnlError(
            f"No term is enriched, at a false discovery rate of {SIGNIFICANT:.0%}, so there is "
            "nothing to draw. The table itself lists the nearest misses."
        )
    return dot_plot(best.assign(name=list(map(title_of, best["name"], best["similar"]))))
