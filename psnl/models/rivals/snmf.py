"""β-SNMF (He et al., 2011) and its graph-regularised kin GSNMF (after Yang et al., 2015).

They minimise J = ¼ |F − H H'|² + λ/2 trace(H' (D − Y) H) over H ≥ 0; β-SNMF has λ = 0. F must
be complete, so unknown entries are filled with P Q', and F is held as P Q' + C with C sparse.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from psnl.models.base import Model, Solver
from psnl.models.biases import sweep_biases
from psnl.models.numerics.compiling import cached
from psnl.models.numerics.factors import Factors
from psnl.models.rivals.pattern import Pattern
from psnl.models.space import Parameter
from psnl.network import Network

_ROUNDING = 1e-5  # J is a difference of large float32 sums: a smaller relative rise is noise
_BIAS_PENALTY, _BIAS_SWEEPS = 2.0, 30


class SnmfSolver(Solver):
    def __init__(
        self, model: BetaSNMF, lam: float, train: Network, rng: np.random.Generator
    ) -> None:
        self.known = known = Pattern(train)
        self.beta, self.lam = model.beta, lam
        y, bias, ones = train.adjacency, np.zeros(known.nodes, np.float32), np.ones(known.nodes)
        for _ in range(_BIAS_SWEEPS if model.fill == "biases" else 0):
            sweep_biases(y.indptr, y.indices, y.data, known.mean, _BIAS_PENALTY, bias)
        p = np.column_stack([known.mean / 2 + bias, ones])
        self.p, self.q = p.astype(np.float32), p[:, ::-1].astype(np.float32)
        self.c = known.residuals(known.table(2, self.p), known.table(2, self.q), y.data.copy())
        self.strength = y.sum(axis=1).astype(np.float32)
        self.h = known.start(model.rank, model.spread, rng)
        self._fh, self._hhh, self._yh, self._old = (known.table(model.rank) for _ in range(4))
        self._ratio, self._next_ratio = known.table(model.rank), known.table(model.rank)
        self.objective = self._assess(self._ratio)

    def step(self) -> None:
        self._old, self.h = self.h, self._old
        _damp(self._old.ravel(), self._ratio.ravel(), self.beta, self.h.ravel())
        objective = self._assess(self._next_ratio)
        if not objective <= self.objective + _ROUNDING * abs(self.objective):
            np.multiply(self._old, np.cbrt(self._ratio), out=self.h)
            objective = self._assess(self._next_ratio)
        self.objective, self._ratio, self._next_ratio = objective, self._next_ratio, self._ratio

    def _assess(self, ratio: np.ndarray) -> float:
        """J at the present H, up to a constant. Leaves the next update's ratio in `ratio`."""
        h, known = self.h, self.known
        gram = h.T @ h
        np.matmul(h, gram, out=self._hhh)
        np.matmul(self.p, self.q.T @ h, out=self._fh)
        known.times(self.c, h, self._fh, plus=self._fh)
        if self.lam:
            known.times(known.y, h, self._yh)
        return _ratios(h, self._fh, self._hhh, self._yh, self.strength, self.lam, ratio)

    def factors(self) -> Factors:
        return Factors(self.h)


@cached(fastmath={"reassoc", "contract"}, error_model="numpy")
def _ratios(
    h: np.ndarray,
    fh: np.ndarray,
    hhh: np.ndarray,
    yh: np.ndarray,
    strength: np.ndarray,
    lam: float,
    ratio: np.ndarray,
) -> float:
    objective, weight = 0.0, np.float32(lam)
    for i in range(len(h)):
        row, own = np.float32(0), weight * strength[i]
        for d in range(h.shape[1]):
            near, far = weight * yh[i, d], own * h[i, d]
            above = max(fh[i, d], np.float32(0)) + near
            ratio[i, d] = above / (hhh[i, d] + far + np.float32(1e-12))
            row += h[i, d] * (np.float32(0.5) * hhh[i, d] - fh[i, d] + far - near)
        objective += float(row) / 2
    return objective


@cached(fastmath={"reassoc", "contract"})
def _damp(old: np.ndarray, ratio: np.ndarray, beta: float, out: np.ndarray) -> None:
    for k in range(len(old)):
        new = old[k] * (np.float32(1 - beta) + np.float32(beta) * ratio[k])
        out[k] = max(new, min(old[k], np.float32(1e-12)))  # never subnormal; padding stays zero


@dataclass(kw_only=True, eq=False)
class BetaSNMF(Model):
    """Symmetric NMF of the matrix, with its unknown entries filled by node biases or the mean."""

    key: ClassVar[str] = "beta-snmf"
    title: ClassVar[str] = "β-SNMF"
    space: ClassVar[tuple[Parameter, ...]] = (
        Parameter("beta", "Step", "β", 0.3, 0.99, "uniform"),
        Parameter("spread", "Spread of the start", "s", 0.01, 1.0),
        Parameter("fill", "Fill", kind="choice", choices=("biases", "mean")),
    )

    beta: float = 0.9
    spread: float = 1.0
    fill: Literal["biases", "mean"] = "biases"

    def solver(self, train: Network, rng: np.random.Generator) -> SnmfSolver:
        return SnmfSolver(self, 0.0, train, rng)


@dataclass(kw_only=True, eq=False)
class GSNMF(BetaSNMF):
    """β-SNMF that also draws the factors of neighbours in the training graph together."""

    key: ClassVar[str] = "gsnmf"
    title: ClassVar[str] = "GSNMF"
    space: ClassVar[tuple[Parameter, ...]] = (
        *BetaSNMF.space,
        Parameter("lam", "Graph regularisation", "λ", 1e-4, 1e2),
    )

    lam: float = 0.01

    def solver(self, train: Network, rng: np.random.Generator) -> SnmfSolver:
        return SnmfSolver(self, self.lam, train, rng)
