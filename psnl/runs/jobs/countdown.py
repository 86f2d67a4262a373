"""How long a job has left, from the pace at which its fraction has lately risen."""

from __future__ import annotations

from collections import deque

from psnl.wording import counted

LEAST_SECONDS, LEAST_RISE = 2.0, 0.01  # with less to go by, no estimate is given
MEMORY_SECONDS = 20.0  # or half of the time so far, if that is longer


class Countdown:
    """A resumed job leaps over what it had done, so the pace of its first moments is forgotten."""

    def __init__(self) -> None:
        self._marks: deque[tuple[float, float]] = deque()
        self._began = 0.0

    def seconds_left(self, fraction: float, now: float) -> float | None:
        """Note where the job stands at this time, and estimate the rest."""
        if not 0 < fraction < 1:
            return None
        marks = self._marks
        if not marks:
            self._began = now
        marks.append((now, fraction))
        horizon = now - max(MEMORY_SECONDS, (now - self._began) / 2)
        while len(marks) > 1 and marks[1][0] <= horizon and fraction - marks[1][1] >= LEAST_RISE:
            marks.popleft()
        passed, rise = now - marks[0][0], fraction - marks[0][1]
        if passed < LEAST_SECONDS or rise < LEAST_RISE:
            return None
        return (1 - fraction) * passed / rise


def time_left(seconds: float | None) -> str:
    """The estimate in words, no finer than it deserves. Without one, nothing."""
    if seconds is None:
        return ""
    if seconds < 7.5:
        return "a few seconds left"
    if seconds < 55:
        step = 5 if seconds < 30 else 10
        return f"about {step * round(seconds / step)} seconds left"
    count, unit = (seconds / 60, "minute") if seconds < 90 * 60 else (seconds / 3600, "hour")
    return f"about {counted(round(count), unit)} left"
