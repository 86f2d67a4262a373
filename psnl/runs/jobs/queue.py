"""A first-come queue on disk. A ticket counts for as long as its job holds its lock."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from psnl.errors import Stopped
from psnl.runs.jobs.status import Reporter, job_file
from psnl.runs.store.files import patiently, remove, write_atomically
from psnl.runs.store.locks import is_locked


@contextmanager
def turn(queue: Path, reporter: Reporter, slots: int) -> Iterator[int]:
    """Wait until fewer than `slots` jobs are ahead, and give the number of jobs that now run."""
    lock = str(job_file(reporter.folder, "lock"))
    for old, owner in _tickets(queue):
        if owner == lock:  # left by this run's killed job: it would look alive again
            remove(old)
    mine = queue / f"{time.time_ns():020}-{reporter.folder.id}.ticket"
    write_atomically(mine, lock, durable=False)
    try:
        while True:
            ahead = [(file, owner) for file, owner in _tickets(queue) if file < mine]
            for file, owner in ahead[:slots]:  # a dead ticket further back is met in its turn
                if not is_locked(Path(owner)):
                    remove(file)
            if len(ahead) < slots:
                break
            reporter.report("Waiting for a free core", place=len(ahead) - slots + 1)
            if reporter.should_stop():
                raise Stopped
            time.sleep(0.25)
        yield min(slots, len(_tickets(queue)))
    finally:
        remove(mine)


def _tickets(queue: Path) -> list[tuple[Path, str]]:
    found = []
    for file in sorted(queue.glob("*.ticket")):
        with suppress(FileNotFoundError):
            found.append((file, patiently(file.read_bytes).decode()))
    return found
