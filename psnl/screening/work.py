"""Spread tasks over threads, with one result for any number of them, and report progress."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from concurrent import futures
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from psnl.errors import Stopped
from psnl.executor import available_threads

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[str, float], None]


class _SerialBlas:
    """Holds BLAS to one thread while any task runs: its own threads would change the rounding."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._controller: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._controller = self._controller or ThreadpoolController()
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_ONE_BLAS_THREAD = _SerialBlas()


class Work:
    """A thread budget and a progress callback. The callback runs on the caller's thread only."""

    def __init__(self, threads: int | None = None, progress: Progress | None = None) -> None:
        self.threads = threads or available_threads()
        self._progress = progress
        self._owner = threading.get_ident()
        self._stage, self._fraction = "", 0.0
        self._abandoned = False

    def stage(self, name: str, fraction: float) -> None:
        """Say what comes next, and how much of the whole job is done."""
        self._stage, self._fraction = name, fraction
        self.pulse()

    def pulse(self) -> None:
        """A safe point to stop at. Long tasks call it now and then, from any thread."""
        if self._abandoned:
            raise Stopped
        if self._progress is not None and threading.get_ident() == self._owner:
            self._progress(self._stage, self._fraction)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """The results in the items' order. Inside a task it runs on that task's thread."""
        items = list(items)

        def run(item: Item) -> Result:
            self.pulse()
            return function(item)

        if self.threads == 1 or len(items) < 2 or threading.get_ident() != self._owner:
            with _ONE_BLAS_THREAD:
                return [run(item) for item in items]
        with _ONE_BLAS_THREAD, futures.ThreadPoolExecutor(self.threads) as pool:
            tasks = [pool.submit(run, item) for item in items]
            try:
                while futures.wait(tasks, 0.25).not_done:
                    self.pulse()
            except BaseException:
                self._abandoned = True
                raise
        return [task.result() for task in tasks]
