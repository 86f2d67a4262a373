"""Spread tasks over threads, with one result for any number of them, and report progress."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from psnl.errors import Stopped
from psnl.executor import available_threads
from psnl.screening.budget import Budget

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


ONE_BLAS_THREAD = _SerialBlas()


class Work:
    """Threads, a budget and a progress callback. The callback runs on the caller's thread only."""

    def __init__(
        self,
        threads: int | None = None,
        progress: Progress | None = None,
        budget: Budget | None = None,
    ) -> None:
        self.threads, self.budget = threads or available_threads(), budget or Budget()
        self._progress = progress
        self._owner = threading.get_ident()
        self._born = self._began = time.monotonic()
        self._stage, self._span = "", (0.0, 0.0)
        self._abandoned = False

    def stage(self, name: str, until: float) -> None:
        """Say what comes next, and what share of this work will be done at its end."""
        self._stage, self._span, self._began = name, (self._span[1], until), time.monotonic()
        self.pulse()

    def pulse(self) -> None:
        """A safe point to stop at. Long tasks call it now and then, from any thread."""
        if self._abandoned:
            raise Stopped
        if self._progress is not None and threading.get_ident() == self._owner:
            self._progress(self._stage, self._fraction())

    def _fraction(self) -> float:
        """Within a stage it moves at the pace of the earlier ones, and slows near the end."""
        (start, end), before = self._span, self._began - self._born
        expected = (before + 0.5) / (start + 0.05) * (end - start)
        return start + (end - start) * math.tanh((time.monotonic() - self._began) / (expected or 1))

    def alone(self, task: Callable[[], Result]) -> Result:
        """One task, whose result does not depend on how many threads BLAS has."""
        with ONE_BLAS_THREAD:
            return task()

    @contextmanager
    def beside(self, task: Callable[[Work], Result]) -> Iterator[Callable[[], Result]]:
        """Start a task that fills the cores which the block leaves idle. The result awaits it."""
        if self.threads == 1:
            yield lambda: task(self)
            return

        def run() -> Result:
            return task(Work(self.threads // 2, lambda *_: self.pulse(), self.budget))

        def result() -> Result:
            while futures.wait([started], 0.25).not_done:
                self.pulse()
            return started.result()

        with ONE_BLAS_THREAD, futures.ThreadPoolExecutor(1) as pool:
            started = pool.submit(run)
            try:
                yield result
            except BaseException:
                self._abandoned = True
                raise

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """The results in the items' order. Inside a task it runs on that task's thread."""
        items = list(items)

        def run(item: Item) -> Result:
            self.pulse()
            return function(item)

        if self.threads == 1 or len(items) < 2 or threading.get_ident() != self._owner:
            with ONE_BLAS_THREAD:
                return [run(item) for item in items]
        # Three long tasks on two threads would leave one core idle for a third of the time.
        threads = len(items) if len(items) < 2 * self.threads else self.threads
        with ONE_BLAS_THREAD, futures.ThreadPoolExecutor(threads) as pool:
            tasks = [pool.submit(run, item) for item in items]
            try:
                while futures.wait(tasks, 0.25).not_done:
                    self.pulse()
            except BaseException:
                self._abandoned = True
                raise
        return [task.result() for task in tasks]
