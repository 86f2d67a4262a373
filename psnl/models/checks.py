"""Numbers as users give them. NumPy's scalars count, and leave as Python's, which JSON can hold."""

from __future__ import annotations

from numbers import Integral
from typing import Any

from psnl.errors import PsnlError


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python value that it holds; anything else as it is."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    value = plain(value)
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise PsnlError(f"{name} is {value!r}. Choose a whole number from {low} to {high:,}.")
    return int(value)
