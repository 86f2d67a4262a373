"""The file that a session is loading, with its choices and what was last read of it."""

from __future__ import annotations

import re
import secrets
import shutil
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.io.build.cutoff import cut
from psnl.io.options import Options
from psnl.io.preview import Preview, preview
from psnl.io.read import read_quietly
from psnl.network import Network
from psnl.runs.store.files import saving
from psnl.ui import session

_DRAFT = "load_draft"


@dataclass
class Draft:
    """It outlives the page's widgets, so a visit to another page loses no choice."""

    file: str | Path = ""
    options: dict[str, Any] = field(default_factory=dict)
    cutoff: float | None = None
    key: str = field(default_factory=lambda: secrets.token_hex(4))  # for its widgets
    seen: Preview = field(default_factory=Preview)
    whole: Network | None = None  # before the cutoff
    fault: PsnlError | None = None
    network: Network | None = None
    network_id: str | None = None
    began_with: dict[str, str] = field(default_factory=session.url_parameters)
    _read_with: dict[str, Any] | None = None
    _scratch: tempfile.TemporaryDirectory | None = None  # goes when the draft does

    def keep(self, name: str, content: IO[bytes]) -> Path:
        """Save an upload under its own name, in a folder of its own."""
        name = re.sub(r"[\x00-\x1f/\\]", "_", name).lstrip(".")
        name = name.encode("utf-8", "replace")[-200:].decode("utf-8", "ignore") or "upload"
        with saving(Path(tempfile.gettempdir())):
            self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="psnl-")
            path = Path(tempfile.mkdtemp(dir=self._scratch.name)) / name
            content.seek(0)
            with path.open("wb") as file:
                shutil.copyfileobj(content, file)
        return path

    def choose(self, option: str, value: Any) -> None:
        self.options = {k: v for k, v in (self.options | {option: value}).items() if v is not None}
        if option in ("part", "header", "encoding"):  # these change what the columns are
            gone = ("source", "target", "weight", "channels")
            self.options = {k: v for k, v in self.options.items() if k not in gone}
        if option in ("weight", "channels") and value is not None:
            self.options.pop("channels" if option == "weight" else "weight", None)
        if option not in ("names", "channels"):  # the units may have changed
            self.cutoff = None

    def read(self) -> None:
        """Read the file again if a choice has changed."""
        if self._read_with == self.options:
            return
        self.whole = self.network = self.fault = None
        with st.spinner("Reading the file", show_time=True):
            try:
                self.seen = preview(self.file, Options.of(**self.options))
                self.whole = read_quietly(self.file, **self.options)
            except PsnlError as fault:
                self.fault = fault.with_traceback(None)
        self._read_with = dict(self.options)

    def save(self) -> Network:
        """Cut the network, and make it the session's in place of this draft's last one."""
        assert self.whole is not None
        if self.cutoff is not None and self.cutoff > self.whole.weight_range[1]:
            self.cutoff = None
        if self.network is None or self.network.receipt.options.get("min_weight") != self.cutoff:
            workspace, earlier = session.workspace(), self.network_id
            with st.spinner("Saving the network"):
                network = cut(self.whole, self.cutoff)
                self.network_id = workspace.add_network(network).id
                self.network = network
                session.choose_network(self.network_id)
                if earlier:
                    with suppress(PsnlError):
                        workspace.delete(workspace.network(earlier))
            st.rerun()  # the sidebar names the network
        return self.network


def begin(draft: Draft) -> None:
    st.session_state[_DRAFT] = draft


def current() -> Draft | None:
    """The session's draft, unless the user has turned to another network since."""
    draft: Draft | None = st.session_state.get(_DRAFT)
    chosen = session.url_parameters()
    if draft is None or chosen == {"network": draft.network_id}:
        return draft
    if draft.network_id is None and chosen == draft.began_with:
        return draft
    folder = session.current_run_folder()
    if folder is not None and draft.network_id is not None:
        with suppress(PsnlError):
            if folder.input == session.workspace().network(draft.network_id).input:
                return draft
    del st.session_state[_DRAFT]
    return None
