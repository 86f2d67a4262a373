"""Full-batch Adam (Kingma and Ba, 2015), for the two rivals that are trained by gradient."""

from __future__ import annotations

import numpy as np

from psnl.models.numerics.compiling import cached

FIRST_DECAY, SECOND_DECAY, EPSILON = 0.9, 0.999, 1e-8
# Moments and unused weights decay for ever, and subnormal floats are slow on many processors.
_NEGLIGIBLE = 1e-15


class Adam:
    """Moves one float32 array in place, on a loss plus ½ Σ penalty × value²."""

    def __init__(self, values: np.ndarray, rate: float, penalty: np.ndarray | float) -> None:
        self.values, self.rate, self.steps = values, rate, 0
        self.penalty = np.full(values.shape, penalty, np.float32)
        self.first, self.second = np.zeros_like(values), np.zeros_like(values)

    def step(self, descent: np.ndarray) -> None:
        """One step, where `descent` is minus the gradient of the loss alone."""
        self.steps += 1
        root = (1 - SECOND_DECAY**self.steps) ** 0.5
        rate = self.rate * root / (1 - FIRST_DECAY**self.steps)
        arrays = (self.values, descent, self.penalty, self.first, self.second)
        values, descent, penalty, first, second = (array.reshape(-1) for array in arrays)
        _step(values, descent, penalty, first, second, rate, EPSILON * root)


@cached(fastmath={"reassoc", "contract"}, error_model="numpy")
def _step(
    values: np.ndarray,
    descent: np.ndarray,
    penalty: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    rate: float,
    epsilon: float,
) -> None:
    zero, small = np.float32(0), np.float32(_NEGLIGIBLE)
    for k in range(len(values)):
        gradient = penalty[k] * values[k] - descent[k]
        gradient = zero if abs(gradient) < small else gradient
        mean = first[k] + np.float32(1 - FIRST_DECAY) * (gradient - first[k])
        square = second[k] + np.float32(1 - SECOND_DECAY) * (gradient * gradient - second[k])
        value = values[k] - np.float32(rate) * mean / (np.sqrt(square) + np.float32(epsilon))
        first[k], second[k] = zero if abs(mean) < small else mean, square
        values[k] = zero if abs(value) < small else value
