"""When to give a trial up. `lowest` is its best validation RMSE after each iteration."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import accumulate

Rule = Callable[[Sequence[float]], bool]

MIN_ITERATIONS = 6  # before a trial of a thorough search may be pruned
# A quick search gives a trial REACH / √edges iterations, so that its time rises with the root of
# the network's size, until they are down to SHORTEST.
REACH, SHORTEST = 7000, 12
GRACE = (4, 12)  # a third of those iterations, within these bounds, pass before it may be pruned
SLACK = 1 / 24  # for each of those iterations, so that a small network is judged leniently


def horizon(edges: int) -> int:
    """The most iterations that a trial of a quick search runs on so many training edges."""
    return max(SHORTEST, round(REACH / math.sqrt(edges)))


def behind(leader: Sequence[float], iterations: int) -> Rule:
    """A quick search's rule: the trial has much further to go than the leader had at this point."""
    pace = list(accumulate(leader, min))
    grace = min(max(iterations // 3, GRACE[0]), GRACE[1])

    slack = SLACK * iterations

    def rule(lowest: Sequence[float]) -> bool:
        then = pace[min(len(lowest), len(pace)) - 1]
        return len(lowest) >= grace and lowest[-1] - then > slack * (then - pace[-1])

    return rule


def hopeless(leader: Sequence[float]) -> Rule:
    """A thorough search's rule: it would miss the leader if it kept its pace for as long again.

    Curves flatten, so a straight line flatters the trial. A slow start is not held against it
    before half the iterations that the leader needed to come within half a percent of its best.
    """
    target = min(leader)
    settled = next(k for k, error in enumerate(leader, 1) if error <= target * 1.005)

    def rule(lowest: Sequence[float]) -> bool:
        count = len(lowest)
        if count < max(MIN_ITERATIONS, settled // 2):
            return False
        window = max(2, count // 4)
        pace = (lowest[-1 - window] - lowest[-1]) / window
        return lowest[-1] - pace * max(count, settled) > target

    return rule
