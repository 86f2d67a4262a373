"""Where trials and folds run: on this machine's threads, or on a Dask cluster."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Collection, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Any, Protocol

from psnl.errors import PsnlError

CONNECT_SECONDS = 10


def available_threads() -> int:
    """The thread budget: PSNL_THREADS, or else the cores that this process may use."""
    chosen = os.environ.get("PSNL_THREADS", "").strip()
    if chosen:
        if not chosen.isdecimal() or int(chosen) < 1:
            raise PsnlError(f"PSNL_THREADS is {chosen!r}. Set it to a whole number from 1 up.")
        return int(chosen)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Executor(Protocol):
    """Runs module-level functions that have no side effects, so that a lost one can run again."""

    workers: int
    local: bool  # whether tasks share our memory, and so can be handed a live stop signal

    def share(self, value: Any) -> Any:
        """Send a large value to each worker once. Pass the result to `submit` in its place."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Start a task, and return a future that has `result()`."""

    def wait(self, pending: Collection[Any], timeout: float) -> set[Any]:
        """The futures that are done, once one is or the seconds have passed."""


class ThreadExecutor:
    """Threads of this process. The kernels release the interpreter's lock."""

    local = True

    def __init__(self, pool: futures.ThreadPoolExecutor, workers: int) -> None:
        self._pool, self.workers = pool, workers

    def share(self, value: Any) -> Any:
        return value

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._pool.submit(function, *arguments)

    def wait(self, pending: Collection[Any], timeout: float) -> set[Any]:
        return futures.wait(pending, timeout, futures.FIRST_COMPLETED).done


class DaskExecutor:
    """A Dask cluster. Its scheduler runs a dead worker's tasks again on another."""

    local = False

    def __init__(self, client: Any) -> None:
        self._client = client
        self.workers = max(1, sum(client.nthreads().values()))

    def share(self, value: Any) -> Any:
        # A task, not `scatter`: scattered data is lost for good when its workers die.
        return self._client.submit(_identity, value, pure=False)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, pure=False)

    def wait(self, pending: Collection[Any], timeout: float) -> set[Any]:
        # `distributed.wait` works only on a default client, which would capture others' Dask calls.
        end = time.monotonic() + timeout
        while not (done := {each for each in pending if each.done()}) and time.monotonic() < end:
            time.sleep(0.005)
        return done


def _identity(value: Any) -> Any:
    return value


@contextmanager
def open_executor(scheduler: str | None = None, threads: int | None = None) -> Iterator[Executor]:
    """Threads by default, or the Dask cluster whose scheduler listens at the given address."""
    if scheduler is not None:
        with _connect(scheduler) as client:
            yield DaskExecutor(client)
        return
    from threadpoolctl import threadpool_limits

    workers = threads or available_threads()
    pool = futures.ThreadPoolExecutor(workers)
    try:
        with threadpool_limits(1, user_api="blas"):  # the tasks already fill the cores
            yield ThreadExecutor(pool, workers)
    finally:
        pool.shutdown(cancel_futures=True)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise PsnlError(
            '--scheduler needs Dask. In the psnl checkout, run: pip install ".[dask]"'
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise PsnlError(
            f"No Dask scheduler answers at {scheduler}. Start one with `dask scheduler`, "
            "or leave out --scheduler."
        ) from None
    try:
        client.wait_for_workers(1, timeout=30)
    except TimeoutError:
        client.close()
        raise PsnlError(
            f"The scheduler at {scheduler} has no workers. Start one: dask worker {scheduler}"
        ) from None
    return client
