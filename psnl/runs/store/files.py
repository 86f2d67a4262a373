"""Writes that a crash or a full disk cannot tear, and logs that survive one."""

from __future__ import annotations

import hashlib
import json
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from psnl.errors import PsnlError, advice

TEMPORARY = ".psnl-"  # starts the name of anything half written
WINDOWS = sys.platform == "win32"
ABANDONED_SECONDS = 3600  # nobody is still writing a draft that has lain unchanged for so long
_DRAFT = re.compile(re.escape(TEMPORARY) + "([0-9a-f]{12}|[0-9a-f]{20})")
_PAUSES = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.0)

Result = TypeVar("Result")


@contextmanager
def saving(place: Path) -> Iterator[None]:
    """Turn a failed write into one clear line."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        raise PsnlError(
            f"Could not write in {place}: {reason}. {advice(error)} "
            "Then try again; what was finished is kept."
        ) from error


def patiently(action: Callable[..., Result], *arguments: Any) -> Result:
    """Windows refuses to replace, remove or open a file for the moment that another is using it."""
    for pause in _PAUSES if WINDOWS else ():
        try:
            return action(*arguments)
        except PermissionError:
            time.sleep(pause)
    return action(*arguments)


def remove(file: Path) -> None:
    with suppress(FileNotFoundError):
        patiently(file.unlink)


def draft_of(file: Path) -> Path:
    """A hidden name beside the file, to write under until all is there."""
    return file.with_name(f"{TEMPORARY}{secrets.token_hex(6)}")


def sweep_drafts(folder: Path) -> None:
    """Remove the drafts that a killed process left here."""
    for draft in folder.glob(f"{TEMPORARY}*"):
        with suppress(OSError):
            old = time.time() - draft.lstat().st_mtime > ABANDONED_SECONDS
            if old and _DRAFT.fullmatch(draft.name):
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()


def write_atomically(file: Path, content: str | bytes, *, durable: bool = True) -> None:
    """Readers see the old content or the new, never a part. `durable` also survives power loss."""
    temporary = draft_of(file)
    with saving(file.parent):
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            with temporary.open("wb") as out:
                out.write(content.encode() if isinstance(content, str) else content)
                if durable:
                    out.flush()
                    os.fsync(out.fileno())
            patiently(temporary.replace, file)
        finally:
            with suppress(OSError):
                temporary.unlink()


def sync(file: Path) -> None:
    with file.open("rb+") as handle:
        os.fsync(handle.fileno())


def sha256(file: Path) -> str:
    with file.open("rb") as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


def link_tree(source: Path, target: Path) -> None:
    """Copy a folder of files that never change, by hard links where the disk allows them."""

    def link(old: str, new: str) -> None:
        try:
            os.link(old, new)
        except OSError:
            shutil.copyfile(old, new)
            sync(Path(new))

    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target, copy_function=link)


class Log:
    """An append-only file with one JSON object on each line. A torn line is ignored."""

    def __init__(self, file: Path) -> None:
        self.file = file

    def append(self, record: dict[str, Any]) -> None:
        line = json.dumps(record, allow_nan=False).encode() + b"\n"
        with saving(self.file.parent):
            self.file.parent.mkdir(parents=True, exist_ok=True)
            with self.file.open("ab+") as out:
                if out.tell():
                    out.seek(-1, os.SEEK_END)
                    if out.read(1) != b"\n":  # a crash tore the last line: do not run on from it
                        line = b"\n" + line
                out.write(line)

    def read(self) -> list[dict[str, Any]]:
        try:
            lines = patiently(self.file.read_bytes).splitlines()
        except FileNotFoundError:
            return []
        records = []
        for line in lines:
            with suppress(ValueError):
                records.append(json.loads(line))
        return [record for record in records if isinstance(record, dict)]

    def clear(self) -> None:
        remove(self.file)
