"""The settings of a new run. Each has a plain name, the paper's symbol and a good default."""

from __future__ import annotations

from typing import Any

import streamlit as st

from psnl import limits
from psnl.models.base import MOST_ITERATIONS
from psnl.models.psnl.model import PSNL, suited_to
from psnl.runs.options import TrainOptions, default_trials
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.manifest import Input
from psnl.ui import shell, start

WATCHABLE_EDGES = 200_000  # above this, training is slow enough to watch as it is
MEANINGS = {
    "lam": "Pulls the factors towards zero. More guards against overfitting.",
    "gamma": "How hard X is pulled towards its nonnegative copy A.",
    "mu": "Holds each step close to the last. More is steadier and slower.",
    "eta": "How fast the multipliers W answer the gap between X and A.",
    "start": "The size of the random numbers that the factors start from.",
    "sweeps": "Node by node: how often a visit goes over the node's factors.",
    "momentum": "Node by node: the share of its last step that a node goes on by. "
    "This is not in the paper; 0 turns it off.",
    "background": "A constant under all predictions, as a share of the mean weight. "
    "This is not in the paper; 0 turns it off.",
}
_ORDERS = {"node": "Node by node", "paper": "Column by column (the paper's)"}
_STOP_RULES = {"patience": "No longer improving", "paper": "Barely changing (the paper's)"}


def offer(run: Run) -> None:
    """The form behind a button. Each run has its own, so a new run finds it closed."""
    button = shell.actions().popover("New run", icon=":material/add:", key=f"new-run-{run.id}")
    with button, st.container(width=680):
        draw(run.folder, like=run)


def draw(folder: RunFolder, like: Run | None = None, *, unfolded: bool = False) -> None:
    """A form that starts a run on the folder's network, filled in as `like` was trained."""
    facts = folder.input
    pace = start.WATCHING_PACE if facts.edges <= WATCHABLE_EDGES else 0.0
    usual = TrainOptions(trials=default_trials(facts.nodes), pace=pace)
    before = like.options if like else usual
    with st.form(f"train-{folder.id}", border=False):
        left, middle, right = st.columns([2, 2, 3], gap="medium")
        rank = left.number_input(
            "Factors (f)",
            1,
            limits.MAX_RANK,
            before.rank,
            help="How many numbers describe each node. The paper calls this the rank.",
        )
        trials = middle.number_input(
            "Tuning trials",
            0,
            limits.MAX_TRIALS,
            before.trials if facts.weighted else 0,
            step=10,
            disabled=not facts.weighted,
            help="How many settings TPE tries on the validation edges first. 0 skips tuning, "
            "as does a network whose weights are all equal.",
        )
        speed = right.segmented_control(
            "Speed",
            ["Full speed", "Slow enough to watch"],
            default="Slow enough to watch" if before.pace else "Full speed",
            required=True,
            size="large",
            help="Slowing down changes nothing in the result.",
        )
        with st.expander("Model settings", expanded=unfolded):
            shown = suited_to(facts.nodes, facts.edges, **before.settings).settings
            shown |= (like and like.settings) or {}  # what tuning chose
            chosen = _model_settings(shown)
            seed, model_seed, refit = _run_settings(before)
        pressed = st.form_submit_button("Train", type="primary", icon=":material/play_arrow:")
    if pressed:
        pace = 0.0 if speed == "Full speed" else start.WATCHING_PACE
        with shell.guard():  # a refusal shows in the form, and the page behind it stays
            settings = _departures(chosen, shown, facts)
            start.train(folder, TrainOptions(rank, trials, seed, refit, settings, pace, model_seed))
            shell.go("Train")


def _departures(chosen: dict[str, Any], shown: dict[str, Any], facts: Input) -> dict[str, Any]:
    """The arguments of PSNL that differ from what the run would start from anyway."""
    usual = suited_to(facts.nodes, facts.edges, order=chosen["order"]).settings
    if chosen["order"] != shown["order"]:  # what suits one order can make the other diverge
        chosen = {name: value for name, value in chosen.items() if value != shown[name]}
    unasked = {"rank", "seed", "threads"}
    if usual["order"] == "paper":
        unasked |= {"sweeps", "momentum", "run_up"}
    settings = {
        name: value
        for name, value in chosen.items()
        if name not in unasked and (value != usual[name] or (name, value) == ("order", "paper"))
    }
    PSNL(**settings)  # a setting that is refused should be refused here, not in the job
    return settings


def _model_settings(shown: dict[str, Any]) -> dict[str, Any]:
    chosen = dict(shown)
    st.caption("With tuning, these numbers are where the search starts.")
    grid = st.grid(3, min_column_width=190)
    for parameter in PSNL.space:
        name, value = parameter.name, chosen[parameter.name]
        if parameter.kind == "choice":
            options = list(dict.fromkeys([*parameter.choices, value]))
            chosen[name] = grid.selectbox(
                parameter.title, options, options.index(value), help=MEANINGS.get(name)
            )
        elif value is not None:
            chosen[name] = grid.number_input(
                parameter.title,
                min_value=0.0,
                value=float(value),
                step=float(f"{(value or parameter.high) / 4:.0e}"),
                format="%g",
                help=MEANINGS.get(name),
            )
    for name, label, titles in (
        ("order", "Update order", _ORDERS),
        ("stop_rule", "Stop when", _STOP_RULES),
    ):
        position = list(titles).index(chosen[name])
        chosen[name] = grid.selectbox(label, list(titles), position, titles.__getitem__)
    most = f"{MOST_ITERATIONS:,}"
    chosen["iterations"] = grid.number_input(
        "Most iterations", 1, limits.MAX_ITERATIONS, chosen["iterations"], 100, placeholder=most
    )
    chosen["patience"] = grid.number_input(
        "Patience",
        1,
        limits.MAX_ITERATIONS,
        chosen["patience"],
        help="How many iterations without improvement end the training.",
    )
    chosen["background"] = grid.number_input(
        "Background level", 0.0, 1.0, float(chosen["background"]), 0.1, help=MEANINGS["background"]
    )
    chosen["sweeps"] = grid.number_input(
        "Sweeps", 1, 100, chosen["sweeps"], help=MEANINGS["sweeps"]
    )
    chosen["momentum"] = grid.number_input(
        "Momentum", 0.0, None, float(chosen["momentum"]), 0.1, help=MEANINGS["momentum"]
    )
    return chosen


def _run_settings(before: TrainOptions) -> tuple[int, int | None, bool]:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        meaning = "It decides the split and the random start."
        seed = st.number_input("Seed", 0, 2**31 - 1, before.seed, help=meaning, width=190)
        model_seed = st.number_input(
            "Seed for PSNL alone",
            0,
            2**31 - 1,
            before.model_seed,
            placeholder="The same",
            help="Another random start on the same split. The ranker is then not trained again.",
            width=190,
        )
        refit = st.checkbox(
            "Refit on all edges after scoring",
            before.refit,
            help="Candidates then draw on every known edge. Test scores are taken before it.",
        )
    return seed, model_seed, refit
