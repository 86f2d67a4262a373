"""Everything that is known of the network being explored."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from psnl.graph.modules import Detail
from psnl.graph.naming import Modules
from psnl.network import Network
from psnl.ui.explore.predictions import Predictions

Result = Literal["positive", "negative", "unclear"]
Tested = Mapping[tuple[int, int], Result]  # by two node indices, in either order


@dataclass(frozen=True, eq=False)
class Subject:
    key: str  # names the network, for caches
    network: Network
    modules: dict[Detail, Modules] | None = None  # None while they are being found
    columns: dict[str, np.ndarray] = field(default_factory=dict)
    predictions: Predictions | None = None
    tested: Tested = field(default_factory=dict)

    def result(self, first: int, second: int) -> Result | None:
        return self.tested.get((first, second)) or self.tested.get((second, first))
