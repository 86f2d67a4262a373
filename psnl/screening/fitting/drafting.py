"""All of a screen that needs only the edges. It does not wait for PSNL, and can be used again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.screening.fitting.assessment import Exam, Measured
from psnl.screening.fitting.teaching import teach, top_up
from psnl.screening.learned import Learned
from psnl.screening.learning.lessons import Lesson
from psnl.screening.pool import pool_quota
from psnl.screening.rankings import HEURISTICS, Ranked
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.work import Work
from psnl.splits import TEST, TRAIN, Split

# Only the start of a rehearsal's lists is read, so its pool is a share of the usual size.
FOR_A_HIDDEN_EDGE, REHEARSED_POOL, SAMPLED_POOL = 5, (0.6, 0.8), 0.4


@dataclass(frozen=True, eq=False)
class Draft:
    """A rehearsed screen whose PSNL is not trained yet."""

    screen: Screen
    lessons: list[Lesson]  # on the rehearsal's graph
    guessed: Ranked  # the rehearsal's edges, with its held-out estimates of their weights
    measured: dict[str, Measured]  # the simple rules, on the hidden edges


def hidden_edges(split: Split, seed: int) -> np.ndarray:
    """The test edges. Without any, a fifth of the training edges: the others chose the settings."""
    hidden = split.part == TEST
    if not hidden.any():
        rows = np.random.default_rng([seed, 4]).permutation(np.flatnonzero(split.part == TRAIN))
        hidden[rows[: len(rows) // 5]] = True
    return hidden


def draft_screen(split: Split, *, refit: bool, seed: int, work: Work) -> Draft:
    """Learn twice: without some edges, to be measured on them, and then for use."""
    work.stage("Learning to rank without the test edges", 0.38)
    network, training, hidden = split.network, split.part == TRAIN, hidden_edges(split, seed)
    seen = (None, None) if refit else (training[~hidden], training)
    rehearsed = Screen.plain(network.subset(~hidden), PSNL(), seen[0], budget=work.budget)
    screen = Screen.plain(network, PSNL(), seen[1], budget=work.budget)
    once = not refit and split.test is not None  # then both have the same graph
    taught = teach(rehearsed, seed, work, final=once)
    exam = Exam.of(Rehearsal(rehearsed, network.subset(hidden)), seed, work)
    if taught is not None:
        work.stage("Scoring candidates without the test edges", 0.5)
        rehearsed = taught.screen(rehearsed, work, 1 if once else _share_for(exam, work))
        exam = replace(exam, rehearsal=Rehearsal(rehearsed, exam.rehearsal.hidden))
    with work.beside(partial(_try_simple_rules, exam)) as tried:
        if taught is not None and once:
            screen = _adopted(screen, rehearsed)
        elif taught is not None:
            work.stage(f"Learning to rank on {'all' if refit else 'the training'} edges", 0.75)
            topped = top_up(taught, screen, seed, work)
            work.stage("Scoring candidates", 0.97)
            screen = topped.screen(screen, work)
        work.stage("Ranking by the simple rules", 1.0)
        screen = screen.with_slow_heads(HEURISTICS, work)
        measured, rehearsal = tried()
    screen = replace(screen, rehearsal=rehearsal)
    if taught is None:
        return Draft(screen, [], Ranked.join([]), measured)
    return Draft(screen, taught.lessons, taught.trained.guessed, measured)


def _try_simple_rules(exam: Exam, work: Work) -> tuple[dict[str, Measured], Rehearsal]:
    measured = {by: exam.measure(by, work) for by in HEURISTICS}
    best = max(HEURISTICS, key=lambda by: measured[by]["overall"].average_precision)
    kept = exam.rehearsal.screen.with_heads(HEURISTICS, work, whole=best)  # long lists' rival
    return measured, Rehearsal(kept, exam.rehearsal.hidden)


def _share_for(exam: Exam, work: Work) -> float:
    """An exam of sampled nodes scores their pairs for itself."""
    usual = pool_quota(exam.rehearsal.screen.graph, work.budget)[0].sum()
    wanted = FOR_A_HIDDEN_EDGE * exam.findable.n_edges / max(usual, 1)
    return SAMPLED_POOL if exam.sampled else float(np.clip(wanted, *REHEARSED_POOL))


def _adopted(screen: Screen, rehearsed: Screen) -> Screen:
    """The rehearsed screen as the final one, with the test edges taken off its lists."""
    assert rehearsed.learned is not None
    pool = rehearsed.learned.pool
    pool = pool[screen.network.rows_of(pool.source, pool.target) < 0]
    learned = Learned(rehearsed.learned.scorer, screen.known, pool)
    return replace(rehearsed, known=screen.known, seen=screen.seen, learned=learned)
