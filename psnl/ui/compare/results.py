"""The Compare page with a comparison open. It fills in while the job runs."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from psnl.evaluation.protocol.plan import Plan, entry
from psnl.evaluation.protocol.results import Row, verdict
from psnl.exports import comparison as exports
from psnl.plots import comparison as plots
from psnl.runs.comparison import Comparison
from psnl.ui import charts, jobs, text
from psnl.ui.compare import setup

POLL_SECONDS = 1.5
_VARIANTS = ("ablation", "rank")


def draw(comparison: Comparison) -> None:
    _heading(comparison)
    if not jobs.follow(comparison.folder, lambda: _results(comparison), every=POLL_SECONDS).active:
        _results(comparison)


def _heading(comparison: Comparison) -> None:
    name = text.escape(comparison.folder.manifest.title)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.markdown(f"**{name}**")
            st.caption(text.escape(comparison.plan.description))
        files = (("CSV", "csv", exports.to_csv), ("LaTeX", "tex", exports.to_latex))
        for label, suffix, write in files:
            st.download_button(
                label,
                lambda write=write: write(comparison),  # type: ignore[misc]
                f"comparison.{suffix}",
                on_click="ignore",
                icon=":material/download:",
            )
        st.button("New comparison", icon=":material/add:", on_click=setup.choose, args=(None,))


def _results(comparison: Comparison) -> None:
    plan, rows = comparison.plan, exports.ranked(comparison.rows())
    scored = [row for row in rows if row.rmse is not None]
    models = [row for row in scored if row.group not in _VARIANTS] or scored
    if scored:
        if sentence := text.escape(verdict(rows)):
            st.container(key="verdict").markdown("So far: " * bool(comparison.missing()) + sentence)
        if len({row.folds for row in scored}) > 1:
            st.caption(
                "Some models have finished more folds than others, so their mean errors do not "
                "compare yet. The order and “Against PSNL” use only the folds that both have."
            )
        left, right = st.columns(2)
        with (
            left,
            st.card("Error on hidden edges", caption="Lower is better. A dot for each fold."),
        ):
            charts.show(plots.errors(models), key="compare-errors")
        caption = "The line joins the models that nothing beats on both."
        with right, st.card("Accuracy against time", caption=caption):
            height = plots.ladder_height(len(models))
            charts.show(plots.accuracy_against_time(models, height), key="compare-time")
    with st.container(key="compare-table"):
        _table([row for row in rows if row.group not in _VARIANTS] or rows, plan)
    st.caption(text.escape(exports.legend(rows)))
    if "refined" in plan.models:
        st.caption(
            "The refined estimate is the weight that Predict shows: PSNL, corrected by a model of "
            "the graph around each pair. It gets one start in each fold."
        )
    if scored:
        _details(plan, scored, models)


def _table(rows: Sequence[Row], plan: Plan) -> None:
    table = pd.DataFrame(exports.cells(rows, plan.folds), columns=exports.HEADINGS)
    st.table(table.map(text.escape), hide_index=True, border="horizontal")


def _details(plan: Plan, scored: Sequence[Row], models: Sequence[Row]) -> None:
    names = ["Convergence", "Paired test", "Ablations", "Tuned settings", "The models"]
    curves, paired, ablations, settings, about = st.tabs(
        names, on_change="rerun", key="compare-tab"
    )
    if curves.open:
        with curves:
            st.caption("The first start of the first fold. Each model keeps its best iteration.")
            charts.show(plots.convergence(models), key="compare-curves")
    if paired.open:
        with paired:
            _paired(models)
    if ablations.open:
        with ablations:
            _ablations(plan, scored)
    if settings.open:
        with settings:
            st.caption("What tuning chose in each fold, from that fold's validation edges.")
            st.dataframe(_settings(scored), hide_index=True)
    if about.open:
        with about:
            setup.about()


def _paired(rows: Sequence[Row]) -> None:
    if not any(row.against_psnl for row in rows):
        st.caption("The test needs PSNL and one other model, on the same folds.")
        return
    st.caption(
        "Bars are 95% intervals, widened because folds share training edges. A hollow mark is a "
        "difference that may be chance. More folds narrow the bars; one fold gives none."
    )
    charts.show(plots.differences(rows), key="compare-paired")


def _ablations(plan: Plan, rows: Sequence[Row]) -> None:
    variants = [row for row in rows if row.group == "ablation"]
    sweep = any(row.group == "rank" for row in rows)
    if not variants and not sweep:
        planned = any(each.group in _VARIANTS for each in plan.entries)
        st.caption(
            "No ablation has finished yet."
            if planned
            else "To see them, start a comparison with “Ablations” or “More and fewer factors” on."
        )
        return
    columns = st.columns(bool(variants) + sweep)
    if variants:
        originals = {entry(row.key).model for row in variants}
        shown = [row for row in rows if row.key in originals] + variants
        with columns[0], st.card("One change at a time", caption="Each is tuned afresh."):
            charts.show(plots.errors(sorted(shown, key=_family)), key="compare-ablations")
    if sweep:
        with columns[-1], st.card("Factors", caption="PSNL, tuned afresh for each number."):
            charts.show(plots.rank_sweep(rows, plan.rank), key="compare-ranks")
    _table([row for row in rows if row.group in ("psnl", *_VARIANTS)], plan)


def _family(row: Row) -> tuple[bool, str]:
    return not row.key.startswith("psnl"), row.key


def _settings(rows: Sequence[Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Model": row.title,
            "Fold": result.fold + 1,
            "Settings": ", ".join(
                f"{each.symbol or each.name} = {result.settings[each.name]}"
                for each in entry(row.key).space
                if each.name in result.settings
            ),
            "Failed trials": result.failed_trials,
            "Best iteration": result.starts[0].best_iteration if result.starts else None,
        }
        for row in rows
        for result in row.results
    )
