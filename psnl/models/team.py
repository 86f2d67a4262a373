"""Threads that help one large fit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from psnl.executor import available_threads

EDGES_FOR_A_THREAD = 40_000  # with fewer, waking a thread costs what it saves


class Team:
    """The calling thread and `size - 1` helpers, which end when the team is dropped."""

    def __init__(self, threads: int | None, edges: int) -> None:
        self.size = max(1, min(threads or available_threads(), edges // EDGES_FOR_A_THREAD))
        self._pool = ThreadPoolExecutor(self.size - 1) if self.size > 1 else None

    def together(self, work: Callable[[int], None]) -> None:
        """Call `work` with each member's number. Our own call must return only when all is done."""
        for member in range(1, self.size):
            assert self._pool is not None
            self._pool.submit(work, member)
        work(0)

    def map(self, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """The results in order, each member taking a run of the items."""
        if self._pool is None or len(items) < 2:
            return [work(item) for item in items]
        share = -(-len(items) // self.size)

        def run(first: int) -> list[Any]:
            return [work(item) for item in items[first : first + share]]

        others = [self._pool.submit(run, first) for first in range(share, len(items), share)]
        return run(0) + [result for other in others for result in other.result()]
