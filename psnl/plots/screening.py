"""Charts of how well a list of candidates did."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import plotly.graph_objects as go

from psnl.plots import theme
from psnl.screening.rankings import PRODUCT, RECOVERY

if TYPE_CHECKING:
    from psnl.screening.scorecard import Measures

_LINES = {
    PRODUCT: (theme.OURS, "solid"),
    RECOVERY: (theme.OURS, "dash"),
    "psnl": (theme.VIOLET, "dot"),
    "degree_product": (theme.YELLOW, "dashdot"),
    "common_neighbours": (theme.PINK, "dash"),
    "resource_allocation": (theme.GREEN, "longdash"),
    "weighted_resource_allocation": (theme.RED, "solid"),
    "l3": (theme.SKY, "longdashdot"),
}


def precision_curves(
    curves: Mapping[str, Measures],
    chance: float | None,
    titles: Mapping[str, str],
    share: str = "Share that were hidden edges",
    beside: bool = False,
) -> go.Figure:
    """Precision against depth for each ranking. A wide chart has its legend `beside` it."""
    chart = theme.figure("Candidates read from the top", share, height=340 if beside else 400)
    deepest = max((max(each.depths, default=0) for each in curves.values()), default=0)
    start = 10 if deepest >= 50 else 1  # the first few are mostly noise
    for place, (key, measures) in reversed(list(enumerate(curves.items()))):  # ours on top
        depths = np.array(measures.depths)
        colour, dash = _LINES[key]
        chart.add_scatter(
            x=depths[depths >= start],
            y=np.array(measures.precision)[depths >= start],
            name=titles[key],
            mode="lines",
            line={"color": colour, "dash": dash, "width": 3.5 if key == PRODUCT else 1.7},
            legendrank=place,
            hovertemplate="%{y:.1%}",
        )
    if chance is not None:
        chart.add_scatter(
            x=[start, max(deepest, start)],
            y=[chance, chance],
            name="Chance",
            mode="lines",
            line={"color": theme.FLOOR, "dash": "dot", "width": 1.5},
            hovertemplate="%{y:.2%}",
        )
    ticks = [
        step * 10**power for power in range(9) for step in ((1, 2, 5) if deepest < 3000 else (1,))
    ]
    if beside:
        chart.update_layout(legend={"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"})
    return chart.update_layout(
        xaxis={"type": "log", "tickvals": ticks, "tickformat": ",", "hoverformat": ","},
        yaxis={"tickformat": ".1~%", "rangemode": "tozero"},
        hovermode="x unified",
    )
