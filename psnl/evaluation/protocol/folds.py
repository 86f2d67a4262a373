"""The paper's protocol: in each fold, tune on validation edges, restart, and score test edges.

Every fold is tuned by itself. Settings shared between folds would have seen each one's test edges.
Times are CPU seconds of one thread, which do not depend on what else the machine is doing.
"""

from __future__ import annotations

import importlib
import queue
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from psnl.errors import Stopped
from psnl.evaluation.metrics import rmse, rmse_noise
from psnl.evaluation.protocol.plan import TURNS, Entry, Plan, entry
from psnl.evaluation.protocol.results import Cell, Result, Start
from psnl.evaluation.tuning.search import Trial, best_trial, tune
from psnl.executor import Executor
from psnl.models.base import Diverged, Model
from psnl.models.catalog import MODELS
from psnl.models.iteration import Iteration
from psnl.models.psnl.model import suited_to
from psnl.network import Network
from psnl.splits import Split, split_edges

CURVE_POINTS = 80

Predictor = Callable[[np.ndarray, np.ndarray], np.ndarray]
# The refined estimate lives in a layer above this one. Given the training and validation parts,
# a fitted PSNL and a check that raises Stopped, it returns its predictor and its CPU seconds.
Refiner = Callable[[Network, Network, Any, Callable[[], None]], tuple[Predictor, float]]


def run_cells(
    network: Network,
    plan: Plan,
    cells: Sequence[Cell],
    executor: Executor,
    *,
    refiner: Refiner,
    trials: Mapping[Cell, Sequence[Trial]],
    on_trial: Callable[[Cell, Trial], None],
    on_result: Callable[[Result], None],
    on_wait: Callable[[], None],
) -> None:
    """Run the cells side by side, going on from their `trials`. Callbacks run in this thread.

    `on_wait` is called several times a second, and may raise to end the work. A cluster's
    workers report whole cells only.
    """
    shared, todo = executor.share(network.subset(np.arange(network.n_edges))), list(cells)
    halt = threading.Event()
    finished: queue.SimpleQueue[tuple[Cell, Trial]] = queue.SimpleQueue()
    hooks = (finished.put, halt.is_set) if executor.local else ()
    pending: set[Any] = set()
    try:
        while todo or pending:
            on_wait()
            while todo and len(pending) < executor.workers:
                cell = todo.pop(0)
                task = (shared, plan, cell, refiner, tuple(trials.get(cell, ())), *hooks)
                pending.add(executor.submit(run_cell, *task))
            done = executor.wait(pending, 0.2)
            while not finished.empty():
                on_trial(*finished.get())
            for future in done:
                pending.remove(future)
                on_result(future.result())
    finally:
        halt.set()


def run_cell(
    network: Network,
    plan: Plan,
    cell: Cell,
    refiner: Refiner,
    done: Sequence[Trial] = (),
    on_trial: Callable[[tuple[Cell, Trial]], None] = lambda _: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Result:
    """One row in one fold."""
    row, fold = entry(cell[0]), cell[1]
    split = split_edges(network, plan.seed, TURNS[fold])
    seed = int(np.random.SeedSequence([plan.seed, fold]).generate_state(1)[0] >> 8)
    model = _model(row, plan, seed, network)
    trials, clock = list(done), 0.0

    def check() -> None:
        if should_stop():
            raise Stopped

    def record(trial: Trial) -> None:
        nonlocal clock
        before, clock = clock, time.thread_time()
        trials.append(replace(trial, seconds=clock - before))
        on_trial((cell, trials[-1]))

    # Compiling and importing are no part of a model's time.
    with suppress(Diverged):
        model.with_settings(iterations=2).fit(split.train, split.validation)
    if row.space and plan.trials:
        importlib.import_module("psnl.evaluation.tuning.tpe")
        clock = time.thread_time()
        search: dict[str, Any] = {"space": row.space, "sampler": row.sampler, "done": done}
        hooks: dict[str, Any] = {"on_trial": record, "should_stop": should_stop}
        tune(model, split.train, split.validation, trials=plan.trials, seed=seed, **search, **hooks)
    check()
    best = best_trial(trials)
    tuned = model.with_settings(**(best.settings if best else {}))

    starts, diverged = [], 0
    refine = refiner if row.key == "refined" else None
    for number in range(1 if row.group == "floor" or refine else plan.starts):
        try:
            starts.append(_start(tuned.with_settings(seed=seed + number), split, refine, check))
        except Diverged:
            diverged += 1
    return Result(
        key=row.key,
        fold=fold,
        settings={each.name: getattr(tuned, each.name) for each in row.space},
        tuning_seconds=sum((trial.seconds for trial in trials), 0.0),
        failed_trials=sum(trial.state == "failed" for trial in trials),
        failed_starts=diverged,
        starts=tuple(
            start if k == 0 else replace(start, curve=()) for k, start in enumerate(starts)
        ),
    )


def _model(row: Entry, plan: Plan, seed: int, network: Network) -> Model:
    settings: dict[str, Any] = {"rank": plan.rank, "seed": seed, "threads": 1}
    if row.group == "ours":  # the refined estimate is run as `psnl train` runs it
        return suited_to(network.n_nodes, network.n_edges, **settings)
    if row.group != "floor":  # the floors converge by themselves
        settings |= {name: getattr(plan, name) for name in ("iterations", "patience", "stop_rule")}
    return MODELS[row.model](**{**settings, **row.initial, **row.fixed})


def _start(model: Model, split: Split, refine: Refiner | None, check: Callable[[], None]) -> Start:
    curve: list[tuple[float, float]] = []

    def watch(point: Iteration) -> None:
        check()
        assert point.validation_rmse is not None
        curve.append((time.thread_time() - began, point.validation_rmse))

    began = time.thread_time()
    model.fit(split.train, split.validation, callback=watch)
    seconds = time.thread_time() - began
    test = split.test
    assert test is not None
    if refine is None:
        guess = model.predict_indices(test.source, test.target)
        unclipped = rmse(test.weight, model.predict_indices(test.source, test.target, clip=False))
        shown = _thinned(curve, model.best_iteration_)
    else:
        predict, more = refine(split.train, split.validation, model, check)
        guess, unclipped, shown, seconds = (
            predict(test.source, test.target),
            None,
            (),
            seconds + more,
        )
    error, noise = rmse(test.weight, guess), rmse_noise(test.weight, guess)
    return Start(error, unclipped, noise, seconds, model.best_iteration_, shown)


def _thinned(curve: list[tuple[float, float]], best: int) -> tuple[tuple[float, float], ...]:
    """Points that are evenly spaced on a logarithmic time axis, and the best one."""
    numbers = {*np.geomspace(1, len(curve), CURVE_POINTS).round().astype(int).tolist(), best}
    points = (curve[number - 1] for number in sorted(numbers))
    return tuple((float(f"{time:.4g}"), float(f"{error:.6g}")) for time, error in points)
