"""NLF (Luo et al., 2014) and NIR (Luo, Wang and Shang, 2021): multiplicative updates.

Both minimise ½ Σ_known (y_ij − u_i·v_j)² + λ/2 Σ_i c_i^b (|u_i|² + |v_i|²) over U, V ≥ 0, where
node i has c_i known entries. NLF has b = 1. That NIR's penalty is a power b is a reconstruction.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from psnl.models.base import Model, Solver
from psnl.models.numerics.compiling import cached
from psnl.models.numerics.factors import Factors
from psnl.models.rivals.pattern import Pattern
from psnl.models.space import Parameter
from psnl.network import Network

_LAM = Parameter("lam", "Regularisation", "λ", 1e-4, 1.0)
_SPREAD = Parameter("spread", "Spread of the start", "s", 0.01, 1.0)


class NlfSolver(Solver):
    def __init__(
        self, model: NLF | NIR, power: float, train: Network, rng: np.random.Generator
    ) -> None:
        self.known = known = Pattern(train)
        self.u, self.v = (known.start(model.rank, model.spread, rng) for _ in range(2))
        self.penalty = (model.lam * np.maximum(known.counts, 1) ** power).astype(np.float32)
        self._target, self._fitted = known.table(model.rank), known.table(model.rank)

    def step(self) -> None:
        for own, other in ((self.u, self.v), (self.v, self.u)):
            self.known.pull_parts(own, other, self._target, self._fitted)
            _rescale(own, self._target, self._fitted, self.penalty)

    def factors(self) -> Factors:
        return Factors(self.u, self.v)


@cached(fastmath={"reassoc", "contract"}, error_model="numpy")
def _rescale(own: np.ndarray, target: np.ndarray, fitted: np.ndarray, penalty: np.ndarray) -> None:
    small = np.float32(1e-12)
    for i in range(len(own)):
        weight = penalty[i]
        for d in range(own.shape[1]):
            old = own[i, d]
            new = old * target[i, d] / (abs(fitted[i, d]) + weight * old + small)
            own[i, d] = max(new, min(old, small))  # never subnormal, and the padding stays zero


@dataclass(kw_only=True, eq=False)
class NLF(Model):
    """Two nonnegative factor tables, penalised once for each known entry."""

    key: ClassVar[str] = "nlf"
    title: ClassVar[str] = "NLF"
    space: ClassVar[tuple[Parameter, ...]] = (_LAM, _SPREAD)

    lam: float = 0.01
    spread: float = 0.1

    def solver(self, train: Network, rng: np.random.Generator) -> NlfSolver:
        return NlfSolver(self, 1.0, train, rng)


@dataclass(kw_only=True, eq=False)
class NIR(Model):
    """NLF whose penalty grows with a tuned power of the node's count of known entries."""

    key: ClassVar[str] = "nir"
    title: ClassVar[str] = "NIR"
    space: ClassVar[tuple[Parameter, ...]] = (
        _LAM,
        _SPREAD,
        Parameter("power", "Power of the degree", "b", 0.0, 1.5, "uniform"),
    )

    lam: float = 0.025
    spread: float = 0.1
    power: float = 0.7

    def solver(self, train: Network, rng: np.random.Generator) -> NlfSolver:
        return NlfSolver(self, self.power, train, rng)
