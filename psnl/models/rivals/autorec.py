"""AutoRec (Sedhain et al., 2015): an autoencoder of each node's row of known weights.

H = sigmoid(Y V + p) and out_ij = h_i·w_j + q_j. It minimises ½ Σ_known (y_ij − out_ij)² +
λ/2 (|V|² + |W|²). Here q is one more column of W, which meets a column of ones in H.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from psnl import limits
from psnl.errors import PsnlError
from psnl.models.base import Model, Solver
from psnl.models.numerics.compiling import cached
from psnl.models.numerics.factors import Factors
from psnl.models.rivals.adam import Adam
from psnl.models.rivals.pattern import Pattern
from psnl.models.space import Parameter
from psnl.network import Network


class AutoRecSolver(Solver):
    def __init__(self, model: AutoRec, train: Network, rng: np.random.Generator) -> None:
        self.known = known = Pattern(train)
        self.units = units = model.width or model.rank
        tables = [known.table(units + 1) for _ in range(5)]
        self.v, self.w, self.h, self._v_slope, self._w_slope = tables
        for table in (self.v, self.w):
            table[:, :units] = rng.normal(0, 0.03, (known.nodes, units))
        self.w[:, units] = known.mean
        self.p = np.zeros(self.v.shape[1], np.float32)
        self._hidden = (np.arange(len(self.p)) < units).astype(np.float32)
        self._level = self._hidden / 2
        self._level[units] = 1
        penalty = model.lam * self._hidden
        self.adams = [Adam(self.v, model.rate, penalty), Adam(self.w, model.rate, penalty)]
        self.adams.append(Adam(self.p, model.rate, 0.0))
        self._back = known.table(units + 1)
        self._encode()

    def _encode(self) -> None:
        # sigmoid(z) = ½ + ½ tanh(z / 2), which NumPy vectorises and which cannot overflow.
        h = self.known.times(self.known.y, self.v, self.h)
        _affine(h, self._hidden / 2, self.p / 2)
        _affine(np.tanh(h, out=h), self._hidden / 2, self._level)

    def descent(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Minus the gradient of the squared error with respect to V, [W, q] and p."""
        known = self.known
        known.pull(self.w, self.h, self._w_slope)
        known.pull(self.h, self.w, self._back)
        p_slope = _through_sigmoid(self._back, self.h)
        return known.times(known.y, self._back, self._v_slope), self._w_slope, p_slope

    def step(self) -> None:
        for adam, descent in zip(self.adams, self.descent(), strict=True):
            adam.step(descent)
        self._encode()

    def factors(self) -> Factors:
        return Factors(self.h, self.w)


@cached(fastmath={"reassoc", "contract"})
def _affine(table: np.ndarray, scale: np.ndarray, shift: np.ndarray) -> None:
    for i in range(len(table)):
        for d in range(table.shape[1]):
            table[i, d] = table[i, d] * scale[d] + shift[d]


@cached(fastmath={"reassoc", "contract"})
def _through_sigmoid(back: np.ndarray, h: np.ndarray) -> np.ndarray:
    """back ← back × h (1 − h), which is zero for the ones and the padding. Returns column sums."""
    sums = np.zeros(h.shape[1], np.float32)
    for i in range(len(h)):
        for d in range(h.shape[1]):
            back[i, d] *= h[i, d] * (np.float32(1) - h[i, d])
            sums[d] += back[i, d]
    return sums


@dataclass(kw_only=True, eq=False)
class AutoRec(Model):
    """One hidden layer of `width` units, or of `rank` units if no width is given."""

    key: ClassVar[str] = "autorec"
    title: ClassVar[str] = "AutoRec"
    space: ClassVar[tuple[Parameter, ...]] = (
        Parameter("rate", "Learning rate", "", 1e-3, 0.05),
        Parameter("lam", "Regularisation", "λ", 1e-3, 30.0),
    )

    rate: float = 0.01
    lam: float = 0.15
    width: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.width is not None and not 1 <= self.width <= limits.MAX_RANK:
            raise PsnlError(f"The width is {self.width}. Choose one from 1 to {limits.MAX_RANK}.")

    def solver(self, train: Network, rng: np.random.Generator) -> AutoRecSolver:
        return AutoRecSolver(self, train, rng)
