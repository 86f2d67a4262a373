"""Threads that help one large fit. How many take part never changes a result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from psnl.executor import available_threads

EDGES_FOR_A_THREAD = 40_000  # with fewer, waking a thread costs what it saves
LONGEST_REST = 32  # iterations


class Team:
    """The calling thread and `size - 1` helpers, which end when the team is dropped.

    On a busy machine a helper loses its core in mid-task, and waiting for it is slower than
    working alone. So helpers that held the caller up rest, for longer each time.
    """

    def __init__(self, threads: int | None, edges: int) -> None:
        self.size = max(1, min(threads or available_threads(), edges // EDGES_FOR_A_THREAD))
        self._pool = ThreadPoolExecutor(self.size - 1) if self.size > 1 else None
        self._resting = self._rest = 0

    def together(self, work: Callable[[int], bool]) -> None:
        """Call `work` with each member's number.

        Our own call, number 0, must return only when all is done, and say if it was held up.
        """
        if self._pool is None or self._resting:
            self._resting = max(0, self._resting - 1)
            work(0)
            return
        for member in range(1, self.size):
            self._pool.submit(work, member)
        if work(0):
            self._resting, self._rest = self._rest, min(2 * self._rest + 1, LONGEST_REST)
        else:
            self._rest //= 2

    def map(self, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """The results in order, each member taking a run of the items."""
        if self._pool is None or self._resting or len(items) < 2:
            return [work(item) for item in items]
        share = -(-len(items) // self.size)

        def run(first: int) -> list[Any]:
            return [work(item) for item in items[first : first + share]]

        others = [self._pool.submit(run, first) for first in range(share, len(items), share)]
        return run(0) + [result for other in others for result in other.result()]
