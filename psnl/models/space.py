"""The settings of a model that tuning may choose."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Parameter:
    """One searchable setting. `name` is the model's field, which also holds the default."""

    name: str
    label: str  # the plain name that pages show
    symbol: str = ""  # the paper's symbol, if it has one
    low: float = 0.0
    high: float = 1.0
    kind: Literal["log", "uniform", "choice"] = "log"
    choices: tuple[Any, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.label} ({self.symbol})" if self.symbol else self.label
