"""Enriched terms as a dot plot."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from psnl.plots import theme
from psnl.wording import shown

MOST_TERMS = 12


def dot_plot(table: pd.DataFrame) -> go.Figure:
    """The best terms. A dot lies at its FDR, grows with its count and is coloured by its excess."""
    best = table[:MOST_TERMS]
    count, size, fdr, expected = (
        best[key].to_numpy() for key in ("count", "size", "fdr", "expected")
    )
    rows, times = list(range(len(best))), count / expected
    bar = {"title": {"text": "Times as many as by chance", "side": "right"}, "thickness": 10}
    dots = go.Scatter(
        x=-np.log10(np.maximum(fdr, 1e-300)),
        y=rows,
        mode="markers+text",
        text=[f" {each:,}" for each in count],
        textposition="middle right",
        cliponaxis=False,
        hoverinfo="text",
        hovertext=[
            f"<b>{theme.escape(name)}</b><br>{here:,} of its {every:,} nodes<br>FDR {rate:.1e}"
            for name, here, every, rate in zip(best["name"], count, size, fdr, strict=True)
        ],
        marker={
            "size": 7 + 13 * np.sqrt(count / count.max()),
            "color": times,
            "cmin": 1,
            "cmax": max(times.max(), 2),
            "colorscale": theme.SEQUENTIAL,
            "colorbar": bar | {"outlinewidth": 0},
            "opacity": 1,
            "line": {"width": 0},
        },
    )
    names = theme.escape_all(shown(name, 34) for name in best["name"])
    return theme.figure(
        "−log₁₀ FDR; beside each dot, its nodes",
        height=max(240, 70 + 28 * len(best)),
        xaxis_rangemode="tozero",
        yaxis={"range": [len(best) - 0.4, -0.6], "tickvals": rows, "ticktext": names},
    ).add_trace(dots)
