"""The Learn page's interactive figures. Python computes; the browser only draws and replays."""

from __future__ import annotations

from typing import Any

import numpy as np
import streamlit as st

from psnl.evaluation import hiding, lesson
from psnl.network import Network
from psnl.plots import lesson as plots
from psnl.ui import charts, shell

# Where the toy network's nodes stand, in the units of learn.js.
_PLACES = (
    (42, 135), (133, 55), (33, 275), (136, 348), (167, 207), (264, 131),
    (263, 298), (405, 204), (440, 62), (430, 352), (560, 296), (557, 136),
)  # fmt: skip
_SLIDERS: dict[str, tuple[str, str, tuple[float, ...]]] = {
    "rank": ("Factors (f)", "How many numbers each node gets.", (1, 2, 3, 4, 5, 6)),
    "lam": (
        "Regularisation (λ)",
        "Shrinks the factors, so that they do not fit noise.",
        (0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
    ),
    "gamma": (
        "Constraint penalty (γ)",
        "How hard X is pulled towards A.",
        (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0),
    ),
    "mu": (
        "Proximal damping (μ)",
        "How hard X is held near its last value.",
        (0.0, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0),
    ),
    "eta": ("Multiplier step (η)", "How fast W builds up.", (0.1, 0.3, 0.6, 1.0, 1.6, 2.0, 2.5)),
}
_HINTS = {
    "Converge": "Both errors fall, and the columns of A find the two groups.",
    "Overfit": "Known edges are fitted perfectly, held-out ones badly. Now raise λ.",
    "Diverge": "Every node overshoots at once. Now raise μ.",
    None: "Your own settings.",
}
_RANKINGS = ("PSNL's weight", "Shared partners")
_TESTED = 50
_MISSING = ("Hidden at random", "Never studied")


def holes() -> None:
    _mount("holes", places=_PLACES)


@shell.fragment
def admm() -> None:
    """The presets, the sliders and the player.

    A preset is a button that deals new sliders. If the page set a widget's value instead, a browser
    that is a step behind would send the old value back, and undo what the reader has just done.
    """
    base, deal = st.session_state.get("learn-preset", ("Converge", 0))
    presets = st.container(horizontal=True, vertical_alignment="center")
    settings = {
        name: column.select_slider(
            label,
            values,
            lesson.PRESETS[base][name],
            key=f"learn-{name}-{deal}",
            help=help,
            format_func="{:g}".format,
        )
        for column, (name, (label, help, values)) in zip(
            st.columns(5), _SLIDERS.items(), strict=True
        )
    }
    preset = next((name for name, each in lesson.PRESETS.items() if each == settings), None)
    for name in lesson.PRESETS:
        presets.button(
            name,
            key=f"learn-preset-{name}",
            type="primary" if name == preset else "secondary",
            on_click=st.session_state.update,
            args=({"learn-preset": (name, deal + 1)},),
        )
    presets.markdown(_HINTS[preset])
    _mount("admm", **_recording(**settings))


def zeros() -> None:
    stages = [
        {"fitted": _edges(fitted), "filled": filled.round(3).tolist(), "error": error}
        for fitted, filled, error in lesson.zero_filling()
    ]
    _mount("zeros", stages=stages)


@shell.fragment
def search() -> None:
    """TPE, one trial at a time."""
    from psnl.evaluation.tuning.tpe import RANDOM_TRIALS

    trials, state = lesson.search(), st.session_state
    first, last = RANDOM_TRIALS, len(trials) - 1
    state.setdefault("learn-trials", first)

    def advance() -> None:
        state["learn-trials"] = min(state["learn-trials"] + 1, last)

    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        st.button("Run the next trial", on_click=advance, disabled=state["learn-trials"] >= last)
        done = st.slider("Trials so far", first, last, key="learn-trials")
    chart = plots.search(lesson.SEARCHED, lesson.FIRST_GUESS, trials[:done], trials[done])
    charts.show(chart, key="learn-search", tools=False)
    best = min(trials[:done], key=lambda trial: trial.rmse or np.inf)
    st.caption(
        f"After {done} trials the best is λ = {best.settings['lam']:.2g}, with a held-out RMSE of "
        f"{best.rmse:.3f}. TPE tries λ = {trials[done].settings['lam']:.2g} next.",
        text_alignment="center",
    )


@shell.fragment
def whether() -> None:
    """The same pairs, ranked by weight and by shared partners."""
    pairs = lesson.screening()
    side, plot = st.columns([1, 3], gap="large")
    with side:
        by = st.radio(f"Test the top {_TESTED} pairs by", _RANKINGS)
        picked = pairs.top(pairs.weight if by == _RANKINGS[0] else pairs.shared, _TESTED)
        st.metric("Hidden edges found", f"{pairs.hidden[picked].sum()} of {_TESTED}")
        st.caption(f"Picking at random finds about {_TESTED * pairs.hidden.mean():.0f}.")
    with plot:
        charts.show(plots.screening(pairs, picked), key="learn-whether", tools=False)


@shell.fragment
def flattery() -> None:
    """One search for edges that were hidden at random, and one for edges that nobody studied."""
    left, right = st.columns(2, gap="large")
    neglected = left.slider("Proteins that nobody has studied", 10, 50, 30, 5, "%d%%") / 100
    noticed = right.slider("Their edges that are known all the same", 0, 80, 20, 10, "%d%%") / 100
    searches, means = hiding.simulate(neglected, noticed), hiding.typical_finds(neglected, noticed)
    for column, title, search, mean in zip(
        st.columns(2, gap="large"), _MISSING, searches, means, strict=True
    ):
        with column:
            st.metric(title, f"{search.found} of {hiding.TESTED} tests find an edge")
            st.caption(
                f"{search.missing.sum() // 2} edges are missing. Over {hiding.REPEATS} such "
                f"networks, {mean:.0f} tests find one on average."
            )
            charts.show(plots.gaps(search), key=f"learn-gaps-{title}", tools=False)


@st.cache_data(max_entries=200, show_spinner=False)
def _recording(**settings: Any) -> dict[str, Any]:
    run = lesson.record(**settings)
    return {
        "tables": np.round([run.x, run.a, run.w], 4).tolist(),
        "errors": {"known": run.training, "held": run.held_out},
        "diverged": run.diverged,
        "iterations": lesson.ITERATIONS,
    }


def _edges(network: Network) -> list[tuple[int, int, float]]:
    columns = (network.source.tolist(), network.target.tolist(), network.weight.tolist())
    return list(zip(*columns, strict=True))


def _mount(figure: str, **data: Any) -> None:
    known, held = lesson.toy()
    component = st.components.v2.component(
        "psnl_learn",
        html='<div class="figure-root"></div>',
        css=shell.asset("learn.css"),
        js=shell.asset("learn.js"),
    )
    data |= {"figure": figure, "known": _edges(known), "held": _edges(held)}
    component(data=data, key=f"learn-{figure}")
