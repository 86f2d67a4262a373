"""The views of a search's trials, one on each tab of the Tune page."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from psnl import wording
from psnl.evaluation.tuning.importance import MIN_TRIALS, Importance, importance
from psnl.evaluation.tuning.trial import Trial, best_trial
from psnl.models.psnl.model import PSNL
from psnl.models.space import Parameter
from psnl.plots import tuning
from psnl.runs.run import Run
from psnl.ui import charts, libraries, session, shell


@shell.fragment
def draw(run: Run, trials: Sequence[Trial]) -> None:
    views = {
        "Slices": lambda: slices(trials),
        "Importance": lambda: _importance(run, trials),
        "Parallel coordinates": lambda: _parallel(trials),
        "TPE's densities": lambda: _densities(trials),
        "Curves": lambda: _curves(trials),
        "All trials": lambda: _table(trials),
    }
    tabs = st.tabs(list(views), key="tuning-view", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def slices(trials: Sequence[Trial]) -> None:
    st.caption("Each setting against the error. A valley means that the setting matters.")
    charts.show(tuning.slices(trials, _searched(trials)), key="slices")


def _searched(trials: Sequence[Trial]) -> list[Parameter]:
    return [each for each in PSNL.space if all(each.name in trial.settings for trial in trials)]


@st.cache_resource(max_entries=64, show_spinner="Weighing the settings")
def _weighed(key: str, count: int, _trials: Sequence[Trial]) -> Importance | None:
    return importance(_trials, _searched(_trials))


def _importance(run: Run, trials: Sequence[Trial]) -> None:
    libraries.wait(for_tuning=True)
    found = _weighed(session.run_key(run), len(trials), trials)
    if found is None:
        st.caption(f"This needs at least {MIN_TRIALS} trials whose errors differ. Run more trials.")
        return
    st.caption(
        f"From a random forest that predicts each trial's place from its settings. On trials that "
        f"it did not see, it explains {found.explained:.0%} of the variance"
        + (", so take these shares as a rough guess." if found.explained < 0.3 else ".")
    )
    charts.show(
        tuning.importance_bars(found.shares, _searched(trials)), key="importance", tools=False
    )


def _parallel(trials: Sequence[Trial]) -> None:
    if best_trial(trials) is None:
        st.caption("Every trial failed, so there is no line to draw.")
        return
    st.caption(
        "One line for each trial, the best in orange; failed trials are left out. "
        "Drag along an axis to pick out a range."
    )
    charts.show(tuning.parallel_coordinates(trials, _searched(trials)), key="parallel", tools=False)


def _densities(trials: Sequence[Trial]) -> None:
    libraries.wait(for_tuning=True)
    from psnl.evaluation.tuning import tpe

    good, bad = tpe.good_and_bad(trials)
    st.caption(
        f"TPE fits one density to its {wording.counted(len(good), 'good trial')} and one to the "
        f"other {len(bad):,}. It looks next where the good density most exceeds the bad."
    )
    numeric = [each for each in _searched(trials) if each.kind != "choice"]
    curves = [tpe.densities(each, trials[0].settings[each.name], trials) for each in numeric]
    charts.show(tuning.densities(numeric, curves, good, bad), key="densities")


def _curves(trials: Sequence[Trial]) -> None:
    st.caption("Each trial's validation error as it trained. Pruned trials end early.")
    charts.show(tuning.trial_curves(trials), key="trial-curves")


def _table(trials: Sequence[Trial]) -> None:
    ranked = sorted(trials, key=lambda trial: (trial.rmse is None, trial.rmse))
    space = _searched(trials)
    table = pd.DataFrame(
        {"Trial": trial.number + 1, "State": trial.state.capitalize(), "RMSE": trial.rmse}
        | {each.symbol or each.label: trial.settings[each.name] for each in space}
        | {"Iterations": trial.iterations, "Seconds": trial.seconds}
        for trial in ranked
    )
    number_column = st.column_config.NumberColumn
    columns = {
        each.symbol or each.label: number_column(help=each.title, format="%.4g")
        for each in space
        if each.kind != "choice"
    } | {"RMSE": number_column(format="%.5g"), "Seconds": number_column(format="%.2f")}
    st.dataframe(table, hide_index=True, column_config=columns, placeholder="–")
