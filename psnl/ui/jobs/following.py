"""Watch a job from a page: its place in the queue, its progress, Stop and Resume."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import streamlit as st

from psnl.runs.jobs.countdown import time_left
from psnl.runs.jobs.status import Status, request_stop, status_of
from psnl.runs.store.folder import RunFolder
from psnl.ui import navigation, session
from psnl.ui.faults import fragment, guard, page_name, worded
from psnl.ui.text import escape
from psnl.wording import counted

POLL_SECONDS = 0.5
_SAME_CLICK_SECONDS = 5
_COLOURS = {
    "queued": "gray",
    "running": "blue",
    "finished": "green",
    "stopped": "orange",
    "interrupted": "orange",
    "failed": "red",
}
_ENDINGS = {
    "stopped": "This job was stopped. What it had finished is kept.",
    "interrupted": "This job was interrupted. What it had finished is kept.",
}


def badge(status: Status) -> str:
    """The job's state, in Markdown."""
    return f":{_COLOURS[status.state]}-badge[{status.state.capitalize()}]"


def doing(status: Status) -> str:
    """What an active job is doing, in Markdown."""
    if status.stopping:
        return "Stopping, and keeping the best so far"
    if status.place:
        ahead = "next" if status.place == 1 else f"{counted(status.place - 1, 'job')} waiting ahead"
        return f"Number {status.place} in the queue ({ahead})"
    return escape(status.stage or "Starting")


def follow(
    folder: RunFolder, live: Callable[[], None] | None = None, *, every: float = POLL_SECONDS
) -> Status:
    """Show a job that is under way or broke off; a finished one shows nothing.

    While the job is active, `live` is drawn under its progress: at each poll, or just once when
    its model is final. When that comes about, and when the job ends, the whole page is run again.
    """
    status = status_of(folder)
    if status.active and live is not None and _model_is_final(folder):
        fragment(_watch, run_every=every)(folder, None)
        live()
    elif status.active:
        fragment(_watch, run_every=every)(folder, live)
    elif status.resumable:
        _offer_resume(folder, status)
    return status


def progress(status: Status) -> None:
    """One bar for the whole job, with what it is doing and how long is left."""
    left = "" if status.stopping else time_left(status.seconds_left)
    st.progress(
        min(max(status.fraction, 0.0), 1.0), doing(status) + f" :gray[· {left}]" * bool(left)
    )


def _model_is_final(folder: RunFolder) -> bool:
    """A model that was cut short is trained again when its job is resumed."""
    return folder.has("model") and not folder.manifest.cut_short


def _watch(folder: RunFolder, live: Callable[[], None] | None) -> None:
    if not folder.path.exists() or not (status := status_of(folder)).active:
        st.rerun()
    if live is not None and _model_is_final(folder):
        st.rerun()
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="medium"):
        progress(status)
        if session.workspace().owns(folder):
            st.button(
                "Stop",
                key=f"stop-{folder.id}",
                icon=":material/stop_circle:",
                disabled=status.stopping,
                on_click=_stop,
                args=(folder,),
            )
    if live is not None:
        live()


@guard()
def _stop(folder: RunFolder) -> None:
    """A second Stop ends a job for good, so one click must not count twice.

    It does in a double click, and when Streamlit sends it along with a poll as well.
    """
    last = f"stopped-{folder.id}"
    if time.monotonic() - st.session_state.get(last, -math.inf) > _SAME_CLICK_SECONDS:
        request_stop(folder)
        st.session_state[last] = time.monotonic()


@guard()
def _resume(folder: RunFolder) -> None:
    st.session_state.pop(f"stopped-{folder.id}", None)
    session.workspace().resume(folder)


def _offer_resume(folder: RunFolder, status: Status) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if status.state == "failed":
            st.error(worded(status.error or "This job failed."), icon=":material/error:")
        else:
            st.warning(_ENDINGS[status.state], icon=":material/pause_circle:")
        if status.diverged:  # resumed, it would diverge again
            if page_name() != "Train":
                navigation.link("Train", "Change the settings")
        elif session.workspace().owns(folder):
            st.button(
                "Resume",
                key=f"resume-{folder.id}",
                type="primary",
                icon=":material/play_arrow:",
                on_click=_resume,
                args=(folder,),
            )
