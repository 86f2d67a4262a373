"""LightGCN (He et al., 2020), with squared loss in place of its ranking loss.

H = (I + N + … + N^K) T / (K + 1), where N is the training graph normalised by degree. It predicts
o + h_i·h_j and minimises ¼ Σ_known (y_ij − o − h_i·h_j)² + λ/2 Σ_i c_i^b |t_i|². The offset o is
not in the original.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from psnl.models.base import Model, Solver
from psnl.models.numerics.factors import Factors
from psnl.models.rivals.adam import Adam
from psnl.models.rivals.pattern import Pattern
from psnl.models.space import Parameter
from psnl.network import Network


class LightGcnSolver(Solver):
    def __init__(self, model: LightGCN, train: Network, rng: np.random.Generator) -> None:
        self.known = known = Pattern(train)
        self.layers, self.offset = int(model.layers), model.offset * known.mean
        counts = np.maximum(known.counts, 1)
        root = (counts**-0.5).astype(np.float32)
        self._normalised = np.repeat(root, known.counts) * root[known.columns]
        self.t = known.table(model.rank, rng.normal(0, 0.1, (known.nodes, model.rank)))
        self.adam = Adam(self.t, model.rate, model.lam * counts[:, None] ** float(model.power))
        self.h, self._pull, self._slope, self._spare = (known.table(model.rank) for _ in range(4))
        self._propagate(self.t, self.h)

    def _propagate(self, table: np.ndarray, out: np.ndarray) -> np.ndarray:
        """The mean of the layers, by Horner's rule. N is symmetric, so it also runs backward."""
        total = table
        for layer in range(self.layers):
            into = self._spare if layer % 2 else out
            total = self.known.times(self._normalised, total, into, plus=table)
        return np.multiply(total, np.float32(1 / (self.layers + 1)), out=out)

    def descent(self) -> np.ndarray:
        """Minus the gradient of the squared error with respect to T."""
        pull = self.known.pull(self.h, self.h, self._pull, self.offset)
        return self._propagate(pull, self._slope)

    def step(self) -> None:
        self.adam.step(self.descent())
        self._propagate(self.t, self.h)

    def factors(self) -> Factors:
        return Factors(self.h, None, self.offset)


@dataclass(kw_only=True, eq=False)
class LightGCN(Model):
    """One table of signed factors, smoothed over the training graph."""

    key: ClassVar[str] = "lightgcn"
    title: ClassVar[str] = "LightGCN"
    space: ClassVar[tuple[Parameter, ...]] = (
        Parameter("layers", "Layers", "K", kind="choice", choices=(1, 2, 3, 4)),
        Parameter("rate", "Learning rate", "", 0.003, 0.2),
        Parameter("lam", "Regularisation", "λ", 1e-5, 0.3),
        Parameter("power", "Power of the degree", "b", kind="choice", choices=(0, 1)),
        Parameter("offset", "Offset, as a share of the mean", "o", 0.0, 1.0, "uniform"),
    )

    layers: int = 2
    rate: float = 0.03
    lam: float = 0.02
    power: int = 0
    offset: float = 0.8

    def solver(self, train: Network, rng: np.random.Generator) -> LightGcnSolver:
        return LightGcnSolver(self, train, rng)
