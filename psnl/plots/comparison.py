"""Charts of a comparison. Each takes the rows that have a score."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from psnl.evaluation.protocol.plan import STANDARD, entry
from psnl.evaluation.protocol.results import Row
from psnl.plots import theme

_RIVALS = [key for key in STANDARD if key not in ("psnl", "refined", "mean", "bias")]
_DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = {"ours": "star", "floor": "square", "rival": "circle"}
_LOG_SECONDS = {"type": "log", "dtick": 1, "exponentformat": "none", "showgrid": True}
_ROW_HEIGHT = 30


def errors(rows: Sequence[Row]) -> go.Figure:
    """Each row's test RMSE and its spread, with a faint mark for each fold."""
    chart = _ladder("Test RMSE (file's units)", rows)
    for row in rows:
        folds = [each.rmse for each in row.results if each.starts]
        faint = {"color": _colour(row), "opacity": 0.4, "size": 5}
        chart.add_scatter(
            x=folds, y=[row.title] * len(folds), mode="markers", marker=faint, hoverinfo="skip"
        )
        hover = f"<b>{row.title}</b><br>{row.rmse:.4g} ± {row.rmse_sd:.2g}"
        _add_point(chart, row, row.rmse, row.rmse_sd, hover)
        if row.key == "psnl":
            _add_rule(chart, row.rmse)
    return chart


def differences(rows: Sequence[Row]) -> go.Figure:
    """Each row's RMSE against PSNL's on the same folds, with the 95% interval."""
    rows = [row for row in rows if row.against_psnl is not None]
    chart = _ladder("Test RMSE minus PSNL's (file's units); left of the line is better", rows)
    for row in rows:
        paired = row.against_psnl
        assert paired is not None
        hover = f"<b>{row.title}</b><br>{paired.difference:+.3g} ({paired.relative:+.1%})"
        hover += f"<br>better than PSNL in {paired.wins} of {paired.folds} folds"
        _add_point(chart, row, paired.difference, paired.margin, hover, paired.verdict == "unclear")
    _add_rule(chart, 0)
    return chart


def convergence(rows: Sequence[Row]) -> go.Figure:
    """Validation RMSE against CPU seconds, for the first start of the first fold."""
    chart = theme.figure("CPU seconds of training", "Validation RMSE (file's units)", height=440)
    drawn = [row for row in rows if row.curve]
    for row in drawn:
        seconds, curve = np.array(row.curve).T
        if row.group == "floor":
            line = {"color": theme.FLOOR, "dash": "dot", "width": 1}
            label = {"text": row.title, "textposition": "end", "font": {"size": 12}}
            chart.add_hline(curve.min(), line=line, label=label)
            continue
        dash = _DASHES[_RIVALS.index(row.key) % len(_DASHES)] if row.key in _RIVALS else "solid"
        chart.add_scatter(
            x=np.maximum(seconds, 1e-5),
            y=curve,
            name=row.title,
            mode="lines",
            line={"color": _colour(row), "width": 3.5 if row.key == "psnl" else 1.8, "dash": dash},
            hovertemplate="%{y:.4g} after %{x:.3g} s",
        )
    if bests := [min(error for _, error in row.curve) for row in drawn]:
        # The first iterations lie far above, and would flatten the part that matters.
        low, high = min(bests), max(*bests, 1.25 * min(bests))
        chart.update_yaxes(range=[low - 0.06 * (high - low), high + 0.25 * (high - low)])
    return chart.update_xaxes(_LOG_SECONDS).update_layout(showlegend=True)


def accuracy_against_time(rows: Sequence[Row], height: int) -> go.Figure:
    """Test RMSE against training time. The line joins the rows that nothing beats on both."""
    chart = theme.figure("CPU seconds for one fit", "Test RMSE (file's units)", height=height)
    rows = sorted(rows, key=lambda row: row.training_seconds or 0.0)
    seconds = np.maximum([row.training_seconds or 0.0 for row in rows], 1e-5)
    error = np.array([row.rmse for row in rows], float)
    front = error <= np.minimum.accumulate(error)
    line = {"color": theme.faded(theme.GREY, 0.5), "width": 1, "dash": "dot"}
    chart.add_scatter(x=seconds[front], y=error[front], mode="lines", line=line, hoverinfo="skip")
    chart.add_scatter(
        x=seconds,
        y=error,
        mode="markers+text",
        text=[row.title.removesuffix(" estimate (ours)") for row in rows],
        textposition=_label_sides(np.log10(seconds), error),
        marker={
            "color": [_colour(row) for row in rows],
            "symbol": [_SYMBOLS.get(row.group, "diamond") for row in rows],
            "size": 11,
            "opacity": 1,
            "line": {"width": 0},
        },
        hovertemplate="<b>%{text}</b><br>%{y:.4g} in %{x:.3g} s<extra></extra>",
        cliponaxis=False,
    )
    span = [np.log10(seconds.min()) - 0.5, np.log10(seconds.max()) + 0.7]
    chart.update_xaxes(_LOG_SECONDS, range=span).update_yaxes(showgrid=False)
    return chart.update_layout(showlegend=False)


def rank_sweep(rows: Sequence[Row], rank: int) -> go.Figure:
    """PSNL's test RMSE at each rank. `rank` is that of the row `psnl`."""
    swept = (row for row in rows if row.group in ("psnl", "rank"))
    by_rank = {entry(row.key).fixed.get("rank", rank): row for row in swept}
    ranks = sorted(by_rank)
    chart = theme.figure("Factors (f)", "Test RMSE (file's units)", height=300)
    chart.add_scatter(
        x=ranks,
        y=[by_rank[each].rmse for each in ranks],
        error_y={"array": [by_rank[each].rmse_sd for each in ranks], "thickness": 1.5},
        mode="lines+markers",
        line={"color": theme.OURS},
        hovertemplate="%{x} factors: %{y:.4g}<extra></extra>",
    )
    return chart.update_xaxes(type="log", tickvals=ranks)


def ladder_height(count: int) -> int:
    return max(260, 80 + _ROW_HEIGHT * count)


def _colour(row: Row) -> str:
    if row.key in _RIVALS:
        return theme.colour(2 + _RIVALS.index(row.key))
    if row.key.startswith("psnl"):
        return theme.OURS
    return theme.PREDICTED if row.group == "ours" else theme.FLOOR


def _ladder(title: str, rows: Sequence[Row]) -> go.Figure:
    chart = theme.figure(title, height=ladder_height(len(rows)), showlegend=False)
    order = [row.title for row in reversed(rows)]
    return chart.update_yaxes(type="category", categoryorder="array", categoryarray=order)


def _add_point(
    chart: go.Figure, row: Row, x: Any, spread: float | None, hover: str, hollow: bool = False
) -> None:
    symbol = _SYMBOLS.get(row.group, "diamond") + "-open" * hollow
    chart.add_scatter(
        x=[x],
        y=[row.title],
        error_x={"array": [spread or 0], "visible": bool(spread), "thickness": 1.5, "width": 4},
        mode="markers",
        marker={"color": _colour(row), "size": 11, "symbol": symbol},
        hovertext=hover,
        hoverinfo="text",
    )


def _add_rule(chart: go.Figure, x: float | None) -> None:
    chart.add_vline(x, line={"color": theme.faded(theme.OURS, 0.6), "width": 1, "dash": "dot"})


def _label_sides(x: np.ndarray, y: np.ndarray) -> list[str]:
    """For each point, the side on which its label is farthest from other points and labels."""
    at = np.column_stack([x / (np.ptp(x) + 1.2), y / (np.ptp(y) or 1)]) / (0.13, 0.055)
    sides = {
        "middle right": (0.65, 0),
        "middle left": (-0.65, 0),
        "top center": (0, 1),
        "bottom center": (0, -1),
    }
    taken, chosen = list(at), []
    for own, point in enumerate(at):
        others = np.delete(np.array(taken), own, axis=0)
        room = {
            side: np.abs(others - point - shift).max(axis=1).min(initial=1.0)
            for side, shift in sides.items()
        }
        chosen.append(max(room, key=room.__getitem__))
        taken.append(point + sides[chosen[-1]])
    return chosen
