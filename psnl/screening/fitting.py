"""Fit a screen, and rehearse it on hidden edges."""

from __future__ import annotations

import numpy as np

from psnl.models.psnl import PSNL
from psnl.network import Network
from psnl.screening.assessment import assess
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.work import Progress, Work
from psnl.splits import TEST, VALIDATION, Split


def fit_screen(
    split: Split,
    model: PSNL,
    final: PSNL,
    *,
    refit: bool,
    seed: int,
    threads: int,
    progress: Progress,
) -> Screen:
    work = Work(threads, progress)
    work.stage("Measuring hit rates", 0.0)
    hidden = split.part == (VALIDATION if split.test is None else TEST)
    rehearsal = Rehearsal(
        Screen(split.network.subset(~hidden), model), split.network.subset(hidden)
    )
    screen = Screen(split.network, final)
    screen.rehearsal = rehearsal
    screen.scorecard = assess(rehearsal.screen, rehearsal.hidden, np.random.default_rng(seed), work)
    return screen


def fit_weights(
    train: Network, validation: Network, model: PSNL, *, seed: int, threads: int, progress: Progress
) -> Screen:
    return Screen(train, model)


def warm_up() -> None:
    """Compile the screening kernels."""
