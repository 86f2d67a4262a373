"""Pictures of candidates among the known edges."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

import numpy as np
import plotly.graph_objects as go

from psnl.graph.neighbours import neighbours, shared_partners
from psnl.network import Network
from psnl.plots import theme
from psnl.plots.graph import Edge, draw_graph
from psnl.queries.evidence import Evidence, brief
from psnl.queries.partners import known_links
from psnl.wording import counted

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates

ROUTES_DRAWN, CANDIDATES_DRAWN, LINKS_DRAWN = 6, 7, 10


def evidence_picture(evidence: Evidence, weight: float | None, height: int = 340) -> go.Figure:
    """The two nodes, shared partners above and three-step paths below.

    `weight` is the estimate for the dashed edge. Without one, the pair is drawn as a known edge.
    """
    a, b = evidence.source, evidence.target
    shared = evidence.partners[: ROUTES_DRAWN - 2]
    paths = evidence.paths[~np.isin(evidence.paths, shared).any(axis=1)]  # no node is drawn twice
    paths = paths[: max(2, ROUTES_DRAWN - 2 - len(shared))]
    nodes, at = [a, b], [(-1.0, 0.0), (1.0, 0.0)]
    links = [(0, 1)] if weight is None else []
    for level, node in enumerate(shared):
        links += [(0, len(nodes)), (len(nodes), 1)]
        nodes, at = [*nodes, node], [*at, (0.0, level + 0.7)]
    for level, (x, y) in enumerate(paths):
        links += [(0, len(nodes)), (len(nodes), len(nodes) + 1), (len(nodes) + 1, 1)]
        nodes, at = [*nodes, x, y], [*at, (-0.36, -0.7 - level), (0.36, -0.7 - level)]
    if len(nodes) == 2:  # nothing joins them, so show the company that each keeps
        for end, side in ((0, -1), (1, 1)):
            others, strength = neighbours(evidence.network, nodes[end], without=nodes[1 - end])
            for each in evidence.alike:  # those that are like the other end come first
                strength = strength + np.isin(others, each.nodes)
            places = ((0.75, 1.0), (0.75, -1.0), (0.35, 0.7), (0.35, -0.7))
            for node, (x, y) in zip(others[np.argsort(-strength)], places, strict=False):
                links.append((end, len(nodes)))
                nodes, at = [*nodes, node], [*at, (side * x, y)]
    predicted = [] if weight is None else [(0, 1, weight)]
    chart = _draw(evidence.network, nodes, links, predicted, np.array(at), {0, 1}, height)
    return chart.update_layout(xaxis_range=[-1.2, 1.2], margin={"l": 8, "r": 8, "t": 16})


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
    at = np.vstack([[0, 0], _ring(len(nodes) - 1)])
    return _radial(found.network, nodes, links, predicted, at, height)


def neighbourhood_picture(
    network: Network, centre: int, found: np.ndarray, weights: np.ndarray, height: int = 420
) -> go.Figure:
    """A node's partners on an inner ring, and each candidate outside two that speak for it."""
    candidates = found[:CANDIDATES_DRAWN].tolist()
    shared = [shared_partners(network, centre, node).tolist() for node in candidates]
    others, weight = neighbours(network, centre)
    strongest = others[np.argsort(-weight, kind="stable")].tolist()
    slots = 2 * max(len(candidates), 4)
    ring: dict[int, int] = {}  # each drawn partner's slot
    wishes = [
        (slot, shared[slot // 2]) for turn in (0, 1) for slot in range(turn, 2 * len(shared), 2)
    ]
    for slot, wanted in [*wishes, *((slot, strongest) for slot in range(slots))]:
        free = next((node for node in wanted if node not in ring), None)
        if free is not None and slot not in ring.values():
            ring[free] = slot

    nodes = [centre, *candidates, *ring]
    links = [(0, nodes.index(node)) for node in ring]
    for number, partners in enumerate(shared):
        drawn = [node for node in partners if node in ring]
        beside = [node for node in drawn if ring[node] // 2 == number] or drawn[:1]
        links += [(number + 1, nodes.index(node)) for node in beside]
    outer, inner = _ring(slots // 2)[: len(candidates)], 0.6 * _ring(slots)[list(ring.values())]
    predicted = [(0, n + 1, weights[n]) for n in range(len(candidates))]
    return _radial(network, nodes, links, predicted, np.vstack([[0, 0], outer, inner]), height)


def _ring(count: int) -> np.ndarray:
    """Places on the unit circle, clockwise from the top."""
    angle = 2 * np.pi * (np.arange(count) + 0.5) / max(count, 1)
    return np.column_stack([np.sin(angle), np.cos(angle)])


def _radial(
    network: Network,
    nodes: list[int],
    links: list[tuple[int, int]],
    predicted: list[Edge],
    at: np.ndarray,
    height: int,
) -> go.Figure:
    """Spokes around the first node, whose label is boxed so that they do not cross it."""
    chart = _draw(network, nodes, links, predicted, at, {0}, height)
    marks = chart.data[-1]
    chart.add_annotation(
        x=0,
        y=0,
        text=marks.text[0],
        showarrow=False,
        bgcolor=theme.BLUE,
        borderpad=4,
        font={"color": "white", "size": 13},
    )
    marks.text = ["", *marks.text[1:]]
    return chart


def _draw(
    network: Network,
    nodes: list[int],
    links: Iterable[tuple[int, int]],
    predicted: list[Edge],
    at: np.ndarray,
    focus: Collection[int],
    height: int,
) -> go.Figure:
    index, ends = np.array(nodes), np.array(list(links), int).reshape(-1, 2)
    weights = network.weight[network.rows_of(index[ends[:, 0]], index[ends[:, 1]])]
    known = [(a, b, weight) for (a, b), weight in zip(ends.tolist(), weights, strict=True)]
    notes = {place: _note(network, node) for place, node in enumerate(nodes)}
    labels = list(network.nodes.labels[index])
    chart = draw_graph(
        labels, known, predicted, focus=focus, positions=at, notes=notes, height=height
    )
    chart.data[-1].textposition = ["bottom center" if y < 0 else "top center" for y in at[:, 1]]
    return chart


def _note(network: Network, node: int) -> str:
    return f"{counted(network.degree[node], 'edge')}. {brief(network, node)}"
