"""The Compare page before a comparison is open: choose a budget, or an earlier comparison."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

import streamlit as st

from psnl import limits, wording
from psnl.errors import PsnlError
from psnl.evaluation.protocol.plan import ENTRIES, MAX_STARTS, PAPER, QUICK, STANDARD, SWEEP, Plan
from psnl.runs import comparison
from psnl.runs.comparison import Comparison
from psnl.runs.jobs.status import status_of
from psnl.runs.store.folder import RunFolder
from psnl.ui import jobs, navigation, session, shell, text

PARAMETER = "comparison"
_PRESETS = {"Quick": QUICK, "Thorough": Plan(), "The paper's": PAPER}
_RULES = {"patience": "No more progress", "paper": "The paper's 1e-5 rule"}
_LISTED = 12
_SWEPT = wording.in_words([str(rank) for rank in SWEEP])
_ABOUT = {
    "psnl": "One nonnegative vector for each node, fitted by ADMM in the paper's own order.",
    "nmfc": "Two nonnegative tables, fitted by ADMM to a matrix that the model itself completes.",
    "nir": "NLF with a tuned penalty for well-connected nodes. A reconstruction.",
    "nlf": "Two nonnegative tables, fitted to the known edges by multiplicative updates.",
    "beta-snmf": "Symmetric NMF. It needs a full matrix, so unknown cells are filled in first.",
    "gsnmf": "β-SNMF that also draws neighbours' factors together. A reconstruction.",
    "lightgcn": "Signed factors smoothed over the graph. Its squared loss and offset are ours.",
    "autorec": "An autoencoder of each node's row of known weights.",
    "mean": "A floor: every pair gets the mean weight.",
    "bias": "A floor: the mean, plus one number for each end.",
    "refined": "Not PSNL alone, but the weight that Predict shows, which also reads the graph.",
}


def chosen() -> Comparison | None:
    """The comparison in the URL. Nothing else opens one, so that Back returns to the list."""
    if not (id := st.query_params.get(PARAMETER)):
        navigation.remember("Compare", {})
        return None
    with shell.guard():
        try:
            found = Comparison(session.workspace().folder(id))
            _ = found.folder.input, found.plan  # damage is met here
        except PsnlError:
            choose(None)
            raise
        choose(id)
        return found
    return None


def choose(id: str | None) -> None:
    navigation.remember("Compare", {PARAMETER: id} if id else {})
    if id is None:
        st.query_params.pop(PARAMETER, None)
    elif st.query_params.get(PARAMETER) != id:
        st.query_params[PARAMETER] = id


def offer(folder: RunFolder) -> None:
    """The budget and the button that start a comparison on this folder's network."""
    facts = folder.input
    name = text.escape(facts.name)
    if not facts.weighted:
        st.info(
            f"All edges of **{name}** have the same weight, so there is no weight to predict. "
            "The Predict page compares the ways of ranking its missing edges.",
            icon=":material/info:",
        )
        return
    caption = (
        "Each fold hides a fifth of the edges. Every model is tuned with the same budget, without "
        "seeing them, and then estimates their weights."
    )
    with st.card(f"PSNL and its rivals on {name}", caption=caption, height="content"):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            preset = st.segmented_control(
                "Budget", list(_PRESETS), default="Quick", required=True, size="large"
            )
            with st.popover("Models and settings", icon=":material/tune:"):
                settings = _settings(_PRESETS[preset], preset)
            variants = st.toggle(
                "Ablations",
                help="PSNL without its proximal term, with a background level, tuned by random "
                "search and updated node by node; LightGCN without its offset.",
            )
            sweep = st.toggle("More and fewer factors", help=f"PSNL with {_SWEPT} factors.")
        with shell.guard():
            plan = replace(_PRESETS[preset], **settings)
            if variants or sweep:
                plan = plan.with_ablations(variants, SWEEP if sweep else ())
            fits = len(plan.cells) * (plan.trials + plan.starts)
            st.caption(f"{text.escape(plan.description)} Up to {fits:,} fits in all.")
            if st.button("Start the comparison", type="primary", icon=":material/play_arrow:"):
                choose(comparison.start(session.workspace(), folder, plan).folder.id)
                st.rerun()


def _settings(plan: Plan, key: str) -> dict[str, Any]:
    def number(label: str, name: str, low: int, high: int) -> tuple[str, int]:
        return name, st.number_input(label, low, high, getattr(plan, name), key=f"{key}-{name}")

    models = st.pills(
        "Models",
        STANDARD,
        default=STANDARD,
        selection_mode="multi",
        format_func=lambda each: ENTRIES[each].title,
        width=520,
    )
    first, second, third = st.columns(3, width=520)
    with first:
        numbers = [
            number("Folds", "folds", 1, 10),
            number("Factors (f)", "rank", 1, limits.MAX_RANK),
        ]
    with second:
        numbers.append(number("Starts", "starts", 1, MAX_STARTS))
        numbers.append(number("Most iterations", "iterations", 1, limits.MAX_ITERATIONS))
    with third:
        numbers.append(number("Tuning trials", "trials", 0, limits.MAX_TRIALS))
        numbers.append(number("Seed", "seed", 0, 2**31 - 1))
    rule = st.segmented_control(
        "End a fit on",
        list(_RULES),
        default="patience",
        required=True,
        format_func=_RULES.__getitem__,
    )
    chosen_models = tuple(each for each in STANDARD if each in models)
    return dict(numbers, models=chosen_models, stop_rule=rule)


def about() -> None:
    """What each model is, in a line."""
    st.markdown("\n".join(f"- **{ENTRIES[key].title}.** {line}" for key, line in _ABOUT.items()))


def earlier() -> None:
    """This visitor's comparisons, newest first, and a way to one that the command line wrote."""
    workspace = session.workspace()
    if folders := workspace.runs(comparison.KIND)[:_LISTED]:
        with st.card("Earlier comparisons", height="content"):
            for folder in folders:
                with suppress(PsnlError):
                    _list_one(folder)
    if session.is_local():
        with st.expander("Open a folder that `psnl compare --out` wrote"), shell.guard():
            with st.form("open-comparison", border=False):
                path = st.text_input("Folder").strip()
                asked = st.form_submit_button("Open the folder")
            if asked and path:
                choose(workspace.link(Comparison(path).folder.path).id)
                st.rerun()


def _list_one(folder: RunFolder) -> None:
    manifest, plan, status = folder.manifest, Comparison(folder).plan, status_of(folder)
    made = wording.ago(datetime.fromisoformat(manifest.created).timestamp())
    size = f"{wording.counted(len(plan.models), 'model')} · {wording.counted(plan.folds, 'fold')}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{text.escape(manifest.title)}** &nbsp; {jobs.badge(status)} &nbsp; "
            f":gray[{size} · {wording.counted(plan.trials, 'trial')} · {made}]",
            width="stretch",
        )
        st.button("Open", key=f"open-{folder.id}", on_click=choose, args=(folder.id,))
        with st.popover("Delete", type="tertiary", disabled=status.active):
            remove = shell.guard()(session.workspace().delete)
            st.button(
                "Delete its results", key=f"delete-{folder.id}", on_click=remove, args=(folder,)
            )
