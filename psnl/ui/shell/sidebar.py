"""The sidebar: the pages, the current network and run, and a running job's progress."""

from __future__ import annotations

from itertools import groupby

import streamlit as st

from psnl import wording
from psnl.runs.jobs.status import status_of
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import jobs, navigation, session, text
from psnl.ui.faults import fragment
from psnl.ui.session import visitors


def draw() -> None:
    with st.sidebar:
        with st.container(key="navigation", gap="xxsmall"):
            for group, names in groupby(
                navigation.PAGES, lambda name: navigation.PAGES[name].group
            ):
                if group:
                    st.caption(group)
                for name in names:
                    navigation.link(name, width="stretch", query_params=navigation.last_place(name))
        if (folder := session.current_folder()) is not None:
            with st.container(border=True, key="current", gap="small"):
                _network(folder)
                _run(session.current_run())
        visitors.remember()


def size(folder: RunFolder) -> str:
    facts = folder.input
    return f"{wording.counted(facts.nodes, 'node')} · {wording.counted(facts.edges, 'edge')}"


def recipe(folder: RunFolder) -> str:
    """What tells this run from others on the same network."""
    manifest = folder.manifest
    options = Run(folder).options
    trials = (manifest.tuning or options).trials
    if manifest.chosen_trial is not None:
        tuning = f"settings of trial {manifest.chosen_trial + 1}"
    else:
        tuning = wording.counted(trials, "trial") if trials else "untuned"
    return f"{wording.counted(options.rank, 'factor')} · {tuning}"


def _network(folder: RunFolder) -> None:
    with st.container(gap=None):
        st.caption("Network")
        st.markdown(f"**{text.escape(folder.input.name)}**")
        st.caption(size(folder).replace(" · ", "  \n"))


def _run(run: Run | None) -> None:
    with st.container(gap=None):
        st.caption("Run")
        if run is None:
            st.markdown("Not trained yet")
        elif (status := run.status).active:
            _progress(run.folder)
        else:
            st.markdown(jobs.badge(status))
            st.caption(text.escape(recipe(run.folder)))


@fragment(run_every=1.5)
def _progress(folder: RunFolder) -> None:
    if not folder.path.exists() or not (status := status_of(folder)).active:
        st.rerun()
    jobs.progress(status)
