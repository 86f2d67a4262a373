"""A stored folder: a run, a comparison or a loaded network. docs/storage.md has the layout."""

from __future__ import annotations

import json
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError
from psnl.runs.store.files import TEMPORARY, Log, link_tree, saving, sha256, sync, write_atomically
from psnl.runs.store.manifest import FORMAT, FORMAT_VERSION, Input, Manifest, Part

MANIFEST = "manifest.json"
_OWN_FOLDER = re.compile(r"(results|logs|cache)/[\w-]+", re.ASCII)


class RunFolder:
    """A manifest, and the results, logs, user's state and cache that it describes.

    Results come in named parts, each a folder of files that never change. Only the holder of the
    job's lock writes parts or the manifest; anyone may read at any time.
    """

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path).expanduser().absolute()

    def __repr__(self) -> str:
        return f"RunFolder({str(self.path)!r})"

    @classmethod
    def create(cls, path: str | Path, kind: str, title: str, **fields: Any) -> RunFolder:
        """Start an unfinished run in a folder that is empty or does not exist yet."""
        folder = cls(path)
        if not folder.vacant:
            raise PsnlError(
                f"{folder.path} exists and is not a psnl run, so it was left alone. "
                "Choose a new or an empty folder."
            )
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        folder._write(Manifest(kind, title, now, secrets.token_hex(4), **fields))
        return folder

    @property
    def id(self) -> str:
        return self.path.name

    @property
    def vacant(self) -> bool:
        """Whether a new run can start here without touching anyone's files."""
        if not self.path.is_dir():
            return not self.path.exists()
        with saving(self.path):
            return all(entry.name.startswith(TEMPORARY) for entry in self.path.iterdir())

    @property
    def manifest(self) -> Manifest:
        """The manifest as it now stands on disk, checked."""
        if not self.path.exists():
            raise PsnlError(f"There is no run at {self.path}. Check the path, or train one first.")
        try:
            manifest = json.loads((self.path / MANIFEST).read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            manifest = None
        except (OSError, ValueError, RecursionError):
            raise self.damaged(f"{MANIFEST} cannot be read") from None
        if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
            raise PsnlError(
                f"{self.path} is not a psnl run, or has lost its {MANIFEST}. "
                "Give a folder that `psnl train --out` wrote."
            )
        version = manifest.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise PsnlError(
                f"{self.path} has format version {version}, from a newer psnl; this one reads up "
                f"to version {FORMAT_VERSION}. Upgrade psnl to open it."
            )
        with suppress(ValueError, KeyError, TypeError, AttributeError, PsnlError):
            if version in range(1, FORMAT_VERSION + 1):
                return Manifest.from_json(manifest)
        raise self.damaged(f"entries of {MANIFEST} are missing or wrong")

    @property
    def input(self) -> Input:
        """The name and size of the folder's network, read without loading it."""
        if (found := self.manifest.input) is None:
            raise self.damaged("its manifest does not describe the network")
        return found

    def damaged(self, what: str) -> PsnlError:
        return PsnlError(
            f"The run in {self.path} is damaged: {what}. Restore it from a copy, or train again."
        )

    def update(self, **fields: Any) -> None:
        """Replace the manifest, atomically, with these entries changed."""
        self._write(replace(self.manifest, **fields))

    def has(self, part: str) -> bool:
        return part in self.manifest.parts

    def part(self, name: str) -> Path:
        """The folder of a part, after checking each of its files against its checksum."""
        entry = self.manifest.parts.get(name)
        if entry is None:
            raise PsnlError(
                f"The run in {self.path} ended before its {name} was saved. "
                "Resume it on its page or with `psnl resume`."
            )
        folder = self.path / "results" / entry.folder
        for file, digest in entry.files.items():
            try:
                whole = sha256(folder / file) == digest
            except OSError:
                raise self.damaged(f"{name}/{file} is missing") from None
            if not whole:
                raise self.damaged(f"{name}/{file} does not match its checksum")
        listed = {folder / file for file in entry.files}
        if any(file.is_file() and file not in listed for file in folder.rglob("[!.]*")):
            raise self.damaged(f"its {name} has a file that {MANIFEST} does not list")
        return folder

    @contextmanager
    def writing(self, name: str, **fields: Any) -> Iterator[Path]:
        """An empty folder to fill. It becomes the part, with these manifest entries, at the end."""
        folder = self.path / "results" / f"{name}-{secrets.token_hex(4)}"
        try:
            self._claim([f"results/{folder.name}"])
            with saving(self.path):
                folder.mkdir(parents=True)
                yield folder
                files = {}
                for file in sorted(each for each in folder.rglob("*") if each.is_file()):
                    sync(file)
                    files[file.relative_to(folder).as_posix()] = sha256(file)
            parts = self.manifest.parts | {name: Part(folder.name, files)}
            self.update(**fields, parts=parts)
        finally:
            self._sweep()

    def borrow(self, other: RunFolder, name: str) -> None:
        """Take a part of another folder as our own, without sharing its fate."""
        source = other.part(name)
        self._claim([f"results/{source.name}"])
        with saving(self.path):
            link_tree(source, self.path / "results" / source.name)
        self.update(parts=self.manifest.parts | {name: other.manifest.parts[name]})

    def replace_with(self, other: RunFolder) -> None:
        """Become the other, finished run in one step. The user's state stays."""
        manifest = other.manifest
        self._claim(manifest.folders)
        with saving(self.path):
            for name in manifest.folders:
                if (other.path / name).is_dir() and not name.startswith("cache"):
                    link_tree(other.path / name, self.path / name)
        self._write(manifest)
        self._sweep()

    def log(self, name: str) -> Log:
        return Log(self.path / "logs" / self.manifest.generation / f"{name}.jsonl")

    @property
    def cache(self) -> Path:
        """For what can be computed again. It may not exist, and may be deleted at any time."""
        return self.path / "cache" / self.manifest.generation

    @property
    def state(self) -> Path:
        """For the user's ticks and notes. It may not exist yet; write in it under a lock."""
        return self.path / "state"

    def _write(self, manifest: Manifest) -> None:
        text = json.dumps(manifest.to_json(), indent=1, allow_nan=False)
        write_atomically(self.path / MANIFEST, text)

    def _claim(self, folders: list[str]) -> None:
        """Record these folders, and those in use, as ours. No other is ever removed."""
        for name in [*self.manifest.folders, *folders]:
            self._claims.append({"folder": name})

    @property
    def _claims(self) -> Log:
        return Log(self.path / "job" / "folders.jsonl")

    def _sweep(self) -> None:
        """Remove folders of ours that the manifest does not name: half-written or replaced."""
        claimed = {str(record.get("folder")) for record in self._claims.read()}
        for name in claimed - set(self.manifest.folders):
            if _OWN_FOLDER.fullmatch(name):
                shutil.rmtree(self.path / name, ignore_errors=True)
        self._claims.clear()
