"""Errors of estimated weights. Squares of weights near 1e160 or 1e-200 do not fit a float, so
errors are brought into 0–1 first."""

import numpy as np


def rmse(truth: np.ndarray, guess: np.ndarray) -> float:
    size, errors = _scaled(truth, guess)
    return size * float(np.sqrt(np.mean(np.square(errors))))


def mae(truth: np.ndarray, guess: np.ndarray) -> float:
    size, errors = _scaled(truth, guess)
    return size * float(np.mean(errors))


def rmse_noise(truth: np.ndarray, guess: np.ndarray) -> float:
    """The standard error of `rmse` that comes from which edges were scored."""
    size, errors = _scaled(truth, guess)
    squares = np.square(errors)
    return size * float(squares.std() / (2 * np.sqrt(squares.sum()))) if squares.any() else 0.0


def _scaled(truth: np.ndarray, guess: np.ndarray) -> tuple[float, np.ndarray]:
    errors = np.abs(np.subtract(truth, guess, dtype=np.float64))
    size = float(errors.max(initial=0)) or 1.0
    return size, errors / size
