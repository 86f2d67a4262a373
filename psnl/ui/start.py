"""The buttons that choose a sample or start a run, wherever a page needs one."""

from __future__ import annotations

import streamlit as st

from psnl.network import Network
from psnl.runs.options import TrainOptions, default_trials
from psnl.runs.store.folder import RunFolder
from psnl.ui import libraries, navigation, session
from psnl.version import __version__

WATCHING_PACE = 0.15  # seconds an iteration: at full speed a sample is trained in a blink


def train(network: Network | RunFolder, options: TrainOptions) -> None:
    """Queue a run, and make it the session's."""
    session.choose_run(session.workspace().train(network, options).id)


def choose_sample(name: str) -> RunFolder:
    """Make a sample the session's network. The workspace keeps one copy for each visitor."""
    libraries.wait()
    from psnl.runs.loading import building, keeping, roles

    workspace, request = session.workspace(), f"sample {name} of psnl {__version__}"
    folder = next((each for each in workspace.networks() if each.manifest.request == request), None)
    if folder is None:
        with st.spinner("Reading the sample"):
            recipe = roles.of_path(name)
            network = building.Builder().build(recipe)
            folder = keeping.keep(workspace, network, keeping.Kept(recipe), request=request)
    session.choose_network(folder.id)
    return folder


def screen_sample(name: str, pace: float = 0.0) -> None:
    """From a sample to its candidates in one step, untuned."""
    train(choose_sample(name), TrainOptions(trials=0, pace=pace))


def train_buttons(network_id: str | None = None, *, then: str | None = "Predict") -> None:
    """Train with the defaults and go to the page `then`, or choose settings on the Train page.

    Without an id, the network is the session's.
    """
    folder = session.workspace().network(network_id) if network_id else session.current_folder()
    assert folder is not None
    trials = default_trials(folder.input.nodes)
    steps = f"Tune for {trials} trials, train," if trials else "Train untuned,"
    with st.container(horizontal=True, width="content"):
        now = st.button(
            "Find missing edges",
            type="primary",
            icon=":material/play_arrow:",
            help=f"{steps} and rank the pairs that have no edge.",
        )
        later = st.button("Choose settings", icon=":material/tune:")
    if now:
        train(folder, TrainOptions(trials=trials))
        st.rerun() if then is None else navigation.go(then)
    if later:
        if network_id:
            session.choose_network(network_id)
        navigation.go("Train")
