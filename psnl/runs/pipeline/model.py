"""PSNL's part of the main job: tune, train, score and refit."""

from __future__ import annotations

import time
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from psnl.evaluation.scores import fit_floors, weight_scores
from psnl.evaluation.tuning.sampling import tuning_sample
from psnl.evaluation.tuning.search import run_trial, tune
from psnl.evaluation.tuning.trial import Trial, best_trial
from psnl.executor import open_executor
from psnl.graph.matching import own_weights
from psnl.models.base import Diverged
from psnl.models.iteration import Iteration
from psnl.models.psnl.model import PSNL, suited_to
from psnl.models.psnl.stored import write_model
from psnl.runs.pipeline.progress import Lane
from psnl.runs.pipeline.reuse import earlier_trials, keep_trials, search_name
from psnl.runs.run import Run
from psnl.runs.store.manifest import Tuning
from psnl.splits import TRAIN, VALIDATION, Split

FULL_PACE = 40  # iterations; later ones change little, and pass ever faster
# From so many edges up, the refit goes on from the trained factors, for at least so long.
CONTINUED_EDGES, CONTINUED_ITERATIONS = 1_000_000, 15
TUNED, TRAINED = 0.7, 0.9  # the share of this part that is done by then
LEFT_OUT = 3  # no part of a split
HELD_OUT_POINTS = 20_000  # kept for the chart of predicted against actual


def learn_weights(run: Run, split: Split, reporter: Lane) -> None:
    """Save the model. Stop ends tuning or training early, with the best model so far."""
    options, split = run.options, _scored_on_own_weights(split)
    reporter.report("Preparing")
    floors = fit_floors(split.train, split.validation)
    run.folder.update(floors={key: floor.validation_rmse_ for key, floor in floors.items()})
    given = {"rank": options.rank, "seed": options.psnl_seed, "threads": reporter.threads}
    start = suited_to(split.network.n_nodes, split.network.n_edges, **given, **options.settings)
    model, tuning = _tune(run, start, split, reporter)
    train = partial(_train, run, split=split, reporter=reporter, hurry=tuning.stopped)
    # Settings that TPE found on a sample must also win on the whole network.
    on_probation = tuning.sample_edges and tuning.trial and not _chosen_by_user(run)
    try:
        stopped = train(model)
        beaten = on_probation and not stopped and _is_beaten(model, start, split, reporter)
    except Diverged:
        if not on_probation:
            raise
        beaten = True
    if beaten:
        model, tuning = start, replace(tuning, trial=None)
        stopped = train(model)
    cut_short = "training" if stopped else "tuning" if tuning.stopped else ""

    scored = split.validation if split.test is None else split.test
    scores = weight_scores({"psnl": model} | floors, scored) | {
        "part": "validation" if split.test is None else "test",
        "meaningful": split.train.weighted,
        "validation_rmse": model.validation_rmse_,
        "best_iteration": model.best_iteration_,
    }
    rows = np.random.default_rng(options.seed).permutation(scored.n_edges)[:HELD_OUT_POINTS]
    predicted = model.predict_indices(scored.source[rows], scored.target[rows])
    final = _refit(model, split, reporter) if options.refit else None
    settings = {key: value for key, value in model.settings.items() if key != "threads"}
    facts = {"scores": scores, "settings": settings, "tuning": tuning, "cut_short": cut_short}
    with run.folder.writing("model", **facts) as part:
        write_model(final or model, part / "psnl.npz")
        if final is not None:
            write_model(model, part / "before_refit.npz")
        np.savez(part / "held_out.npz", actual=scored.weight[rows], predicted=predicted)
    if cut_short:
        reporter.clear_stop()


def _scored_on_own_weights(split: Split) -> Split:
    """A weight that was mapped from a merged file may be trained on, but is never scored."""
    part = np.where(own_weights(split.network) | (split.part == TRAIN), split.part, LEFT_OUT)
    return Split(split.network, part) if LEFT_OUT in part and VALIDATION in part else split


def _tune(run: Run, start: PSNL, split: Split, reporter: Lane) -> tuple[PSNL, Tuning]:
    """The model to train, and the manifest's account of how it was chosen."""
    options, trials = run.options, run.trials()
    chosen = run.folder.manifest.chosen_trial
    # With equal weights every setting scores the same, so there is nothing to search for.
    wanted = options.trials if split.train.weighted and chosen is None else 0
    sample = tuning_sample(split.train, split.validation, options.rank, options.seed)
    log, search = run.folder.log("trials"), search_name(split, start, options.seed)
    fresh = wanted and not run.folder.manifest.parent and not options.pace
    if fresh and not trials:
        trials = earlier_trials(run.folder, search)[:wanted]
        for each in trials:
            log.append(asdict(each))
    if len(trials) < wanted:
        count = len(trials)

        def record(trial: Trial) -> None:
            nonlocal count
            log.append(asdict(trial))
            count += 1
            reporter.report("Tuning", TUNED * count / wanted)

        reporter.report("Tuning", TUNED * count / wanted)
        with open_executor(reporter.scheduler, reporter.threads) as executor:
            trials = tune(
                start,
                *(sample or (split.train, split.validation)),
                trials=wanted,
                seed=options.psnl_seed,
                executor=executor,
                done=trials,
                on_trial=record,
                should_stop=reporter.should_stop,
            )
    if fresh and len(trials) == wanted:
        keep_trials(run.folder, search, trials)
    best = best_trial(trial for trial in trials if chosen in (None, trial.number))
    account = Tuning(
        trials=len(trials),
        trial=None if best is None else best.number,
        sample_edges=sample[0].n_edges if sample and trials else None,
        stopped=len(trials) < wanted,
    )
    return start.with_settings(**(best.settings if best else {})), account


def _chosen_by_user(run: Run) -> bool:
    return run.folder.manifest.chosen_trial is not None


def _is_beaten(fitted: PSNL, rival: PSNL, split: Split, reporter: Lane) -> bool:
    """Whether the rival's settings do better. Like a trial, it is cut once it cannot catch up."""
    reporter.report("Checking the tuned settings against the defaults")
    curve = tuple(point.validation_rmse or 0.0 for point in fitted.history_)
    leader = Trial(0, {}, "complete", min(curve), len(curve), 0.0, curve)
    trial = run_trial((split.train, split.validation), rival, 1, {}, leader)
    return trial is not None and trial.rmse is not None and trial.rmse < min(curve)


def _train(run: Run, model: PSNL, split: Split, reporter: Lane, hurry: bool) -> bool:
    """Fit, logging the curve. True if the user stopped it; a stop during tuning does not."""
    log, pace = run.folder.log("iterations"), 0.0 if hurry else run.options.pace
    log.clear()
    stopped, due = False, time.monotonic()

    def watch(point: Iteration) -> bool:
        nonlocal stopped, due
        log.append(asdict(point))
        # The end is not known: the bar nears it ever more slowly.
        end = model.iterations or point.number + 5 * model.patience
        reporter.report("Training", TUNED + (TRAINED - TUNED) * point.number / end)
        time.sleep(max(0.0, due + pace * min(1, FULL_PACE / point.number) - time.monotonic()))
        due = time.monotonic()
        stopped = not hurry and reporter.should_stop()
        return stopped

    reporter.report("Training")
    model.fit(split.train, split.validation, callback=watch, track_training=True)
    return stopped


def _refit(model: PSNL, split: Split, reporter: Lane) -> PSNL:
    """The same settings on all edges. With nothing to validate on, it runs the best count."""
    count = model.best_iteration_
    twin = model.with_settings(iterations=count)
    if split.network.n_edges >= CONTINUED_EDGES and count > CONTINUED_ITERATIONS:
        count = max(CONTINUED_ITERATIONS, count // 5)
        twin = model.continued(count)
    try:
        return twin.fit(
            split.network,
            callback=lambda at: reporter.report(
                "Refitting on all edges", TRAINED + (1 - TRAINED) * at.number / count
            ),
        )
    except Diverged:  # settings at the edge of stability: the trained model has to do
        return model
