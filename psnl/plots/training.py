"""Charts of one fit: its learning curves, and its errors on the test edges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import plotly.graph_objects as go

from psnl import wording
from psnl.plots import theme

if TYPE_CHECKING:
    from psnl.models.iteration import Iteration

MOST_POINTS = 3_000
FLOOR_TITLES = {"mean": "Training mean", "bias": "Node biases"}
_MOST_ITERATIONS = 1_500


def floor_levels(floors: Mapping[str, float]) -> dict[str, float]:
    """A manifest's floors, by their titles."""
    return {title: floors[key] for key, title in FLOOR_TITLES.items() if key in floors}


def best_point(history: Sequence[Iteration]) -> Iteration | None:
    """The first iteration with the lowest validation error."""
    scored = [point for point in history if point.validation_rmse is not None]
    return min(scored, key=lambda point: point.validation_rmse or 0.0, default=None)


def learning_curves(
    history: Sequence[Iteration],
    floors: Mapping[str, float],
    *,
    upto: int | None = None,
    height: int = 360,
) -> go.Figure:
    """Training and validation RMSE, with each floor as a level line.

    With `upto`, only so many iterations are drawn, on the axes of the whole history.
    """
    shown = history[:upto]
    chart = theme.figure("Iteration", "RMSE, in the file's units", height=height)
    points = _thinned(shown)
    mode = "lines+markers" if len(history) <= 60 else "lines"
    for name, field, line in (
        ("Training edges", "train_rmse", {"color": theme.TRAINING, "width": 2, "dash": "dot"}),
        ("Validation edges", "validation_rmse", {"color": theme.VALIDATION, "width": 3}),
    ):
        chart.add_scatter(
            x=[point.number for point in points],
            y=[getattr(point, field) for point in points],
            name=name,
            mode=mode,
            line=line,
            marker={"size": 5},
            hovertemplate="%{y:.4g}",
        )
    if (best := best_point(shown)) is not None:
        chart.add_scatter(
            x=[best.number],
            y=[best.validation_rmse],
            name="Best iteration",
            mode="markers",
            marker={"symbol": "diamond", "size": 13, "color": theme.ORANGE},
            hoverinfo="skip",
        )
    # The higher floor is named above its line and the lower below, so that close ones stay legible.
    for place, (name, level) in enumerate(sorted(floors.items(), key=lambda item: -item[1])):
        line = {"color": theme.FLOOR, "width": 1.5, "dash": "dash"}
        chart.add_shape(type="line", xref="paper", x0=0, x1=1, y0=level, y1=level, line=line)
        chart.add_annotation(
            text=f"{name} {level:.4g}",
            xref="paper",
            x=1,
            y=level,
            xanchor="right",
            yanchor="top" if place else "bottom",
            showarrow=False,
        )
    return chart.update_layout(
        hovermode="x unified",
        xaxis_range=_iteration_range(history),
        yaxis_range=_error_range(history, floors),
    )


def gap_curve(
    history: Sequence[Iteration], *, upto: int | None = None, height: int = 360
) -> go.Figure:
    """How far the free factors X are from their nonnegative copy A."""
    points = _thinned(history[:upto])
    chart = theme.figure("Iteration", "Root mean square of X − A", height=height, showlegend=False)
    chart.add_scatter(
        x=[point.number for point in points],
        y=[point.gap for point in points],
        name="Gap",
        mode="lines",
        line={"color": theme.GREEN, "width": 2.5},
        fill="tozeroy",
        fillcolor=theme.faded(theme.GREEN, 0.1),
        hovertemplate="%{y:.3g}",
    )
    largest = max((point.gap or 0.0 for point in history), default=0.0) or 1.0
    return chart.update_layout(
        hovermode="x unified",
        xaxis_range=_iteration_range(history),
        yaxis={"range": [0, largest * 1.08], "tickformat": ".2~g"},
    )


def score_bars(scores: Sequence[tuple[str, float, str]], part: str) -> go.Figure:
    """One bar for each (name, RMSE, colour), from the bottom up."""
    names, errors, colours = zip(*scores, strict=True)
    chart = theme.figure(f"RMSE on the {part} edges, in the file's units", height=290)
    chart.add_bar(
        x=errors,
        y=names,
        orientation="h",
        marker={"color": colours, "cornerradius": 4},
        text=[wording.number(error) for error in errors],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return chart.update_layout(
        xaxis={"range": [0, max(errors) * 1.15 or 1], "showgrid": True},
        yaxis={"showgrid": False, "tickfont": {"size": 14}},
        margin={"t": 4},
        bargap=0.35,
    )


def predicted_against_actual(actual: np.ndarray, predicted: np.ndarray) -> go.Figure:
    """At most MOST_POINTS test edges as dots, and the mean prediction of all, band by band."""
    rows = theme.sample_rows(len(actual), MOST_POINTS)
    chart = theme.figure("Actual weight", "Predicted weight")
    trace = theme.scatter(len(rows))
    chart.add_trace(
        trace(
            x=actual[rows],
            y=predicted[rows],
            name="Edge",
            mode="markers",
            marker={"color": theme.OURS, "size": 5, "opacity": 0.7 if len(rows) < 300 else 0.22},
            hovertemplate="Actual %{x:.4g}<br>Predicted %{y:.4g}<extra></extra>",
        )
    )
    ends = [min(actual.min(), predicted.min()), max(actual.max(), predicted.max())]
    line = {"color": theme.FLOOR, "dash": "dash", "width": 1.5}
    chart.add_trace(trace(x=ends, y=ends, name="Perfect", mode="lines", line=line))
    band = np.digitize(actual, np.linspace(actual.min(), actual.max(), 13)[1:-1])
    sizes = np.bincount(band)
    full = sizes >= 10
    if full.sum() > 1:
        x, y = (np.bincount(band, values / sizes[band])[full] for values in (actual, predicted))
        line = {"color": theme.ORANGE, "width": 2.5}
        chart.add_trace(trace(x=x, y=y, name="Mean prediction", mode="lines", line=line))
    return chart


def residuals(actual: np.ndarray, predicted: np.ndarray) -> go.Figure:
    """A histogram of the errors, binned here so that the page does not carry every edge."""
    error = predicted - actual
    reach = float(np.abs(error).max()) or 1.0
    bins = 2 * int(np.clip(np.sqrt(len(error)), 5, 30)) + 1  # odd: one bar is centred on zero
    counts, edges = np.histogram(error, bins, (-reach, reach))
    chart = theme.figure("Predicted − actual weight", "Edges", bargap=0.08)
    chart.add_bar(
        x=(edges[1:] + edges[:-1]) / 2,
        y=counts,
        marker_color=theme.OURS,
        hovertemplate="%{y:,} edges near %{x:.3g}<extra></extra>",
    )
    line = {"color": theme.FLOOR, "dash": "dash", "width": 1.5}
    return chart.add_shape(type="line", yref="paper", x0=0, x1=0, y0=0, y1=1, line=line)


def _thinned(history: Sequence[Iteration]) -> Sequence[Iteration]:
    stride = len(history) // _MOST_ITERATIONS + 1
    return history if stride == 1 else [*history[:-1:stride], history[-1]]


def _iteration_range(history: Sequence[Iteration]) -> list[float]:
    return [0, max(history[-1].number if history else 0, 10) * 1.03]


def _error_range(history: Sequence[Iteration], floors: Mapping[str, float]) -> list[float] | None:
    """Wide enough for the floors, but not for wild first iterations that would flatten the rest."""
    errors = [error for point in history for error in (point.train_rmse, point.validation_rmse)]
    levels = [error for error in errors if error is not None] + list(floors.values())
    if not levels:
        return None
    best = best_point(history)
    anchor = max([*floors.values(), (best and best.validation_rmse) or 0.0])
    low, high = min(levels), min(max(levels), 1.35 * anchor or np.inf)
    margin = 0.1 * (high - low) or 0.1 * high or 1.0
    return [max(0.0, low - margin), high + margin]
