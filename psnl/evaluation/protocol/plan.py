"""What a comparison runs: its rows, and the budget that they all get."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from psnl import limits
from psnl.errors import PsnlError
from psnl.models.catalog import MODELS
from psnl.models.space import Parameter

Group = Literal["psnl", "rival", "floor", "ours", "ablation", "rank"]

# Neighbouring turns of the ten folds share a test fold. In this order the first five share none.
TURNS = (0, 2, 4, 6, 8, 1, 3, 5, 7, 9)
MAX_STARTS = 100


@dataclass(frozen=True)
class Entry:
    """One row of the table: a model, and what is held fixed while the rest is tuned."""

    key: str
    title: str
    group: Group
    model: str
    fixed: Mapping[str, Any] = field(default_factory=dict)
    initial: Mapping[str, Any] = field(default_factory=dict)  # trial 0, where not the defaults
    sampler: Literal["tpe", "random"] = "tpe"
    also_tuned: tuple[Parameter, ...] = ()

    @property
    def space(self) -> tuple[Parameter, ...]:
        every = {each.name: each for each in (*MODELS[self.model].space, *self.also_tuned)}
        return tuple(each for name, each in every.items() if name not in self.fixed)


# In the paper's order all nodes move at once, which needs more damping than PSNL's defaults give.
_PSNL = Entry(
    "psnl",
    "PSNL",
    "psnl",
    "psnl",
    fixed={"order": "paper", "background": 0.0},
    initial={"lam": 0.006, "gamma": 0.08, "mu": 0.8, "eta": 0.7, "start": 0.1},
)


def _variant(key: str, title: str, group: Group = "ablation", **changes: Any) -> Entry:
    return replace(_PSNL, key=f"psnl-{key}", title=f"PSNL, {title}", group=group, **changes)


_ENTRIES = (
    _PSNL,
    *(
        Entry(key, model.title, "floor" if key in ("mean", "bias") else "rival", key)
        for key, model in MODELS.items()
        if key != "psnl"
    ),
    Entry("refined", "Refined estimate (ours)", "ours", "psnl"),
    _variant(
        "no-proximal",
        "no proximal term",
        fixed={**_PSNL.fixed, "mu": 0.0},
        initial={**_PSNL.initial, "gamma": 0.3},
    ),
    _variant(
        "background",
        "background level",
        fixed={"order": "paper"},
        initial={**_PSNL.initial, "background": 0.5},
        also_tuned=(Parameter("background", "Background level", "", 0.0, 1.0, "uniform"),),
    ),
    _variant("random-search", "random search", sampler="random"),
    _variant("node-order", "node by node", fixed={**_PSNL.fixed, "order": "node"}),
    Entry("lightgcn-no-offset", "LightGCN, no offset", "ablation", "lightgcn", {"offset": 0.0}),
)
ENTRIES = {each.key: each for each in _ENTRIES}
STANDARD = tuple(each.key for each in _ENTRIES if each.group != "ablation")
ABLATIONS = tuple(each.key for each in _ENTRIES if each.group == "ablation")
SWEEP = (5, 10, 40)


def entry(key: str) -> Entry:
    """The row that a key names. `psnl-rank-40` is PSNL at that rank."""
    if key in ENTRIES:
        return ENTRIES[key]
    found = re.fullmatch(r"psnl-rank-([1-9][0-9]{0,8})", key)
    if found is None:
        raise PsnlError(
            f"There is no model {key!r}. Choose from {', '.join(ENTRIES)} and psnl-rank-N."
        )
    rank = int(found[1])
    _check("A rank of the sweep", rank, 1, limits.MAX_RANK)
    return _variant(f"rank-{rank}", f"rank {rank}", "rank", fixed={**_PSNL.fixed, "rank": rank})


@dataclass(frozen=True)
class Plan:
    """The options of `psnl compare` and of the Compare page."""

    models: tuple[str, ...] = STANDARD
    folds: int = 10
    starts: int = 3  # fits with the tuned settings, in each fold
    trials: int = 20  # for each model in each fold; 0 keeps the defaults
    rank: int = 20
    iterations: int = 1000
    stop_rule: Literal["patience", "paper"] = "patience"
    seed: int = 0

    def __post_init__(self) -> None:
        keys = (key.strip().lower().replace("_", "-").replace("β", "beta") for key in self.models)
        object.__setattr__(self, "models", tuple(dict.fromkeys(key for key in keys if key)))
        if not self.entries:
            raise PsnlError(f"No model was chosen. Choose some of {', '.join(STANDARD)}.")
        _check("--folds", self.folds, 1, len(TURNS))
        _check("--starts", self.starts, 1, MAX_STARTS)
        _check("--trials", self.trials, 0, limits.MAX_TRIALS)
        _check("--rank", self.rank, 1, limits.MAX_RANK)
        _check("--iterations", self.iterations, 1, limits.MAX_ITERATIONS)
        _check("--seed", self.seed, 0, 2**31 - 1)
        if self.stop_rule not in ("patience", "paper"):
            raise PsnlError(f"--stop-rule is {self.stop_rule!r}. Choose patience or paper.")

    @property
    def entries(self) -> list[Entry]:
        return [entry(key) for key in self.models]

    @property
    def cells(self) -> list[tuple[str, int]]:
        """Each (row, fold) to run, fold by fold, so that every row gets a figure early."""
        return [(key, fold) for fold in range(self.folds) for key in self.models]

    @property
    def patience(self) -> int:
        return max(10, self.iterations // 10)

    @property
    def description(self) -> str:
        """The budget in words, to stand beside any table of results."""
        counts = ((self.folds, "fold"), (self.starts, "start"), (self.trials, "tuning trial"))
        folds, starts, trials = (f"{n} {noun}{'' if n == 1 else 's'}" for n, noun in counts)
        stop = f"after {self.patience} without a better validation RMSE"
        if self.stop_rule == "paper":
            stop = "when one moves the validation RMSE by less than 1e-5"
        return (
            f"{folds} of 10, each with {trials} and {starts} for every model. Rank {self.rank}, "
            f"seed {self.seed}. A fit ends at {self.iterations:,} iterations, or {stop}."
        )

    def with_ablations(self, variants: bool = True, ranks: Iterable[int] = SWEEP) -> Plan:
        """This plan, with the ablations, a sweep over the rank, and the PSNL that they vary."""
        sweep = (f"psnl-rank-{rank}" for rank in ranks if rank != self.rank)
        return replace(self, models=("psnl", *self.models, *(ABLATIONS * variants), *sweep))

    def shares_results_with(self, other: Plan) -> bool:
        """Whether a cell of one plan is also a cell of the other: only rows and folds differ."""
        return replace(other, models=self.models, folds=self.folds) == self


def _check(name: str, value: int, low: int, high: int) -> None:
    if not isinstance(value, int) or not low <= value <= high:
        raise PsnlError(f"{name} is {value}. Choose a whole number from {low} to {high:,}.")


QUICK = Plan(folds=3, starts=1, trials=6, iterations=500)
PAPER = Plan(starts=10, trials=30)
