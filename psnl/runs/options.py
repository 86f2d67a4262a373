"""What the user asks of a training run."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from psnl import limits
from psnl.models.checks import plain, whole_number

DEFAULT_TRIALS = 30
# A larger network's errors are less noisy, so fewer trials find as good a setting.
LARGE_NODES, LARGE_TRIALS = 3_000, 20
MOST_TUNED_NODES = 200_000  # past it, a trial takes so long that tuning has to be asked for


def default_trials(nodes: int) -> int:
    if nodes > MOST_TUNED_NODES:
        return 0
    return DEFAULT_TRIALS if nodes <= LARGE_NODES else LARGE_TRIALS


@dataclass(frozen=True)
class TrainOptions:
    """The options of `psnl train` and of the Train page."""

    rank: int = 20
    trials: int = DEFAULT_TRIALS  # 0 skips tuning
    seed: int = 0
    refit: bool = True
    # Further arguments of PSNL, such as lam or order. Tuning starts from those that it searches.
    settings: dict[str, Any] = field(default_factory=dict)
    pace: float = 0.0  # the least seconds that an early iteration takes, so that people can watch
    model_seed: int | None = None  # for PSNL's start and tuning alone; by default `seed`

    def __post_init__(self) -> None:
        checked = {
            "rank": whole_number("--rank", self.rank, 1, limits.MAX_RANK),
            "trials": whole_number("--trials", self.trials, 0, limits.MAX_TRIALS),
            "seed": whole_number("--seed", self.seed, 0, 2**31 - 1),
            "refit": bool(self.refit),
            "settings": {name: plain(value) for name, value in self.settings.items()},
        }
        if self.model_seed is not None:
            checked["model_seed"] = whole_number("--model-seed", self.model_seed, 0, 2**31 - 1)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def psnl_seed(self) -> int:
        return self.seed if self.model_seed is None else self.model_seed

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
