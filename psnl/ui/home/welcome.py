"""The Home page's parts. They import nothing heavy, so that the first page comes at once."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

import streamlit as st

from psnl import wording
from psnl.errors import PsnlError
from psnl.io.samples import SAMPLES
from psnl.runs.jobs.status import status_of
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.ui import jobs, session, shell, sidebar, start, text

ROWS_ON_A_PAGE = 6


def introduction() -> None:
    words, picture = st.columns([5, 4], gap="large", vertical_alignment="center")
    with words.container(key="hero"):
        st.title("Find the edges that your network is missing", anchor=False)
        st.container(key="hero-text").markdown(
            "psnl learns from a weighted network and ranks the pairs that should have an edge. "
            "Then it hides edges that you know, and measures how many it finds again, so that "
            "every candidate comes with a hit rate."
        )
        with st.container(horizontal=True):
            now = st.button(
                "Try it on human proteins", type="primary", icon=":material/play_arrow:"
            )
            own = st.button("Load your own network", icon=":material/upload_file:")
        if now:
            start.screen_sample("human")
            shell.go("Predict")
        if own:
            shell.go("Load")
    picture.image(
        shell.asset("hero.svg"),
        width="stretch",
        alt="Three clusters of nodes, with known edges solid and predicted edges dashed",
    )


def samples() -> None:
    st.subheader("Samples", anchor=False)
    grid = st.grid(len(SAMPLES), min_column_width=240)
    for name, sample in SAMPLES.items():
        counts = (
            f"{wording.counted(sample.nodes, 'node')} · {wording.counted(sample.edges, 'edge')}"
        )
        with grid.card(sample.title, caption=counts, key=f"sample-{name}"):
            st.markdown(sample.description)
            with st.container(horizontal=True, height="stretch", vertical_alignment="bottom"):
                screen = st.button("Find edges", key=f"screen-{name}")
                watch = st.button("Watch it learn", key=f"watch-{name}", type="tertiary")
            if screen:
                start.screen_sample(name)
                shell.go("Predict")
            if watch:
                start.screen_sample(name, pace=start.WATCHING_PACE)
                shell.go("Train")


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
        st.caption(text.escape(" · ".join([sidebar.size(folder), *details, made])))


def _run_row(folder: RunFolder) -> None:
    details, scores = [sidebar.recipe(folder)], folder.manifest.scores
    if scores and scores["meaningful"]:
        details.append(f"{scores['part']} RMSE {wording.number(scores['rmse']['psnl'])}")
    _describe(folder, *details)
    status = status_of(folder)
    st.markdown(jobs.badge(status), width="content")
    if st.button("Open", key=f"open-{folder.id}"):
        session.choose_run(folder.id)
        shell.go("Predict" if status.state == "finished" else "Train")


def _network_row(folder: RunFolder) -> None:
    _describe(folder)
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
