"""NMFC (Xu, Yin, Wen and Zhang, 2012): nonnegative matrix completion by ADMM.

It minimises ½ |X W' − Z|² subject to X = U ≥ 0, W = V ≥ 0, and Z = Y on the known entries.
Z is dense, so it is held as P Q' + C, with C on the known entries alone.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from psnl.models.base import Model, Solver
from psnl.models.numerics.compiling import cached
from psnl.models.numerics.factors import Factors
from psnl.models.rivals.pattern import Pattern
from psnl.models.space import Parameter
from psnl.network import Network

MULTIPLIER_STEP = 1.618


class NmfcSolver(Solver):
    def __init__(self, model: NMFC, train: Network, rng: np.random.Generator) -> None:
        self.known = known = Pattern(train)
        rank, size = model.rank, float(np.linalg.norm(known.y)) or 1.0
        self.rho = model.penalty * 2e-4 * size * known.nodes / rank
        self.x, self.w, self.u, self.v, self.p, self.q = (known.table(rank) for _ in range(6))
        if model.fill == "zero":
            draw = rng.random((known.nodes, rank))
            self.w[:, :rank] = draw * np.sqrt(size) / np.linalg.norm(draw)
        else:
            self.p[:, 0], self.q[:, 0] = known.mean, 1
            self.u, self.w = (known.start(rank, model.spread, rng) for _ in range(2))
            self.v[:] = self.w
        # For each side, its multipliers L, and the pull ρU − L that they put on the next solve.
        self._multipliers = (known.table(rank), known.table(rank))
        self._pulls = (self.rho * self.u, self.rho * self.v)
        self._sum, self._entries = known.table(rank), np.empty_like(known.y)
        self._ridge = self.rho * np.eye(rank)

    def step(self) -> None:
        self._solve(self.p, self.q, self.w, self._pulls[0], self.x)
        self._solve(self.q, self.p, self.x, self._pulls[1], self.w)
        self.p[:], self.q[:] = self.x, self.w
        for side, (free, copy) in enumerate(((self.x, self.u), (self.w, self.v))):
            multipliers, pull = self._multipliers[side].ravel(), self._pulls[side].ravel()
            _project(free.ravel(), copy.ravel(), multipliers, pull, self.rho)

    def _solve(
        self, p: np.ndarray, q: np.ndarray, other: np.ndarray, pull: np.ndarray, out: np.ndarray
    ) -> None:
        """out ← ((P Q' + C) other + pull) (other' other + ρ I)⁻¹"""
        used = np.s_[:, : len(self._ridge)]  # dense products leave the padding out
        total = np.matmul(p[used], q[used].T @ other, out=self._sum)
        total += pull
        self.known.times(self.known.residuals(p, q, self._entries), other, total, plus=total)
        try:
            inverse = np.linalg.inv(other[used].T @ other[used] + self._ridge)
        except np.linalg.LinAlgError:  # only after overflow, which the training loop then sees
            inverse = np.full_like(self._ridge, np.nan)
        np.matmul(total[used], inverse.astype(np.float32), out=out[used])

    def factors(self) -> Factors:
        return Factors(self.u, self.v)


@cached(fastmath={"reassoc", "contract"}, error_model="numpy")
def _project(
    free: np.ndarray, copy: np.ndarray, multipliers: np.ndarray, pull: np.ndarray, penalty: float
) -> None:
    rho, zero, small = np.float32(penalty), np.float32(0), np.float32(1e-15)
    for k in range(len(free)):
        moved = free[k] + multipliers[k] / rho
        kept = zero if moved < small else moved
        price = multipliers[k] + np.float32(MULTIPLIER_STEP) * rho * (free[k] - kept)
        price = zero if abs(price) < small else price  # subnormal floats are slow
        copy[k], multipliers[k], pull[k] = kept, price, rho * kept - price


@dataclass(kw_only=True, eq=False)
class NMFC(Model):
    """Two nonnegative tables fitted to a matrix whose unknown entries follow the model.

    `fill` is what those entries hold at first: zero, as the authors have it, or the mean.
    """

    key: ClassVar[str] = "nmfc"
    title: ClassVar[str] = "NMFC"
    space: ClassVar[tuple[Parameter, ...]] = (
        Parameter("penalty", "Constraint penalty", "k", 0.01, 10.0),
        Parameter("spread", "Spread of the start", "s", 0.01, 1.0),
        Parameter("fill", "First fill", kind="choice", choices=("zero", "mean")),
    )

    penalty: float = 1.0
    spread: float = 0.1
    fill: Literal["zero", "mean"] = "zero"

    def solver(self, train: Network, rng: np.random.Generator) -> NmfcSolver:
        return NmfcSolver(self, train, rng)
