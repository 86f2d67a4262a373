"""What all models share: scaling, the training loop, the best iteration, clipping, the fallback."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np

from psnl import limits
from psnl.errors import PsnlError
from psnl.models.biases import bias_factors, sweep_biases
from psnl.models.factors import Factors
from psnl.models.iteration import Iteration
from psnl.models.space import Parameter
from psnl.network import Network

PAPER_TOLERANCE = 1e-5


class Diverged(PsnlError):
    """The factors left the finite numbers before any iteration was worth keeping."""


class Solver:
    """One fit in progress, on weights scaled into 0–1."""

    def step(self) -> None:
        """Run one iteration."""
        raise NotImplementedError

    def factors(self) -> Factors:
        """The present predictor. It may share memory with the solver."""
        raise NotImplementedError

    def gap(self) -> float | None:
        """How far the free factors are from their nonnegative copy, if the model has both."""
        return None


@dataclass(kw_only=True, eq=False)
class Model:
    """A weight model. Subclasses add their settings as fields, and supply `solver`."""

    key: ClassVar[str]
    title: ClassVar[str]
    space: ClassVar[tuple[Parameter, ...]] = ()
    falls_back: ClassVar[bool] = True

    rank: int = 20
    seed: int = 0
    iterations: int = 1000
    patience: int = 100
    stop_rule: Literal["patience", "paper"] = "patience"
    clip: bool = True
    threads: int | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.rank <= limits.MAX_RANK:
            raise PsnlError(f"The rank is {self.rank}. Choose one from 1 to {limits.MAX_RANK}.")

    def solver(self, train: Network, rng: np.random.Generator) -> Solver:
        """Start a fit on `train.adjacency`."""
        raise NotImplementedError

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments that make an unfitted twin of this model."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_settings(self, **changes: Any) -> Self:
        """An unfitted copy with some settings changed."""
        return replace(self, **changes)

    def fit(
        self,
        network: Network,
        validation: Network | None = None,
        *,
        callback: Callable[[Iteration], bool | None] | None = None,
        track_training: bool = False,
    ) -> Self:
        """Train, and keep the best iteration. A callback that returns True stops the fit."""
        matrix = network.adjacency
        self.nodes_, self.scale_, self.range_ = network.nodes, network.scale, network.weight_range
        self.warm_ = np.diff(matrix.indptr) > 0
        self.mean_ = float(network.weight.mean()) / network.scale
        self.bias_ = np.zeros(network.n_nodes, np.float32)
        for _ in range(5):
            sweep_biases(matrix.indptr, matrix.indices, matrix.data, self.mean_, 2.0, self.bias_)
        solver = self.solver(network, np.random.default_rng(self.seed))
        self.history_: list[Iteration] = []
        best, previous, began = math.inf, math.inf, time.perf_counter()
        self.best_iteration_ = 0
        self.diverged_ = False
        for number in range(1, self.iterations + 1):
            solver.step()
            now = solver.factors()
            if not np.isfinite(now.left).all():
                raise Diverged(f"{self.title} diverged. Use the default settings.")
            error = None if validation is None else self._rmse(now, validation)
            fitted = self._rmse(now, network) if track_training else None
            point = Iteration(number, time.perf_counter() - began, fitted, error, solver.gap())
            self.history_.append(point)
            if error is None or error < best:
                best, self.best_iteration_, self.factors_ = error or 0.0, number, now.copy()
            if callback is not None and callback(point):
                break
            if error is not None and self.stop_rule == "paper":
                if abs(previous - error) < PAPER_TOLERANCE * self.scale_:
                    break
                previous = error
            elif number - self.best_iteration_ >= self.patience:
                break
        self.validation_rmse_ = None if validation is None else best
        return self

    def _rmse(self, factors: Factors, edges: Network) -> float:
        guess = self._predict(factors, edges.source, edges.target, self.clip)
        return float(np.sqrt(np.mean((guess - edges.weight) ** 2)))

    def _predict(
        self, factors: Factors, source: np.ndarray, target: np.ndarray, clip: bool
    ) -> np.ndarray:
        guess = factors.predict(source, target).astype(np.float64)
        cold = ~(self.warm_[source] & self.warm_[target])
        guess[cold] = bias_factors(self.mean_, self.bias_).predict(source[cold], target[cold])
        guess *= self.scale_
        return np.clip(guess, *self.range_) if clip else guess

    def predict_indices(
        self, source: np.ndarray, target: np.ndarray, clip: bool | None = None
    ) -> np.ndarray:
        """Weights in the file's units, for pairs of node indices."""
        source, target = np.asarray(source, np.int32), np.asarray(target, np.int32)
        return self._predict(self.factors_, source, target, self.clip if clip is None else clip)

    def predict(self, pairs: Iterable[tuple[str, str]]) -> np.ndarray:
        """Weights in the file's units, for pairs of node ids or names."""
        raise NotImplementedError
