"""Choose a model's settings by validation RMSE, with trials side by side."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np

from psnl import limits
from psnl.errors import PsnlError
from psnl.evaluation.tuning import pruning
from psnl.evaluation.tuning.trial import Trial, best_trial
from psnl.executor import Executor
from psnl.models.base import Diverged, Iteration, Model
from psnl.models.space import Parameter
from psnl.network import Network

__all__ = ["Trial", "best_trial", "run_trial", "tune"]

# Trial k learns from trials up to k − LAG, whichever have ended since. So the search does not
# depend on timing, and is the same on one to LAG workers.
LAG = 3
# A quick search cannot wait for chance to find the size of the setting that matters most, the first
# of the space. The trials after the first try these multiples of its best value so far.
LADDER = (0.5, 2.0, 0.15, 4.0, 1.2, 0.8)


def tune(
    model: Model,
    train: Network,
    validation: Network,
    *,
    trials: int,
    seed: int = 0,
    executor: Executor | None = None,
    done: Sequence[Trial] = (),
    space: Sequence[Parameter] | None = None,
    sampler: Literal["tpe", "random"] = "tpe",
    prune: bool = True,
    on_trial: Callable[[Trial], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Trial]:
    """Search until there are `trials` trials, those in `done` included, and return them all.

    Trial 0 is the model as given. Pass a stopped search's trials as `done` to resume or extend
    it. Without an executor the trials run one by one in the calling thread.

    A model that settles early gets a quick search, whose trials run only the first iterations of
    a fit. Any other gets a thorough one, whose trials run to the model's stop rule.
    """
    if not 0 <= trials <= limits.MAX_TRIALS:
        raise PsnlError(f"{trials} trials were asked for. Choose from 0 to {limits.MAX_TRIALS:,}.")
    space = model.space if space is None else space
    known = {trial.number: trial for trial in done}
    todo = [k for k in range(trials if space else min(trials, 1)) if k not in known]
    lag = max(LAG, executor.workers if executor else 0)
    defaults = {each.name: getattr(model, each.name) for each in space}
    stopped = should_stop or (lambda: False)
    single = model.with_settings(threads=1)
    horizon = pruning.horizon(train.n_edges) if model.settles_early else None
    if horizon and any(trial.iterations > horizon for trial in done):
        horizon = None  # the search began as a thorough one: no short trial could beat its own

    def plan(number: int) -> tuple[Model, int, dict[str, Any], Trial | None]:
        if number == 0:
            return single, number, defaults, None
        past = [known[k] for k in range(max(1, number - lag + 1))]
        leader = best_trial(past)
        if horizon and leader and number <= len(LADDER) and space[0].kind == "log":
            settings = _scaled(leader.settings, space[0], LADDER[number - 1])
        else:
            from psnl.evaluation.tuning.tpe import suggest

            draw = int(np.random.SeedSequence([seed, number]).generate_state(1)[0])
            settings = suggest(space, defaults, past, draw, sampler)
        return single, number, settings, leader if prune else None

    def keep(trial: Trial | None) -> None:
        if trial is not None:
            known[trial.number] = trial
            if on_trial is not None:
                on_trial(trial)

    if executor is None:
        while todo and not stopped():
            keep(run_trial((train, validation), *plan(todo.pop(0)), stopped, horizon))
    elif todo:
        _side_by_side(executor, (train, validation), todo, lag, plan, keep, stopped, horizon)
    return [known[number] for number in sorted(known)]


def _scaled(settings: dict[str, Any], parameter: Parameter, factor: float) -> dict[str, Any]:
    value = min(max(settings[parameter.name] * factor, parameter.low), parameter.high)
    return settings | {parameter.name: float(f"{value:.4g}")}


def _side_by_side(
    executor: Executor,
    data: tuple[Network, Network],
    todo: list[int],
    lag: int,
    plan: Callable[[int], tuple[Any, ...]],
    keep: Callable[[Trial | None], None],
    stopped: Callable[[], bool],
    horizon: int | None,
) -> None:
    shared, halt = executor.share(data), threading.Event()
    signal = halt.is_set if executor.local else None
    pending: dict[Any, int] = {}
    try:
        while (todo or pending) and not stopped():
            while todo and all(k > max(0, todo[0] - lag) for k in pending.values()):
                number = todo.pop(0)
                task = (shared, *plan(number), signal, horizon)
                pending[executor.submit(run_trial, *task)] = number
            for future in sorted(executor.wait(pending, 0.1), key=pending.__getitem__):
                del pending[future]
                keep(future.result())
    finally:
        halt.set()


def run_trial(
    data: tuple[Network, Network],
    model: Model,
    number: int,
    settings: dict[str, Any],
    leader: Trial | None = None,
    should_stop: Callable[[], bool] | None = None,
    horizon: int | None = None,
) -> Trial | None:
    """Fit once, and give up early if `leader` is out of reach. None means that it was stopped.

    With a `horizon`, it is a trial of a quick search, and runs at most so many iterations.
    """
    began = time.perf_counter()
    curve: list[float] = []
    lowest: list[float] = []
    ending = "complete"

    def watch(point: Iteration) -> bool:
        nonlocal ending
        assert point.validation_rmse is not None
        curve.append(float(f"{point.validation_rmse:.7g}"))
        lowest.append(min(curve[-1], lowest[-1]) if lowest else curve[-1])
        if should_stop is not None and should_stop():
            ending = "stopped"
        elif point.number == horizon:
            return True
        elif lost is not None and lost(lowest):
            ending = "pruned"
        return ending != "complete"

    lost = None
    if leader is not None:
        lost = pruning.behind(leader.curve, horizon) if horizon else pruning.hopeless(leader.curve)
    try:
        diverged = model.with_settings(**settings).fit(*data, callback=watch).diverged_
    except Diverged:
        diverged = True
    seconds = time.perf_counter() - began
    if ending == "stopped":
        return None
    if diverged:
        return Trial(number, settings, "failed", None, len(curve), seconds)
    state: Literal["complete", "pruned"] = "pruned" if ending == "pruned" else "complete"
    return Trial(number, settings, state, lowest[-1], len(curve), seconds, tuple(curve))
