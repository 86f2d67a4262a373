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

# Settings that reach the error of the defaults several times sooner, and from how many edges. Nodes
# with few edges bear less momentum, and a tiny network gains nothing that anyone would notice.
DENSE_DEGREE = 20
DENSE = 2_000, {"sweeps": 4, "momentum": 0.7, "gamma": 0.006, "mu": 0.6, "eta": 0.8, "start": 0.03}
SPARSE = 10_000, {"sweeps": 2, "momentum": 0.3}
# The most iterations and the patience, from so many edges up: the last ones gain next to nothing.
STOPPING = ((100_000, {"iterations": 100}), (1_000_000, {"patience": 4}))


@dataclass(kw_only=True, eq=False)
class PSNL(Model):
    """One nonnegative vector for each node, whose products fit the known weights.

    From Zhong, Xie, Li and Luo, "Proximal Symmetric Non-negative Latent Factor Analysis". An
    absent edge is unknown, not zero, so the model says how strong an edge would be, not whether
    it exists. docs/method.md has the equations. `PSNL.suited_to` has quicker settings.

    >>> import psnl
    >>> model = psnl.PSNL(rank=4).fit(psnl.read("lesmis"))
    >>> model.embedding_.shape
    (77, 4)

    Args:
        rank: How many factors describe each node.
        seed: Decides the random start.
        lam: λ, which pulls the factors towards zero. More guards against overfitting.
        gamma: γ, how hard the free factors X are pulled towards their nonnegative copy A.
        mu: μ, which holds each step close to the last.
        eta: η, how fast the multipliers answer the gap between X and A.
        start: The largest of the random numbers that the factors start from.
        order: "node" updates node by node, and "paper" column by column.
        sweeps: In node order, how often a visit goes over the node's factors.
        momentum: In node order, the share of its last step that a node goes on by.
        run_up: Over how many first iterations the momentum builds up from nothing.
        background: A constant under all estimates, as a share of the mean weight.
        iterations: The most in a fit. By default 1,000, or 100 without validation edges.
        patience: How many iterations without progress on the validation edges end a fit.
        stop_rule: "patience", or "paper" to end when one iteration hardly changes the error.
        clip: Whether estimates are kept within the range of the training weights.
        threads: By default, all cores. The result does not depend on it.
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
    # A fit's first steps overshoot by themselves. Where most weights are near the largest, carrying
    # them further makes it diverge.
    run_up: int = 0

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
        whole_number("run_up", self.run_up, 0, 100)
        if self.order not in ("node", "paper"):
            raise PsnlError(f'order is {self.order!r}. Choose "node" or "paper".')
        if self.order == "paper" and (self.sweeps, self.momentum) != (1, 0):
            raise PsnlError('sweeps and momentum need order="node". Leave them out, or choose it.')

    @classmethod
    def suited_to(cls, network: Network, **settings: Any) -> PSNL:
        """Choose the settings that `psnl train` starts from on a network of this size and density.

        On all but tiny networks they reach the error of `PSNL()` several times sooner.

        >>> import psnl
        >>> network = psnl.read("human")
        >>> model = psnl.PSNL.suited_to(network, rank=8, iterations=20).fit(network)
        >>> model.sweeps, model.momentum, model.embedding_.shape[1]
        (4, 0.7, 8)

        Args:
            network: The network that will be fitted. Only its numbers of nodes and edges are read.
            **settings: Arguments of `PSNL`, which overrule the chosen ones.

        Returns:
            A model that is not fitted.
        """
        return cls(**suited_to(network.n_nodes, network.n_edges, **settings).settings)

    @property
    def settles_early(self) -> bool:
        return self.momentum > 0

    def continued(self, iterations: int) -> PSNL:
        """A twin whose fit goes on from these factors, on other edges between the same nodes."""
        twin = self.with_settings(iterations=iterations)
        twin.inherited = self.embedding_
        return twin

    def solver(self, train: Network, rng: np.random.Generator) -> PsnlSolver:
        return (NodeOrder if self.order == "node" else PaperOrder)(self, train, rng)

    @property
    def embedding_(self) -> np.ndarray:
        """The fitted factors: nodes × rank, nonnegative. Row i is that of `network.nodes.ids[i]`.

        >>> import psnl
        >>> factors = psnl.PSNL(rank=4).fit(psnl.read("lesmis")).embedding_
        >>> factors.shape, bool(factors.min() >= 0)
        ((77, 4), True)
        """
        self._check_fitted()
        return self.factors_.left[:, : self.rank]


def suited_to(nodes: int, edges: int, **settings: Any) -> PSNL:
    """The model that a training run starts from: accelerated where that pays, unless told not."""
    degree = 2 * edges / max(nodes, 1)
    least, quicker = DENSE if degree >= DENSE_DEGREE else SPARSE
    if edges < least or settings.get("order") == "paper":
        return PSNL(**settings)
    chosen: dict[str, Any] = {**quicker, "run_up": 3}
    if degree >= DENSE_DEGREE:  # the more edges a node has, the less its factors can overfit them
        chosen["lam"] = round(0.011 * min(1, 60 / degree) ** 0.15, 4)
    for size, limit in STOPPING:
        chosen |= limit if edges >= size else {}
    return PSNL(**chosen | settings)
