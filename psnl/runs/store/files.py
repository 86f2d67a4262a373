"""Writes that a crash or a full disk cannot tear, and logs that survive one."""

from __future__ import annotations

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError

TEMPORARY = ".psnl-"  # starts the name of anything half written


@contextmanager
def saving(place: Path) -> Iterator[None]:
    """Turn a failed write into one clear line."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        raise PsnlError(
            f"Could not write in {place}: {reason}. Free some disk space or choose a folder that "
            "you may write in, then try again; what was finished is kept."
        ) from error


def write_atomically(file: Path, content: str | bytes, *, durable: bool = True) -> None:
    """Readers see the old content or the new, never a part. `durable` also survives power loss."""
    temporary = file.with_name(f"{TEMPORARY}{secrets.token_hex(6)}")
    with saving(file.parent):
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            with temporary.open("wb") as out:
                out.write(content.encode() if isinstance(content, str) else content)
                if durable:
                    out.flush()
                    os.fsync(out.fileno())
            temporary.replace(file)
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
            lines = self.file.read_bytes().splitlines()
        except FileNotFoundError:
            return []
        records = []
        for line in lines:
            with suppress(ValueError):
                records.append(json.loads(line))
        return [record for record in records if isinstance(record, dict)]

    def clear(self) -> None:
        self.file.unlink(missing_ok=True)
