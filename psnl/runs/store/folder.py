"""A stored folder: a run, a comparison or a loaded network. docs/storage.md has the layout."""

from __future__ import annotations

import json
import re
import secrets
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError, advice
from psnl.runs.store.files import (
    TEMPORARY,
    Log,
    link_tree,
    patiently,
    saving,
    sha256,
    sweep_drafts,
    sync,
    write_atomically,
)
from psnl.runs.store.manifest import FORMAT, FORMAT_VERSION, Input, Manifest, Part

MANIFEST = "manifest.json"
_OWN_FOLDER = re.compile(r"(results|logs|cache)/[\w-]+", re.ASCII)
_LITTER = {".ds_store", "desktop.ini", "thumbs.db"}  # what file managers leave in any folder
_PARSED = (".json", ".npy", ".npz")  # a reader could take a stray file of these kinds for ours
_INPUTS = ("network", "split")  # parts that a job is given, and cannot make
# A job's threads may save parts side by side: they take turns at the manifest, and spare each
# other's unfinished folders.
_turn = threading.RLock()
_filling: set[Path] = set()


class Damaged(PsnlError):
    """A folder of ours cannot be read as it stands."""


class RunFolder:
    """A manifest, and the results, logs, user's state and cache that it describes.

    Results come in named parts, each a folder of files that never change. Only the holder of the
    job's lock writes parts or the manifest; anyone may read at any time.
    """

    def __init__(self, path: str | Path, id: str | None = None) -> None:
        self.path = Path(path).expanduser().absolute()
        self.id = id or self.path.name  # what a workspace lists it as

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
    def vacant(self) -> bool:
        """Whether a new run can start here without touching anyone's files."""
        if not self.path.is_dir():
            return not self.path.exists()
        with saving(self.path):
            return all(map(_is_trace, self.path.iterdir()))

    @property
    def manifest(self) -> Manifest:
        """The manifest as it now stands on disk, checked."""
        if not self.path.exists():
            raise PsnlError(f"There is no run at {self.path}. Check the path, or train one first.")
        manifest = self._parsed_manifest()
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

    def damaged(self, what: str) -> Damaged:
        return Damaged(
            f"The run in {self.path} is damaged: {what}. Restore it from a copy, or train again."
        )

    def update(self, **fields: Any) -> None:
        """Replace the manifest, atomically, with these entries changed."""
        with _turn:
            self._write(replace(self.manifest, **fields))

    def has(self, part: str) -> bool:
        return part in self.manifest.parts

    def part(self, name: str) -> Path:
        """The folder of a part, after checking each of its files against its checksum."""
        entry = self.manifest.parts.get(name)
        if entry is None:
            way_out = "Resume it on its page or with `psnl resume`."
            if name in _INPUTS:
                way_out = "It cannot be resumed: repeat the command that started it."
            raise PsnlError(f"The run in {self.path} ended before its {name} was saved. {way_out}")
        folder = self.path / "results" / entry.folder
        for file, digest in entry.files.items():
            try:
                whole = sha256(folder / file) == digest
            except (FileNotFoundError, NotADirectoryError):
                raise self.damaged(f"{name}/{file} is missing") from None
            except OSError as error:
                raise _unreadable(folder / file, error) from None
            if not whole:
                raise self.damaged(f"{name}/{file} does not match its checksum")
        for stray in sorted(set(folder.rglob("[!.]*")) - {folder / file for file in entry.files}):
            if stray.suffix in _PARSED:
                raise Damaged(f"{stray} is not one of this run's files. Move it out of the run.")
        return folder

    @contextmanager
    def writing(self, name: str, **fields: Any) -> Iterator[Path]:
        """An empty folder to fill. It becomes the part, with these manifest entries, at the end."""
        with self._new_folder(f"{name}-{secrets.token_hex(4)}") as folder:
            folder.mkdir(parents=True)
            yield folder
            files = {}
            for file in sorted(folder.rglob("*")):
                if file.is_file() and not _is_trace(file):
                    sync(file)
                    files[file.relative_to(folder).as_posix()] = sha256(file)
            self._add_part(name, Part(folder.name, files), **fields)

    def borrow(self, other: RunFolder, name: str) -> None:
        """Take a part of another folder as our own, without sharing its fate."""
        source = other.part(name)
        with self._new_folder(source.name) as folder:
            link_tree(source, folder)
            self._add_part(name, other.manifest.parts[name])

    def replace_with(self, other: RunFolder) -> None:
        """Become the other, finished run in one step. The user's state stays."""
        manifest = other.manifest
        self._claim(manifest.folders)
        with saving(self.path):
            for name in manifest.folders:
                if (other.path / name).is_dir():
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

    def _parsed_manifest(self) -> object:
        """None where there is no sign that a manifest was ever ours."""
        text = b""
        try:
            text = patiently((self.path / MANIFEST).read_bytes)
            return json.loads(text)
        except (FileNotFoundError, NotADirectoryError):
            fault = "is missing"
        except OSError as error:
            raise _unreadable(self.path / MANIFEST, error) from None
        except (ValueError, RecursionError):
            fault = "cannot be read"
        if FORMAT.encode() in text or any(self.path.glob("results/network-" + "[0-9a-f]" * 8)):
            raise self.damaged(f"{MANIFEST} {fault}")
        return None

    @contextmanager
    def _new_folder(self, name: str) -> Iterator[Path]:
        """A place among the results, which is removed again unless the manifest names it."""
        folder = self.path / "results" / name
        try:
            with _turn:
                _filling.add(folder)
                self._claim([f"results/{name}"])
            with saving(self.path):
                yield folder
        finally:
            with _turn:
                _filling.discard(folder)
                self._sweep()

    def _add_part(self, name: str, part: Part, **fields: Any) -> None:
        """A folder that an earlier release began is then of today's format."""
        with _turn:
            parts = self.manifest.parts | {name: part}
            self.update(**fields, parts=parts, format_version=FORMAT_VERSION)

    def _write(self, manifest: Manifest) -> None:
        text = json.dumps(manifest.to_json(), indent=1, allow_nan=False)
        write_atomically(self.path / MANIFEST, text)

    def _claim(self, folders: list[str]) -> None:
        """Record these folders, and those in use, as ours. No other is ever removed."""
        with suppress(Damaged):  # what a lost manifest named is no longer known to be ours
            folders = [*self.manifest.folders, *folders]
        for name in folders:
            self._claims.append({"folder": name})

    @property
    def _claims(self) -> Log:
        return Log(self.path / "job" / "folders.jsonl")

    def _sweep(self) -> None:
        """Remove folders of ours that the manifest does not name: half-written or replaced."""
        claimed = {str(record.get("folder")) for record in self._claims.read()}
        unused = filter(_OWN_FOLDER.fullmatch, claimed - set(self.manifest.folders))
        folders = {self.path / name for name in unused}
        for folder in folders - _filling:
            shutil.rmtree(folder, ignore_errors=True)
        # Windows cannot remove what a page is reading: the claims then stand until the next sweep.
        if not any(folder in _filling or folder.exists() for folder in folders):
            self._claims.clear()
        sweep_drafts(self.path)


def _is_trace(entry: Path) -> bool:
    """Whether this is nobody's work: a draft, litter, or the lock of a job that has just begun."""
    if entry.name == "job" and entry.is_dir():
        return all(each.name.startswith(("lock", ".")) for each in entry.iterdir())
    return entry.name.startswith((TEMPORARY, "._")) or entry.name.lower() in _LITTER


def _unreadable(file: Path, error: OSError) -> PsnlError:
    return PsnlError(f"Could not read {file}: {error.strerror}. {advice(error)}")
