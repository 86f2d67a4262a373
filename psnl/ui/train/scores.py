"""How a trained run did on edges that it never saw, always beside the two floors."""

from __future__ import annotations

from typing import Any

import streamlit as st

from psnl import wording
from psnl.models.psnl.model import PSNL
from psnl.plots import theme, training
from psnl.runs.run import Run
from psnl.ui import charts, shell, text


def verdict(run: Run) -> None:
    """The page's answer, in a sentence."""
    if (scores := run.scores) is None:
        return
    if note := _cut_short(run):
        st.info(note, icon=":material/stop_circle:")
    if not scores["meaningful"]:
        st.info(
            "All weights in this network are equal, so errors in weight are meaningless. "
            "The Predict page measures how well it finds missing edges.",
            icon=":material/info:",
        )
        return
    errors = scores["rmse"]
    st.container(key="verdict").markdown(
        f"On {wording.counted(scores['edges'], scores['part'] + ' edge')}, PSNL's RMSE is "
        f"**{wording.number(errors['psnl'])}**: {_against(errors['psnl'], errors['mean'])} the "
        f"training mean's, and {_against(errors['psnl'], errors['bias'])} that of node biases."
    )


def draw(run: Run) -> None:
    if (scores := run.scores) is None:
        return
    part = scores["part"]
    if scores["meaningful"]:
        st.subheader(f"Scores on the {part} edges", anchor=False)
        if part == "validation":
            st.caption(
                "This run has no test part. These edges chose the model, so they flatter it."
            )
    left, right = st.columns([5, 3])
    if scores["meaningful"]:
        with left.card("Error beside the floors", caption="Shorter is better."):
            _score_bars(run, scores)
    with (right if scores["meaningful"] else left).card("Settings used"):
        _settings(run, scores)
    if scores["meaningful"]:
        _errors(run, scores)
    shell.link("Predict", "Next: see the missing edges", icon=":material/arrow_forward:")


def _cut_short(run: Run) -> str:
    manifest = run.folder.manifest
    if manifest.cut_short == "training":
        return "Training was stopped early, and the best iteration so far was kept."
    if manifest.cut_short != "tuning" or (tuning := manifest.tuning) is None:
        return ""
    if not tuning.trials:
        return "The job was stopped before any trial had ended, so it was trained without tuning."
    trained = "the starting settings were" if tuning.trial is None else "the best so far was"
    ended = wording.counted(tuning.trials, "trial")
    return f"Tuning was stopped after {ended}, and {trained} trained."


def _against(ours: float, floor: float) -> str:
    change = ours / floor - 1 if floor else float(ours > 0)
    if abs(change) < 0.005:
        return "level with"
    return f"{-change:.0%} below" if change < 0 else f"{change:.0%} above"


def _score_bars(run: Run, scores: dict[str, Any]) -> None:
    # From the manifest, so that this page need not load the ranker. Without a test part, the
    # scorecard hid other edges than these, and its error does not belong beside theirs.
    card = run.folder.manifest.scorecard or {}
    refined = card.get("weight_rmse") if scores["part"] == "test" else None
    rows = [] if refined is None else [("Refined estimate", refined, theme.GREEN)]
    rows.append(("PSNL", scores["rmse"]["psnl"], theme.OURS))
    floors = training.floor_levels(scores["rmse"])
    rows += [(title, error, theme.FLOOR) for title, error in reversed(floors.items())]
    charts.show(training.score_bars(rows, scores["part"]), key="scores", tools=False)
    st.caption(
        "The training mean gives every edge one weight. Node biases add one number for each end."
        + " The refined estimate is not PSNL alone: it adds the network's shape, and is the weight"
        " that the Predict page shows." * (refined is not None)
    )


def _settings(run: Run, scores: dict[str, Any]) -> None:
    used, tuning = run.settings or {}, run.folder.manifest.tuning
    trial = tuning.trial if tuning else None
    rows = {"Factors (f)": str(used["rank"])}
    for parameter in PSNL.space:
        if parameter.name in used:
            value = used[parameter.name]
            rows[parameter.title] = f"{value:.4g}" if isinstance(value, float) else str(value)
    for name, off in (("sweeps", 1), ("momentum", 0), ("background", 0)):
        if used.get(name, off) != off:
            rows[name.capitalize()] = f"{used[name]:g}"
    rows["Chosen by"] = "Hand or default" if trial is None else f"Trial {trial + 1}"
    rows["Seed"] = str(used["seed"])
    st.table({name: text.escape(value) for name, value in rows.items()}, border="horizontal")


def _errors(run: Run, scores: dict[str, Any]) -> None:
    actual, predicted = run.held_out()

    def drawn(count: int) -> str:
        whole = wording.counted(scores["edges"], scores["part"] + " edge")
        return f"All {whole}" if count >= scores["edges"] else f"A sample of {count:,} of {whole}"

    left, right = st.columns(2)
    caption = f"{drawn(min(len(actual), training.MOST_POINTS))}, as PSNL predicts them."
    with left.card("Predicted against actual", caption=caption):
        charts.show(training.predicted_against_actual(actual, predicted), key="predicted")
    caption = f"{drawn(len(actual))}. Mean absolute error {wording.number(scores['mae']['psnl'])}."
    with right.card("Residuals", caption=caption):
        charts.show(training.residuals(actual, predicted), key="residuals")
