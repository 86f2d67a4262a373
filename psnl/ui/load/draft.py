"""A change that is not stored yet, and the step that stores it.

What has been read is in the workspace, and the address names it. The session holds only a change
that has still to be read, or that could not be.
"""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.plots.network import histogram
from psnl.runs.loading.building import Builder
from psnl.runs.loading.keeping import Kept, keep, reopen
from psnl.runs.loading.recipe import Entry, Recipe, file_name
from psnl.runs.store.files import saving
from psnl.runs.store.folder import RunFolder
from psnl.ui import session

_DRAFT, _BUILDER, _UPLOADS = "load_draft", "load_builder", "load_uploads"


@dataclass
class Draft:
    recipe: Recipe
    replaces: RunFolder | None = None
    fault: PsnlError | None = None
    blamed: str | None = None  # the id of the file that the fault is in
    weights: dict[str, Any] = field(default_factory=dict)  # if the edges themselves were read
    place: tuple[int, dict[str, str]] | None = None  # the session's choice when the fault was met


def begin(recipe: Recipe) -> None:
    """Load a new network."""
    st.session_state[_DRAFT] = Draft(recipe)


def change(step: Callable[[Recipe], Recipe]) -> None:
    """Change what is on the page: the draft, or else the stored network."""
    if (before := recipe()) is not None:
        replaces = draft.replaces if (draft := current()) else session.current_folder()
        st.session_state[_DRAFT] = Draft(step(before), replaces)


def recipe() -> Recipe | None:
    """That of what is on the page, if it can be changed."""
    if draft := current():
        return draft.recipe
    kept = stored(folder) if (folder := session.current_folder()) else None
    return kept.recipe if kept else None


def chooser(entry: Entry) -> Callable[[str, Any], None]:
    """What a control calls with its option and value."""
    return lambda option, value: change(lambda now: now.with_choice(entry.id, option, value))


def discard() -> None:
    st.session_state.pop(_DRAFT, None)


def current() -> Draft | None:
    """The draft, unless the user has turned to something else since it failed."""
    draft: Draft | None = st.session_state.get(_DRAFT)
    if draft is not None and (not draft.recipe.entries or draft.place not in (None, _place())):
        discard()
    return st.session_state.get(_DRAFT)


def _place() -> tuple[int, dict[str, str]]:
    return session.turns(), session.url_parameters()


def settle(draft: Draft) -> None:
    """Read and store the draft and show the result, or else note its fault."""
    if draft.fault is not None:
        return
    builder: Builder = st.session_state.setdefault(_BUILDER, Builder())
    try:
        with st.spinner("Reading the files", show_time=True):
            network = builder.build(draft.recipe)
            kept = Kept(draft.recipe, weights_of(builder.whole or network))
            folder = keep(session.workspace(), network, kept, draft.replaces)
            # Before the spinner ends, where a click that came meanwhile would cut this run short.
            session.choose_network(folder.id)
            discard()
    except PsnlError as fault:
        draft.fault, draft.blamed, draft.place = (
            fault.with_traceback(None),
            builder.blamed,
            _place(),
        )
        draft.weights = weights_of(builder.whole) if builder.whole else {}
        return
    st.rerun()  # the sidebar names the network


def weights_of(network: Network) -> dict[str, Any]:
    bins = histogram(network.weight)
    return {"starts": bins.starts.tolist(), "counts": bins.counts.tolist()}


def stored(folder: RunFolder) -> Kept | None:
    return _reopened(folder.path, folder.manifest.generation)


@st.cache_resource(max_entries=40, show_spinner="Checking the files")
def _reopened(path: Path, generation: str) -> Kept | None:
    return reopen(RunFolder(path))


def save_upload(name: str, content: IO[bytes]) -> Path:
    """Under its own name, in a folder that goes when the session does."""
    with saving(Path(tempfile.gettempdir())):
        if _UPLOADS not in st.session_state:
            st.session_state[_UPLOADS] = tempfile.TemporaryDirectory(prefix="psnl-")
        path = Path(tempfile.mkdtemp(dir=st.session_state[_UPLOADS].name)) / file_name(name)
        content.seek(0)
        with path.open("wb") as file:
            shutil.copyfileobj(content, file)
    return path
