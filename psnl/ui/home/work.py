"""The Home page's lists of runs and networks. It imports nothing heavy, as `welcome` does not."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

import streamlit as st

from psnl import wording
from psnl.errors import PsnlError
from psnl.runs.jobs.status import status_of
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import controls, jobs, session, shell, text
from psnl.ui.shell import sidebar

ROWS_ON_A_PAGE = 6


def recent_work() -> None:
    workspace = session.workspace()
    st.space("xsmall")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Your work", anchor=False)
        if session.is_local():
            with st.popover("Open a run folder", icon=":material/folder_open:"), shell.guard():
                _open_folder()
    runs, networks = st.tabs(["Runs", "Networks"], key="work", on_change="rerun")
    if runs.open:
        with runs:
            _listing(workspace.runs(), _run_row, "run", "Each run that you train is kept here.")
    else:
        with networks:
            empty = "Each network that you load is kept here."
            _listing(workspace.networks(), _network_row, "network", empty)
    if not session.is_local():
        st.caption(
            "This server is shared. These lists hold only what was made in this browser, "
            "but anyone to whom you give a page's link can open that run."
        )


def _open_folder() -> None:
    with st.form("open-folder", border=False, width=420):
        path = st.text_input("Folder", placeholder="The folder given to psnl train --out")
        if st.form_submit_button("Open folder", type="primary"):
            if not path.strip():
                raise PsnlError("No folder was named. Type the path of a run.")
            run = Run(path.strip().strip("\"'"))
            session.choose_run(session.workspace().link(run.folder.path).id)
            shell.go("Train")


def _listing(
    folders: list[RunFolder], row: Callable[[RunFolder], None], noun: str, empty: str
) -> None:
    if not folders:
        st.caption(empty)
        return
    rows = st.container(gap="xsmall")
    pages = -(-len(folders) // ROWS_ON_A_PAGE)
    page = st.pagination(pages, key=f"{noun}-page-{pages}") if pages > 1 else 1
    for folder in folders[(page - 1) * ROWS_ON_A_PAGE : page * ROWS_ON_A_PAGE]:
        with rows.container(
            border=True, horizontal=True, vertical_alignment="center", key=f"row-{folder.id}"
        ):
            try:
                row(folder)
            except (PsnlError, KeyError, TypeError, ValueError):
                st.markdown(f"This {noun} is damaged, and cannot be opened.", width="stretch")
            _delete_button(folder, noun)


def _describe(folder: RunFolder, *details: str) -> None:
    manifest = folder.manifest
    made = wording.ago(datetime.fromisoformat(manifest.created).timestamp())
    with st.container(gap=None):
        st.markdown(f"**{text.escape(manifest.title)}**")
        st.caption(
            text.escape(" · ".join([*_source(folder), sidebar.size(folder), *details, made]))
        )


def _source(folder: RunFolder) -> list[str]:
    """What tells networks of one title apart: the file, its cutoff, and how else it was read."""
    found, reading = [], dict(folder.input.reading)
    with suppress(OSError, ValueError, KeyError, TypeError):  # opening it would check every file
        part = folder.path / "results" / folder.manifest.parts["network"].folder
        found.append(
            wording.shown(json.loads((part / "network.json").read_bytes())["receipt"]["file"])
        )
    if (cutoff := reading.pop("min_weight", None)) is not None:
        found.append(f"cutoff {cutoff:g}")
    for option, value in reading.items():
        if label := controls.LABELS.get(option.replace("_", "-")):
            chosen = wording.listed(map(str, value if isinstance(value, list) else [value]), 3)
            found.append(f"{label.lower()}: {chosen}")
        else:
            found.append(f"with {option.replace('_', ' ')}")
    return found


@shell.fragment(run_every=2)
def _live_badge(folder: RunFolder) -> None:
    if not folder.path.exists() or not (status := status_of(folder)).active:
        st.rerun()
    st.markdown(jobs.badge(status), width="content")


def _run_row(folder: RunFolder) -> None:
    details, scores = [sidebar.recipe(folder)], folder.manifest.scores
    if scores and scores["meaningful"]:
        details.append(f"{scores['part']} RMSE {wording.number(scores['rmse']['psnl'])}")
    _describe(folder, *details)
    status = status_of(folder)
    with st.container(width="content"):
        _live_badge(folder) if status.active else st.markdown(jobs.badge(status), width="content")
    if st.button("Open", key=f"open-{folder.id}"):
        session.choose_run(folder.id)
        shell.go("Predict" if status.state == "finished" else "Train")


def _network_row(folder: RunFolder) -> None:
    _describe(folder)
    if st.button("Explore", key=f"explore-{folder.id}", type="tertiary"):
        session.choose_network(folder.id)
        shell.go("Explore")
    if st.button("Open", key=f"open-{folder.id}"):
        session.choose_network(folder.id)
        shell.go("Load")


def _delete_button(folder: RunFolder, noun: str) -> None:
    if st.button(":material/delete:", key=f"delete-{folder.id}", type="tertiary", help="Delete"):
        _confirm_deletion(folder, noun)


@st.dialog("Delete for good?")
@shell.guard()
def _confirm_deletion(folder: RunFolder, noun: str) -> None:
    title = f"This {noun}"
    with suppress(PsnlError):
        title = f"The {noun} **{text.escape(folder.manifest.title)}**"
    if folder.path.is_symlink():
        st.markdown(f"{title} will leave this list. Its folder stays where it is.")
    elif noun == "run":
        st.markdown(f"{title} will be deleted, with its shortlist and notes.")
        _warn_of_results(folder)
    else:
        st.markdown(f"{title} will be deleted. Each of its runs keeps its own copy.")
    with st.container(horizontal=True, horizontal_alignment="right"):
        keep, delete = st.button("Keep it"), st.button("Delete it", type="primary")
    if delete:
        session.workspace().delete(folder)
        if folder.id in session.url_parameters().values():
            session.choose_nothing()
    if keep or delete:
        st.rerun()


def _warn_of_results(folder: RunFolder) -> None:
    from psnl.runs.lab.store import results_in

    if count := results_in(folder):
        st.warning(
            f"It holds **{wording.counted(count, 'lab result')}**, which will be lost too. To "
            "keep them, open the run and choose “Save or restore” on the Lab page first.",
            icon=":material/warning:",
        )
