"""When a fit has nothing more to gain on its validation edges."""

from __future__ import annotations

import math

HEADWAY = 2e-4  # the share by which the RMSE must fall to renew the patience
PAPER_TOLERANCE = 1e-5  # of the change in RMSE, in scaled units


class Patience:
    """Stop after so many iterations without headway."""

    def __init__(self, iterations: int) -> None:
        self._allowed, self._waited, self._mark = iterations, 0, math.inf

    def ends(self, error: float) -> bool:
        self._waited += 1
        if error < self._mark * (1 - HEADWAY):
            self._mark, self._waited = error, 0
        return self._waited >= self._allowed


class PaperRule:
    """Stop at the first iteration that hardly changes the RMSE. It fires early on a plateau."""

    def __init__(self, scale: float) -> None:
        self._tolerance, self._previous = PAPER_TOLERANCE * scale, math.inf

    def ends(self, error: float) -> bool:
        change, self._previous = abs(self._previous - error), error
        return change < self._tolerance
