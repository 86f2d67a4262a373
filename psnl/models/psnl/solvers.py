"""ADMM's state, and the two orders in which an iteration may visit it."""

from __future__ import annotations

import time
from typing import Protocol

import numpy as np

from psnl.models.base import Solver
from psnl.models.fallback import scaled_mean
from psnl.models.numerics.factors import Factors, pair_products
from psnl.models.numerics.simd import aligned_zeros
from psnl.models.numerics.team import Team
from psnl.models.psnl import kernels
from psnl.models.psnl.rows import rows_of
from psnl.network import Network


class Settings(Protocol):
    """What a solver reads of its model."""

    rank: int
    threads: int | None
    lam: float
    gamma: float
    mu: float
    eta: float
    start: float
    background: float
    sweeps: int
    momentum: float
    run_up: int
    inherited: np.ndarray | None


class PsnlSolver(Solver):
    """Free factors `x`, their nonnegative copy `a` and the multipliers `w`, each nodes × rank."""

    def __init__(self, model: Settings, train: Network, rng: np.random.Generator) -> None:
        count, self.rank = train.n_nodes, model.rank
        self.width = -(-model.rank // 4) * 4
        self.offset = model.background and model.background * scaled_mean(train)
        self.rates = np.array(
            [model.lam, model.gamma, model.mu, model.eta, self.offset, 0], np.float32
        )
        self.padded = [aligned_zeros(count + 1, self.width) for _ in range(3)]
        self.x, self.a, self.w = (array[:count, : model.rank] for array in self.padded)
        self.x[:] = model.start * rng.random((count, model.rank), np.float32)
        if model.inherited is not None:
            self.x[:] = model.inherited
        self.x[train.degree == 0] = 0  # nothing can be learned about them
        self.a[:] = self.x
        self._factors = Factors(self.padded[1][:count], None, float(self.offset))

    def factors(self) -> Factors:
        return self._factors

    def gap(self) -> float:
        return float(np.sqrt(np.mean(np.square(self.x - self.a), dtype=np.float64)))


class NodeOrder(PsnlSolver):
    """Node by node, in phases that threads share."""

    def __init__(self, model: Settings, train: Network, rng: np.random.Generator) -> None:
        super().__init__(model, train, rng)
        self.team = Team(model.threads, train.n_edges)
        self._momentum, self._run_up, self._done = model.momentum, model.run_up, 0
        self.rows = rows = rows_of(train, self.width)
        fresh = aligned_zeros(len(rows.node) * self.width)
        state = (
            *(array.ravel() for array in self.padded),
            fresh,
            self.width,
            model.sweeps,
            self.rates,
        )
        self._arguments = [
            (
                *(rows.node, rows.degree, rows.start, rows.neighbour, rows.weight, *state),
                *(aligned_zeros(rows.longest * self.width), aligned_zeros(rows.longest)),
                aligned_zeros(4 * self.width),
            )
            for _ in range(self.team.size)
        ]

    def step(self) -> None:
        built_up = self._done / self._run_up if self._done < self._run_up else 1
        self.rates[5] = self._momentum * built_up
        self._done += 1
        # New counters each time: a helper that wakes late finds its own iteration's work all done.
        counters, tasks, arguments = np.zeros(32, np.int64), self.rows.tasks, self._arguments

        def work(member: int) -> bool:
            began, waited = time.perf_counter(), 0.0
            task = kernels.node_order(tasks, counters, kernels.FINISHED, *arguments[member])
            while task != kernels.FINISHED:
                paused = time.perf_counter()
                time.sleep(1e-4)
                waited += time.perf_counter() - paused
                task = kernels.node_order(tasks, counters, task, *arguments[member])
            return waited > (time.perf_counter() - began) / 5

        self.team.together(work)


class PaperOrder(PsnlSolver):
    """Column by column, on one thread."""

    def __init__(self, model: Settings, train: Network, rng: np.random.Generator) -> None:
        super().__init__(model, train, rng)
        self.rows = rows = rows_of(train, 4)
        x = self.padded[0]
        owner, other = (
            np.repeat(rows.node, np.diff(rows.start)),
            (rows.neighbour // 4).astype(np.int32),
        )
        self._residual = aligned_zeros(len(owner))
        self._residual[:] = rows.weight - self.offset - pair_products(x, x, owner, other)
        self._table = aligned_zeros(4 * len(x))

    def step(self) -> None:
        rows, (x, a, w) = self.rows, (array.ravel() for array in self.padded)
        kernels.paper_order(
            rows.node, rows.degree, rows.start, rows.neighbour, x, a, w,
            self.width, self.rank, self.rates, self._residual, self._table,
        )  # fmt: skip
