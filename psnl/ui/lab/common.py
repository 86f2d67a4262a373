"""What the lab's widgets share: the visitor's lab, uploads, downloads, and news of a change."""

from __future__ import annotations

import mimetypes
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import streamlit as st

from psnl.runs.lab import Lab, results_key
from psnl.runs.run import Run
from psnl.ui import faults, session
from psnl.ui.load.draft import save_upload
from psnl.wording import counted, shown

if TYPE_CHECKING:
    from psnl.lab.results.recording import Receipt

_NEWS = "lab-news"


@dataclass(frozen=True)
class News:
    """What the last change did. It shows until the results or the page change again."""

    about: tuple[str, str]
    sentence: str
    warnings: tuple[str, ...] = ()
    entry: int | None = None  # to undo it by


def lab_of(run: Run) -> Lab:
    return Lab(run, session.owner())


def key_of(run: Run) -> str:
    """A cache key that changes with the run, and with this visitor's results."""
    return session.run_key(run) + results_key(run, session.owner())


def tell(run: Run, sentence: str) -> None:
    st.session_state[_NEWS] = News(_about(run), sentence)


def tell_receipt(run: Run, receipt: Receipt) -> None:
    sentence = " ".join([f"{shown(receipt.file)}:", receipt.sentence, *receipt.notes])
    st.session_state[_NEWS] = News(_about(run), sentence, tuple(receipt.warnings), receipt.entry)


def show_news(run: Run) -> None:
    news = st.session_state.get(_NEWS)
    if news is None or news.about != _about(run):
        st.session_state.pop(_NEWS, None)
        return
    words, button = st.columns([8, 1], vertical_alignment="center")
    words.success(faults.worded(news.sentence), icon=":material/check:")
    if news.entry is not None:
        button.button("Undo", icon=":material/undo:", on_click=undo, args=(run, news.entry))
    for warning in news.warnings:
        faults.warn(warning)


@faults.guard()
def undo(run: Run, number: int, redo: bool = False) -> None:
    entry = lab_of(run).undo(number, redo=redo)
    results = counted(len(entry.results), "result")
    tell(run, f"{'Brought' if redo else 'Took'} back {results} of {shown(entry.title)}.")


def uploader(label: str, key: str, take: Callable[[Path], None]) -> None:
    """A box that hands its file over, and is empty again."""
    box = f"{key}-{st.session_state.setdefault(key, 0)}"

    @faults.guard()
    def arrived() -> None:
        upload = st.session_state[box]
        st.session_state[key] += 1
        if upload is not None:
            take(save_upload(upload.name, upload))

    st.file_uploader(label, key=box, on_change=arrived)


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    mime = mimetypes.guess_type(name)[0] or "application/octet-stream"
    st.download_button(
        label, make, name, mime, icon=":material/download:", on_click="ignore", **options
    )


def _about(run: Run) -> tuple[str, str]:
    return key_of(run), faults.page_name()
