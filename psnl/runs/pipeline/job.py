"""Train PSNL, learn to rank beside it, and then put the two together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from psnl.models.psnl.stored import read_model
from psnl.runs.jobs.status import Reporter
from psnl.runs.pipeline.model import learn_weights
from psnl.runs.pipeline.progress import Bar, Lane
from psnl.runs.pipeline.reuse import draft_for, replay_for
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.screening.fitting.finishing import finish_screen
from psnl.screening.fitting.replay import past_of
from psnl.screening.storage.screens import write_screen
from psnl.screening.work import ONE_BLAS_THREAD, Work
from psnl.splits import Split, split_edges

Result = TypeVar("Result")


def execute(folder: RunFolder, reporter: Reporter) -> None:
    """Fill the folder, going on from what it holds.

    Stop ends tuning or training early, and the job finishes from the best model so far. A stop
    after that, or Ctrl-C at any time, leaves a run that has its model but no ranker.
    """
    run, bar = Run(folder), Bar(reporter)
    split, options, network = _split(run), run.options, run.network
    untrained = not folder.has("model") or bool(folder.manifest.cut_short)
    past, evidence = past_of(network), network.outside is not None and network.outside.has_evidence
    modelling = bar.lane(untrained * (0.3 if options.trials and network.weighted else 0.08))
    drafting, finishing = bar.lane(1.0), bar.lane(0.5 if evidence else 0.2)
    replaying = bar.lane(0.7 * past.edges.n_edges / network.n_edges if past else 0)
    with (
        ONE_BLAS_THREAD,
        _beside(
            drafting, lambda w: draft_for(folder, split, options.refit, options.seed, w)
        ) as draft,
    ):
        if untrained:
            learn_weights(run, split, modelling)
        modelling.done = 1
        work = Work(reporter.threads, replaying.progress)
        replay = None if past is None else replay_for(folder, past, options.seed, work)
        replaying.done = 1
        final = model = run.model
        if options.refit:
            model = read_model(folder.part("model") / "before_refit.npz", network.nodes)
        ready, work = draft(), Work(reporter.threads, finishing.progress)
        screen = finish_screen(ready, split, model, final, replay, options.seed, work)
    finishing.report("Saving", 1)
    card = screen.scorecard
    with folder.writing("screen", scorecard=card.to_json() if card else None) as part:
        write_screen(screen, part)


def _split(run: Run) -> Split:
    if run.folder.manifest.own_split:
        return Split(run.network, np.load(run.folder.part("split") / "part.npy"))
    return split_edges(run.network, run.options.seed)


@contextmanager
def _beside(lane: Lane, task: Callable[[Work], Result]) -> Iterator[Callable[[], Result]]:
    """Start a task on another thread, if there is a core for it. The result waits for its end."""
    pool = futures.ThreadPoolExecutor(1)
    started = pool.submit(lambda: task(Work(lane.threads, lane.note))) if lane.threads > 1 else None

    def result() -> Result:
        lane.progress(lane.stage)
        while started is not None and futures.wait([started], 0.1).not_done:
            lane.progress(lane.stage)
        found = started.result() if started else task(Work(lane.threads, lane.progress))
        lane.done = 1
        return found

    try:
        yield result
    finally:
        lane.abandoned = True
        pool.shutdown()
