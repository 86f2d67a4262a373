"""The Learn page's charts: how TPE chooses, how strong against whether, and where gaps lie."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from psnl.evaluation.hiding import PROTEINS, Search
from psnl.evaluation.lesson import Screening
from psnl.evaluation.tuning.trial import Trial
from psnl.models.space import Parameter
from psnl.plots import theme


def search(parameter: Parameter, first: float, done: Sequence[Trial], coming: Trial) -> go.Figure:
    """The trials above, TPE's two densities below, and the value that it chose from them."""
    from psnl.evaluation.tuning.tpe import densities, good_and_bad

    chart = theme.figure(height=430, dragmode=False, font={"size": 15})
    values, *curves = densities(parameter, first, done)
    looks = (("Good", theme.BLUE, "circle", "solid"), ("Bad", theme.GREY, "x", "dash"))
    for group, curve, (name, colour, symbol, dash) in zip(
        good_and_bad(done), curves, looks, strict=True
    ):
        chart.add_scatter(
            x=[trial.settings[parameter.name] for trial in group],
            y=[trial.rmse for trial in group],
            yaxis="y2",
            name=f"{name} trials",
            mode="markers",
            marker={"color": colour, "size": 12, "symbol": symbol},
            hovertemplate="λ = %{x:.2g}: RMSE %{y:.3f}<extra></extra>",
        )
        chart.add_scatter(
            x=values,
            y=curve,
            name=f"{name} density",
            mode="lines",
            fill="tozeroy",
            fillcolor=theme.faded(colour, 0.15),
            line={"color": colour, "dash": dash},
            hoverinfo="skip",
        )
    at = coming.settings[parameter.name]
    line = {"color": theme.ORANGE, "width": 2.5}
    chart.add_shape(
        type="line", x0=at, x1=at, y0=0, y1=1, yref="paper", line=line, name="Next", showlegend=True
    )
    span = np.log10([parameter.low, parameter.high]).tolist()
    return chart.update_layout(
        xaxis={"type": "log", "range": span, "dtick": 1, "exponentformat": "none"},
        xaxis_title=parameter.title,
        yaxis={"domain": [0, 0.42], "title": "Density", "showticklabels": False, "showgrid": False},
        yaxis2={"domain": [0.5, 1], "title": "Held-out RMSE", "rangemode": "tozero"},
    )


def screening(pairs: Screening, picked: np.ndarray) -> go.Figure:
    """Every pair without a known edge. Hidden edges stand out, and the picked pairs are ringed."""
    chart = theme.figure(
        "How strong: PSNL's weight", "Whether: shared partners", height=400, dragmode=False
    )
    spread = pairs.shared + np.random.default_rng(0).uniform(-0.35, 0.35, len(pairs.shared))
    layers = (
        ("No edge", ~pairs.hidden, {"color": theme.faded(theme.GREY, 0.45), "size": 5}),
        ("Hidden edge", pairs.hidden, {"color": theme.ORANGE, "size": 8, "symbol": "diamond"}),
        ("Tested", picked, {"color": theme.BLUE, "size": 14, "symbol": "circle-open"}),
    )
    for name, rows, marker in layers:
        chart.add_scatter(
            x=pairs.weight[rows],
            y=spread[rows],
            name=name,
            mode="markers",
            marker=marker,
            hoverinfo="skip",
        )
    return chart.update_layout(font={"size": 15})


def gaps(search: Search) -> go.Figure:
    """A network's matrix, complex by complex, with its missing edges and the tested pairs."""
    chart = theme.figure(height=440, dragmode=False)
    square = {"symbol": "square", "size": 5}
    ring = {"symbol": "circle-open", "size": 10, "color": theme.BLUE, "line": {"width": 2}}
    layers = (
        ("Known edge", search.known, square | {"color": theme.faded(theme.GREY, 0.55)}),
        ("Missing edge", search.missing, square | {"color": theme.ORANGE}),
        ("Tested", search.tested, ring),
    )
    for name, cells, marker in layers:
        rows, columns = np.nonzero(cells)
        chart.add_scatter(
            x=columns, y=rows, name=name, mode="markers", marker=marker, hoverinfo="skip"
        )
    axis = {"showticklabels": False, "showgrid": False, "constrain": "domain"}
    return chart.update_layout(
        xaxis=axis | {"range": [-1, PROTEINS], "constraintoward": "left"},
        yaxis=axis | {"range": [PROTEINS, -1], "scaleanchor": "x", "constraintoward": "top"},
        legend={"itemsizing": "constant"},
    )
