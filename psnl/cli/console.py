"""Warnings and progress bars, on standard error."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, float], None]]:
    """A function of (stage, fraction) that draws a bar for each stage; in a log, a line each."""
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress,
        TaskID,
        TaskProgressColumn,
        TextColumn,
        TimeElapsedColumn,
    )

    console = Console(stderr=True)
    label = TextColumn("{task.description}", markup=False)
    columns = (label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bars = Progress(*columns, console=console, redirect_stdout=False)
    tasks: dict[str, TaskID] = {}

    def show(stage: str, fraction: float) -> None:
        if stage not in tasks:
            for earlier in tasks.values():
                bars.update(earlier, completed=1)
            tasks[stage] = bars.add_task(stage, total=1)
            if not console.is_terminal:
                print(f"{stage}…", file=sys.stderr)
        bars.update(tasks[stage], completed=min(fraction, 0.99))

    if not console.is_terminal:
        yield show
        return
    with bars:
        yield show
        for task in tasks.values():
            bars.update(task, completed=1)
