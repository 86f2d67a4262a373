"""One bar for a job whose parts run side by side."""

from __future__ import annotations

from psnl.errors import Stopped
from psnl.runs.jobs.status import Reporter


class Bar:
    """Each lane has a share of the bar, in proportion to the time that it usually takes."""

    def __init__(self, reporter: Reporter) -> None:
        self.reporter = reporter
        self._lanes: list[Lane] = []

    def lane(self, size: float) -> Lane:
        self._lanes.append(Lane(self, size))
        return self._lanes[-1]

    @property
    def fraction(self) -> float:
        return sum(lane.size * lane.done for lane in self._lanes) / sum(e.size for e in self._lanes)


class Lane:
    """One part's progress. Only the job's own thread reports; any other notes how far it is."""

    def __init__(self, bar: Bar, size: float) -> None:
        reporter = bar.reporter
        self._bar, self.size, self.done, self.stage = bar, size, 0.0, "Preparing to rank"
        self.threads, self.scheduler = reporter.threads, reporter.scheduler
        self.should_stop, self.clear_stop = reporter.should_stop, reporter.clear_stop
        self.abandoned = False

    def note(self, stage: str, done: float = 0.0) -> None:
        """Raises Stopped if the job no longer wants this part."""
        if self.abandoned:
            raise Stopped
        self.stage, self.done = stage, max(self.done, done)

    def report(self, stage: str, done: float = 0.0) -> None:
        self.note(stage, done)
        self._bar.reporter.report(stage, self._bar.fraction)

    def progress(self, stage: str, done: float = 0.0) -> None:
        """Report, at a point where the job may be left: raises Stopped if the user has asked."""
        self.note(stage, done)
        self._bar.reporter.progress(stage, self._bar.fraction)
