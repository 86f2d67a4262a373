"""The dashboard's folder: loaded networks, runs and the queue of jobs."""

from __future__ import annotations

import hashlib
import os
import re
import secrets
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.paths import workspace_folder
from psnl.runs.creation import create_folder, create_run, derive_run
from psnl.runs.jobs import launch
from psnl.runs.jobs.status import status_of
from psnl.runs.options import TrainOptions
from psnl.runs.run import Run
from psnl.runs.store.files import (
    TEMPORARY,
    draft_of,
    patiently,
    remove,
    saving,
    sweep_drafts,
    write_atomically,
)
from psnl.runs.store.folder import RunFolder

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}")
_LINK = ".link"  # ends the name of a file that holds the path of a run that lives elsewhere


class Workspace:
    """Everything that the dashboard keeps.

    With an `owner` (a visitor's secret), lists show only what that visitor made. Whoever has an
    id can open its folder: ids cannot be guessed.
    """

    def __init__(self, path: str | Path | None = None, owner: str | None = None) -> None:
        self.path = Path(path or workspace_folder()).expanduser().absolute()
        self._owner = hashlib.sha256(owner.encode()).hexdigest() if owner else None

    def add_network(self, network: Network) -> RunFolder:
        """Keep a loaded network. `read_network(folder.part("network"))` gives it back."""
        return self.add(
            "networks", lambda to: create_folder(to, "network", network, state="finished")
        )

    def network(self, id: str) -> RunFolder:
        return self._open("networks", id)

    def upload(self, id: str) -> RunFolder | None:
        """This visitor's files that could not be read yet, unless they are gone."""
        folder = self._find("uploads", id)
        return folder if folder is not None and self.owns(folder) else None

    def networks(self) -> list[RunFolder]:
        """Newest first."""
        return self._list("networks", "network")

    def folder(self, id: str) -> RunFolder:
        """The folder of a run or a comparison."""
        return self._open("runs", id)

    def run(self, id: str) -> Run:
        return Run(self.folder(id))

    def runs(self, kind: str = "train") -> list[RunFolder]:
        """Newest first. A folder whose manifest cannot be read is left out."""
        return self._list("runs", kind)

    def train(self, network: Network | RunFolder, options: TrainOptions) -> Run:
        """Queue a training job, on a network or on the one that a stored folder holds."""
        return Run(self._start(lambda to: create_run(to, network, options)))

    def start(self, kind: str, network: Network | RunFolder, **fields: Any) -> RunFolder:
        """Queue a job of another kind, with these manifest entries."""
        return self._start(lambda to: create_folder(to, kind, network, **fields))

    def tune_more(self, run: Run, more: int) -> Run:
        """A new run that goes on with this run's search. The old run and its notes stay."""
        options = replace(run.options, trials=len(run.trials()) + more, pace=0.0)
        return Run(self._start(lambda to: derive_run(to, run, options, None)))

    def train_with(self, run: Run, trial: int, pace: float = 0.0) -> Run:
        """A new run that trains with the settings of one of this run's trials, by its `number`."""
        if not any(each.number == trial and each.rmse is not None for each in run.trials()):
            raise PsnlError(f"Trial {trial + 1} failed or does not exist. Choose another.")
        options = replace(run.options, trials=len(run.trials()), pace=pace)
        return Run(self._start(lambda to: derive_run(to, run, options, trial)))

    def resume(self, folder: RunFolder) -> None:
        """Queue a stopped, interrupted or failed job again."""
        launch.submit(folder, self.path / "queue")

    def link(self, path: str | Path) -> RunFolder:
        """List a run that lives elsewhere. Only for the person at this machine."""
        outside = RunFolder(path)
        if outside.manifest.kind == "network":
            raise PsnlError(f"{outside.path} holds no run. Give a folder that `psnl train` wrote.")
        for folder in self._folders("runs"):
            if folder.path.resolve() == outside.path.resolve():
                return folder
        entry = self.path / "runs" / secrets.token_hex(10)
        with saving(self.path):
            entry.parent.mkdir(parents=True, exist_ok=True)
            try:
                entry.symlink_to(outside.path, target_is_directory=True)
            except OSError:  # Windows wants an administrator for one, and some disks have none
                write_atomically(self._link_file(entry.name), os.fsencode(outside.path))
        return self.folder(entry.name)

    def is_linked(self, folder: RunFolder) -> bool:
        """Whether the folder lives elsewhere, so that deleting only takes it off the list."""
        return folder.path.is_symlink() or self._link_file(folder.id).is_file()

    def owns(self, folder: RunFolder) -> bool:
        """Whether this visitor made the folder. The person at this machine owns them all."""
        if self._owner is None:
            return True
        try:
            return (folder.state / "owner").read_text(encoding="utf-8") == self._owner
        except OSError:
            return False

    def delete(self, folder: RunFolder) -> None:
        """Remove a run or a network. A linked run is only taken off the list."""
        linked = self.is_linked(folder)
        if not (linked or folder.path.parent.parent == self.path) or not self.owns(folder):
            raise PsnlError("Only the person who made this can delete it.")
        with saving(self.path):
            if linked:
                link = self._link_file(folder.id)
                remove(link if link.is_file() else self.path / "runs" / folder.id)
                return
            if status_of(folder).active:
                raise PsnlError("This run is under way. Stop it, then delete it.")
            gone = patiently(folder.path.rename, draft_of(folder.path))
            shutil.rmtree(gone, ignore_errors=True)  # what is in use goes with a later sweep

    def _start(self, make: Callable[[Path], RunFolder]) -> RunFolder:
        folder = self.add("runs", make)
        self.resume(folder)
        return folder

    def add(self, area: str, make: Callable[[Path], RunFolder]) -> RunFolder:
        """Build under a hidden name, so that no list ever shows half a folder."""
        id = secrets.token_hex(10)
        hidden = self.path / area / (TEMPORARY + id)
        sweep_drafts(hidden.parent)
        try:
            folder = make(hidden)
            if self._owner is not None:
                write_atomically(folder.state / "owner", self._owner)
            with saving(self.path):
                return RunFolder(patiently(hidden.rename, hidden.with_name(id)))
        finally:
            shutil.rmtree(hidden, ignore_errors=True)

    def _link_file(self, id: str) -> Path:
        return self.path / "runs" / (id + _LINK)

    def _find(self, area: str, id: str) -> RunFolder | None:
        if not _ID.fullmatch(id):
            return None
        path = self.path / area / id
        if area == "runs" and not path.exists():
            with suppress(OSError):
                path = Path(os.fsdecode(self._link_file(id).read_bytes()))
        return RunFolder(path, id) if path.is_dir() else None

    def _open(self, area: str, id: str) -> RunFolder:
        if (folder := self._find(area, id)) is None:
            raise PsnlError(
                f"This link names a {area[:-1]} that is not in this workspace. "
                "It may have been deleted; choose another on the Home page."
            )
        return folder

    def _folders(self, area: str) -> list[RunFolder]:
        entries = (self.path / area).glob("*")
        ids = (entry.name if entry.is_dir() else entry.stem for entry in entries)
        return [folder for id in dict.fromkeys(ids) if (folder := self._find(area, id))]

    def _list(self, area: str, kind: str) -> list[RunFolder]:
        found = []
        for folder in filter(self.owns, self._folders(area)):
            with suppress(PsnlError):
                manifest = folder.manifest
                if manifest.kind == kind:
                    found.append((manifest.created, folder))
        return [folder for _, folder in sorted(found, key=lambda pair: pair[0], reverse=True)]
