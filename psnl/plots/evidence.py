"""Pictures of candidates among the known edges."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

import numpy as np
import plotly.graph_objects as go

from psnl.network import Network
from psnl.plots import theme
from psnl.plots.graph import Edge, draw_graph
from psnl.screening.evidence import Evidence, counted, neighbours
from psnl.screening.partners import known_links

if TYPE_CHECKING:
    from psnl.screening.queries import Candidates

SHARED_DRAWN, PATHS_DRAWN = 5, 3
CANDIDATES_DRAWN, NEIGHBOURS_DRAWN, LINKS_DRAWN = 8, 14, 12


def evidence_picture(evidence: Evidence, weight: float | None, height: int = 340) -> go.Figure:
    """The two nodes, shared partners above and three-step paths below.

    `weight` is the estimate for the dashed edge. Without one, the pair is drawn as a known edge.
    """
    a, b = evidence.source, evidence.target
    shared, paths = evidence.partners[:SHARED_DRAWN], evidence.paths[:PATHS_DRAWN]
    # A node is drawn again for each role that it has, so that every route can be read alone.
    nodes, at = [a, b], [(-1.0, 0.0), (1.0, 0.0)]
    links = [(0, 1)] if weight is None else []
    for level, node in enumerate(shared, 1):
        links += [(0, len(nodes)), (len(nodes), 1)]
        nodes, at = [*nodes, node], [*at, (0.0, float(level))]
    for level, (x, y) in enumerate(paths, 1):
        links += [(0, len(nodes)), (len(nodes), len(nodes) + 1), (len(nodes) + 1, 1)]
        nodes, at = [*nodes, x, y], [*at, (-0.36, -1.1 * level), (0.36, -1.1 * level)]
    predicted = [] if weight is None else [(0, 1, weight)]
    chart = _draw(evidence.network, nodes, links, predicted, {0, 1}, np.array(at), height)
    return chart.update_layout(xaxis_range=[-1.25, 1.25])


def partner_picture(
    found: Candidates, row: int, weights: np.ndarray, height: int = 340
) -> go.Figure:
    """One outside node, ringed by the listed nodes that it is known or predicted to touch.

    `weights` are the estimates for `found.partners.predicted`.
    """
    partners = found.partners
    assert partners is not None
    guessed = np.flatnonzero(partners.predicted.target == partners.nodes[row])[:CANDIDATES_DRAWN]
    known = known_links(partners, row, found.query.nodes)[:LINKS_DRAWN]
    nodes = [partners.nodes[row], *known, *partners.predicted.source[guessed]]
    links = [(0, at) for at in range(1, len(known) + 1)]
    predicted = [(0, at, weights[n]) for at, n in enumerate(guessed, len(known) + 1)]
    at = np.vstack([[0, 0], _arc(len(nodes) - 1, 0.3, 0.3 + 2 * np.pi)])
    return _draw(found.network, nodes, links, predicted, {0}, at, height)


def neighbourhood_picture(found: Candidates, height: int = 420) -> go.Figure:
    """The first candidates dashed, with the known edges around them."""
    network, rows = found.network, found.rows
    missing = np.flatnonzero(found.table["status"] != "known")
    alone = found.query.kind == "node"
    first = missing[: CANDIDATES_DRAWN if alone else 20]
    ends = np.column_stack([rows.source[first], rows.target[first]]).ravel().tolist()
    nodes = list(dict.fromkeys([*(found.query.nodes.tolist() if alone else []), *ends]))
    at = None
    if alone:
        known = _most_telling(network, nodes[0], nodes[1:])
        at = np.vstack([[0, 0], _arc(len(nodes) - 1, 1.25, -1.25), _arc(len(known), 1.7, 4.58)])
        nodes += known
    place = {node: index for index, node in enumerate(nodes)}
    weights = found.table["weight"].to_numpy()
    predicted = [(place[rows.source[r]], place[rows.target[r]], weights[r]) for r in first]
    focus = {place[node] for node in found.query.nodes.tolist() if node in place}
    links = _strongest_links(network, nodes, 2 if alone else 4)
    if alone:
        links |= {(0, index) for index in range(len(first) + 1, len(nodes))}
    return _draw(network, nodes, sorted(links), predicted, focus, at, height)


def _most_telling(network: Network, node: int, candidates: list[int]) -> list[int]:
    """The node's partners that are tied most strongly to it and to its candidates."""
    others, weight = neighbours(network, node)
    support = network.adjacency[candidates][:, others].sum(axis=0) if candidates else 0
    return others[np.argsort(-weight * (1 + support), kind="stable")[:NEIGHBOURS_DRAWN]].tolist()


def _strongest_links(network: Network, nodes: list[int], each: int) -> set[tuple[int, int]]:
    """Each node's few strongest edges to the others: all of them would hide the picture."""
    among = network.adjacency[nodes][:, nodes]
    links = set()
    for row in range(len(nodes)):
        span = slice(among.indptr[row], among.indptr[row + 1])
        for column in among.indices[span][np.argsort(-among.data[span], kind="stable")[:each]]:
            links.add((min(row, int(column)), max(row, int(column))))
    return links


def _arc(count: int, start: float, end: float) -> np.ndarray:
    angle = start + (end - start) * (np.arange(count) + 0.5) / max(count, 1)
    return np.column_stack([np.cos(angle), np.sin(angle)])


def _draw(
    network: Network,
    nodes: list[int],
    links: Iterable[tuple[int, int]],
    predicted: list[Edge],
    focus: Collection[int],
    at: np.ndarray | None,
    height: int,
) -> go.Figure:
    if not nodes:
        return theme.figure(height=height)
    index, ends = np.array(nodes), np.array(list(links), int).reshape(-1, 2)
    weights = network.weight[network.rows_of(index[ends[:, 0]], index[ends[:, 1]])]
    known = [(a, b, weight) for (a, b), weight in zip(ends.tolist(), weights, strict=True)]
    notes = {place: _note(network, node) for place, node in enumerate(nodes)}
    labels = list(network.nodes.labels[index])
    return draw_graph(
        labels, known, predicted, focus=focus, positions=at, notes=notes, height=height
    )


def _note(network: Network, node: int) -> str:
    edges, descriptions = counted(network.degree[node], "edge"), network.nodes.descriptions
    if descriptions is None or not descriptions[node]:
        return edges
    return f"{edges}. {textwrap.shorten(descriptions[node], 70, placeholder='…')}"
