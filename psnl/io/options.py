"""The reading options, and the refusal that asks the user to set one."""

from __future__ import annotations

import codecs
import math
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError

CHOICES = {
    "duplicates": ("max", "mean", "sum"),
    "negative": ("refuse", "drop", "abs"),
    "decimal": ("point", "comma"),
    "layout": ("edges", "matrix", "sif", "neighbours", "columns"),
}
FILTERS = ("organism", "interaction_type", "system")
NO_WEIGHT = "none"


class ChoiceNeeded(PsnlError):
    """The file can be read in several ways. A page offers `choices` for the `option` named."""

    def __init__(self, message: str, option: str = "", choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, tuple(choices)


@dataclass(frozen=True, eq=False)
class NamesFile:
    """A table about nodes, as a path or a data frame, and what the user has said of its layout."""

    file: Any
    header_row: int | None = None
    column: str | None = None  # the one that holds the nodes
    shown: str | None = None  # the one whose names are shown, or "none"
    part: str | None = None

    @property
    def name(self) -> str:
        return name_of(self.file)


@dataclass(frozen=True)
class Options:
    """How to read a network. `psnl.read` describes each field."""

    source: str | None = None
    target: str | None = None
    weight: str | None = None
    min_weight: float | None = None
    duplicates: str = "max"
    negative: str = "refuse"
    names: tuple[NamesFile, ...] = ()
    channels: tuple[str, ...] = ()
    part: str | None = None
    header: bool | None = None
    layout: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    year: str | None = None
    label: str | None = None
    organism: tuple[str, ...] = ()
    interaction_type: tuple[str, ...] = ()
    system: tuple[str, ...] = ()

    @classmethod
    def of(cls, **given: Any) -> Options:
        """Check options as a caller gave them. None stands for the default."""
        given = {key: value for key, value in given.items() if value is not None}
        given["names"] = _names_files(given)
        known = [field.name for field in fields(cls)]
        if unknown := [key for key in given if key not in known]:
            raise TypeError(f"{unknown[0]!r} is no reading option; they are {', '.join(known)}")
        for key in given.keys() & {"source", "target", "weight", "part", "year", "label"}:
            given[key] = str(given[key])
        for key in given.keys() & CHOICES.keys():
            if given[key] not in CHOICES[key]:
                allowed = ", ".join(CHOICES[key])
                raise PsnlError(f"--{key} cannot be {given[key]!r}. Use one of: {allowed}.")
        for key, check in _CHECKS.items():
            if key in given:
                given[key] = check(given[key])
        if given.get("header_row") == 0:
            given["header"], given["header_row"] = False, None
        if given.get("header_row") and given.get("header") is False:
            raise PsnlError("--header-row and --no-header contradict each other. Use one of them.")
        return cls(**given)

    @property
    def unweighted(self) -> bool:
        return is_none(self.weight)

    def to_json(self) -> dict[str, Any]:
        """The options that differ from the defaults, with files by their names alone."""
        plain = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        plain |= {"names": [each.name for each in self.names]} if self.names else {}
        return {key: list(v) if isinstance(v, tuple) else v for key, v in plain.items()}


def is_none(column: str | None) -> bool:
    """Whether the user has said that there is no such column."""
    return column is not None and column.lower() == NO_WEIGHT


def is_path(file: Any) -> bool:
    return isinstance(file, str | os.PathLike)


def name_of(file: Any) -> str:
    return Path(file).name if is_path(file) else "the data frame"


def several(value: Any) -> list[Any]:
    """One thing or a collection of them, as a list."""
    alone = is_path(value) or hasattr(value, "iloc") or not isinstance(value, Iterable)
    return [] if value is None else [value] if alone else list(value)


def _names_files(given: dict[str, Any]) -> tuple[NamesFile, ...]:
    layout = {key: given.pop(f"names_{key}", None) for key in ("header_row", "column", "shown")}
    return tuple(
        file if isinstance(file, NamesFile) else NamesFile(file, **layout)
        for file in several(given.get("names"))
    )


def _cutoff(value: Any) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(str(value))):  # by text, a float32's 0.3 stays 0.3
            return number
    raise PsnlError("--min-weight must be a finite number, in the file's own units.")


def _header_row(value: Any) -> int:
    if not re.fullmatch("[0-9]{1,9}", str(value)):
        raise PsnlError("--header-row must be a row's number from 1, or 0 if there is no header.")
    return int(value)


def _encoding(name: str) -> str:
    try:
        "".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        raise PsnlError(
            f"--encoding {name!r} is unknown. Try utf-8, cp1251 or shift-jis."
        ) from None
    return name


def _phrases(value: Any) -> tuple[str, ...]:
    """Commas separate them within a text; the items of a list stay whole."""
    parts = value.split(",") if isinstance(value, str) else map(str, several(value))
    return tuple(filter(None, map(str.strip, parts)))


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "min_weight": _cutoff,
    "header": lambda value: type(value) is int or bool(value),  # to pandas, 0 is the first row
    "header_row": _header_row,
    "encoding": _encoding,
    "channels": lambda value: tuple(" ".join(_phrases(value)).replace(",", " ").split()),
    **dict.fromkeys(FILTERS, _phrases),
}
