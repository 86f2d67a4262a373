"""Which settings decided how well a search's trials did."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from psnl.models.space import Parameter

if TYPE_CHECKING:
    from psnl.evaluation.tuning.trial import Trial

MIN_TRIALS = 10


@dataclass(frozen=True)
class Importance:
    """`shares` add up to 1. `explained` is the forest's out-of-bag R²: near 0, they are noise."""

    shares: dict[str, float]
    explained: float


def importance(trials: Sequence[Trial], space: Sequence[Parameter]) -> Importance | None:
    """Fit a forest from settings to each trial's place, and credit each setting with its splits.

    Places stand in for errors so that one wild trial cannot decide the answer, and so that failed
    trials count, as last. Returns None if the trials are too few or all did equally well.
    """
    errors = np.array([np.inf if trial.rmse is None else trial.rmse for trial in trials])
    if len(trials) < MIN_TRIALS or len(np.unique(errors)) < 2:
        return None
    from sklearn.ensemble import ExtraTreesRegressor

    settings = np.array(
        [[searched_value(trial, parameter) for parameter in space] for trial in trials]
    )
    places = np.searchsorted(np.sort(errors), errors)
    forest = ExtraTreesRegressor(
        100, min_samples_leaf=2, bootstrap=True, oob_score=True, random_state=0
    ).fit(settings, places)
    names = [parameter.name for parameter in space]
    shares = dict(zip(names, forest.feature_importances_.tolist(), strict=True))
    return Importance(shares, max(0.0, float(forest.oob_score_)))


def searched_value(trial: Trial, parameter: Parameter) -> float:
    """A trial's setting on the scale on which it is searched."""
    value = trial.settings[parameter.name]
    if parameter.kind == "choice":
        return float(parameter.choices.index(value))
    return float(np.log(max(value, 1e-300)) if parameter.kind == "log" else value)
