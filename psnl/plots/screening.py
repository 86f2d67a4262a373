"""Charts of how well a list of candidates did."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import plotly.graph_objects as go

from psnl.plots import theme
from psnl.screening.rankings import PRODUCT, RANKINGS

if TYPE_CHECKING:
    from psnl.screening.scorecard import Measures

_LINES = {
    PRODUCT: (theme.OURS, "solid"),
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
    *,
    titles: Mapping[str, str] = RANKINGS,
    share: str = "Share that were hidden edges",
    start: int = 10,
    height: int = 380,
) -> go.Figure:
    """Precision against depth for each ranking. The noisy depths before `start` are left out."""
    chart = theme.figure("Candidates read from the top", share, height=height)
    deepest = max((max(each.depths, default=0) for each in curves.values()), default=0)
    start = start if deepest >= 5 * start else 1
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
    return chart.update_layout(
        xaxis={"type": "log", "tickvals": ticks, "tickformat": ",", "hoverformat": ","},
        yaxis={"tickformat": ".1~%", "rangemode": "tozero"},
        hovermode="x unified",
    )
