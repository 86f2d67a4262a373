"""What a comparison runs: its rows, and the budget that they all get."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from psnl import limits
from psnl.errors import PsnlError
from psnl.models.catalog import MODELS
from psnl.models.checks import whole_number
from psnl.models.space import Parameter
from psnl.wording import counted

Group = Literal["psnl", "rival", "floor", "ours", "ablation", "rank"]

# Neighbouring turns of the ten folds share a test fold. In this order the first five share none.
TURNS = (0, 2, 4, 6, 8, 1, 3, 5, 7, 9)
MAX_STARTS = 100
_SPANS = {
    "folds": (1, len(TURNS)),
    "starts": (1, MAX_STARTS),
    "trials": (0, limits.MAX_TRIALS),
    "rank": (1, limits.MAX_RANK),
    "iterations": (1, limits.MAX_ITERATIONS),
    "seed": (0, 2**31 - 1),
}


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
    rank = whole_number("The N of psnl-rank-N", int(found[1]), 1, limits.MAX_RANK)
    return _variant(
        f"rank-{rank}", counted(rank, "factor"), "rank", fixed={**_PSNL.fixed, "rank": rank}
    )


@dataclass(frozen=True)
class Plan:
    """What a comparison runs: the options of `psnl compare` and of the Compare page.

    >>> plan = Plan(models=("psnl", "nlf"), folds=2, trials=5)
    >>> plan.cells
    [('psnl', 0), ('nlf', 0), ('psnl', 1), ('nlf', 1)]

    Args:
        models: The rows to run, by the keys of docs/comparison.md. By default, all models.
        folds: How many of the ten folds to run.
        starts: Fits with the tuned settings in each fold, each from another random start.
        trials: Tuning trials for each model in each fold; 0 keeps the defaults.
        rank: How many factors describe each node.
        iterations: The most in one fit.
        stop_rule: "patience" ends a fit after a tenth of `iterations` without progress, and
            "paper" when one iteration hardly changes the error.
        seed: Decides the folds and every random start.
    """

    models: tuple[str, ...] = STANDARD
    folds: int = 10
    starts: int = 3
    trials: int = 20
    rank: int = 20
    iterations: int = 1000
    stop_rule: Literal["patience", "paper"] = "patience"
    seed: int = 0

    def __post_init__(self) -> None:
        given = self.models.split(",") if isinstance(self.models, str) else self.models
        keys = (key.strip().lower().replace("_", "-").replace("β", "beta") for key in given)
        object.__setattr__(self, "models", tuple(dict.fromkeys(key for key in keys if key)))
        if not self.entries:
            raise PsnlError(f"No model was chosen. Choose some of {', '.join(STANDARD)}.")
        for name, (low, high) in _SPANS.items():
            number = whole_number(f"--{name}", getattr(self, name), low, high)
            object.__setattr__(self, name, number)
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
        starts, trials = counted(self.starts, "start"), counted(self.trials, "tuning trial")
        stop = f"after {self.patience} without a better validation RMSE"
        if self.stop_rule == "paper":
            stop = "when one moves the validation RMSE by less than 1e-5"
        return (
            f"{counted(self.folds, 'fold')} of 10, each with {trials} and {starts} for every "
            f"model. {counted(self.rank, 'factor')}, seed {self.seed}. "
            f"A fit ends at {self.iterations:,} iterations, or {stop}."
        )

    def with_ablations(self, variants: bool = True, ranks: Iterable[int] = SWEEP) -> Plan:
        """Add rows that each change one thing about PSNL, and the PSNL that they vary.

        >>> Plan(models=("mean",)).with_ablations(variants=False, ranks=[5]).models
        ('psnl', 'mean', 'psnl-rank-5')

        Args:
            variants: Whether to add the ablations of docs/comparison.md.
            ranks: Other numbers of factors to run PSNL with.

        Returns:
            A new plan.
        """
        sweep = (f"psnl-rank-{rank}" for rank in ranks if rank != self.rank)
        return replace(self, models=("psnl", *self.models, *(ABLATIONS * variants), *sweep))

    def shares_results_with(self, other: Plan) -> bool:
        """Whether a cell of one plan is also a cell of the other: only rows and folds differ."""
        return replace(other, models=self.models, folds=self.folds) == self


QUICK = Plan(folds=3, starts=1, trials=6, iterations=500)
PAPER = Plan(starts=10, trials=30)
