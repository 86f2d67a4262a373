"""Locks between processes, which end with their holder. Some network drives have none to give."""

from __future__ import annotations

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

_UNSUPPORTED = (errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP)


@contextmanager
def locked(file: Path, seconds: float = -1) -> Iterator[None]:
    """Hold the lock. Raises filelock's Timeout if another still has it after so many seconds."""
    file.parent.mkdir(parents=True, exist_ok=True)
    lock = _acquire(file, seconds)
    try:
        yield
    finally:
        lock.release()


def is_locked(file: Path) -> bool:
    """Whether a living process holds this lock."""
    if not file.exists() and not _marker(file).exists():
        return False
    try:
        # Watchers hold the lock for an instant too; the short wait tells them from a job.
        _acquire(file, 0.01).release()
    except Timeout:
        return True
    except OSError:  # a read-only folder has no job
        return False
    return False


def _acquire(file: Path, seconds: float) -> BaseFileLock:
    lock: BaseFileLock = FileLock(file)
    try:
        lock.acquire(timeout=seconds, poll_interval=0.003)
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise
        lock = SoftFileLock(_marker(file))
        lock.acquire(timeout=seconds, poll_interval=0.003)
    return lock


def _marker(file: Path) -> Path:
    """Without the system's locks, a file that names its holder's process stands in for one."""
    return file.with_name(f"{file.name}.holder")
