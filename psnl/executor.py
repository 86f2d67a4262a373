"""Where trials and folds run: on this machine's threads, or on a Dask cluster."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Callable, Collection, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from psnl.errors import PsnlError, Stopped

CONNECT_SECONDS = 10
WORKER_SECONDS = 20  # how long a cluster may be without a worker, as when one is restarting
CHECK_SECONDS = 2  # between two looks at a cluster from which nothing is heard
_KEPT = "What was finished is kept: repeat the command to go on."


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

    def __init__(self, client: Any, address: str, workers: int) -> None:
        self._client, self._address, self.workers = client, address, workers
        self._heard = time.monotonic()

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
        if done:
            self._heard = time.monotonic()
        elif time.monotonic() - self._heard > CHECK_SECONDS:
            self._check()
        return done

    def _check(self) -> None:
        """Dask itself would wait for ever, and in silence."""
        threads = _await_workers(self._address)
        if threads is None:
            raise _lost(self._address)
        if not threads:
            raise PsnlError(
                f"The scheduler at {self._address} has lost its last worker. Start one with "
                f"`dask worker {self._address}`. {_KEPT}"
            )
        self._heard = time.monotonic()


def _identity(value: Any) -> Any:
    return value


@contextmanager
def open_executor(scheduler: str | None = None, threads: int | None = None) -> Iterator[Executor]:
    """Threads by default, or the Dask cluster whose scheduler listens at the given address."""
    if scheduler is not None:
        with _cluster(scheduler) as executor:
            yield executor
        return
    from threadpoolctl import threadpool_limits

    workers = threads or available_threads()
    pool = futures.ThreadPoolExecutor(workers)
    try:
        with threadpool_limits(1, user_api="blas"):  # the tasks already fill the cores
            yield ThreadExecutor(pool, workers)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[DaskExecutor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise PsnlError(
            '--scheduler needs Dask. In the psnl checkout, run: pip install ".[dask]"'
        ) from None
    with _quietly("distributed"):
        threads = _await_workers(address)
        if threads is None:
            raise PsnlError(
                f"No Dask scheduler answers at {address}. Check the address and its port, start "
                "one with `dask scheduler`, or leave out --scheduler."
            )
        if not threads:
            raise PsnlError(
                f"The scheduler at {address} has no workers. Start one with "
                f"`dask worker {address}`."
            )
        client = None
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            yield DaskExecutor(client, address, threads)
        except (PsnlError, Stopped):
            raise
        except KilledWorker:
            raise PsnlError(
                f"Each worker that took one of the tasks died. Give them more memory. {_KEPT}"
            ) from None
        except Exception as error:  # a broken connection shows in many ways
            if isinstance(error, futures.CancelledError) or _threads_at(address) is None:
                raise _lost(address) from None
            raise
        finally:
            if client is not None:
                with suppress(OSError):
                    client.close(timeout=CHECK_SECONDS)


def _lost(address: str) -> PsnlError:
    return PsnlError(
        f"The scheduler at {address} no longer answers. Start it again, or leave out --scheduler. "
        + _KEPT
    )


def _await_workers(address: str) -> int | None:
    """`_threads_at`, with a while for a worker to turn up."""
    end = time.monotonic() + WORKER_SECONDS
    while (threads := _threads_at(address)) == 0 and time.monotonic() < end:
        time.sleep(0.2)
    return threads


def _threads_at(address: str) -> int | None:
    """How many threads a scheduler's workers have. None if no scheduler answers in time.

    A Client has no limit on its first exchange, and hangs where something else is listening.
    """
    import asyncio

    from distributed import Security, rpc

    async def ask() -> int:
        login = Security().get_connection_args("client")
        async with asyncio.timeout(CONNECT_SECONDS), rpc(address, connection_args=login) as other:
            return sum((await other.ncores()).values())

    with futures.ThreadPoolExecutor(1) as apart:  # in a notebook, this thread's loop is taken
        answer = apart.submit(asyncio.run, ask())
        return None if answer.exception() else answer.result()


@contextmanager
def _quietly(library: str) -> Iterator[None]:
    """Dask logs a traceback for each fault that we put into one line."""
    log = logging.getLogger(library)
    level = log.level
    log.setLevel(level if os.environ.get("PSNL_DEBUG") else logging.CRITICAL)
    try:
        yield
    finally:
        log.setLevel(level)
