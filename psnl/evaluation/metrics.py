"""Errors of estimated weights."""

import numpy as np


def rmse(truth: np.ndarray, guess: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(truth - guess))))


def mae(truth: np.ndarray, guess: np.ndarray) -> float:
    return float(np.mean(np.abs(truth - guess)))
