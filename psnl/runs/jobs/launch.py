"""Start work in child processes, which outlive a refresh, a closed tab and the server itself."""

from __future__ import annotations

import subprocess
import sys
import threading
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from typing import IO, Any

from psnl.errors import PsnlError, advice
from psnl.runs.jobs.status import job_file, status_of
from psnl.runs.store import files
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.locks import locked

# Windows' flags, which `subprocess` names only there. With a hidden console of its own, a child
# gets neither our Ctrl-C nor the closing of our window.
CREATE_NEW_PROCESS_GROUP, CREATE_NO_WINDOW = 0x200, 0x8000000
CREATE_BREAKAWAY_FROM_JOB = 0x1000000


def spawn(module: str, *arguments: str, log: Path | None = None) -> subprocess.Popen[bytes]:
    """Run `python -m module` on its own, with its output in `log`."""
    with log.open("ab") if log else nullcontext(subprocess.DEVNULL) as out:
        child = _detached([sys.executable, "-P", "-m", module, *arguments], out)
    threading.Thread(target=child.wait, daemon=True).start()  # leave no zombie
    return child


def _detached(command: list[str], out: IO[bytes] | int) -> subprocess.Popen[bytes]:
    def start(**how: Any) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=out, stderr=subprocess.STDOUT, **how
        )

    if not files.WINDOWS:
        return start(start_new_session=True)
    flags = CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW
    try:
        return start(creationflags=flags | CREATE_BREAKAWAY_FROM_JOB)
    except PermissionError:  # whatever started the server lets no child leave its job object
        return start(creationflags=flags)


def submit(folder: RunFolder, queue: Path) -> None:
    """Start or resume a folder's job. Nothing happens if it is under way or finished."""
    submitted, log = job_file(folder, "submitted"), job_file(folder, "output.txt")
    # Two tabs may click at once.
    with files.saving(folder.path), locked(job_file(folder, "submit.lock")):
        if not status_of(folder).resumable:
            return
        files.remove(job_file(folder, "stop"))
        files.write_atomically(submitted, "", durable=False)
        try:
            spawn("psnl.runs.jobs.worker", str(folder.path), str(queue), log=log)
        except OSError as error:
            files.remove(submitted)
            raise PsnlError(
                f"The job could not be started: {error.strerror}. {advice(error)} Then resume it."
            ) from error


@cache
def warm_up() -> None:
    """Compile the kernels into Numba's cache behind the first page, once for each server."""
    spawn("psnl.runs.jobs.warm")
