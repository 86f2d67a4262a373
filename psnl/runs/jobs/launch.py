"""Start work in child processes, which outlive a refresh, a closed tab and the server itself."""

from __future__ import annotations

import subprocess
import sys
import threading
from functools import cache
from pathlib import Path

from filelock import FileLock

from psnl.runs.jobs.status import job_file, status_of
from psnl.runs.store.files import saving, write_atomically
from psnl.runs.store.folder import RunFolder


def spawn(module: str, *arguments: str, log: Path | None = None) -> subprocess.Popen[bytes]:
    """Run `python -m module` on its own, with its output in `log`."""
    out = log.open("ab") if log else None
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=out or subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    finally:
        if out:
            out.close()
    threading.Thread(target=child.wait, daemon=True).start()  # leave no zombie
    return child


def submit(folder: RunFolder, queue: Path) -> None:
    """Start or resume a folder's job. Nothing happens if it is under way or finished."""
    with saving(folder.path):
        job_file(folder, "submit.lock").parent.mkdir(exist_ok=True)
        with FileLock(job_file(folder, "submit.lock")):  # two tabs may click at once
            if not status_of(folder).resumable:
                return
            job_file(folder, "stop").unlink(missing_ok=True)
            write_atomically(job_file(folder, "submitted"), "", durable=False)
            log = job_file(folder, "output.txt")
            spawn("psnl.runs.jobs.worker", str(folder.path), str(queue), log=log)


@cache
def warm_up() -> None:
    """Compile the kernels into Numba's cache behind the first page, once for each server."""
    spawn("psnl.runs.jobs.warm")
