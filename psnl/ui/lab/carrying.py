"""Take results and the shortlist out of a run, and into another."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path

import streamlit as st

from psnl.runs.lab import findings_of
from psnl.runs.lab.carrying import fitting_results, saved_from
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import faults, session, text
from psnl.ui.lab import common
from psnl.wording import ago, counted

MOST_OFFERED = 8


def popover(run: Run) -> None:
    box = st.popover("Save or restore", icon=":material/save:", key="lab-save", on_change="rerun")
    if not box.open:
        return
    with box, st.container(width=440), faults.guard():
        st.markdown(
            "One file holds your results, batches and shortlist. It restores them in any run, "
            "even on a newer release of the network."
        )
        if not session.is_local():
            st.caption("This server knows you by a cookie. Keep the file in case you lose that.")
        owner = session.owner()
        common.download("Save all", "psnl-lab.json", lambda: saved_from(run, owner).to_bytes())
        common.uploader("Restore from a saved file", "lab-restore", lambda f: restore(run, f))
        for folder, count in _others(run):
            _offer_row(run, folder, count, "lab-from")


def offer(run: Run) -> None:
    """A run that was trained again, or on a newer release, starts without the results."""
    if findings_of(run, session.owner()).notebook.entries:
        return
    for folder, count in _others(run)[:1]:
        with st.container(border=True):
            _offer_row(run, folder, count, "lab-offer")


@faults.guard()
def restore(run: Run, source: Path) -> None:
    st.session_state["lab-save"] = False
    common.tell(run, common.lab_of(run).restore(source))


def _others(run: Run) -> list[tuple[RunFolder, int]]:
    """The visitor's other runs whose results fit this network, newest first."""
    folders = (each for each in session.workspace().runs() if each.id != run.id)
    counts = ((each, fitting_results(run, session.owner(), each)) for each in folders)
    return [(folder, count) for folder, count in counts if count][:MOST_OFFERED]


def _offer_row(run: Run, folder: RunFolder, count: int, key: str) -> None:
    manifest = folder.manifest
    made = ago(datetime.fromisoformat(manifest.created).timestamp())
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"Another run, **{text.escape(manifest.title)}** (trained {made}), has "
            f"{counted(count, 'lab result')}.",
            width="stretch",
        )
        st.button(
            "Copy them here",
            key=f"{key}-{folder.id}",
            on_click=restore,
            args=(run, folder.path),
            help="With its batches and shortlist. The other run keeps its own.",
        )
