"""One point of a training curve."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Iteration:
    """What a fit's callback gets after each iteration. Errors are in the file's units."""

    number: int  # from 1
    seconds: float  # of work since the fit began, less the time spent in the callback
    train_rmse: float | None  # None unless the fit was asked to track it
    validation_rmse: float | None  # None without validation edges
    gap: float | None = None  # root mean square of X − A, where training is tracked
