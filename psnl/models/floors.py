"""The two predictors that any model must beat."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from psnl.models.base import Model, Solver
from psnl.models.biases import bias_factors, sweep_biases
from psnl.models.fallback import scaled_mean
from psnl.models.numerics.factors import Factors
from psnl.models.space import Parameter
from psnl.network import Network


class _MeanSolver(Solver):
    def __init__(self, train: Network) -> None:
        self.mean = scaled_mean(train)
        self.bias = np.zeros(train.n_nodes, np.float32)

    def step(self) -> None:
        """The mean has nothing to learn."""

    def factors(self) -> Factors:
        return bias_factors(self.mean, self.bias)


class _BiasSolver(_MeanSolver):
    def __init__(self, train: Network, penalty: float) -> None:
        super().__init__(train)
        self.matrix, self.penalty = train.adjacency, float(penalty)

    def step(self) -> None:
        y = self.matrix
        sweep_biases(y.indptr, y.indices, y.data, self.mean, self.penalty, self.bias)


@dataclass(kw_only=True, eq=False)
class Mean(Model):
    """Every pair gets the mean training weight."""

    key: ClassVar[str] = "mean"
    title: ClassVar[str] = "Training mean"
    falls_back: ClassVar[bool] = False

    iterations: int = 1
    patience: int = 1

    def solver(self, train: Network, rng: np.random.Generator) -> Solver:
        return _MeanSolver(train)


@dataclass(kw_only=True, eq=False)
class Biases(Model):
    """The mean, plus one number for each end."""

    key: ClassVar[str] = "bias"
    title: ClassVar[str] = "Node biases"
    falls_back: ClassVar[bool] = False
    space: ClassVar[tuple[Parameter, ...]] = (Parameter("lam", "Regularisation", "λ", 0.01, 100),)

    iterations: int = 100
    patience: int = 5
    lam: float = 2.0

    def solver(self, train: Network, rng: np.random.Generator) -> Solver:
        return _BiasSolver(train, self.lam)
