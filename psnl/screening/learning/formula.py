"""A weighted sum of features, and a logistic fit of one in which no weight is below zero."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from psnl.screening.features.source import Columns


@dataclass(frozen=True)
class Formula:
    terms: dict[str, float] = field(default_factory=dict)
    constant: float = 0.0

    def __call__(self, columns: Columns) -> np.ndarray:
        total = np.full(len(next(iter(columns.values()))), self.constant, np.float32)
        for name, weight in self.terms.items():
            total += np.float32(weight) * columns[name]
        return total

    def reads(self, family: str) -> bool:
        return any(name.startswith(f"{family}.") for name in self.terms)

    def __add__(self, other: Formula) -> Formula:
        terms = {k: self.terms.get(k, 0) + other.terms.get(k, 0) for k in self.terms | other.terms}
        return Formula({k: v for k, v in terms.items() if v}, self.constant + other.constant)

    def __mul__(self, factor: float) -> Formula:
        terms = {name: weight * factor for name, weight in self.terms.items() if factor}
        return Formula(terms, self.constant * factor)


def fit_logistic(
    table: np.ndarray, truth: np.ndarray, offset: np.ndarray, ridge: float | np.ndarray
) -> tuple[np.ndarray, float]:
    """Nonnegative weights for the columns, and the log loss for each true row.

    More evidence can then never count against a pair. `ridge` is the penalty on the weights of the
    standardised columns. Newton's method; each step's bounded problem is solved by coordinates.
    """
    deviation = table.std(axis=0) + 1e-3
    inputs = np.column_stack([(table - table.mean(axis=0)) / deviation, np.ones_like(offset)])
    penalty = np.append(np.broadcast_to(2 * ridge, len(deviation)), 0) + 1e-6
    count = max(int(truth.sum()), 1)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = inputs @ weights.astype(np.float32) + offset
        total = (np.logaddexp(np.float32(0), odds) - truth * odds).sum(dtype=float)
        return total / count + penalty @ weights**2 / 2, odds

    weights = np.append(np.zeros(len(deviation)), -np.median(offset))
    now, odds = loss(weights)
    for _ in range(25):
        chance = 0.5 + 0.5 * np.tanh(odds / 2)
        slope = (chance - truth) @ inputs / count + penalty * weights
        curve = (inputs.T * (chance * (1 - chance))) @ inputs / count + np.diag(penalty)
        step = _bounded_step(weights, slope, curve)
        while (tried := loss(weights + step))[0] > now and np.abs(step).max() > 1e-4:
            step /= 2
        weights, before, (now, odds) = weights + step, now, tried
        if before - now < 1e-4:
            break
    return weights[:-1] / deviation, now


def _bounded_step(weights: np.ndarray, slope: np.ndarray, curve: np.ndarray) -> np.ndarray:
    step, lowest = np.zeros_like(weights), np.append(-weights[:-1], -np.inf)
    for _ in range(40):
        for k in range(len(step)):
            step[k] = max(step[k] - (slope[k] + curve[k] @ step) / curve[k, k], lowest[k])
    return step
