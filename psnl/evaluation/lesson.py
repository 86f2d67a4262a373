"""The Learn page's experiments: the product's own PSNL and TPE, on networks small enough to see."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from psnl.evaluation.metrics import rmse
from psnl.evaluation.tuning.search import run_trial
from psnl.evaluation.tuning.trial import Trial
from psnl.models.psnl.model import PSNL
from psnl.models.space import Parameter
from psnl.network import Network
from psnl.nodes import Nodes

ITERATIONS = 80
BLOWN_UP = 1e3  # a factor beyond this ends a recording: weights are at most 1

PRESETS: dict[str, dict[str, Any]] = {
    "Converge": {"rank": 2, "lam": 0.01, "gamma": 0.1, "mu": 1.0, "eta": 1.0},
    "Overfit": {"rank": 6, "lam": 0.0, "gamma": 0.1, "mu": 1.0, "eta": 1.0},
    "Diverge": {"rank": 2, "lam": 0.003, "gamma": 0.003, "mu": 0.0, "eta": 1.0},
}
SEARCHED = Parameter("lam", "Regularisation", "λ", 1e-4, 1.0)
FIRST_GUESS = 0.1

# How much each node takes part in each of two groups. Nodes 6 and 7 belong to both.
_MEMBERSHIP = np.array(
    [
        [1.0, 0.95, 0.8, 0.9, 0.7, 0.65, 0.4, 0.2, 0.0, 0.1, 0.0, 0.1],
        [0.0, 0.1, 0.0, 0.15, 0.1, 0.45, 0.65, 0.8, 0.9, 0.7, 0.95, 0.85],
    ]
).T
_KNOWN = (
    "1-2 1-3 1-5 1-6 2-3 2-4 2-6 3-4 3-5 4-5 4-6 5-6 4-7 5-7 6-7 6-8 6-10 7-8 7-9 7-11 8-9 8-10 "
    "8-12 9-11 9-12 10-11 10-12 11-12 2-9 5-10 3-8 1-11"
)
_HELD_OUT = "1-4 2-5 3-6 2-7 6-9 7-12 8-11 9-10 4-11 3-12"


@dataclass(frozen=True)
class Recording:
    """ADMM's state at the start and after each iteration: iterations × nodes × rank."""

    x: np.ndarray
    a: np.ndarray
    w: np.ndarray
    training: list[float]  # RMSE of A A', unclipped
    held_out: list[float]
    diverged: bool


@dataclass(frozen=True)
class Screening:
    """Every pair without a training edge, as PSNL and a count of shared partners see it."""

    weight: np.ndarray
    shared: np.ndarray
    hidden: np.ndarray  # whether the pair is an edge that was held out
    psnl_rmse: float  # on the hidden edges
    mean_rmse: float

    def top(self, score: np.ndarray, count: int) -> np.ndarray:
        """The best pairs. They are stored in random order, so a tie favours none."""
        return np.argsort(-score, kind="stable")[:count]


def _network(count: int, source: np.ndarray, target: np.ndarray, weight: np.ndarray) -> Network:
    ids = np.array([str(node + 1) for node in range(count)], dtype=object)
    return Network(Nodes(ids), source.astype(np.int32), target.astype(np.int32), weight, "lesson")


@cache
def toy() -> tuple[Network, Network]:
    """Twelve nodes: the known edges, whose largest weight is 1, and the held-out ones."""
    rng, parts = np.random.default_rng(0), []
    for pairs in (_KNOWN, _HELD_OUT):
        source, target = np.array([pair.split("-") for pair in pairs.split()], int).T - 1
        weight = np.sum(_MEMBERSHIP[source] * _MEMBERSHIP[target], axis=1)
        parts.append((source, target, np.abs(weight + rng.normal(0, 0.05, len(weight)))))
    top = parts[0][2].max()
    known, held = (_network(len(_MEMBERSHIP), s, t, (w / top).round(2)) for s, t, w in parts)
    return known, held


def model(**settings: Any) -> PSNL:
    """PSNL as the paper has it, without clipping, so that every error shows."""
    fixed = {"order": "paper", "background": 0.0, "start": 0.6, "clip": False, "threads": 1}
    every: dict[str, Any] = {"iterations": ITERATIONS, "patience": ITERATIONS} | fixed
    return PSNL(**every | PRESETS["Converge"] | settings)


def record(**settings: Any) -> Recording:
    """Run the solver on the toy network, and keep every state."""
    (known, held), psnl = toy(), model(**settings)
    solver, states = psnl.solver(known, np.random.default_rng(psnl.seed)), []
    for _ in range(ITERATIONS + 1):
        state = np.array([table[:, : psnl.rank] for table in (solver.x, solver.a, solver.w)], float)
        if not np.abs(state).max() < BLOWN_UP:
            break
        states.append(state)
        solver.step()
    x, a, w = np.array(states).swapaxes(0, 1)

    def curve(edges: Network) -> list[float]:
        return [rmse(edges.weight, (f @ f.T)[edges.source, edges.target]) for f in a]

    return Recording(x, a, w, curve(known), curve(held), len(states) <= ITERATIONS)


@cache
def zero_filling() -> list[tuple[Network, np.ndarray, float]]:
    """With ever more blanks taken for zeros: what is fitted, A A', and the held-out RMSE."""
    known, held = toy()
    source, target = np.triu_indices(known.n_nodes, 1)
    rows = known.rows_of(source, target)
    weight = np.where(rows >= 0, known.weight[rows], 0.0)
    blanks = np.random.default_rng(0).permutation(np.flatnonzero(rows < 0))
    stages = []
    for count in range(0, len(blanks) + 1, 2):
        kept = np.sort([*np.flatnonzero(rows >= 0), *blanks[:count]])
        fitted = _network(known.n_nodes, source[kept], target[kept], weight[kept])
        factors = model().fit(fitted).embedding_.astype(float)
        filled = factors @ factors.T
        stages.append((fitted, filled, rmse(held.weight, filled[held.source, held.target])))
    return stages


@cache
def search(count: int = 16) -> list[Trial]:
    """TPE over λ alone, for a model with too many factors. Each trial learns from all before it."""
    from psnl.evaluation.tuning.tpe import suggest

    psnl, first = model(**PRESETS["Overfit"]), {"lam": FIRST_GUESS}
    trials: list[Trial] = []
    for number in range(count):
        settings = suggest([SEARCHED], first, trials, seed=number) if number else first
        trial = run_trial(toy(), psnl, number, settings)
        assert trial is not None
        trials.append(trial)
    return trials


@cache
def screening(count: int = 60, groups: int = 4) -> Screening:
    """A network in which groups decide whether an edge exists, and sizes how strong it is."""
    rng = np.random.default_rng(0)
    source, target = rng.permutation(np.column_stack(np.triu_indices(count, 1))).T
    exists = rng.random(len(source)) < np.where(source % groups == target % groups, 0.95, 0.02)
    size = rng.uniform(0.4, 1, count)
    weight = np.abs(size[source] * size[target] + rng.normal(0, 0.03, len(source)))
    seen = exists & (rng.random(len(source)) < 0.8)
    train = _network(count, source[seen], target[seen], weight[seen])
    source, target, weight, hidden = (each[~seen] for each in (source, target, weight, exists))
    guess = model(rank=1, lam=0.002).fit(train).predict_indices(source, target)
    linked = (train.adjacency.toarray() > 0).astype(int)
    errors = (rmse(weight[hidden], each) for each in (guess[hidden], train.weight.mean()))
    return Screening(guess, (linked @ linked)[source, target], hidden, *errors)
