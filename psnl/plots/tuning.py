"""Charts of a search. Complete trials are dots, pruned ones rings, and failed ones crosses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from psnl.evaluation.tuning.trial import Trial, best_trial
from psnl.models.space import Parameter
from psnl.plots import theme

_MARKERS: dict[str, dict[str, Any]] = {
    "complete": {"color": theme.BLUE, "size": 9, "opacity": 0.85},
    "pruned": {"color": theme.GREY, "size": 8, "symbol": "circle-open", "line": {"width": 1.5}},
    "failed": {"color": theme.RED, "size": 9, "symbol": "x"},
}
_BEST = {"color": theme.ORANGE, "size": 14, "symbol": "diamond"}


def history(trials: Sequence[Trial], planned: int = 0) -> go.Figure:
    """Each trial's validation RMSE in turn, and the best so far."""
    trials = sorted(trials, key=lambda trial: trial.number)
    chart = theme.figure("Trial", "Validation RMSE, in the file's units", height=360)
    if scored := [trial for trial in trials if trial.state != "failed"]:
        lowest = np.minimum.accumulate([_error(trial) for trial in scored]).tolist()
        chart.add_scatter(
            x=[trial.number + 1 for trial in [*scored, trials[-1]]],
            y=[*lowest, lowest[-1]],
            name="Best so far",
            mode="lines",
            line={"color": theme.ORANGE, "width": 2.5, "shape": "hv"},
            hoverinfo="skip",
        )
    _add_trials(chart, trials, [trial.number + 1 for trial in trials])
    last = max(planned, trials[-1].number + 1 if trials else 1)
    return chart.update_xaxes(range=[0, last + 1])


def slices(trials: Sequence[Trial], space: Sequence[Parameter]) -> go.Figure:
    """Validation RMSE against each setting, whatever the others were."""
    chart = _panels(space, "Validation RMSE")
    for panel, parameter in enumerate(space):
        _add_trials(chart, trials, [trial.settings[parameter.name] for trial in trials], panel)
    return chart


def densities(
    space: Sequence[Parameter],
    curves: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray]],
    good: Sequence[Trial],
    bad: Sequence[Trial],
) -> go.Figure:
    """For each setting's (values, good density, bad density), both curves over their trials."""
    chart = _panels(space, "Density").update_yaxes(showticklabels=False, showgrid=False)
    for panel, (parameter, (values, of_good, of_bad)) in enumerate(zip(space, curves, strict=True)):
        for name, density, members, colour, dash in (
            ("Good trials, l(x)", of_good, good, theme.ORANGE, "solid"),
            ("Bad trials, g(x)", of_bad, bad, theme.GREY, "dash"),
        ):
            shared = _on_panel(panel) | {"name": name, "legendgroup": name}
            chart.add_scatter(
                x=values,
                y=density,
                line={"color": colour, "dash": dash, "width": 2.2},
                fill="tozeroy",
                fillcolor=theme.faded(colour, 0.14),
                hoverinfo="skip",
                **shared,
            )
            chart.add_scatter(
                x=[trial.settings[parameter.name] for trial in members],
                y=[0] * len(members),
                mode="markers",
                marker={"symbol": "line-ns-open", "size": 12, "color": colour},
                hovertext=[_described(trial) for trial in members],
                hoverinfo="text",
                **shared | {"showlegend": False},
            )
    return chart


def parallel_coordinates(trials: Sequence[Trial], space: Sequence[Parameter]) -> go.Figure:
    """One line for each trial that did not fail, across its settings to its error."""
    scored = sorted((trial for trial in trials if trial.state != "failed"), key=_error)
    errors = np.array([_error(trial) for trial in scored])
    dimensions = [_dimension(scored, parameter) for parameter in space]
    capped = np.minimum(errors, _ceiling(errors))
    dimensions.append({"label": "Validation RMSE", "values": capped, "tickformat": ".4~g"})
    colours = [[0, theme.ORANGE], [0.2, theme.ORANGE], [0.45, theme.BLUE], [1, theme.GREY]]
    chart = theme.figure(height=420)
    chart.add_parcoords(
        dimensions=dimensions,
        line={"color": -np.arange(len(scored)), "colorscale": colours, "reversescale": True},
        labelfont={"size": 13},
        tickfont={"size": 12},
    )
    return chart.update_layout(margin={"l": 70, "r": 70, "t": 56, "b": 24})


def importance_bars(shares: Mapping[str, float], space: Sequence[Parameter]) -> go.Figure:
    ranked = sorted(space, key=lambda parameter: shares[parameter.name])
    chart = theme.figure("Share of the differences between trials", height=70 + 42 * len(space))
    chart.add_bar(
        x=[shares[parameter.name] for parameter in ranked],
        y=[parameter.title for parameter in ranked],
        orientation="h",
        marker={"color": theme.BLUE, "cornerradius": 4},
        texttemplate="%{x:.0%}",
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return chart.update_layout(
        xaxis={"tickformat": ".0%", "showgrid": True, "range": [0, 1.15 * max(shares.values())]},
        yaxis={"showgrid": False, "tickfont": {"size": 14}},
        margin={"t": 4},
        bargap=0.35,
    )


def trial_curves(trials: Sequence[Trial]) -> go.Figure:
    """Every trial's validation curve, which shows where the pruned ones were cut."""
    chart = theme.figure("Iteration", "Validation RMSE, in the file's units", height=380)
    best = best_trial(trials)
    for name, members, line in (
        ("Pruned", _in_state(trials, "pruned"), {"color": theme.faded(theme.GREY, 0.6)}),
        ("Complete", _in_state(trials, "complete"), {"color": theme.faded(theme.BLUE, 0.5)}),
        ("Best", [best] if best else [], {"color": theme.ORANGE, "width": 3}),
    ):
        x = [step for trial in members for step in (*range(1, len(trial.curve) + 1), np.nan)]
        y = [error for trial in members for error in (*trial.curve, np.nan)]
        trace = theme.scatter(sum(len(trial.curve) for trial in trials) // 10)
        chart.add_trace(
            trace(
                x=np.array(x),
                y=np.array(y),
                name=name,
                mode="lines",
                line={"width": 1.2, **line},
                hoverinfo="skip",
            )
        )
    if best is not None and _error(best) > 0:
        chart.update_yaxes(range=[0.98 * _error(best), 1.5 * _error(best)])
    ticks = [step * 10**power for power in range(6) for step in (1, 2, 5)]
    return chart.update_xaxes(type="log", tickvals=ticks, tickformat=",")


def _error(trial: Trial) -> float:
    return np.inf if trial.rmse is None or trial.state == "failed" else trial.rmse


def _in_state(trials: Sequence[Trial], state: str) -> list[Trial]:
    return [trial for trial in trials if trial.state == state]


def _ceiling(errors: np.ndarray) -> float:
    """The largest error worth an axis: a few wild trials must not flatten the rest."""
    best, typical = errors.min(), np.quantile(errors, 0.75)
    return float(min(errors.max(), max(best + 3 * (typical - best), 1.05 * best)))


def _panels(space: Sequence[Parameter], y: str) -> go.Figure:
    """A panel for each setting, three to a row."""
    rows, axes = -(-len(space) // 3), {}
    for panel, parameter in enumerate(space):
        (row, column), names = divmod(panel, 3), _on_panel(panel)
        axes[f"xaxis{panel + 1}"] = _axis(parameter) | {
            "domain": [column * 0.345, column * 0.345 + 0.31],
            "anchor": names["yaxis"],
            "tickfont": {"size": 13},
            "title": {"text": parameter.title, "standoff": 6},
        }
        top = 1 - row / (rows - 0.28)
        axes[f"yaxis{panel + 1}"] = {
            "domain": [max(0, top - 0.72 / (rows - 0.28)), top],
            "anchor": names["xaxis"],
            "showticklabels": column == 0,
            "tickfont": {"size": 13},
            "title": {"text": y * (column == 0), "standoff": 10},
        }
    return theme.figure(height=30 + 250 * rows).update_layout(axes)


def _on_panel(panel: int) -> dict[str, Any]:
    number = panel + 1 if panel else ""
    return {"xaxis": f"x{number}", "yaxis": f"y{number}", "showlegend": not panel}


def _add_trials(
    chart: go.Figure, trials: Sequence[Trial], x: Sequence[Any], panel: int = 0
) -> None:
    """Errors above the ceiling are drawn on it, as arrows. Failed trials get a row above that."""
    errors = np.array([_error(trial) for trial in trials])
    finite = errors[np.isfinite(errors)]
    low, top = (finite.min(), _ceiling(finite)) if len(finite) else (0.0, 1.0)
    span = (top - low) or 0.02 * top or 1.0
    y = np.where(np.isfinite(errors), np.minimum(errors, top), top + 0.12 * span)
    best = best_trial(trials)
    for state, marker in (*_MARKERS.items(), ("best", _BEST)):
        rows = [
            row
            for row, trial in enumerate(trials)
            if trial.state == state or (state == "best" and trial is best)
        ]
        if not rows:
            continue
        if state in ("complete", "pruned"):
            shapes = np.where(errors[rows] > top, "triangle-up", "circle")
            marker = marker | {"symbol": [s + "-open" * (state == "pruned") for s in shapes]}
        chart.add_scatter(
            x=[x[row] for row in rows],
            y=y[rows].tolist(),
            name=state.capitalize(),
            mode="markers",
            marker=marker,
            hovertext=[_described(trials[row]) for row in rows],
            hoverinfo="text",
            legendgroup=state,
            **_on_panel(panel),
        )
    chart.layout[f"yaxis{panel + 1}"].range = [low - 0.08 * span, top + 0.2 * span]


def _described(trial: Trial) -> str:
    result = "Diverged" if trial.state == "failed" else f"RMSE {_error(trial):.5g}"
    return (
        f"<b>Trial {trial.number + 1}</b>, {trial.state}<br>"
        f"{result} after {trial.iterations:,} iterations"
    )


def _axis(parameter: Parameter) -> dict[str, Any]:
    if parameter.kind == "choice":
        return {"type": "category"}
    if parameter.kind == "uniform":
        return {}
    ticks = log_ticks(parameter.low, parameter.high)
    return {"type": "log", "tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks]}


def log_ticks(low: float, high: float) -> list[float]:
    """Round values within a range: powers of ten, and three times them if the range is short."""
    steps = (1, 3) if high < 500 * low else (1,)
    ticks = (float(f"{step}e{power}") for power in range(-12, 12) for step in steps)
    return [tick for tick in ticks if 0.999 * low <= tick <= 1.001 * high]


def _dimension(trials: Sequence[Trial], parameter: Parameter) -> dict[str, Any]:
    values = [trial.settings[parameter.name] for trial in trials]
    dimension: dict[str, Any] = {"label": parameter.title, "values": values}
    if parameter.kind == "choice":
        return dimension | {
            "values": [parameter.choices.index(value) for value in values],
            "tickvals": list(range(len(parameter.choices))),
            "ticktext": [str(choice) for choice in parameter.choices],
        }
    if parameter.kind == "uniform":
        return dimension | {"range": [parameter.low, parameter.high]}
    ticks = log_ticks(parameter.low, parameter.high)
    return dimension | {
        "values": np.log10(np.maximum(values, parameter.low)),
        "range": np.log10([parameter.low, parameter.high]).tolist(),
        "tickvals": np.log10(ticks).tolist(),
        "ticktext": [f"{tick:g}" for tick in ticks],
    }
