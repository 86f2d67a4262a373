"""Which column of a table holds the results, and what each of its cells says."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from psnl.errors import PsnlError
from psnl.io.nodes.pairs import PairTable
from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import numbers, vocabulary
from psnl.lab.results.notebook import Call
from psnl.lab.results.spellings import (
    COMPUTED_SCORE,
    REPLICATE,
    TITLES,
    Reading,
    call_of,
    reading_of,
)
from psnl.wording import listed, shown

_OUR_LISTS = {"psnl_weight", "shared_partners"}  # in such a table, `score` is the ranking's


@dataclass(frozen=True)
class Threshold:
    """Numbers from `value` up are positive, or with `below` those from it down."""

    value: float
    below: bool = False

    def __post_init__(self) -> None:
        if not math.isfinite(self.value):
            raise PsnlError("--threshold must be a finite number, in the column's own units.")

    def call(self, score: float) -> Call:
        passes = score <= self.value if self.below else score >= self.value
        return "positive" if passes else "negative"


def titled(table: PairTable, kind: str) -> str | None:
    """The title of the column of this kind, going by its name."""
    keys = {vocabulary.key(title): title for title in reversed(table.others)}
    if kind == "score" and _OUR_LISTS & table.others.keys():
        keys.pop("score", None)
    found = [keys[key] for key in TITLES[kind].split() if key in keys]
    if kind == "score":
        found += [title for key, title in reversed(keys.items()) if COMPUTED_SCORE.search(key)]
    if kind == "result":  # `interaction` may also head a column of relations, such as "pp"
        found = [t for t in found if "result" in t.lower() or _any_readable(table.others[t])]
    return next((title for title in found if any(table.others[title])), next(iter(found), None))


def result_columns(table: PairTable, file: str) -> list[str]:
    """One title, or one for each replicate. It may be that of a column of scores."""
    replicates = [title for title in table.others if REPLICATE.fullmatch(vocabulary.key(title))]
    named = titled(table, "result")
    if named and (any(table.others[named]) or not replicates):
        return [named]
    if replicates:
        return replicates
    worded = [title for title, cells in table.others.items() if _holds_results(cells)]
    if len(worded) == 1 and not _OUR_LISTS & table.others.keys():
        return worded
    if not worded and (score := titled(table, "score")):
        return [score]
    if not table.others:
        raise PsnlError(
            f"{shown(file)} has pairs but no results. Add a column titled result, with positive, "
            "negative or unclear in each row."
        )
    raise ChoiceNeeded(
        f"{shown(file)} has no column titled result. Give --result one of: {listed(table.others)}.",
        "result",
        list(table.others),
    )


def read_column(
    table: PairTable, title: str, threshold: Threshold | None
) -> Iterator[tuple[Reading, float | None]]:
    """Each row's result and score. A row with only a score takes the threshold too."""
    cells, beside = table.others[title], titled(table, "score")
    own = _numbers(cells, title)
    scores = _numbers(table.others[beside], beside) if beside and beside != title else own
    binary = not threshold and title != beside and {*own} <= {None, 0, 1}
    scores = [None] * len(own) if binary and scores is own else scores
    worded = any(reading_of(cell) != "untested" for cell in cells)
    for cell, number, score, line in zip(cells, own, scores, table.lines, strict=True):
        reading = reading_of(cell)
        if number is None and reading is None:
            raise PsnlError(
                f"Line {line:,} has the result {shown(cell)!r}, which is none that psnl knows. "
                "Write positive, negative or unclear, or leave the cell empty."
            )
        if number is None and (
            reading != "untested" or score is None or (worded and not threshold)
        ):
            # Among measurements, a dash stands for one that is missing.
            missing = cell in vocabulary.MISSING and not binary and reading == "negative"
            yield ("untested" if missing and len(cell) < 3 else reading or "untested"), score
        elif binary and number is not None:
            yield ("positive" if number else "negative"), score
        elif threshold is None:
            odd = (
                f", such as {n:g} on line {at:,}"
                for n, at in zip(own, table.lines, strict=True)
                if n not in (None, 0, 1)
            )
            raise ChoiceNeeded(
                f"The column {shown(title if worded else beside or title)} holds numbers"
                f"{next(odd, '')}. Say from which value a pair is positive, with --threshold X.",
                "threshold",
            )
        else:
            value = score if number is None else number
            assert value is not None
            yield threshold.call(value), value


def _numbers(cells: Sequence[str], title: str) -> list[float | None]:
    parsed = [numbers.parse(cell) for cell in cells]
    marks = {mark for _, mark in parsed}
    # 1,250 is a thousand or so among whole numbers or decimal points, and 1.25 among commas.
    for doubt, own, other in ((",?", ",", "."), (".?", ".", ",")):
        if doubt in marks and own not in marks and (own == "," or other in marks):
            cell = next(c for c, (_, mark) in zip(cells, parsed, strict=True) if mark == doubt)
            raise PsnlError(
                f"The number {cell} in the column {shown(title)} may have a decimal mark or a "
                "thousands separator. Write the column with decimal points and no separators."
            )
    return [value if math.isfinite(value) else None for value, _ in parsed]


def _any_readable(cells: Sequence[str]) -> bool:
    return not any(cells) or any(c and (reading_of(c) or numbers.is_number(c)) for c in cells)


def _holds_results(cells: Sequence[str]) -> bool:
    """A column of ones alone is more likely one of weights."""
    said = {call_of(cell) for cell in cells} - {"untested"}
    return None not in said and bool(said - {"unclear"}) and len({*cells} - {"", "1", "-"}) > 0
