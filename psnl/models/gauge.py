"""A fit's RMSE on a fixed set of edges, cheap enough to take after every iteration."""

from __future__ import annotations

import math

import numpy as np

from psnl.models.fallback import fallback_for
from psnl.models.numerics.factors import Factors, squared_error
from psnl.models.numerics.team import Team
from psnl.network import Network

BLOCK = 32_768  # the most edges; fixed, so that the sum does not depend on the number of threads


class Gauge:
    """Pairs that the fallback answers never change, so their error is summed once."""

    def __init__(
        self, train: Network, edges: Network, clip: bool, falls_back: bool, team: Team
    ) -> None:
        self._count, self._team = edges.n_edges, team
        # Errors are summed in units of the largest weight on either side, so no square overflows.
        self._unit = max(train.scale, edges.weight_range[1])
        self._shrink = train.scale / self._unit
        low, high = train.weight_range if clip else (-math.inf, math.inf)
        self._range = (low / train.scale, high / train.scale)
        source, target, truth = edges.source, edges.target, edges.weight / self._unit
        self._fixed = 0.0
        if falls_back:
            cold = (train.degree[source] == 0) | (train.degree[target] == 0)
            if cold.any():
                guess = fallback_for(train).predict(source[cold], target[cold])
                guess = self._shrink * np.clip(guess.astype(np.float64), *self._range)
                self._fixed = float(np.square(guess - truth[cold]).sum())
                source, target, truth = source[~cold], target[~cold], truth[~cold]
        count = max(1, -(-len(truth) // BLOCK))
        pieces = (np.array_split(part, count) for part in (source, target, truth))
        self._blocks = [list(block) for block in zip(*pieces, strict=True)]

    def __call__(self, factors: Factors) -> float:
        """In the file's units."""
        symmetric = factors.right is None
        right = factors.left if factors.right is None else factors.right

        def measure(block: list[np.ndarray]) -> float:
            model = (factors.left, right, symmetric, float(factors.offset))
            return squared_error(*model, *block, *self._range, self._shrink)

        total = self._fixed + sum(self._team.map(measure, self._blocks))
        return self._unit * math.sqrt(total / self._count)
