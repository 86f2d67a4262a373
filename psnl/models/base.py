"""What all models share: scaling, the training loop, the best iteration, clipping, the fallback."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np

from psnl import limits
from psnl.errors import PsnlError, warn
from psnl.graph.matching import onto_nodes
from psnl.models.checks import plain, whole_number
from psnl.models.fallback import Fallback, fallback_for
from psnl.models.gauge import Gauge
from psnl.models.iteration import Iteration
from psnl.models.numerics.factors import Factors
from psnl.models.numerics.team import Team
from psnl.models.pairs import resolve_pairs
from psnl.models.space import Parameter
from psnl.models.stopping import PaperRule, Patience
from psnl.network import Network

MOST_ITERATIONS, BLIND_ITERATIONS = 1000, 100
TRACKED_EDGES = 200_000  # the training RMSE is of at most so many
RUNAWAY = 1e4  # no factor of weights in 0–1 has a reason to be larger


class Diverged(PsnlError):
    """The factors ran away before any iteration was worth keeping."""


class Solver:
    """One fit in progress, on weights scaled into 0–1."""

    team = Team(threads=1, edges=0)  # a solver that uses more threads lends them to the scoring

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
    falls_back: ClassVar[bool] = True  # to node biases, for a node with no training edge

    rank: int = 20
    seed: int = 0
    iterations: int | None = None  # the most; by default 1,000, or 100 with no validation edges
    patience: int = 100
    stop_rule: Literal["patience", "paper"] = "patience"
    clip: bool = True
    threads: int | None = None

    def __post_init__(self) -> None:
        for name, value in self.settings.items():
            setattr(self, name, plain(value))
        whole_number("rank", self.rank, 1, limits.MAX_RANK)
        whole_number("seed", self.seed, 0, 2**63 - 1)
        whole_number("patience", self.patience, 1, limits.MAX_ITERATIONS)
        if self.iterations is not None:
            whole_number("iterations", self.iterations, 1, limits.MAX_ITERATIONS)
        if self.stop_rule not in ("patience", "paper"):
            raise PsnlError(f'stop_rule is {self.stop_rule!r}. Choose "patience" or "paper".')

    def solver(self, train: Network, rng: np.random.Generator) -> Solver:
        """Start a fit on the training weights over `train.scale`."""
        raise NotImplementedError

    @property
    def settles_early(self) -> bool:
        """Whether a fit's first iterations are enough to tell good settings from bad."""
        return False

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments that make an unfitted twin of this model.

        >>> import psnl
        >>> psnl.PSNL(rank=4).settings["rank"]
        4
        """
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_settings(self, **changes: Any) -> Self:
        """Copy the model's settings, with some changed.

        >>> import psnl
        >>> twin = psnl.PSNL(rank=4).with_settings(seed=7)
        >>> twin.rank, twin.seed
        (4, 7)

        Args:
            **changes: Arguments of the model.

        Returns:
            A model that is not fitted.
        """
        return replace(self, **changes)

    def fit(
        self,
        network: Network,
        validation: Network | None = None,
        *,
        callback: Callable[[Iteration], bool | None] | None = None,
        track_training: bool = False,
    ) -> Self:
        """Train on the network's edges.

        >>> import psnl
        >>> network = psnl.read("lesmis")
        >>> model = psnl.PSNL(rank=4).fit(network, callback=lambda point: point.number == 5)
        >>> model.best_iteration_, len(model.history_)
        (5, 5)

        Args:
            network: The edges to learn from.
            validation: Other edges between the same nodes. The iteration that does best on them is
                kept. Without them, the fit runs `iterations` and keeps the last.
            callback: Gets each iteration's `number`, `seconds` and `validation_rmse`, and stops
                the fit by returning True.
            track_training: Whether the callback also gets `train_rmse`, and the `gap` between X
                and A.

        Returns:
            This model, with `history_`, `best_iteration_` and `validation_rmse_`.

        Raises:
            PsnlError: If the factors ran away before any iteration was worth keeping.
        """
        validation = _checked(network, validation)
        began = time.perf_counter()
        self.nodes_, self.scale_, self.range_ = network.nodes, network.scale, network.weight_range
        self._trained_on: Network | None = network
        self.history_: list[Iteration] = []
        self.best_iteration_, self.diverged_ = 0, False
        self.validation_rmse_: float | None = None
        solver = self.solver(network, np.random.default_rng(self.seed))
        team = solver.team
        every = -(-network.n_edges // TRACKED_EDGES)
        followed = network.subset(np.arange(0, network.n_edges, every)) if track_training else None
        held, fitted = (
            None if edges is None else Gauge(network, edges, self.clip, self.falls_back, team)
            for edges in (validation, followed)
        )
        rule = Patience(self.patience) if self.stop_rule == "patience" else PaperRule(self.scale_)
        most = self.iterations or (MOST_ITERATIONS if held else BLIND_ITERATIONS)
        for number in range(1, most + 1):
            solver.step()
            now = solver.factors()
            if not now.within(RUNAWAY):
                self.diverged_ = True
                break
            error = held(now) if held else None
            tracked = (fitted(now), solver.gap()) if fitted else (None, None)
            point = Iteration(number, time.perf_counter() - began, tracked[0], error, tracked[1])
            self.history_.append(point)
            if error is None:
                self.best_iteration_, self.factors_ = number, now
            elif self.validation_rmse_ is None or error < self.validation_rmse_:
                self.best_iteration_, self.factors_ = number, now.copy()
                self.validation_rmse_ = error
            if callback is not None:
                paused = time.perf_counter()
                if callback(point):
                    break
                began += time.perf_counter() - paused
            if error is not None and rule.ends(error):
                break
        if self.diverged_ and self.validation_rmse_ is None:
            self.__dict__.pop("factors_", None)
            raise Diverged(
                f"{self.title} diverged with these settings. Move them towards the defaults."
            )
        return self

    @property
    def fallback_(self) -> Fallback:
        """Made when first needed: most fits, such as a search's, never need it."""
        if self._trained_on is not None:
            self.fallback_ = fallback_for(self._trained_on)
        return self._fallback

    @fallback_.setter
    def fallback_(self, fallback: Fallback) -> None:
        self._fallback, self._trained_on = fallback, None

    def predict_indices(
        self, source: np.ndarray, target: np.ndarray, clip: bool | None = None, kernel: bool = True
    ) -> np.ndarray:
        """Weights in the file's units, for pairs of node indices."""
        self._check_fitted()
        source, target = (np.ascontiguousarray(ends, np.int32) for ends in (source, target))
        guess = self.factors_.predict(source, target, kernel).astype(np.float64)
        if self.falls_back and (cold := self.fallback_.cold(source, target)).any():
            guess[cold] = self.fallback_.predict(source[cold], target[cold])
        with np.errstate(over="ignore"):  # beyond the largest float, which clipping mends
            guess *= self.scale_
        return np.clip(guess, *self.range_) if (self.clip if clip is None else clip) else guess

    def predict(self, pairs: Iterable[Any]) -> np.ndarray:
        """Estimate the weight that each pair would have if it were an edge. It is no probability.

        >>> import psnl
        >>> model = psnl.PSNL(rank=4).fit(psnl.read("lesmis"))
        >>> strong, weak = model.predict([("Valjean", "Cosette"), ("Myriel", "Napoleon")])
        >>> bool(strong > 10 > weak)
        True

        Args:
            pairs: Ids or names, two for each pair: a list of pairs, an array with two columns, or
                a data frame, of which `source` and `target` or else the first two columns count.

        Returns:
            A weight for each pair, in the file's units. A pair with a node that is not found gets
            NaN, and a PsnlWarning names the node.
        """
        self._check_fitted()
        found = resolve_pairs(self.nodes_, pairs)
        for message in found.problems:
            warn(message)
        weights = np.full(len(found.known), np.nan)
        weights[found.known] = self.predict_indices(found.source, found.target)
        return weights

    def _check_fitted(self) -> None:
        if not hasattr(self, "factors_"):
            raise PsnlError(f"This {self.title} model is not trained yet. Call fit(network) first.")


def _checked(network: Network, validation: Network | None) -> Network | None:
    """The validation edges over the training nodes, once both are known to be usable."""
    for each in [network] if validation is None else [network, validation]:
        if not isinstance(each, Network):
            raise PsnlError(
                f"fit needs a Network, not a {type(each).__name__}. Make one with psnl.read or "
                "with Network.from_networkx, from_pandas or from_scipy."
            )
        if not each.n_edges:
            raise PsnlError("There are no edges to fit or to validate on. Give a larger network.")
    if validation is None:
        return None
    if not (found := onto_nodes(validation, network.nodes)).n_edges:
        raise PsnlError("No validation edge joins two training nodes. Use the same ids in both.")
    return found
