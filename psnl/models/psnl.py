"""Proximal symmetric nonnegative latent factors (Zhong, Xie, Li and Luo)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from numba import njit

from psnl.models.base import Model, Solver
from psnl.models.factors import Factors
from psnl.models.space import Parameter
from psnl.network import Network


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def _sweep(indptr, indices, data, x, a, w, lam, gamma, mu, eta, offset):  # type: ignore
    f = x.shape[1]
    most = np.diff(indptr).max()
    block = np.empty((f, most), np.float32)
    r = np.empty(most, np.float32)
    for m in range(len(x)):
        s = indptr[m]
        c = indptr[m + 1] - s
        if c == 0:
            continue
        for k in range(c):
            t = np.float32(data[s + k] - offset)
            for d in range(f):
                block[d, k] = x[indices[s + k], d]
                t -= block[d, k] * x[m, d]
            r[k] = t
        alpha = gamma * c
        for d in range(f):
            p = np.float32(0)
            q = np.float32(0)
            for k in range(c):
                p += r[k] * block[d, k]
                q += block[d, k] * block[d, k]
            new = (p + (q + mu) * x[m, d] + alpha * a[m, d] - w[m, d]) / (q + lam * c + alpha + mu)
            step = np.float32(new - x[m, d])
            for k in range(c):
                r[k] -= step * block[d, k]
            x[m, d] = new
            a[m, d] = max(0, new + w[m, d] / alpha)
            w[m, d] += eta * alpha * (new - a[m, d])


class PsnlSolver(Solver):
    """ADMM's state: free factors `x`, their nonnegative copy `a`, and multipliers `w`."""

    def __init__(self, model: PSNL, train: Network, rng: np.random.Generator) -> None:
        self.model, self.matrix = model, train.adjacency
        self.offset = model.background * float(self.matrix.data.mean())
        self.x = rng.uniform(0, model.start, (train.n_nodes, model.rank)).astype(np.float32)
        self.a, self.w = self.x.copy(), np.zeros_like(self.x)

    def step(self) -> None:
        y, m = self.matrix, self.model
        rates = (m.lam, m.gamma, m.mu, m.eta, self.offset)
        _sweep(y.indptr, y.indices, y.data, self.x, self.a, self.w, *map(float, rates))

    def factors(self) -> Factors:
        return Factors(self.a, None, self.offset)

    def gap(self) -> float:
        return float(np.sqrt(np.mean((self.x - self.a) ** 2)))


@dataclass(kw_only=True, eq=False)
class PSNL(Model):
    """One nonnegative factor vector for each node, fitted on the known edges alone."""

    key: ClassVar[str] = "psnl"
    title: ClassVar[str] = "PSNL"
    space: ClassVar[tuple[Parameter, ...]] = (
        Parameter("lam", "Regularisation", "λ", 1e-4, 0.1),
        Parameter("gamma", "Constraint penalty", "γ", 1e-3, 1.0),
        Parameter("mu", "Proximal damping", "μ", 1e-2, 10.0),
        Parameter("eta", "Multiplier step", "η", 0.05, 1.6),
        Parameter("start", "Scale of the start", "", 0.01, 0.5),
    )

    patience: int = 15
    lam: float = 0.009
    gamma: float = 0.01
    mu: float = 0.4
    eta: float = 0.7
    start: float = 0.1
    background: float = 0.0
    order: Literal["node", "paper"] = "node"

    def solver(self, train: Network, rng: np.random.Generator) -> PsnlSolver:
        return PsnlSolver(self, train, rng)

    @property
    def embedding_(self) -> np.ndarray:
        """Nodes × rank, nonnegative."""
        return self.factors_.left[:, : self.rank]
