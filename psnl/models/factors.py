"""The form in which every model predicts, and the kernels on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit


@dataclass(frozen=True, eq=False)
class Factors:
    """y_ij ≈ offset + (left_i · right_j + left_j · right_i) / 2, in scaled units.

    Both are C-contiguous, with a row for each node. A symmetric model has no `right`.
    """

    left: np.ndarray
    right: np.ndarray | None = None
    offset: float = 0.0

    def copy(self) -> Factors:
        right = None if self.right is None else self.right.copy()
        return Factors(self.left.copy(), right, self.offset)

    def predict(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        if self.right is None:
            return pair_products(self.left, self.left, source, target) + self.offset
        forward = pair_products(self.left, self.right, source, target)
        return (forward + pair_products(self.left, self.right, target, source)) / 2 + self.offset


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def pair_products(
    left: np.ndarray, right: np.ndarray, source: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """left[source[k]] · right[target[k]] for each k, with no pairs × rank temporary."""
    out = np.empty(len(source), left.dtype)
    for k in range(len(source)):
        i, j = source[k], target[k]
        total = np.float32(0)
        for d in range(left.shape[1]):
            total += left[i, d] * right[j, d]
        out[k] = total
    return out
