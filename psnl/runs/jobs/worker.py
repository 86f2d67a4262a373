"""Do a folder's job. `python -m psnl.runs.jobs.worker RUN QUEUE` is a dashboard's child.

Until its turn comes a child imports nothing heavy, so a class's waiting jobs cost little.
"""

from __future__ import annotations

import importlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from psnl.errors import PsnlError, Stopped, explain
from psnl.executor import available_threads
from psnl.runs.jobs.queue import turn
from psnl.runs.jobs.status import Reporter, holding, job_file
from psnl.runs.store.files import remove
from psnl.runs.store.folder import RunFolder

# Each has `execute(folder, reporter)`, which goes on from whatever the folder already holds.
KINDS = {
    "train": "psnl.runs.pipeline",
    "compare": "psnl.runs.comparison",
    "map": "psnl.runs.maps",
    "modules": "psnl.runs.modules",
}


def run_here(
    folder: RunFolder,
    show: Callable[[str, float], None] | None = None,
    *,
    scheduler: str | None = None,
    threads: int | None = None,
) -> None:
    """Run or resume the job in this process. Ctrl-C saves what there is, then is raised again."""
    with holding(folder):
        run_held(folder, show, scheduler=scheduler, threads=threads)


def run_held(
    folder: RunFolder,
    show: Callable[[str, float], None] | None = None,
    *,
    scheduler: str | None = None,
    threads: int | None = None,
) -> None:
    """`run_here`, for a caller that has been `holding` the folder since before it was prepared."""
    reporter = Reporter(folder, threads or available_threads(), show, scheduler)
    reporter.clear_stop()
    with _recording(folder), _gentle_interrupt(reporter):
        _execute(folder, reporter)
    if reporter.aborted:
        raise KeyboardInterrupt


def run_queued(folder: RunFolder, queue: Path) -> None:
    """Run the job when its turn comes, on its share of the cores."""
    cores = available_threads()
    reporter = Reporter(folder, cores)
    with holding(folder):
        reporter.report("Starting")
        remove(job_file(folder, "submitted"))
        with _recording(folder), turn(queue, reporter, cores) as running:
            reporter.report("Loading")
            reporter.threads = max(1, cores // max(1, running))
            _execute(folder, reporter)


def _execute(folder: RunFolder, reporter: Reporter) -> None:
    manifest = folder.manifest
    if manifest.kind not in KINDS:
        raise PsnlError(f"{folder.path} holds no job. Give a folder that `psnl train` wrote.")
    if manifest.state != "finished":
        folder.update(state="unfinished", error="")
        importlib.import_module(KINDS[manifest.kind]).execute(folder, reporter)
        folder.update(state="finished")


@contextmanager
def _recording(folder: RunFolder) -> Iterator[None]:
    """Write into the manifest how a job ended, if it did not finish."""
    try:
        yield
    except Stopped:
        folder.update(state="stopped")
    except Exception as error:
        with suppress(PsnlError):  # on a full disk, the run shows as interrupted
            if folder.manifest.state != "finished":
                folder.update(state="failed", error=explain(error))
        raise


@contextmanager
def _gentle_interrupt(reporter: Reporter) -> Iterator[None]:
    """The first Ctrl-C asks the job to stop; the second ends it at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(*_: object) -> None:
        if reporter.aborted:
            raise KeyboardInterrupt
        reporter.aborted = True

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


if __name__ == "__main__":
    run_queued(RunFolder(sys.argv[1]), Path(sys.argv[2]))
