"""What one try of some settings gave."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal


@dataclass(frozen=True)
class Trial:
    """A trial. One that diverged is `failed` and has no RMSE; a hopeless one is `pruned`."""

    number: int  # from 0; trial 0 holds the defaults
    settings: dict[str, Any]
    state: Literal["complete", "pruned", "failed"]
    rmse: float | None  # the best validation RMSE that it reached, in the file's units
    iterations: int  # how many it ran
    seconds: float
    curve: tuple[float, ...] = ()  # validation RMSE after each iteration

    @property
    def best_iteration(self) -> int:
        return self.curve.index(min(self.curve)) + 1 if self.curve else 0

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Trial:
        return replace(cls(**record), curve=tuple(record["curve"]))


def best_trial(trials: Iterable[Trial]) -> Trial | None:
    """The trial with the lowest validation RMSE, or None if none has one."""
    scored = [trial for trial in trials if trial.rmse is not None]
    return min(scored, key=lambda trial: (trial.rmse, trial.number), default=None)
