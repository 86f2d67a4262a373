"""A run's learning curves: as they grow, and replayed afterwards."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from psnl import wording
from psnl.models.iteration import Iteration
from psnl.plots import training, tuning
from psnl.runs.run import Run
from psnl.ui import charts
from psnl.ui.faults import fragment

REPLAY_SECONDS = {"Slow": 60, "Normal": 20, "Fast": 6}  # for the whole curve
_TICK_SECONDS = 0.3
_HEIGHT = 320  # so that the player is on a laptop's first screen


def draw_live(run: Run) -> None:
    """The training curves and the search, as far as they are, whatever stage the job names."""
    history, trials, planned = run.iterations(), run.trials(), run.options.trials
    if history:
        draw(run, history)
    if trials and (not history or len(trials) < planned):
        caption = f"{len(trials)} of {planned} trials. The best one is trained next."
        with st.card("Tuning", caption=caption):
            charts.show(tuning.history(trials, planned), key="tuning-history")
    elif not history and not run.status.place:
        with st.card("Learning curves", caption="They appear with the first iteration."):
            st.space(_HEIGHT)


def draw(run: Run, history: Sequence[Iteration], upto: int | None = None) -> None:
    floors = training.floor_levels(run.folder.manifest.floors)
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
    playback = st.session_state.setdefault(
        f"playback-{run.id}-{len(history)}", _Playback(len(history), len(history))
    )
    ticking = playback.playing
    fragment(_player, run_every=_TICK_SECONDS if ticking else None)(run, history, playback, ticking)


@dataclass
class _Playback:
    """Where a replay stands. The slider does not hold this: each tick of the browser's timer sends
    back the value that the browser last saw, which may be long out of date."""

    last: int
    position: float
    ticked: float | None = None  # when it last moved, while it plays
    turn: int = 0  # each start and stop gets a new slider, which no stale value can reach

    @property
    def playing(self) -> bool:
        return self.ticked is not None

    @property
    def iteration(self) -> int:
        return max(1, int(self.position))

    def play(self) -> None:
        self.position = self.iteration % self.last
        self.ticked, self.turn = time.monotonic(), self.turn + 1

    def pause(self) -> None:
        self.ticked, self.turn = None, self.turn + 1

    def advance(self, seconds: float) -> None:
        """Most happens in the first iterations, so the replay starts slowly and gathers speed."""
        if self.ticked is None:
            return
        now = time.monotonic()
        played = (self.position / self.last) ** 0.5 + min(now - self.ticked, 1.0) / seconds
        self.position, self.ticked = min(played, 1.0) ** 2 * self.last, now
        if played >= 1:
            self.pause()


def _player(run: Run, history: Sequence[Iteration], playback: _Playback, ticking: bool) -> None:
    playback.advance(REPLAY_SECONDS[st.session_state.get("replay-speed", "Normal")])
    if ticking != playback.playing:
        st.rerun()  # only a full run can start or stop the timer
    slider = f"iteration-{run.id}-{playback.last}-{playback.turn}"
    if ticking or slider not in st.session_state:
        st.session_state[slider] = playback.iteration
    else:
        playback.position = st.session_state[slider]
    at = playback.iteration

    draw(run, history, at)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label = "Pause" if ticking else "Replay" if at == playback.last else "Play"
        icon = ":material/pause:" if ticking else ":material/play_arrow:"
        st.button(
            label, icon=icon, on_click=playback.pause if ticking else playback.play, width=110
        )
        st.slider(
            "Iteration",
            1,
            playback.last,
            key=slider,
            disabled=ticking,
            label_visibility="collapsed",
        )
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
