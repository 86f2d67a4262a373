"""What every model answers for a pair whose node had no training edge: node biases."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.models.biases import bias_factors, sweep_biases
from psnl.models.numerics.memo import once_for_each
from psnl.network import Network

PENALTY, SWEEPS = 2.0, 5


@dataclass(frozen=True, eq=False)
class Fallback:
    """In scaled units. A node that is not `warm` has no training edge, and a bias of zero."""

    warm: np.ndarray
    mean: float
    bias: np.ndarray

    def cold(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return ~(self.warm[source] & self.warm[target])

    def predict(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return bias_factors(self.mean, self.bias).predict(source, target)


def scaled_mean(train: Network) -> float:
    """Scaled first, since the sum of very large weights does not fit a float."""
    return float((train.weight / train.scale).mean())


@once_for_each
def fallback_for(train: Network) -> Fallback:
    warm, bias = train.degree > 0, np.zeros(train.n_nodes, np.float32)
    mean = scaled_mean(train)
    if not warm.all():
        y = train.adjacency
        for _ in range(SWEEPS):
            sweep_biases(y.indptr, y.indices, y.data, mean, PENALTY, bias)
    return Fallback(warm, mean, bias)
