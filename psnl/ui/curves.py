"""A run's learning curves: as they grow, and replayed afterwards."""

from __future__ import annotations

import time
from collections.abc import Sequence

import streamlit as st

from psnl import wording
from psnl.models.iteration import Iteration
from psnl.plots import training, tuning
from psnl.runs.run import Run
from psnl.ui import charts
from psnl.ui.faults import fragment

FLOOR_TITLES = {"mean": "Training mean", "bias": "Node biases"}
REPLAY_SECONDS = {"Slow": 60, "Normal": 20, "Fast": 6}  # for the whole curve
_TICK_SECONDS = 0.3
_HEIGHT = 320  # so that the player is on a laptop's first screen


def draw_live(run: Run) -> None:
    """The training curves so far, or the tuning history until training starts."""
    history = run.iterations()
    if not history and run.options.trials and (trials := run.trials()):
        caption = f"{len(trials)} of {run.options.trials} trials. The best one is trained next."
        with st.card("Tuning", caption=caption):
            charts.show(tuning.history(trials, run.options.trials), key="tuning-history")
    elif history:
        draw(run, history)
    elif not run.status.place:
        with st.card("Learning curves", caption="They appear with the first iteration."):
            st.space(_HEIGHT)


def draw(run: Run, history: Sequence[Iteration], upto: int | None = None) -> None:
    levels = run.folder.manifest.floors
    floors = {title: levels[key] for key, title in FLOOR_TITLES.items() if key in levels}
    errors = training.learning_curves(history, floors, upto=upto, height=_HEIGHT)
    gap = training.gap_curve(history, upto=upto, height=_HEIGHT)
    _readings(history[:upto])
    left, right = st.columns([5, 3])
    caption = "Lower is better. To be of use, the model must get under both dashed floors."
    with left.card("Learning curves", caption=caption):
        charts.show(errors, key="learning-curves", alt="RMSE at each iteration")
    with right.card("Gap between X and A", caption="Free factors against their nonnegative copy."):
        charts.show(gap, key="gap-curve", alt="The gap between X and A at each iteration")


def replay(run: Run) -> None:
    """A finished run's curves, with a player that walks through them."""
    history = run.iterations()
    if len(history) < 2:
        draw(run, history)
        return
    playing = f"playing-{run.id}" in st.session_state
    fragment(_player, run_every=_TICK_SECONDS if playing else None)(run, history, playing)


def _player(run: Run, history: Sequence[Iteration], playing: bool) -> None:
    state, last = st.session_state, len(history)
    # Each replay that ends gets a new slider: a tick still on its way would set the old one back.
    ended = state.get("replays-ended", 0)
    at, clock = f"iteration-{run.id}-{last}-{ended}", f"playing-{run.id}"
    state.setdefault(at, last)
    if playing and clock in state:  # the clock holds the last tick's time and the exact position
        then, position = state[clock]
        if max(1, int(position)) != state[at]:  # the slider was moved
            position = state[at]
        now = time.monotonic()
        seconds = REPLAY_SECONDS[state.get("replay-speed", "Normal")]
        # Most happens in the first iterations, so the replay starts slowly and gathers speed.
        played = (position / last) ** 0.5 + min(now - then, 1.0) / seconds
        position = min(played, 1.0) ** 2 * last
        state[clock], state[at] = (now, position), max(1, int(position))
        if position == last:
            del state[clock]
            state["replays-ended"] = ended + 1
    if playing != (clock in state):
        st.rerun()  # only a full run can start or stop the timer

    def play() -> None:
        state[at] = 1 if state[at] == last else state[at]
        state[clock] = (time.monotonic(), state[at])

    def pause() -> None:
        state.pop(clock, None)

    draw(run, history, state[at])
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label = "Pause" if playing else "Replay" if state[at] == last else "Play"
        icon = ":material/pause:" if playing else ":material/play_arrow:"
        st.button(label, icon=icon, on_click=pause if playing else play, width=110)
        st.slider("Iteration", 1, last, key=at, label_visibility="collapsed")
        st.segmented_control(
            "Speed of the replay",
            list(REPLAY_SECONDS),
            default="Normal",
            required=True,
            size="large",
            key="replay-speed",
            label_visibility="collapsed",
        )


def _readings(history: Sequence[Iteration]) -> None:
    now, best = history[-1] if history else None, training.best_point(history)
    readings = {
        "Iteration": f"{now.number:,}" if now else "–",
        "Training RMSE": wording.number(now.train_rmse if now else None),
        "Validation RMSE": wording.number(now.validation_rmse if now else None),
        "Best iteration": f"{best.number:,}" if best else "–",
    }
    for column, (label, value) in zip(st.columns(4), readings.items(), strict=True):
        column.metric(label, value, border=True)
