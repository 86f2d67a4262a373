"""Weights as people write them, with a point or a comma, and the cases where that is unclear."""

from __future__ import annotations

import math
import re
import unicodedata

import numpy as np
import pyarrow as pa

from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import arrow

_NUMBER = re.compile(r"([+-]?)([0-9.,' ]*[0-9][.,]?)(?:[eEdD]([+-]?[0-9]{1,4}))?( ?%)?")
_QUICK = re.compile(r"[+-]?[0-9]+")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ".,' "}
_NUMPY_SCALAR = re.compile(r"np\.(?:float|u?int)\d+\((.*)\)", re.I)  # as NumPy 2 prints one
_ID_LIKE = re.compile(r"[0-9]+[dDeE][0-9]+")


def parse(cell: str, decimal: str | None = None) -> tuple[float, str]:
    """A cell's value or NaN, and its decimal mark: "", ".", ",", or ".?" or ",?" if in doubt.

    `1,234` is in doubt, since its mark may group thousands. `decimal` settles that.
    """
    if _QUICK.fullmatch(cell):
        return float(cell), ""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    cell = cell.strip(" \t\0")
    if cell.endswith(")") and (scalar := _NUMPY_SCALAR.fullmatch(cell)):
        cell, decimal = scalar[1], "."
    found = _NUMBER.fullmatch(cell)
    if not found:
        return math.nan, ""
    sign, digits, exponent, percent = found.groups()
    marks = [letter for letter in digits if letter in ".,"]
    mark = decimal or (marks[-1] if marks and marks.count(marks[-1]) == 1 else "")
    whole, used, fraction = digits.partition(mark) if mark else (digits, "", "")
    grouped = any(pattern.fullmatch(whole) for pattern in _GROUPED.values())
    if not (grouped or whole.isdigit() or not whole) or not (fraction.isdigit() or not fraction):
        return math.nan, ""
    power = int(exponent or 0) - (2 if percent else 0)
    value = float(f"{sign}{re.sub(r'[^0-9]', '', whole) or 0}.{fraction}e{power}")
    doubt = used and not decimal and not exponent and _GROUPED[used].fullmatch(digits)
    return value, used + "?" * bool(doubt)


def is_number(cell: str) -> bool:
    return not _ID_LIKE.fullmatch(cell) and not math.isnan(parse(cell)[0])


def is_fraction(cell: str) -> bool:
    """Whether a cell is a number that is not whole, and so hardly an id."""
    return is_number(cell) and math.isfinite(value := parse(cell)[0]) and value != int(value)


def _even_whole_numbers(cells: pa.Array) -> np.ndarray | None:
    """The values, if all are the same few digits long, as STRING's scores are."""
    data, lengths = arrow.text_bytes(cells)
    if not (len(cells) and 0 < lengths[0] < 10 and (lengths == lengths[0]).all()):
        return None
    digits = (data - np.uint8(ord("0"))).reshape(len(cells), -1)
    if digits.max() > 9:
        return None
    values = digits[:, 0].astype(np.int32)
    for place in range(1, digits.shape[1]):
        values *= 10
        values += digits[:, place]
    return values.astype(np.float64)


def small_whole_numbers(cells: pa.Array) -> np.ndarray | None:
    """The values as uint16 if they all fit, as STRING's channels do."""
    if pa.types.is_floating(cells.type):
        return None
    try:
        return arrow.to_numpy(cells.cast(pa.uint16()))
    except pa.ArrowInvalid:
        return None


class Numbers:
    """Reads columns of weights, and remembers which decimal marks the file has used."""

    def __init__(self, decimal: str | None = None) -> None:
        self.decimal = {"point": ".", "comma": ",", None: None}[decimal]
        self.comma_separates = False
        self._seen: dict[str, str] = {}

    def read(self, cells: pa.Array) -> np.ndarray:
        """Float64, with NaN for each cell that is no number."""
        if pa.types.is_floating(cells.type):
            return arrow.to_numpy(cells)
        if (values := _even_whole_numbers(cells)) is not None:
            return values
        if self.decimal != ",":
            try:
                values = arrow.to_numpy(cells.cast(pa.float64()))
            except pa.ArrowInvalid:
                pass
            else:
                self._note_points(cells, values)
                return values
        distinct, rows = arrow.encode(cells)
        values = np.empty(len(distinct))
        # Most cells of a column with a few gaps are still plain, and Arrow is far quicker at them.
        plain = arrow.matches(distinct, r"^-?\d+(\.\d+)?([eE][+-]?\d{1,3})?$")
        plain = plain & (self.decimal != ",")
        plain_cells = arrow.take(distinct, plain)
        values[plain] = arrow.to_numpy(plain_cells.cast(pa.float64()))
        self._note_points(plain_cells, values[plain])
        others = arrow.take(distinct, ~plain).to_pylist()
        for place, cell in zip(np.flatnonzero(~plain), others, strict=True):
            values[place], mark = parse(cell, self.decimal)
            self._seen.setdefault(mark, cell.strip())
        return values[rows]

    def _note_points(self, cells: pa.Array, values: np.ndarray) -> None:
        if "." in self._seen or not (fractions := np.flatnonzero(np.floor(values) < values)).size:
            return
        for cell in arrow.take(cells, fractions[:1000]).to_pylist():
            self._seen.setdefault(parse(cell, self.decimal)[1], cell)

    def verdict(self) -> str | None:
        """Once all is read: refuse marks that may be thousands, and return any doubt left."""
        seen = self._seen
        points = self.comma_separates or "." in seen or ".?" in seen
        doubtful = seen.get(",?") if points and "," not in seen else None
        if "," in seen and "." not in seen:
            doubtful = seen.get(".?")
        elif "," in seen:
            doubtful = seen.get(",?") or seen.get(".?")
        if doubtful:
            raise ChoiceNeeded(
                f"The weight {doubtful} may have a decimal mark or a thousands separator. "
                "Say which mark is the decimal one with --decimal point or --decimal comma.",
                "decimal",
                ("point", "comma"),
            )
        if "," in seen and "." in seen:
            return f"Weights mix decimal points ({seen['.']}) and commas ({seen[',']}); read both."
        if ",?" in seen and "," not in seen:
            return (
                f"The comma in weights such as {seen[',?']} was read as a decimal comma. "
                "If it groups thousands, use --decimal point."
            )
        return None
