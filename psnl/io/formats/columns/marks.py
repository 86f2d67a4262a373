"""The columns that say when a pair was recorded, and whether it interacts at all."""

from __future__ import annotations

import re
import time
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import pyarrow as pa

from psnl.io.build.collect import Collector
from psnl.io.formats.columns.kinds import MOST_JUDGED, labels_in_figures, named
from psnl.io.options import is_none
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.table import Table

_YEAR = re.compile(r"(?<!\d)((?:18|19|20)\d\d)(?:[01]\d[0-3]\d)?(?!\d)")
_LABEL = re.compile(
    r"(true|gold|class)?(label|class)|y|(is|has)?(interact(s|ion|ing)?|edge|link|positive|hit)|"
    r"result|outcome|(ground)?truth|goldstandard|ppi|binds"
)
_NO = r"0|0[.,]0+|false|no|n|neg|negative|non-?interacting"
_YES = r"1|1[.,]0+|true|yes|y|pos|positive|interacting"
_ANSWER = re.compile(rf"(?i){_NO}|{_YES}|unclear|-1")


def choose_year(table: Table, found: Collector, taken: Sequence[int]) -> int | None:
    """The user's column, else one whose title says year or date, or that holds nothing else."""
    given, names = found.options.year, table.names
    if given is not None:
        return None if is_none(given) else named(names, given, "year")
    free = [at for at in range(min(table.width, MOST_JUDGED)) if at not in taken]
    titled = [at for at in free if vocabulary.sounds_like_year(names[at])]
    titled.sort(key=lambda at: "year" not in vocabulary.key(names[at]))
    return next(
        iter(titled or (at for at in free if labels_in_figures(table, at) == "years")), None
    )


def years_of(cells: pa.Array) -> np.ndarray:
    """The earliest year in each cell, such as a date or "Rual JF (2005)"; else 0."""
    distinct, rows = arrow.encode(cells.cast(pa.large_string()))
    return np.array([_year(cell) for cell in distinct.to_pylist()], np.uint16)[rows]


def _year(cell: str) -> int:
    if re.fullmatch("[0-9]{9,10}", cell):  # seconds since 1970
        return time.gmtime(int(cell)).tm_year
    if re.fullmatch(r"[2-5][0-9]{4}([.,][0-9]+)?", cell):  # days, in a sheet that lost its format
        return (date(1899, 12, 30) + timedelta(int(cell[:5]))).year
    return min(map(int, _YEAR.findall(cell)), default=0)


def choose_label(table: Table, found: Collector, ends: Sequence[int]) -> int | None:
    """The column that marks each pair as interacting or not, as a benchmark's label does."""
    options, names = found.options, table.names
    if options.label is not None:
        return None if is_none(options.label) else named(names, options.label, "label")
    weight = (
        None
        if options.weight is None or options.unweighted
        else named(names, options.weight, "weight")
    )
    for at in range(min(table.width, MOST_JUDGED)):
        title = vocabulary.key(names[at])
        if at in ends or at == weight or not _LABEL.fullmatch(title):
            continue
        cells = [cell for cell in table.column(at) if cell.lower() not in vocabulary.MISSING]
        if len(cells) > 3 and not _ANSWER.fullmatch(cells[-1]):
            cells.pop()  # a total at the foot
        # Under Interaction, "negative" and -1 are the sign of an effect.
        signs = title.startswith("interaction") and any(
            c.lower().startswith(("neg", "-")) for c in cells
        )
        if cells and all(map(_ANSWER.fullmatch, cells)) and not signs:
            return at
    return None


def says_no(cells: pa.Array) -> np.ndarray:
    return arrow.matches(cells.cast(pa.large_string()), rf"(?i)^\s*({_NO}|-1)\s*$")
