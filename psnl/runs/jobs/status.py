"""How a job and its watchers talk: a lock, a progress file and a stop file in the run folder."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, cast

from filelock import FileLock, Timeout

from psnl.errors import PsnlError, Stopped
from psnl.runs.store.files import saving, write_atomically
from psnl.runs.store.folder import RunFolder

State = Literal["queued", "running", "finished", "stopped", "interrupted", "failed"]
START_SECONDS = 60  # a submitted job that has not taken its lock by then never will


@dataclass(frozen=True)
class Status:
    """Where a job stands."""

    state: State
    stage: str = ""  # what a running job is doing, in the user's words
    fraction: float = 0.0  # of that stage
    place: int = 0  # in the queue: 1 is next, 0 is starting now
    stopping: bool = False
    error: str = ""  # why it failed

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def resumable(self) -> bool:
        return self.state in ("stopped", "interrupted", "failed")


def job_file(folder: RunFolder, name: str) -> Path:
    return folder.path / "job" / name


def is_locked(file: Path) -> bool:
    """Whether a living process holds this lock."""
    if not file.exists():
        return False
    try:
        # Watchers hold the lock for an instant too; the short wait tells them from a job.
        with FileLock(file).acquire(timeout=0.01, poll_interval=0.003):
            return False
    except Timeout:
        return True
    except OSError:  # a read-only folder has no job
        return False


def status_of(folder: RunFolder) -> Status:
    """Unfinished and unlocked means interrupted."""
    if folder.manifest.state == "finished":
        return Status("finished")
    # In the order in which a job passes through them, so that no moment falls between two.
    stopping = job_file(folder, "stop").exists()
    with suppress(OSError):
        if time.time() - job_file(folder, "submitted").stat().st_mtime < START_SECONDS:
            return Status("queued", "Starting", stopping=stopping)
    if is_locked(job_file(folder, "lock")):
        try:
            progress = json.loads(job_file(folder, "progress.json").read_bytes())
            return Status(
                "queued" if progress["place"] else "running", **progress, stopping=stopping
            )
        except (OSError, ValueError):
            return Status("running", "Starting", stopping=stopping)
    manifest = folder.manifest
    if manifest.state in ("finished", "stopped", "failed"):
        return Status(cast(State, manifest.state), error=manifest.error)
    return Status("interrupted")


def request_stop(folder: RunFolder) -> None:
    """Ask the job to end what it is doing and keep the best that it has."""
    write_atomically(job_file(folder, "stop"), "", durable=False)


@contextmanager
def holding(folder: RunFolder) -> Iterator[None]:
    """Be the one process that writes this folder."""
    lock = FileLock(job_file(folder, "lock"))
    with saving(folder.path):
        job_file(folder, "lock").parent.mkdir(exist_ok=True)
        try:
            lock.acquire(timeout=1)
        except Timeout:
            raise PsnlError(
                f"Another job is writing {folder.path}. Wait for it, or choose another folder."
            ) from None
    try:
        yield
    finally:
        lock.release()


class Reporter:
    """A job's side of the talk. `show` also gets each report, for a progress bar."""

    def __init__(
        self,
        folder: RunFolder,
        threads: int,
        show: Callable[[str, float], None] | None = None,
        scheduler: str | None = None,
    ) -> None:
        self.folder, self.threads, self.scheduler = folder, threads, scheduler
        self.aborted = False  # by Ctrl-C: save what there is, and start nothing new
        self._show, self._stop = show, job_file(folder, "stop")
        self._last = ("", 0, 0.0)

    def report(self, stage: str, fraction: float = 0.0, place: int = 0) -> None:
        now = time.monotonic()
        if (stage, place) == self._last[:2] and now - self._last[2] < 0.1 and fraction < 1:
            return
        self._last = (stage, place, now)
        progress = json.dumps({"stage": stage, "fraction": float(fraction), "place": place})
        with suppress(PsnlError):  # a lost report is no reason to lose the work
            write_atomically(job_file(self.folder, "progress.json"), progress, durable=False)
        if self._show is not None:
            self._show(stage, fraction)

    def progress(self, stage: str, fraction: float = 0.0) -> None:
        """Report, at a point where the job may be left: raises Stopped if the user has asked."""
        self.report(stage, fraction)
        if self.should_stop():
            raise Stopped

    def should_stop(self) -> bool:
        return self.aborted or self._stop.exists()

    def clear_stop(self) -> None:
        """The request has been served, and the job goes on to finish from what it has."""
        self._stop.unlink(missing_ok=True)
