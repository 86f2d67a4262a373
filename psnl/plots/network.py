"""A network at a glance: its weights, degrees, components and a picture."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from psnl.network import Network
from psnl.plots import theme
from psnl.plots.graph import draw_graph

_WHOLE_NODES, _WHOLE_EDGES = 300, 4_500
_DRAWN_NODES, _DRAWN_EDGES_EACH = 160, 3


@dataclass(frozen=True)
class Histogram:
    """Each bin runs from its round start, inclusive, to the next start."""

    starts: np.ndarray
    counts: np.ndarray


def histogram(values: np.ndarray, bins: int = 100) -> Histogram:
    """Even bins, or ever wider ones where a long tail would squeeze the rest into the first."""
    low, high = float(values.min()), float(values.max())
    if high - low <= max(1e-9 * high, 1e-300):
        return Histogram(np.array([low]), np.array([len(values)]))
    whole = bool((values[:100_000] % 1 == 0).all())
    if (
        high - low > (bins if whole else 0)
        and np.median(values[:1_000_000]) - low < high / 40 < high - low
    ):
        least = max(float(values[values > 0].min()), high * 1e-12)
        powers = range(math.floor(math.log10(least)), math.floor(math.log10(high)) + 1)
        marks = [0, *(float(f"{m}e{p}") for p in powers for m in (1, 1.5, 2, 3, 4, 5, 7))]
        starts = np.unique(np.floor(marks) if whole else marks)
    else:
        rough = (high - low) / bins
        power = 10.0 ** math.floor(math.log10(rough))
        step = max(next(m * power for m in (1, 2, 5, 10) if m * power >= rough), whole)
        steps = range(math.floor(low / step) - 1, math.floor(high / step) + 2)
        starts = np.array([float(f"{at * step:.14g}") for at in steps])
    starts = starts[
        np.searchsorted(starts, low, "right") - 1 : np.searchsorted(starts, high, "right")
    ]
    return Histogram(starts, np.histogram(values, [*starts, np.inf])[0])


def _bars(bins: Histogram, x: str, y: str, colours: object, height: int) -> go.Figure:
    """Bins at equal distances, whatever their widths, so that a slider lines up with them."""
    labels = [f"{start:.10g}" for start in bins.starts]
    chart = theme.figure(x, y, height=height, bargap=0.08, showlegend=False)
    chart.add_bar(
        x=np.arange(len(labels)),
        y=bins.counts,
        marker={"color": colours, "line": {"width": 0}},
        customdata=labels,
        hovertemplate=f"From %{{customdata}}: %{{y:,}} {y.lower()}<extra></extra>",
    )
    every = next(step for step in (1, 2, 5, 10, 20, 50) if len(labels) <= 9 * step)
    first = min(range(min(every, len(labels))), key=lambda at: len(labels[at].strip("0.")))
    ticks = list(range(first, len(labels), every))
    chart.update_xaxes(tickvals=ticks, ticktext=[labels[at] for at in ticks], fixedrange=True)
    return chart.update_yaxes(fixedrange=True).update_layout(margin={"t": 8})


def weight_chart(bins: Histogram, cutoff: float | None) -> go.Figure:
    """The weights, grey where the cutoff removes a whole bin."""
    ends = [*bins.starts[1:], math.inf]
    grey = theme.faded(theme.GREY, 0.45)
    colours = [grey if cutoff is not None and end <= cutoff else theme.BLUE for end in ends]
    return _bars(bins, "Weight, in the file's units", "Edges", colours, 220)


def degree_chart(network: Network) -> go.Figure:
    return _bars(histogram(network.degree, 60), "Partners (degree)", "Nodes", theme.BLUE, 320)


def picture(network: Network, groups: np.ndarray | None = None) -> tuple[go.Figure, str]:
    """A small network whole, or else a backbone; with a caption that says which."""
    rows, caption = np.arange(network.n_edges), "The whole network. Thicker lines weigh more."
    if network.n_nodes > _WHOLE_NODES or network.n_edges > _WHOLE_EDGES:
        rows = _backbone(network)
    nodes, ends = np.unique([network.source[rows], network.target[rows]], return_inverse=True)
    if len(rows) < network.n_edges:
        caption = (
            f"A sample: {len(nodes):,} well connected nodes of the {network.n_nodes:,}, each with "
            f"its {_DRAWN_EDGES_EACH} strongest edges to the others."
        )
    edges = list(zip(*ends.reshape(2, -1).tolist(), network.weight[rows].tolist(), strict=True))
    notes = {at: f"{network.degree[node]:,} partners" for at, node in enumerate(nodes)}
    colours = None
    if groups is not None:
        names, codes, sizes = np.unique(groups[nodes], return_inverse=True, return_counts=True)
        ranked = [name for name in names[np.argsort(-sizes, kind="stable")] if name]
        colour = dict(zip(ranked, theme.PALETTE, strict=False))
        colours = [colour.get(name, theme.GREY) for name in names[codes]]
        notes = {at: f"{note} · {groups[nodes[at]] or 'no group'}" for at, note in notes.items()}
    labels = network.nodes.labels[nodes].tolist()
    return draw_graph(labels, edges, colours=colours, notes=notes, height=520), caption


def _backbone(network: Network) -> np.ndarray:
    """The edge rows to draw. The set grows from the largest hub, so that it hangs together."""
    source, target, degree = network.source, network.target, network.degree
    chosen = np.zeros(network.n_nodes, bool)
    chosen[degree.argmax()] = True
    for _ in range(8):
        reached = np.zeros_like(chosen)
        reached[target[chosen[source]]] = reached[source[chosen[target]]] = True
        open_nodes = np.flatnonzero(reached & ~chosen)
        best = np.argsort(-degree[open_nodes], kind="stable")[: _DRAWN_NODES // 8]
        chosen[open_nodes[best]] = True
    inside = np.flatnonzero(chosen[source] & chosen[target])
    inside = inside[np.argsort(-network.weight[inside], kind="stable")]
    strongest = [
        inside[(source[inside] == node) | (target[inside] == node)][:_DRAWN_EDGES_EACH]
        for node in np.flatnonzero(chosen)
    ]
    return np.unique(np.concatenate(strongest))
