"""A person's notebook in a run folder. Each change replaces the file in one step, under a lock."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from filelock import Timeout

from psnl.errors import PsnlError, advice
from psnl.lab.results.notebook import Notebook
from psnl.lab.results.stored import from_json, to_json
from psnl.runs.store.files import patiently, saving, sweep_drafts, write_atomically
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.locks import locked

VERSION = 1
WAIT_SECONDS = 20


def whose(owner: str | None) -> str:
    """What a visitor's files have in their names."""
    return f"-{hashlib.sha256(owner.encode()).hexdigest()[:24]}" if owner else ""


class NotebookFile:
    def __init__(self, folder: RunFolder, owner: str | None = None) -> None:
        self.path = folder.state / f"lab{whose(owner)}.json"

    def read(self) -> Notebook:
        """While the file stays the same, so does the object."""
        return _read(self.path)

    def key(self) -> str:
        """Changes whenever the file does. Empty if there is none."""
        content = _content(self.path)
        return "" if content is None else hashlib.sha256(content).hexdigest()[:16]

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Read and write inside this, and no other window's change is lost."""
        with saving(self.path.parent):
            try:
                with locked(self.path.with_suffix(".lock"), WAIT_SECONDS):
                    sweep_drafts(self.path.parent)
                    yield
            except Timeout:
                raise PsnlError("The results are being saved elsewhere. Try again.") from None

    def write(self, notebook: Notebook) -> None:
        stored = {"version": VERSION, "notebook": notebook}
        write_atomically(self.path, json.dumps(stored, default=to_json, allow_nan=False))


def results_in(folder: RunFolder) -> int:
    """How many results all people have in this run. A file that cannot be read counts as one."""
    total = 0
    for file in folder.state.glob("lab*.json"):
        count = 1
        with suppress(PsnlError):
            count = len(_read(file).results)
        total += count
    return total


def _content(file: Path) -> bytes | None:
    try:
        return patiently(file.read_bytes)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise PsnlError(f"Could not read {file}: {error.strerror}. {advice(error)}") from None


def _read(file: Path) -> Notebook:
    try:
        return _parsed(_content(file))
    except (ValueError, TypeError, KeyError, RecursionError):
        raise PsnlError(
            f"The lab results in {file} cannot be read, and were left as they are. Restore the "
            "file from a copy, or upgrade psnl if a newer one wrote it."
        ) from None


@lru_cache(maxsize=32)
def _parsed(content: bytes | None) -> Notebook:
    if content is None:
        return Notebook()
    stored = json.loads(content)
    if stored["version"] != VERSION:
        raise ValueError("another version")
    return from_json(Notebook, stored["notebook"])
