"""A page's way to the modules of the session's network."""

from __future__ import annotations

import streamlit as st

from psnl.errors import PsnlError
from psnl.graph.modules import DETAILS, Detail
from psnl.graph.naming import Modules
from psnl.network import Network
from psnl.runs import modules as stored
from psnl.runs.jobs import launch
from psnl.runs.jobs.status import status_of
from psnl.runs.store.folder import RunFolder
from psnl.ui import faults, jobs, session

FOUND_AT_ONCE = 250_000  # edges: up to here, finding the modules is quicker than starting a job


def ready(folder: RunFolder, network: Network) -> dict[Detail, Modules] | None:
    """The broad and the fine modules. Until they are found, None, and their job's progress shows.

    The page is run again when the job ends.
    """
    key = str(folder.cache)
    if network.n_edges > FOUND_AT_ONCE and key not in _seen():
        queue = session.workspace().path / "queue" / "maps"
        try:
            job = stored.request_modules(folder, queue)
        except PsnlError:  # such as a run on a read-only disk
            return _modules(key, folder, network)
        if (status := status_of(job)).active:
            _await(job)
            return None
        if status.resumable:
            with st.container(horizontal=True, vertical_alignment="center"):
                faults.warn(f"The modules were not found. {status.error}")
                st.button("Try again", on_click=faults.guard()(launch.submit), args=(job, queue))
            return None
        _seen().add(key)
    return _modules(key, folder, network)


@faults.fragment(run_every=1)
def _await(job: RunFolder) -> None:
    if not job.path.exists() or not (status := status_of(job)).active:
        st.rerun()
    waiting = f" {jobs.doing(status)}." * bool(status.place)
    st.progress(min(status.fraction, 1.0), f"Finding the modules, once for this network.{waiting}")


@st.cache_resource(show_spinner=False)
def _seen() -> set[str]:
    """The folders whose job is known to have finished."""
    return set()


@st.cache_resource(max_entries=40, show_spinner="Finding the modules")
def _modules(key: str, _folder: RunFolder, _network: Network) -> dict[Detail, Modules]:
    return {detail: stored.modules_of(_folder, _network, detail) for detail in DETAILS}
