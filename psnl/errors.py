"""The one error type that users see, and the signal that ends a job early."""

import sys
import warnings


class PsnlError(Exception):
    """A fault that the user can mend. Its message is one line: the cause, then the fix."""


class PsnlWarning(UserWarning):
    """Something that the user should know, though the call gave a result."""


class Stopped(Exception):
    """Raised inside a job, at a safe point, after the user has asked it to stop."""


def warn(message: str) -> None:
    """Give a PsnlWarning that points at the user's own call, however deep inside psnl this is."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "psnl":
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, PsnlWarning, stacklevel=depth)


def explain(error: BaseException) -> str:
    """Any error as one line for a user."""
    if isinstance(error, PsnlError):
        text = str(error)
    elif isinstance(error, MemoryError):
        text = "There is not enough memory. Raise the minimum weight, or lower the rank."
    elif isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        text = f"{place}{error.strerror}. Check the path, its permissions and the free disk space."
    else:
        text = (
            f"psnl met a fault of its own ({type(error).__name__}: {error}). "
            "Please report it; PSNL_DEBUG=1 shows the details."
        )
    return " ".join(text.splitlines())
