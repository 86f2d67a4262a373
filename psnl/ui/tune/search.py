"""The Tune page: a search as it goes, and the ways to go on from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from psnl import limits, wording
from psnl.evaluation.tuning.trial import Trial, best_trial
from psnl.plots import tuning
from psnl.runs.options import DEFAULT_TRIALS, TrainOptions
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import charts, session, shell, start
from psnl.ui.tune import views


def offer(folder: RunFolder, run: Run | None) -> None:
    """For a network or a run that has no trials."""
    if not folder.input.weighted:
        explanation = "All weights in this network are equal, so every setting scores the same."
        with shell.empty_state("Nothing to tune", explanation):
            shell.link("Predict", "See the missing edges")
        return
    with shell.empty_state(
        "No trials yet",
        "Tuning tries settings on the validation edges, and learns from each trial where to look "
        "next. The best trial is then trained as a new run.",
    ):
        if st.button(f"Tune for {DEFAULT_TRIALS} trials", type="primary", icon=":material/tune:"):
            if run is None:
                start.train(folder, TrainOptions())
            else:
                session.choose_run(session.workspace().tune_more(run, DEFAULT_TRIALS).id)
            st.rerun()


def draw_live(run: Run) -> None:
    if trials := run.trials():
        _overview(run, trials)
        views.slices(trials)
    elif run.options.trials:
        st.caption("The first trial will appear here.")
    else:
        st.caption("This run skips tuning. When it has ended, you can tune from here.")


def draw(run: Run) -> None:
    trials = run.trials()
    with shell.actions():
        with st.popover(
            "Train with a trial", icon=":material/play_arrow:", key=f"train-with-{run.id}"
        ):
            _train_with(run, trials)
        with st.popover("More trials", icon=":material/add:", key=f"more-trials-{run.id}"):
            _more_trials(run, len(trials))
    _verdict(run, trials)
    _overview(run, trials)
    views.draw(run, trials)


def _train_with(run: Run, trials: Sequence[Trial]) -> None:
    errors = {trial.number: trial.rmse for trial in trials if trial.rmse is not None}
    with st.form("train-with", border=False, width=280):
        number = st.selectbox(
            "Trial",
            sorted(errors, key=errors.__getitem__),
            format_func=lambda k: f"Trial {k + 1}: RMSE {wording.number(errors[k], 5)}",
        )
        st.caption("Its settings are trained as a new run.")
        if st.form_submit_button("Train with it", type="primary", disabled=not errors):
            session.choose_run(session.workspace().train_with(run, number, run.options.pace).id)
            shell.go("Train")


def _more_trials(run: Run, done: int) -> None:
    room = limits.MAX_TRIALS - done
    if room < 1:
        st.markdown(f"A search has at most {limits.MAX_TRIALS:,} trials.")
        return
    with st.form("more-trials", border=False, width=280):
        more = st.number_input("Further trials", 1, room, min(DEFAULT_TRIALS, room), step=10)
        st.caption("The search goes on in a new run. This run and its notes stay as they are.")
        if st.form_submit_button("Go on tuning", type="primary"):
            session.choose_run(session.workspace().tune_more(run, more).id)
            shell.go("Tune")


def _verdict(run: Run, trials: Sequence[Trial]) -> None:
    best, first = best_trial(trials), trials[0]
    if best is None or best.rmse is None:
        sentence = "Every trial diverged. Start a new run from the default settings."
    elif best is first:
        sentence = "No trial did better than the settings that the search started from."
    elif first.rmse:
        sentence = (
            f"Trial {best.number + 1} did best: its validation RMSE is "
            f"**{1 - best.rmse / first.rmse:.1%} below** that of the starting settings."
        )
    else:
        sentence = f"Trial {best.number + 1} did best. The starting settings diverged."
    st.container(key="verdict").markdown(sentence)
    if (run.settings or {}).get("momentum"):
        longest = wording.counted(max(trial.iterations for trial in trials), "iteration")
        st.caption(
            f"No trial ran more than {longest}. The chosen settings were then trained in full, so "
            "the error on the Train page may be lower."
        )
    account = run.folder.manifest.tuning
    if account and (sampled := account.sample_edges):
        lost = " On the whole network the starting settings won, so those were trained."
        st.caption(
            f"The trials ran on a sample of {sampled:,} training edges, so their errors differ "
            "from the Train page's." + lost * (account.trial is None)
        )


def _overview(run: Run, trials: Sequence[Trial]) -> None:
    best, states = best_trial(trials), Counter(trial.state for trial in trials)
    planned = run.options.trials
    readings = {
        "Trials": f"{len(trials):,}" + f" of {planned:,}" * (len(trials) < planned),
        "Best validation RMSE": wording.number(best.rmse if best else None),
        "Pruned early": f"{states['pruned']:,}",
        "Failed": f"{states['failed']:,}",
    }
    for column, (label, value) in zip(st.columns(4), readings.items(), strict=True):
        column.metric(label, value, border=True)
    caption = (
        "A pruned trial was cut once it could not catch up; a failed one diverged. "
        "A triangle marks an error that is off the scale."
    )
    with st.card("History", caption=caption):
        charts.show(tuning.history(trials, planned), key="tuning-history")
