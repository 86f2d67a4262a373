"""Maps of the nodes' factor vectors, in two or three dimensions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from psnl.plots import theme
from psnl.wording import shown

if TYPE_CHECKING:
    from psnl.evaluation.embedding import Communities
    from psnl.graph.naming import Modules

_SYMBOLS = ("circle", "diamond", "square")  # tell groups apart once the colours repeat
MOST_GROUPS, MOST_MODULES = 30, 20
_RATIO = re.compile(r"^(?!.*log).*(fold|ratio|(?<![a-z])fc(?![a-z]))", re.I)


@dataclass(frozen=True, eq=False)
class Groups:
    """A colour for each group. `of` holds each point's position in `names`, or -1 for none."""

    of: np.ndarray
    names: Sequence[str]
    rest: str = "No value"


@dataclass(frozen=True)
class Ramp:
    """Colours spread evenly between two values. Values beyond them get the colours of the ends."""

    colours: tuple[str, ...]
    ends: tuple[float, float]
    log: bool = False

    def colour(self, value: float) -> str:
        at, low, high = np.log([value, *self.ends]) if self.log else (value, *self.ends)
        stops = np.array([list(bytes.fromhex(colour[1:])) for colour in self.colours])
        places = np.linspace(low, high, len(stops))
        return "#" + bytes(round(np.interp(at, places, channel)) for channel in stops.T).hex()


@dataclass(frozen=True, eq=False)
class Scale:
    """A colour for each number. NaN stands for no value."""

    values: np.ndarray
    title: str
    log: bool = False

    @property
    def ramp(self) -> Ramp:
        """Values on both sides of 0, and fold changes on both sides of 1, get a diverging ramp."""
        known = self.values[np.isfinite(self.values)]
        if known.min() < 0 < known.max():
            reach = _reach(known)
            return Ramp(theme.DIVERGING, (-reach, reach))
        if 0 < known.min() < 1 < known.max() and _RATIO.search(self.title):
            reach = 2 ** _reach(np.log2(known))
            return Ramp(theme.DIVERGING, (1 / reach, reach), log=True)
        return Ramp(theme.SEQUENTIAL, (known.min(), known.max()), self.log)


@dataclass(frozen=True, eq=False)
class Spotlight:
    """A searched node, first, and its nearest nodes."""

    points: np.ndarray
    nodes: np.ndarray
    labels: Sequence[str]


def by_factor(factors: Communities, nodes: np.ndarray) -> Groups:
    """Each of these nodes in the colour of its strongest factor."""
    names = [f"Factor {factor + 1}" for factor in range(len(factors.sizes))]
    return Groups(factors.of[nodes], names, "No factor")


def by_module(modules: Modules, nodes: np.ndarray) -> Groups:
    """Each of these nodes in its module's colour, if that is among the largest."""
    count, of = modules.notable(MOST_MODULES), modules.of[nodes]
    return Groups(np.where(of < count, of, -1), modules.names[:count], "Smaller modules")


def colouring_of(values: np.ndarray, title: str) -> Groups | Scale:
    """A node table's column. Texts and a few whole numbers name groups; rare ones are left grey."""
    if values.dtype.kind == "f":
        distinct = np.unique(values[np.isfinite(values)])
        if len(distinct) > MOST_GROUPS or (distinct % 1).any() or (distinct < -1).any():
            return Scale(values, title)
    return groups_of(values)


def groups_of(values: np.ndarray) -> Groups:
    """A group for each text or whole number, the commonest first."""
    if values.dtype.kind == "f":
        values = np.array([f"{value:.0f}" if np.isfinite(value) else "" for value in values])
    names, of, sizes = np.unique(values.astype(str), return_inverse=True, return_counts=True)
    filled = [group for group in np.argsort(-sizes, kind="stable") if names[group]]
    kept = filled[:MOST_GROUPS]
    position = np.full(len(names), -1)
    position[kept] = np.arange(len(kept))
    rest = "Other or no value" if len(filled) > len(kept) else "No value"
    return Groups(position[of], names[kept].tolist(), rest)


def node_map(
    points: np.ndarray,
    nodes: np.ndarray,
    labels: Sequence[str],
    colouring: Groups | Scale,
    *,
    axis: str,
    spotlight: Spotlight | None = None,
    height: int = 510,
) -> go.Figure:
    """One dot for each row of `points`. A selected dot reports its entry of `nodes`."""
    count, solid = len(points), points.shape[1] == 3
    kind = go.Scatter3d if solid else theme.scatter(count)
    size = (11 if count <= 150 else 6.5 if count <= 3_000 else 4) * (0.55 if solid else 1)
    dot = {"size": size, "opacity": 0.45 if spotlight else 0.85, "line": {"width": 0}}
    names = np.array(theme.escape_all(labels), dtype=object)
    named = count <= 100 and spotlight is None
    chart = theme.figure(height=height)

    def add(rows: np.ndarray, name: str, marker: dict[str, Any], **more: Any) -> None:
        if rows.any():
            style = {"hovertemplate": f"<b>%{{text}}</b><br>{name}<extra></extra>"} | more
            chart.add_trace(
                kind(
                    **_coordinates(points[rows]),
                    customdata=nodes[rows].tolist(),
                    text=names[rows],
                    name=name,
                    mode="markers+text" if named else "markers",
                    textposition="top center",
                    textfont={"size": 11},
                    marker=dot | marker,
                    **style,
                )
            )

    grey = {"color": theme.faded(theme.GREY, 0.45)}
    if isinstance(colouring, Groups):
        add(colouring.of < 0, colouring.rest, grey, legendrank=2_000)
        for group, name in enumerate(colouring.names):
            symbol = _SYMBOLS[group // len(theme.PALETTE) % len(_SYMBOLS)]
            marker = {"color": theme.colour(group), "symbol": symbol}
            add(colouring.of == group, theme.escape(shown(name, 32)), marker)
    else:
        known = np.isfinite(colouring.values)
        add(~known, "No value", grey, showlegend=False)
        values = colouring.values[known]
        add(
            known,
            theme.escape(colouring.title) + " %{hovertext}",
            _scale_marker(values, colouring) if len(values) else {},
            hovertext=[f"{value:,.6g}" for value in values],
            showlegend=False,
        )
    if spotlight is not None:
        _add_spotlight(chart, kind, spotlight)
    return _frame(chart, axis, solid)


def with_selection(chart: go.Figure, nodes: np.ndarray) -> go.Figure:
    """A copy of a map in which these nodes are selected. A map in 3D cannot show a selection."""
    chart = go.Figure(chart)
    for trace in chart.data:
        if len(nodes) and trace.type != "scatter3d":
            trace.selectedpoints = np.flatnonzero(np.isin(trace.customdata, nodes)).tolist()
    return chart


def factor_bars(weights: np.ndarray, labels: Sequence[str], factor: int) -> go.Figure:
    """A factor's top nodes, strongest first."""
    chart = theme.figure(f"Value of factor {factor + 1}", height=70 + 24 * len(weights))
    rows = list(range(len(weights)))  # not the names themselves: two nodes may share one
    chart.add_bar(
        x=weights,
        y=rows,
        orientation="h",
        marker={"color": theme.colour(factor), "cornerradius": 3},
        hovertemplate="%{x:.3g}<extra></extra>",
    )
    ticks = {"tickvals": rows, "ticktext": theme.escape_all(label[:32] for label in labels)}
    return chart.update_layout(
        xaxis_showgrid=True,
        yaxis={"autorange": "reversed", "showgrid": False, **ticks},
        margin={"t": 4},
    )


def _reach(values: np.ndarray) -> float:
    """How far a diverging ramp goes each way: one outlier must not wash out the rest."""
    sizes = np.abs(values)
    return float(f"{np.quantile(sizes, 0.98, method='higher') or sizes.max():.2g}")


def _coordinates(points: np.ndarray) -> dict[str, np.ndarray]:
    return dict(zip("xyz", points.astype(np.float32).T, strict=False))


def _scale_marker(values: np.ndarray, scale: Scale) -> dict[str, Any]:
    bar: dict[str, Any] = {
        "title": {"text": theme.escape(scale.title[:40]), "side": "right"},
        "thickness": 12,
        "len": 0.6,
        "outlinewidth": 0,
    }
    ramp = scale.ramp
    low, high = ramp.ends
    if ramp.log:
        ticks = [step * 10.0**power for power in range(-4, 8) for step in (1, 3)]
        bar |= {"tickvals": np.log10(ticks).tolist(), "ticktext": [f"{tick:,g}" for tick in ticks]}
        values, (low, high) = np.log10(values), np.log10(ramp.ends)
    colours = {"colorscale": ramp.colours, "cmin": low, "cmax": high, "colorbar": bar}
    return {"color": values.astype(np.float32)} | colours


def _add_spotlight(chart: go.Figure, kind: type, spotlight: Spotlight) -> None:
    names = theme.escape_all(spotlight.labels)
    solid = kind is go.Scatter3d
    shrink = 0.55 if solid else 1
    if not solid:  # text in a flat WebGL trace is slow to set up, and hard to read among dots
        x, y = spotlight.points[0].tolist()
        label = {"font": {"size": 15, "color": "white"}, "bgcolor": theme.RED, "borderpad": 3}
        chart.add_annotation(text=names[0], x=x, y=y, yshift=25, showarrow=False, **label)
    for rows, marker, mode in (
        (slice(1, None), {"color": theme.RED, "size": 11 * shrink}, "markers"),
        (
            slice(1),
            {"color": theme.RED, "size": 17 * shrink},
            "markers+text" if solid else "markers",
        ),
    ):
        chart.add_trace(
            kind(
                **_coordinates(spotlight.points[rows]),
                customdata=spotlight.nodes[rows].tolist(),
                text=[f"<b>{name}</b>" for name in names[rows]],
                mode=mode,
                textposition="top center",
                textfont={"size": 16},
                marker=marker | {"opacity": 1, "line": {"width": 1.5, "color": "white"}},
                hoverinfo="text",
                showlegend=False,
            )
        )


def _frame(chart: go.Figure, axis: str, solid: bool) -> go.Figure:
    """A map's coordinates have no units, so its axes have names and no numbers."""
    legend = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "itemsizing": "constant"}
    chart.update_layout(legend=legend | {"font": {"size": 12}}, showlegend=True)
    axes = {
        f"{letter}axis": {"title": {"text": f"{axis} {number}"}, "showticklabels": False}
        for number, letter in enumerate("xyz" if solid else "xy", 1)
    }
    if not solid:
        flat = {name: style | {"showgrid": False} for name, style in axes.items()}
        return chart.update_traces(
            selected_marker_opacity=1, unselected_marker_opacity=0.2
        ).update_layout(flat, dragmode="lasso", newselection_line={"color": theme.GREY, "width": 2})
    walls = {"showbackground": False, "gridcolor": theme.GREY, "zeroline": False, "nticks": 3}
    scene = {name: style | walls | {"showspikes": False} for name, style in axes.items()}
    camera = {"eye": {"x": 1.3, "y": 1.3, "z": 0.7}, "center": {"z": -0.15}}
    return chart.update_layout(scene=scene | {"aspectmode": "cube", "camera": camera})
