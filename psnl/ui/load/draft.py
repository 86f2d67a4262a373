"""A change that is not stored yet, and the step that stores it.

What has been read is in the workspace, and the address names it. The session holds only a change
that has still to be read, or that could not be. New files that could not be read are set aside in
the workspace too, since a reload would otherwise lose them.
"""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.plots.network import histogram
from psnl.runs.loading.building import Builder
from psnl.runs.loading.keeping import Kept, keep, reopen, set_aside
from psnl.runs.loading.recipe import Entry, Recipe, file_name
from psnl.runs.store.files import saving
from psnl.runs.store.folder import RunFolder
from psnl.ui import navigation, session

PARAMETER = "upload"
_DRAFT, _BUILDER, _UPLOADS = "load_draft", "load_builder", "load_uploads"


@dataclass
class Draft:
    recipe: Recipe
    replaces: RunFolder | None = None
    fault: PsnlError | None = None
    blamed: str | None = None  # the id of the file that the fault is in
    weights: dict[str, Any] = field(default_factory=dict)  # if the edges themselves were read
    place: tuple[int, dict[str, str]] | None = None  # the session's choice when the fault was met
    aside: RunFolder | None = None  # where its files are set aside


def begin(recipe: Recipe) -> None:
    """Load a new network."""
    discard()
    st.session_state[_DRAFT] = Draft(recipe)


def change(step: Callable[[Recipe], Recipe]) -> None:
    """Change what is on the page: the draft, or else the stored network."""
    if (before := recipe()) is not None:
        replaces = draft.replaces if (draft := current()) else session.current_folder()
        aside = draft.aside if draft else None
        st.session_state[_DRAFT] = Draft(step(before), replaces, aside=aside)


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
    if (draft := st.session_state.pop(_DRAFT, None)) is not None:
        _remove(draft.aside)
    _address(None)


def current() -> Draft | None:
    """The draft, unless the user has turned to something else since it failed."""
    draft: Draft | None = st.session_state.get(_DRAFT)
    named = st.query_params.get(PARAMETER)
    if draft is not None and not draft.recipe.entries:
        discard()
        return None
    if draft is not None and draft.fault is not None and _turned_from(draft, named):
        del st.session_state[_DRAFT]  # its files stay, for Back
    if _DRAFT not in st.session_state and named and (aside := session.workspace().upload(named)):
        with suppress(PsnlError):
            if kept := reopen(aside):
                st.session_state[_DRAFT] = Draft(kept.recipe, aside=aside)
    return st.session_state.get(_DRAFT)


def _turned_from(draft: Draft, named: str | None) -> bool:
    if draft.place != _place():
        return True
    if draft.aside is None or draft.aside.id == named:
        return False
    # A browser that is a step behind still names the folder that this one has replaced.
    return not named or session.workspace().upload(named) is not None


def _set_aside(draft: Draft) -> None:
    with suppress(PsnlError):  # on a full disk, the session still has the files
        if not (draft.aside and (kept := reopen(draft.aside)) and kept.recipe == draft.recipe):
            before, folder = draft.aside, set_aside(session.workspace(), draft.recipe)
            draft.aside, draft.recipe = folder, (reopen(folder) or Kept(draft.recipe)).recipe
            _remove(before)
        _address(draft.aside)


def _remove(aside: RunFolder | None) -> None:
    if aside is not None:
        with suppress(PsnlError):
            session.workspace().delete(aside)


def _address(aside: RunFolder | None) -> None:
    navigation.remember("Load", {PARAMETER: aside.id} if aside else {})
    if aside is None:
        st.query_params.pop(PARAMETER, None)
    elif st.query_params.get(PARAMETER) != aside.id:
        st.query_params[PARAMETER] = aside.id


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
            discard()
            session.choose_network(folder.id)
    except PsnlError as fault:
        draft.fault, draft.blamed, draft.place = (
            fault.with_traceback(None),
            builder.blamed,
            _place(),
        )
        draft.weights = weights_of(builder.whole) if builder.whole else {}
        if draft.replaces is None:
            _set_aside(draft)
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
