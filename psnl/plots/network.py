"""A network at a glance: its weights and its degrees."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from psnl.network import Network
from psnl.plots import theme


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
