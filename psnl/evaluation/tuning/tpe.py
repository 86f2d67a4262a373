"""Hyperopt's TPE as ask and tell: past trials in, the next settings out.

A number has a position from 0 (its low end) to 1 (its high end). TPE searches the logit of that,
which has no ends for draws to pile up on, under a normal prior centred on the model's default.
A small budget is then spent near settings known to be good.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from scipy.special import expit, logit

from psnl.evaluation.tuning.library import hyperopt
from psnl.evaluation.tuning.trial import Trial
from psnl.models.space import Parameter

PRIOR_WIDTH = 1.0  # in logits: at mid-range, a quarter of the range
RANDOM_TRIALS = 3  # drawn from the prior before the densities take over
GOOD_SHARE = 0.5  # Hyperopt calls the best ceil(GOOD_SHARE * sqrt(trials)) trials good


def position(parameter: Parameter, value: Any) -> float:
    """Where a value lies in its range, from 0 to 1; for a choice, its index."""
    if parameter.kind == "choice":
        return parameter.choices.index(value)
    low, high = parameter.low, parameter.high
    value = min(max(value, low), high)
    if parameter.kind == "log":
        return math.log(value / low) / math.log(high / low)
    return (value - low) / (high - low)


def value_at(parameter: Parameter, place: float) -> Any:
    """The inverse of `position`. A place beyond the range gives its end."""
    if parameter.kind == "choice":
        return parameter.choices[int(place)]
    low, high, place = parameter.low, parameter.high, min(max(float(place), 0.0), 1.0)
    value = low * (high / low) ** place if parameter.kind == "log" else low + (high - low) * place
    return float(f"{value:.4g}")


def suggest(
    space: Sequence[Parameter],
    defaults: Mapping[str, Any],
    past: Sequence[Trial],
    seed: int,
    sampler: Literal["tpe", "random"] = "tpe",
) -> dict[str, Any]:
    """The settings to try next. The same arguments give the same answer."""
    domain = hyperopt.Domain(None, {each.name: _prior(each, defaults[each.name]) for each in space})
    history = hyperopt.Trials()
    history.insert_trial_docs([_document(history, domain, space, trial) for trial in past])
    history.refresh()
    new = [max((trial.number for trial in past), default=-1) + 1]
    if sampler == "random":
        (drawn,) = hyperopt.rand.suggest(new, domain, history, seed)
    else:
        (drawn,) = hyperopt.tpe.suggest(
            new,
            domain,
            history,
            seed,
            n_startup_jobs=RANDOM_TRIALS,
            gamma=GOOD_SHARE,
            verbose=False,
        )
    places = {each: drawn["misc"]["vals"][each.name][0] for each in space}
    return {
        each.name: value_at(each, z if each.kind == "choice" else expit(z))
        for each, z in places.items()
    }


def good_and_bad(trials: Sequence[Trial]) -> tuple[list[Trial], list[Trial]]:
    """The two groups that TPE fits its densities to. Failed trials are among the bad."""
    ranked = sorted(trials, key=lambda trial: math.inf if trial.rmse is None else trial.rmse)
    count = min(math.ceil(GOOD_SHARE * math.sqrt(len(ranked))), hyperopt.tpe.DEFAULT_LF)
    return ranked[:count], ranked[count:]


def densities(
    parameter: Parameter, default: float, trials: Sequence[Trial], points: int = 200
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Values across a numeric parameter's range, and TPE's own good and bad density at each."""
    grid = np.linspace(0.005, 0.995, points)
    curves = []
    for group in good_and_bad(trials):
        ordered = sorted(group, key=lambda trial: trial.number)
        seen = np.array([_logit(parameter, trial.settings[parameter.name]) for trial in ordered])
        weights, centres, widths = hyperopt.tpe.adaptive_parzen_normal(
            seen, 1.0, _centre(parameter, default), PRIOR_WIDTH
        )
        bells = np.exp(-0.5 * ((logit(grid)[:, None] - centres) / widths) ** 2) / widths
        curves.append(bells @ weights / math.sqrt(2 * math.pi) / (grid * (1 - grid)))
    return np.array([value_at(parameter, place) for place in grid]), curves[0], curves[1]


def _logit(parameter: Parameter, value: Any, margin: float = 1e-3) -> float:
    place = position(parameter, value)
    return place if parameter.kind == "choice" else float(logit(np.clip(place, margin, 1 - margin)))


def _centre(parameter: Parameter, default: float) -> float:
    """A default at the end of its range must not hold the whole search there."""
    return _logit(parameter, default, margin=0.15)


def _prior(parameter: Parameter, default: Any) -> Any:
    if parameter.kind == "choice":
        return hyperopt.hp.randint(parameter.name, len(parameter.choices))
    return hyperopt.hp.normal(parameter.name, _centre(parameter, default), PRIOR_WIDTH)


def _document(history: Any, domain: Any, space: Sequence[Parameter], trial: Trial) -> Any:
    result: dict[str, Any] = {"status": hyperopt.STATUS_FAIL}
    if trial.rmse is not None:
        result = {"status": hyperopt.STATUS_OK, "loss": trial.rmse}
    misc = {
        "tid": trial.number,
        "cmd": domain.cmd,
        "workdir": None,
        "idxs": {each.name: [trial.number] for each in space},
        "vals": {each.name: [_logit(each, trial.settings[each.name])] for each in space},
    }
    (document,) = history.new_trial_docs([trial.number], [None], [result], [misc])
    return document | {"state": hyperopt.JOB_STATE_DONE}
