"""The page's address holds its query, so a reload, a restart, Back and a link all bring it back.

Controls only edit the address. What is too long for one is kept with the run, under its checksum.
"""

from __future__ import annotations

import hashlib
import re
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from psnl.errors import PsnlError
from psnl.runs.run import Run
from psnl.runs.store.files import write_atomically
from psnl.ui import faults, navigation, session

LONGEST_TEXT = 1_000
MOST_KEPT, MOST_KEPT_BYTES = 300, 1 << 30
_IN_FLIGHT = 3.0  # seconds for which the browser may still send an address that was replaced
_REPLACED, _SHOWN = "predict-replaced", "predict-shown"


def follow(key: str, value: Any) -> None:
    """Give a widget a value that is kept elsewhere, without touching what is being typed in it."""
    shown = st.session_state.setdefault(_SHOWN, {})
    if key not in st.session_state or key not in shown or shown[key] != value:
        st.session_state[key] = shown[key] = value


def taken(key: str) -> Any:
    """The new value of a widget that follows, for its callback to keep."""
    st.session_state[_SHOWN][key] = st.session_state[key]
    return st.session_state[key]


class Address:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._homes = run.folder.state / "asked", session.workspace().path / "asked"
        navigation.remember("Predict", self._parameters())

    def get(self, name: str) -> str:
        return self._parameters().get(name, "")

    def text(self, name: str) -> str:
        """A parameter of any length."""
        if token := self.get(f"{name}-kept"):
            with faults.guard():
                return self.file(token).read_text("utf-8")
        return self.get(name)

    def change(self, changes: dict[str, str]) -> None:
        """In one step, so that Back takes one too. An empty value drops its parameter."""
        old = self._parameters()
        new = {name: value for name, value in (old | changes).items() if value}
        if new != old:
            replaced = [*self._replaced()[0], old]
            st.session_state[_REPLACED] = (time.monotonic(), replaced, new)
            self._write(new)

    def bind(
        self, name: str, value: Any, write: Callable[[Any], dict[str, str]] | None = None
    ) -> dict[str, Any]:
        """Arguments for a widget that shows `value`, and writes its changes into the address."""
        key = f"predict-{name}"
        follow(key, value)

        @faults.guard()
        def changed() -> None:
            new = taken(key)
            self.change(write(new) if write else {name: "" if new is None else str(new)})

        return {"key": key, "on_change": changed}

    def bind_choice(self, name: str, labels: dict[str, str]) -> dict[str, Any]:
        """`bind` for one of some labels, each with its value. The first is the default."""
        values = {label: value for value, label in labels.items()}
        shown = labels.get(self.get(name)) or next(iter(values))
        return self.bind(name, shown, lambda label: {name: values[label]})

    def with_text(self, name: str, text: str) -> dict[str, str]:
        """The changes after which `text(name)` gives this."""
        if len(text) <= LONGEST_TEXT:
            return {name: text, f"{name}-kept": ""}
        return {name: "", f"{name}-kept": self.keep("typed.txt", text.encode(errors="replace"))}

    def keep(self, name: str, content: bytes) -> str:
        """Store a file, and give the token that `file` takes."""
        name = "".join(c if c.isalnum() or c in " ._-" else "_" for c in name)
        name = name[-60:].strip(". ") or "upload"
        token = hashlib.sha256(name.encode() + content).hexdigest()[:24]
        own, spare = self._homes
        try:
            write_atomically(own / token / name, content)
        except PsnlError:  # such as a run on a read-only disk
            write_atomically(spare / token / name, content)
        for home in self._homes:
            _prune(home)
        return token

    def file(self, token: str) -> Path:
        for home in self._homes if re.fullmatch("[0-9a-f]{24}", token) else ():
            if file := next((home / token).glob("[!.]*"), None):
                return file
        raise PsnlError("This link names a list or a file that is no longer kept. Add it again.")

    def _parameters(self) -> dict[str, str]:
        """Leaving a box by a click sends two requests, and the second has the old address."""
        sent = {k: v for k, v in st.query_params.items() if k not in ("run", "network")}
        replaced, latest = self._replaced()
        if sent != latest and sent in replaced:
            self._write(sent := latest)
        return sent

    def _replaced(self) -> tuple[list[dict[str, str]], dict[str, str]]:
        when, replaced, latest = st.session_state.get(_REPLACED, (0.0, [], {}))
        went_back = getattr(get_script_run_ctx(), "is_history_navigation", False)
        if went_back or time.monotonic() - when > _IN_FLIGHT:
            st.session_state.pop(_REPLACED, None)
            return [], {}
        return replaced, latest

    def _write(self, parameters: dict[str, str]) -> None:
        st.query_params.from_dict(session.url_parameters() | parameters)


def _prune(home: Path) -> None:
    with suppress(OSError):
        files = sorted(home.glob("*/[!.]*"), key=lambda file: -file.stat().st_mtime)
        size = 0
        for count, file in enumerate(files):
            size += file.stat().st_size
            if count and (count >= MOST_KEPT or size > MOST_KEPT_BYTES):
                shutil.rmtree(file.parent)
