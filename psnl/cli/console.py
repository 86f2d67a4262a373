"""Warnings and progress bars, on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from psnl.runs.jobs.countdown import Countdown, time_left


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, float], None]]:
    """A function of (stage, fraction) that draws one bar, with the time that is left.

    A fraction that falls begins a new piece of work. A log gets a line for each stage instead.
    """
    if not sys.stderr.isatty():
        yield _lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    # The bar comes first, so that it stays in its place when the words change.
    words = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(30), TaskProgressColumn(), words)
    bar = Progress(*columns, console=Console(stderr=True), redirect_stdout=False)
    task, countdown = bar.add_task("Starting", total=1), Countdown()

    def show(stage: str, fraction: float) -> None:
        nonlocal countdown
        if fraction < bar.tasks[0].completed:
            countdown = Countdown()
        left = time_left(countdown.seconds_left(fraction, time.monotonic()))
        text = f"{stage} · {left}" if left else stage
        bar.update(task, completed=min(fraction, 0.99), description=text)

    with bar:
        yield show
        bar.update(task, completed=1, description="Done")


def _lines() -> Callable[[str, float], None]:
    seen: set[str] = set()

    def show(stage: str, fraction: float) -> None:
        if stage not in seen:
            seen.add(stage)
            print(f"{stage}…", file=sys.stderr)

    return show
