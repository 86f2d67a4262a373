"""The form in which every model predicts, and the kernels on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.models.numerics.compiling import cached
from psnl.models.numerics.simd import dot


@dataclass(frozen=True, eq=False)
class Factors:
    """y_ij ≈ offset + (left_i · right_j + left_j · right_i) / 2, in scaled units.

    Both have a row for each node. A symmetric model has no `right`.
    """

    left: np.ndarray
    right: np.ndarray | None = None
    offset: float = 0.0

    def __post_init__(self) -> None:
        for side in ("left", "right"):  # the kernels read nothing else
            if getattr(self, side) is not None:
                object.__setattr__(
                    self, side, np.ascontiguousarray(getattr(self, side), np.float32)
                )

    def copy(self) -> Factors:
        right = None if self.right is None else self.right.copy()
        return Factors(self.left.copy(), right, self.offset)

    def within(self, bound: float) -> bool:
        """Whether every factor is a number no larger than this."""
        sides = [side for side in (self.left, self.right) if side is not None]
        return all(-bound <= side.min() and side.max() <= bound for side in sides)  # NaN is not

    def predict(self, source: np.ndarray, target: np.ndarray, kernel: bool = True) -> np.ndarray:
        """Without the `kernel` it is slower, but spares a short command the start of Numba."""
        products = pair_products if kernel else _plain_products
        for ends in (source, target):  # the kernel checks no index
            if len(ends) != len(source) or (
                len(ends) and not 0 <= ends.min() <= ends.max() < len(self.left)
            ):
                raise IndexError("a pair names a node that the factors do not have")
        if self.right is None:
            return products(self.left, self.left, source, target) + self.offset
        forward = products(self.left, self.right, source, target)
        return (forward + products(self.left, self.right, target, source)) / 2 + self.offset


def _plain_products(
    left: np.ndarray, right: np.ndarray, source: np.ndarray, target: np.ndarray
) -> np.ndarray:
    blocks = (slice(start, start + 10_000) for start in range(0, len(source) + 1, 10_000))
    sums = (np.einsum("ij,ij->i", left[source[at]], right[target[at]]) for at in blocks)
    return np.concatenate(list(sums))


@cached()
def pair_products(
    left: np.ndarray, right: np.ndarray, source: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """left[source[k]] · right[target[k]] for each k, with no pairs × rank temporary."""
    out = np.empty(len(source), np.float32)
    width = left.shape[1]
    for k in range(len(source)):
        out[k] = dot(left, source[k] * width, right, target[k] * width, width)
    return out


@cached()
def squared_error(
    left: np.ndarray,
    right: np.ndarray,
    symmetric: bool,
    offset: float,
    source: np.ndarray,
    target: np.ndarray,
    truth: np.ndarray,
    low: float,
    high: float,
    shrink: float,
) -> float:
    """The sum of squared errors of the predictions, once they are clipped and shrunk."""
    total, width = 0.0, left.shape[1]
    for k in range(len(source)):
        i, j = source[k] * width, target[k] * width
        guess = dot(left, i, right, j, width)
        if not symmetric:
            guess = (guess + dot(left, j, right, i, width)) * np.float32(0.5)
        error = shrink * min(max(guess + offset, low), high) - truth[k]
        total += error * error
    return total
