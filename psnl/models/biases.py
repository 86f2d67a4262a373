"""Node biases: y_ij ≈ mean + b_i + b_j. Both a floor and every model's fallback."""

from __future__ import annotations

import numpy as np

from psnl.models.numerics.compiling import cached
from psnl.models.numerics.factors import Factors


@cached(fastmath={"reassoc", "contract"})
def sweep_biases(
    indptr: np.ndarray,
    indices: np.ndarray,
    data: np.ndarray,
    mean: float,
    penalty: float,
    bias: np.ndarray,
) -> None:
    """One pass in place: updating all nodes at once can oscillate."""
    for i in range(len(bias)):
        start, end = np.uint32(indptr[i]), np.uint32(indptr[i + 1])
        total = np.float32(0)
        for k in range(start, end):
            total += data[k] - bias[np.uint32(indices[k])]
        count = indptr[i + 1] - indptr[i]
        bias[i] = (total - mean * count) / (count + penalty) if count else 0.0


def bias_factors(mean: float, bias: np.ndarray) -> Factors:
    """The biases in the form that all models share."""
    return Factors(2 * bias[:, None], np.ones((len(bias), 1), bias.dtype), mean)
