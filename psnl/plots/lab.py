"""The chart of the lab's hit rates."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import plotly.graph_objects as go

from psnl.plots import theme
from psnl.wording import percent, shown

if TYPE_CHECKING:
    from psnl.lab.results.record import Rate


def hit_rates(rates: Sequence[Rate], colour: str = theme.OURS) -> go.Figure:
    """A dot and its 95% interval for each rate, from the top down. None may be empty."""
    chart = theme.figure("Share that was positive", height=90 + 44 * len(rates))
    places = list(range(len(rates)))
    chart.add_scatter(
        x=[rate.share for rate in rates],
        y=places,
        mode="markers",
        marker={"color": colour, "size": 11},
        error_x={
            "array": [rate.high - rate.share for rate in rates],
            "arrayminus": [rate.share - rate.low for rate in rates],
            "color": colour,
        },
        hovertext=[f"{percent(rate.share)} ({rate.interval})" for rate in rates],
        hoverinfo="text",
        cliponaxis=False,
    )
    labels = [
        f"{theme.escape(shown(rate.title, 32))}<br>{rate.positive:,} of {rate.pairs:,}"
        for rate in rates
    ]
    return chart.update_layout(
        xaxis={"range": [-0.02, 1.04], "tickformat": ".0%", "dtick": 0.25, "showgrid": True},
        yaxis={"tickvals": places, "ticktext": labels, "range": [len(rates) - 0.5, -0.5]},
        margin={"t": 4},
    )
