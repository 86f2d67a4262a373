"""The reading options, and the refusal that asks the user to set one."""

from __future__ import annotations

import codecs
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError

CHOICES = {
    "duplicates": ("max", "mean", "sum"),
    "negative": ("refuse", "drop", "abs"),
    "decimal": ("point", "comma"),
    "layout": ("edges", "matrix", "sif", "neighbours"),
}
NO_WEIGHT = "none"


class ChoiceNeeded(PsnlError):
    """The file can be read in several ways. A page offers `choices` for the `option` named."""

    def __init__(self, message: str, option: str = "", choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, tuple(choices)


@dataclass(frozen=True)
class Options:
    """How to read a network. `psnl.read` describes each field."""

    source: str | None = None
    target: str | None = None
    weight: str | None = None
    min_weight: float | None = None
    duplicates: str = "max"
    negative: str = "refuse"
    names: tuple[Path, ...] = ()
    channels: tuple[str, ...] = ()
    part: str | None = None
    header: bool | None = None
    layout: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, **given: Any) -> Options:
        """Check options as a caller gave them. None stands for the default."""
        known = [field.name for field in fields(cls)]
        if unknown := [key for key in given if key not in known]:
            raise TypeError(f"{unknown[0]!r} is no reading option; they are {', '.join(known)}")
        given = {key: value for key, value in given.items() if value is not None}
        for key in given.keys() & {"source", "target", "weight", "part"}:
            given[key] = str(given[key])
        for key in given.keys() & CHOICES.keys():
            if given[key] not in CHOICES[key]:
                allowed = ", ".join(CHOICES[key])
                raise PsnlError(f"--{key} cannot be {given[key]!r}. Use one of: {allowed}.")
        if "min_weight" in given:
            given["min_weight"] = float(given["min_weight"])
            if not math.isfinite(given["min_weight"]):
                raise PsnlError("--min-weight must be a finite number, in the file's own units.")
        if "encoding" in given:
            try:
                "".encode(codecs.lookup(given["encoding"]).name)
            except (LookupError, ValueError):
                raise PsnlError(
                    f"--encoding {given['encoding']!r} is unknown. Try utf-8, cp1251 or shift-jis."
                ) from None
        given["names"] = tuple(Path(path) for path in _several(given.get("names", ())))
        words = ",".join(_several(given.get("channels", ()))).replace(",", " ").split()
        given["channels"] = tuple(words)
        return cls(**given)

    @property
    def unweighted(self) -> bool:
        return self.weight is not None and self.weight.lower() == NO_WEIGHT

    def to_json(self) -> dict[str, Any]:
        """The options that differ from the defaults, with files by their names alone."""
        plain = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        lists = {"names": [path.name for path in self.names], "channels": list(self.channels)}
        return {key: lists.get(key, value) for key, value in plain.items()}


def _several(value: Any) -> Sequence[Any]:
    return [value] if isinstance(value, str | os.PathLike) else value
