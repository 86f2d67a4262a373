"""One bar for the whole job, and the time that is left."""

import io
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from psnl.cli import console
from psnl.runs.jobs import status
from psnl.runs.jobs.countdown import Countdown, time_left
from psnl.runs.jobs.status import Reporter, holding, status_of
from psnl.runs.store.folder import RunFolder


@pytest.fixture
def folder(tmp_path):
    with holding(folder := RunFolder.create(tmp_path, "train", "title")):
        yield folder


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0)
    for module in (status, console):
        fake = SimpleNamespace(monotonic=lambda: clock.now, time=status.time.time)
        monkeypatch.setattr(module, "time", fake)
    return clock


def test_a_steady_job_counts_down_and_a_resumed_one_forgets_its_leap():
    steady, resumed = Countdown(), Countdown()
    left = [steady.seconds_left(second / 100, second) for second in range(1, 100)]
    assert left[:2] == [None, None]
    assert left[2:] == pytest.approx(range(97, 0, -1))
    resumed.seconds_left(0.01, 0)
    left = [resumed.seconds_left(0.5 + second / 200, second) for second in range(1, 31)]
    assert left[-1] == pytest.approx(70)
    assert [time_left(seconds) for seconds in (None, 3, 22, 44, 70, 600, 9000)] == [
        "",
        "a few seconds left",
        *(f"about {time} left" for time in ("20 seconds", "40 seconds", "1 minute", "10 minutes")),
        "about 2 hours left",
    ]


def test_stages_side_by_side_share_one_bar_that_never_falls(folder, clock):
    reporter, seen = Reporter(folder, 1), []
    for passed, *report in (
        (0, "Tuning", 0.1),
        (3, "Ranking", 0.4),
        (0.5, "Tuning", 0.3),
        (1.5, "Tuning", 0.6),
        (0, "Saving"),
    ):
        clock.now += passed
        reporter.report(*report)
        seen.append(status_of(folder))
    assert [each.stage for each in seen] == ["Tuning", "Ranking", "Ranking", "Tuning", "Saving"]
    assert [each.fraction for each in seen] == [0.1, 0.4, 0.4, 0.6, 0.6]
    assert (seen[0].seconds_left, seen[-1].seconds_left) == (None, pytest.approx(4))


def test_threads_report_in_turn(folder):
    shown, inside = [], []

    def show(stage, fraction):
        inside.append(stage)
        shown.append((len(inside), status_of(folder).fraction == fraction))
        inside.pop()

    reporter = Reporter(folder, 4, show)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: reporter.report(f"Stage {k}", k / 99), range(100)))
    assert shown == [(1, True)] * 100
    assert status_of(folder).fraction == 1


def test_a_terminal_gets_one_bar_with_the_time_left(monkeypatch, clock):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    with pytest.raises(KeyboardInterrupt), console.progress_bars() as show:
        show("Tuning", 0.1)
        clock.now += 10
        show("Ranking", 0.4)
        raise KeyboardInterrupt
    assert "Ranking · about 20 seconds left" in terminal.getvalue()
    assert terminal.getvalue().count("\n") == 1
