"""Proximal symmetric nonnegative latent factors."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar, Literal

import numpy as np

from psnl.errors import PsnlError
from psnl.models.base import Model
from psnl.models.checks import whole_number
from psnl.models.psnl.solvers import NodeOrder, PaperOrder, PsnlSolver
from psnl.models.space import Parameter
from psnl.network import Network

# The least edges and mean degree, and settings that then reach the same error much sooner.
# Nodes with few edges bear less momentum.
ACCELERATIONS: tuple[tuple[int, int, dict[str, Any]], ...] = (
    (100_000, 30, {"sweeps": 3, "momentum": 0.6, "patience": 4, "iterations": 100}),
    (1_000_000, 0, {"sweeps": 2, "momentum": 0.3, "patience": 4, "iterations": 100}),
)


@dataclass(kw_only=True, eq=False)
class PSNL(Model):
    """One nonnegative vector for each node, whose products fit the known weights.

    From Zhong, Xie, Li and Luo, "Proximal Symmetric Non-negative Latent Factor Analysis". An
    absent edge is unknown, not zero, so the model says how strong an edge would be, not whether
    it exists. docs/method.md has the equations, and docs/python.md every argument.

    >>> import psnl
    >>> model = psnl.PSNL(rank=4).fit(psnl.read("lesmis"))
    >>> model.embedding_.shape
    (77, 4)
    """

    key: ClassVar[str] = "psnl"
    title: ClassVar[str] = "PSNL"
    space: ClassVar[tuple[Parameter, ...]] = (
        Parameter("lam", "Regularisation", "λ", 3e-4, 0.1),
        Parameter("gamma", "Constraint penalty", "γ", 1e-3, 1.0),
        Parameter("mu", "Proximal damping", "μ", 1e-2, 10.0),
        Parameter("eta", "Multiplier step", "η", 0.05, 1.6),
        Parameter("start", "Scale of the start", "", 0.005, 0.6),
    )

    patience: int = 10
    lam: float = 0.009
    gamma: float = 0.02
    mu: float = 0.6
    eta: float = 1.0
    start: float = 0.1
    background: float = 0.0  # our extension: a constant level, as a share of the mean weight
    order: Literal["node", "paper"] = "node"
    sweeps: int = 1  # in node order, how often a visit runs (6a)–(6c) over the node's columns
    momentum: float = 0.0  # our extension, in node order: x goes on by this share of a visit's step

    def __post_init__(self) -> None:
        super().__post_init__()
        self.inherited: np.ndarray | None = None  # the factors to start from, if not random ones
        for name in ("lam", "gamma", "mu", "eta", "start", "background", "momentum"):
            value, positive = getattr(self, name), name in ("gamma", "start")
            usable = isinstance(value, Real) and math.isfinite(value)
            if not usable or value < 0 or (positive and value == 0):
                bound = "above 0" if positive else "from 0 up"
                raise PsnlError(f"{name} is {value!r}. Choose a finite number {bound}.")
            setattr(self, name, float(value))
        whole_number("sweeps", self.sweeps, 1, 100)
        if self.order not in ("node", "paper"):
            raise PsnlError(f'order is {self.order!r}. Choose "node" or "paper".')
        if self.order == "paper" and (self.sweeps, self.momentum) != (1, 0):
            raise PsnlError('sweeps and momentum need order="node". Leave them out, or choose it.')

    def continued(self, iterations: int) -> PSNL:
        """A twin whose fit goes on from these factors, on other edges between the same nodes."""
        twin = self.with_settings(iterations=iterations)
        twin.inherited = self.embedding_
        return twin

    def solver(self, train: Network, rng: np.random.Generator) -> PsnlSolver:
        return (NodeOrder if self.order == "node" else PaperOrder)(self, train, rng)

    @property
    def embedding_(self) -> np.ndarray:
        """Nodes × rank, nonnegative; row i belongs to `network.nodes.ids[i]`."""
        self._check_fitted()
        return self.factors_.left[:, : self.rank]


def suited_to(nodes: int, edges: int, **settings: Any) -> PSNL:
    """The model that a training run starts from: accelerated where that pays, unless told not."""
    for least, degree, quicker in ACCELERATIONS:
        if edges >= max(least, degree * nodes / 2) and settings.get("order") != "paper":
            return PSNL(**quicker | settings)
    return PSNL(**settings)
