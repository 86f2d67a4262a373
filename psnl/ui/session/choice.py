"""What a session is looking at: one run, or a network that has no run yet.

The URL says which, so a refresh or a link brings it back. Opened runs and networks are shared by
all sessions and never changed.
"""

from __future__ import annotations

import gc
from pathlib import Path

import streamlit as st

from psnl.errors import PsnlError
from psnl.io.stored import read_network
from psnl.network import Network
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace
from psnl.ui import libraries
from psnl.ui.faults import page_name
from psnl.ui.session.visitors import owner

LARGE_EDGES = 500_000
_CHOICE = "psnl_choice"
_PAGE = "psnl_page"
_TURNS = "psnl_turns"
_PARAMETERS = ("run", "network")


def workspace() -> Workspace:
    return Workspace(owner=owner())


def url_parameters() -> dict[str, str]:
    """`run` or `network` with its id, or nothing."""
    return dict(st.session_state.get(_CHOICE, {}))


def turns() -> int:
    """How often the session has chosen something, even the same thing again."""
    return st.session_state.get(_TURNS, 0)


def choose_run(id: str) -> None:
    _turn_to({"run": id})


def choose_network(id: str) -> None:
    _turn_to({"network": id})


def choose_nothing() -> None:
    _turn_to({})


def follow_url() -> None:
    """Take up what the URL names, or else keep the last choice. A dead one is dropped."""
    named = [{name: st.query_params[name]} for name in _PARAMETERS if st.query_params.get(name)]
    # On Load, only Back leads from an address with a network to one without.
    went_back = page_name() == "Load" == st.session_state.get(_PAGE)
    st.session_state[_PAGE] = page_name()
    _choose(named[0] if named else {} if went_back else url_parameters())
    try:
        if (folder := current_folder()) is not None and current_run() is None:
            _ = folder.input  # a damaged manifest is met here
    except PsnlError:
        choose_nothing()
        raise


def current_run_folder() -> RunFolder | None:
    id = url_parameters().get("run")
    return None if id is None else workspace().folder(id)


def current_folder() -> RunFolder | None:
    """The run's folder, or else the network's. Either holds the network, and can start a job."""
    id = url_parameters().get("network")
    return current_run_folder() if id is None else workspace().network(id)


def current_run() -> Run | None:
    """The run, in whatever state it is."""
    folder = current_run_folder()
    if folder is None:
        return None
    opened = _large_run if folder.input.edges > LARGE_EDGES else _small_run
    return opened(folder.path, folder.manifest.generation)


def current_network() -> Network | None:
    if (run := current_run()) is not None:
        return run.network
    folder = current_folder()
    return None if folder is None else _network(folder.path)


def run_key(run: Run) -> str:
    """A cache key that changes whenever one of the run's results is saved or replaced."""
    parts = run.folder.manifest.parts.values()
    return " ".join([run.id, *(part.folder for part in parts)])


def _turn_to(choice: dict[str, str]) -> None:
    st.session_state[_TURNS] = turns() + 1
    _choose(choice)


def _choose(choice: dict[str, str]) -> None:
    st.session_state[_CHOICE] = choice
    if any(st.query_params.get(name) != choice.get(name) for name in _PARAMETERS):
        # In one step, since each is an entry in the browser's history.
        others = {k: st.query_params.get_all(k) for k in st.query_params if k not in _PARAMETERS}
        st.query_params.from_dict(others | choice)


# A class needs many small runs open at once; a few large ones would fill the memory.
@st.cache_resource(max_entries=40, show_spinner=False)
def _small_run(path: Path, generation: str) -> Run:
    return Run(path)


@st.cache_resource(max_entries=2, show_spinner=False)
def _large_run(path: Path, generation: str) -> Run:
    gc.collect()  # let go of any run that an earlier one pushed out
    run = Run(path)
    libraries.open_ahead(run)
    return run


@st.cache_resource(max_entries=10, ttl=1800, show_spinner="Opening the network")
def _network(path: Path) -> Network:
    return read_network(RunFolder(path).part("network"))
