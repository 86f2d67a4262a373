"""A page's heading and sidebar, and what it shows while it has no network or no run."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from psnl.network import Network
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import jobs, libraries, session, start, text
from psnl.ui.faults import guard
from psnl.ui.navigation import PAGES, go
from psnl.ui.shell import sidebar
from psnl.version import __version__

_HEADING = "psnl_heading"


@cache
def asset(name: str) -> str:
    return (Path(__file__).parents[1] / "assets" / name).read_text(encoding="utf-8")


@contextmanager
def page(name: str) -> Iterator[None]:
    """Set a page up, and show any fault in its body as one line."""
    # A Material icon as the favicon would be fetched from Google.
    st.set_page_config(
        f"{name} · psnl",
        asset("logo.svg"),
        layout="wide",
        initial_sidebar_state=244,
        menu_items={"About": f"psnl {__version__}"},  # without an item, the theme has no menu
    )
    st.logo(asset("wordmark.svg"), size="large", icon_image=asset("logo.svg"))
    st.html(f"<style>{asset('style.css')}</style>")
    if PAGES[name].question:
        st.session_state[_HEADING] = st.container(horizontal=True, vertical_alignment="bottom")
        with actions(), st.container(key="page-heading", gap="xsmall"):
            st.title(name, anchor=False)
            st.markdown(PAGES[name].question)
    with guard():
        session.follow_url()
    with guard():
        sidebar.draw()
    if name != "Home":
        libraries.start()
        libraries.wait()
    with guard():
        yield
    libraries.start()


def actions() -> DeltaGenerator:
    """The room to the right of the page's title, for a button or a popover."""
    return st.session_state[_HEADING]


@contextmanager
def empty_state(title: str, explanation: str) -> Iterator[None]:
    """Say what is missing. The block draws the buttons that supply it."""
    with st.container(key="empty-state", horizontal_alignment="center"):
        st.subheader(title, anchor=False, text_alignment="center")
        st.markdown(explanation, text_alignment="center", width=560)
        with st.container(horizontal=True, horizontal_alignment="center"):
            yield


def need_folder() -> RunFolder:
    """The folder that holds the session's network. Without one, offer one and end the page."""
    folder = session.current_folder()
    if folder is None:
        with empty_state(
            "No network yet", "Start with the human protein sample, or your own file."
        ):
            if st.button("Use the sample", type="primary", icon=":material/science:"):
                start.choose_sample("human")
                st.rerun()
            _load_button()
        st.stop()
    return folder


def need_network() -> Network:
    """As `need_folder`, with the network loaded."""
    need_folder()
    network = session.current_network()
    assert network is not None
    return network


def need_run(*, ranker: bool = True) -> Run:
    """The session's run, once its job has ended. Until then, show what is missing and end the page.

    A run that was stopped late has a model and a plain ranking. With `ranker` false, the page need
    not wait for the end of a job that has saved its model.
    """
    run = session.current_run()
    if run is None:
        _offer_run()
        st.stop()
    ready = run.folder.has("model")

    def meanwhile() -> None:
        from psnl.ui.jobs.curves import draw_live

        if not ranker and run.folder.has("model"):
            st.rerun()
        draw_live(run)

    status = jobs.follow(run.folder, meanwhile if ranker or not ready else None)
    if status.active and (ranker or not ready):
        st.caption("The job goes on if you refresh, change page or close this tab.")
        st.stop()
    if not run.folder.has("model"):
        st.stop()
    libraries.wait(for_runs=True)
    return run


def _offer_run() -> None:
    if (folder := session.current_folder()) is not None:
        name = text.escape(folder.input.name)
        with empty_state("No run yet", f"**{name}** is loaded. Train on it to fill this page."):
            start.train_buttons(then=None)
        return
    with empty_state(
        "No run yet", "This page needs a trained network. The human protein sample takes seconds."
    ):
        if st.button("Train on the sample", type="primary", icon=":material/play_arrow:"):
            start.screen_sample("human")
            st.rerun()
        _load_button()


def _load_button() -> None:
    if st.button("Load your own network", icon=":material/upload_file:"):
        go("Load")
