"""How a job and its watchers talk: a lock, a progress file and a stop file in the run folder."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, cast

from filelock import Timeout

from psnl.errors import PsnlError, Stopped
from psnl.runs.jobs.countdown import Countdown
from psnl.runs.store.files import patiently, remove, saving, write_atomically
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.locks import is_locked, locked

State = Literal["queued", "running", "finished", "stopped", "interrupted", "failed"]
START_SECONDS = 60  # a submitted job that has not taken its lock by then never will
REPORT_SECONDS = 0.1  # the least time between two reports of the same stage
SILENCE_SECONDS = 1.0  # after so long without a report, a stage's name gives way to an earlier one


@dataclass(frozen=True)
class Status:
    """Where a job stands."""

    state: State
    stage: str = ""  # what a running job is doing, in the user's words
    fraction: float = 0.0  # of the whole job
    place: int = 0  # in the queue: 1 is next, 0 is starting now
    stopping: bool = False
    error: str = ""  # why it failed
    seconds_left: float | None = None  # an estimate, once there is enough to go by

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def resumable(self) -> bool:
        return self.state in ("stopped", "interrupted", "failed")

    @property
    def diverged(self) -> bool:
        """Whether the settings made it fail, as they would again."""
        return self.state == "failed" and "diverged with these settings" in self.error


def job_file(folder: RunFolder, name: str) -> Path:
    return folder.path / "job" / name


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
            progress = json.loads(patiently(job_file(folder, "progress.json").read_bytes))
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
    with ExitStack() as stack:
        with saving(folder.path):
            try:
                stack.enter_context(locked(job_file(folder, "lock"), seconds=1))
            except Timeout:
                raise PsnlError(
                    f"Another job is writing {folder.path}. Wait for it, or choose another folder."
                ) from None
            remove(job_file(folder, "progress.json"))  # an earlier job's
        yield


class Reporter:
    """A job's side of the talk, for any of its threads. `show` gets each report too, in turn.

    The fraction is of the whole job, and never falls. Of stages that run side by side, the one that
    began last is named for as long as it keeps reporting.
    """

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
        self._turn, self._countdown = threading.RLock(), Countdown()
        self._heard: dict[str, float] = {}  # each stage's last report, in the order of their first
        self._fraction = 0.0
        self._told, self._told_at = ("", 0, False), 0.0

    def report(self, stage: str, fraction: float | None = None, place: int = 0) -> None:
        """Without a fraction, the bar stays where it is."""
        with self._turn:
            now = time.monotonic()
            self._heard[stage] = now
            self._fraction = min(1.0, max(self._fraction, float(fraction or 0)))
            live = [name for name, at in self._heard.items() if now - at < SILENCE_SECONDS]
            news = (live[-1], place, self._fraction == 1)
            if news != self._told or now - self._told_at >= REPORT_SECONDS:
                self._told, self._told_at = news, now
                self._tell(live[-1], place, self._countdown.seconds_left(self._fraction, now))

    def progress(self, stage: str, fraction: float | None = None) -> None:
        """Report, at a point where the job may be left: raises Stopped if the user has asked."""
        self.report(stage, fraction)
        if self.should_stop():
            raise Stopped

    def should_stop(self) -> bool:
        return self.aborted or self._stop.exists()

    def clear_stop(self) -> None:
        """The request has been served, and the job goes on to finish from what it has."""
        remove(self._stop)

    def _tell(self, stage: str, place: int, left: float | None) -> None:
        progress = {"stage": stage, "fraction": self._fraction, "place": place}
        text = json.dumps(progress | {"seconds_left": left})
        with suppress(PsnlError):  # a lost report is no reason to lose the work
            write_atomically(job_file(self.folder, "progress.json"), text, durable=False)
        if self._show is not None:
            self._show(stage, self._fraction)
