"""One look for every chart: colours that hold on light and dark, and for colour-blind readers.

Backgrounds are transparent and text has no colour of its own, so a chart takes both from its page.
"""

from __future__ import annotations

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go

# After Okabe and Ito's palette, moved to middle lightness so that each shows on both backgrounds.
BLUE, ORANGE, GREEN, PINK = "#2f7fd8", "#e8861a", "#10a37f", "#cc6fa8"
SKY, RED, YELLOW, VIOLET = "#56b4e9", "#d9502c", "#c9ac12", "#8b72d9"
GREY = "#8591a2"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW, VIOLET, "#9a6b43", "#5c8a8f")
SEQUENTIAL = ("#5b4ba8", "#3672b5", "#1f9aa0", "#4dbb6f", "#e0c21f")
DIVERGING = ("#2166ac", "#74add1", "#e9e6df", "#f0935f", "#c0302b")  # after ColorBrewer's
GRID = "rgba(133,145,162,0.18)"
CLEAR = "rgba(0,0,0,0)"

# What a colour means on every page.
OURS, PREDICTED, KNOWN, FLOOR = BLUE, ORANGE, GREY, GREY
TRAINING, VALIDATION = SKY, BLUE

WEBGL_POINTS = 3_000
FONT = '"Source Sans", "Source Sans 3", system-ui, sans-serif'

_AXIS = {
    "gridcolor": GRID,
    "linecolor": GRID,
    "zeroline": False,
    "automargin": True,
    "exponentformat": "power",
    "minexponent": 6,
    "separatethousands": True,
}
TEMPLATE = go.layout.Template(
    layout={
        "colorway": PALETTE,
        "colorscale": {"sequential": SEQUENTIAL},
        "font": {"family": FONT, "size": 13},
        "xaxis": _AXIS | {"showgrid": False},
        "yaxis": _AXIS,
        "hovermode": "closest",
        "hoverlabel": {"align": "left", "namelength": -1},
    }
)


def figure(x: str = "", y: str = "", *, height: int = 340, **layout: Any) -> go.Figure:
    """An empty chart with the given axis titles, and its legend in a row above it."""
    chart = go.Figure(layout=_look(x, y, height))
    return chart.update_layout(**layout) if layout else chart


def style(
    chart: go.Figure, x: str = "", y: str = "", *, height: int = 340, **layout: Any
) -> go.Figure:
    """Give the shared look to a chart that was made another way, such as by `make_subplots`."""
    return chart.update_layout(_look(x, y, height)).update_layout(**layout)


def _look(x: str, y: str, height: int) -> dict[str, Any]:
    """What Streamlit's own theme would overrule if it stood in the template."""
    axes: dict[str, Any] = {
        axis: {"tickfont": {"size": 13}}
        | ({"title": {"text": name, "standoff": 10}} if name else {})
        for axis, name in (("xaxis", x), ("yaxis", y))
    }
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "bgcolor": CLEAR}
    return axes | {
        "template": TEMPLATE,
        "height": height,
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "font": {"size": 13},
        "margin": {"l": 8, "r": 12, "t": 28, "b": 8, "pad": 4},
        "modebar": {"bgcolor": CLEAR, "color": GREY, "activecolor": BLUE},
        "legend": legend | {"font": {"size": 13}},
    }


def scatter(count: int) -> type[go.Scatter] | type[go.Scattergl]:
    """The trace type for so many points: WebGL above a few thousand."""
    return go.Scattergl if count > WEBGL_POINTS else go.Scatter


def colour(index: int) -> str:
    """The palette's colours in turn."""
    return PALETTE[index % len(PALETTE)]


def faded(hex_colour: str, opacity: float) -> str:
    """A palette colour that lets the page show through."""
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def escape(text: object) -> str:
    """A user's text, to be shown as typed in a label, legend or hover box, where HTML is live.

    `%{` would start a template field, `$` TeX, and Streamlit swaps some `#` codes for colours.
    """
    safe = html.escape(str(text), quote=False)
    return safe.replace("#", "&#35;").replace("%{", "&#37;{").replace("$", "&#36;")


def escape_all(texts: Iterable[object]) -> list[str]:
    return [escape(text) for text in texts]


def sample_rows(count: int, most: int) -> np.ndarray:
    """All of `count` rows, or the same random `most` of them each time, in order."""
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))
