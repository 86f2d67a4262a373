"""The lab's record: overall, by batch, by assay, and of the controls."""

from __future__ import annotations

import streamlit as st

from psnl.plots import lab as plots
from psnl.plots import theme
from psnl.runs.run import Run
from psnl.ui import charts, faults, text
from psnl.ui.lab import common
from psnl.wording import counted

MOST_DRAWN = 30


def verdict(run: Run) -> None:
    record = common.lab_of(run).hit_rates()
    if record.sentence:
        before, figure, after = map(text.escape, record.sentence.partition(record.figure))
        with st.container(key="verdict"):
            st.markdown(f"{before} **{figure}** {after}")
        if record.warnings:
            st.caption("Some controls did not behave as they should. See “Hit rate”.")
    else:
        st.caption(
            "Plan a batch, test it, and record the results. The candidates are re-ranked at once, "
            "so that each batch learns from the last."
        )


def draw(run: Run) -> None:
    record = common.lab_of(run).hit_rates()
    groups = [
        ("By batch", "Candidates only.", record.batches, theme.OURS),
        ("By assay", "A pair counts in each assay that tested it.", record.assays, theme.OURS),
        ("Controls", "What a true pair and a random one give.", record.controls, theme.KNOWN),
    ]
    if not any(rate.pairs for group in groups for rate in group[2]):
        st.markdown("No pair has a positive or a negative result yet.")
        return
    for warning in record.warnings:
        faults.warn(warning)
    left, right = st.columns(2)
    for column, (title, caption, rates, colour) in zip((left, right, left), groups, strict=True):
        if clear := [rate for rate in rates if rate.pairs]:
            caption += f" The last {MOST_DRAWN} are drawn." * (len(clear) > MOST_DRAWN)
            with column, st.card(title, caption=caption, height="content"):
                charts.show(plots.hit_rates(clear[-MOST_DRAWN:], colour), key=title, tools=False)
    unclear = record.overall.unclear
    st.caption(
        "Bars are 95% intervals, widened because pairs that share a protein tend to share its "
        "luck. Controls, known edges and computed results are not in the hit rate."
        + f" Nor {'is' if unclear == 1 else 'are'} {counted(unclear, 'unclear pair')}."
        * bool(unclear)
    )
