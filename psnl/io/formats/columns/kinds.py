"""Find the column that the user names, and tell numbers that measure nothing."""

from __future__ import annotations

import re
from collections.abc import Sequence

from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import vocabulary
from psnl.io.tabular.table import Table
from psnl.wording import listed, shown

MOST_JUDGED = 200
_INDEX_NAME = re.compile(r"|unnamed\d*|index|idx|row|no|nr|(edge|interaction|row|su)?id")
_RANGES = {"years": (1900, 2100), "PubMed numbers": (10**6, 45 * 10**6), "times": (6e8, 22e8)}


def named(names: Sequence[str], given: object, option: str) -> int:
    """The column that the user gave, by its title in any case, or by its number from 1."""
    text, flag = str(given), "--" + option.replace("_", "-")
    for form in (str, str.casefold, vocabulary.key):
        fitting = [at for at, name in enumerate(names) if form(text) and form(name) == form(text)]
        if len(fitting) > 1:
            raise ChoiceNeeded(
                f"Several columns are called {shown(text)!r}. Give {flag} the number of one: "
                f"{listed(str(at + 1) for at in fitting)}.",
                option,
                [names[at] for at in fitting],
            )
        if fitting:
            return fitting[0]
    number = text.lower().removeprefix("column").strip()
    if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(names):
        return int(number) - 1
    raise ChoiceNeeded(
        f"There is no column {shown(text)!r}. Give {flag} one of: {listed(names, 40)}.",
        option,
        names,
    )


def is_index(table: Table, at: int) -> bool:
    """Whether a column only numbers the rows."""
    cells = table.column(at)
    if table.header is not None:
        if at == 0 and not table.header[0]:
            return True
        name = vocabulary.key(table.header[at])
        if not (_INDEX_NAME.fullmatch(name) or (at, name) == (0, "x")):  # R's name for no name
            return False
        room = table.width > 3 or (table.width == 3 and not table.numeric((at + 1) % 3))
        return room and len(set(cells)) == len(cells) and all(map(str.isdigit, cells))
    if at or table.width < 3 or not cells or cells[0] not in ("0", "1"):
        return False
    counting = cells == [str(int(cells[0]) + step) for step in range(len(cells))]
    return counting and not table.numeric(1) and not table.numeric(2)


def labels_in_figures(table: Table, at: int) -> str | None:
    """What a column's whole numbers are, if their range shows that they measure nothing."""
    values = table.whole_numbers(at)
    if len(values) < 3 or vocabulary.sounds_like_measure(table.names[at]):
        return None
    for kind, (low, high) in _RANGES.items():
        if max(values) <= high and sum(value >= low for value in values) >= 0.8 * len(values):
            return kind
    return None


def second_names(table: Table, ends: Sequence[int]) -> tuple[int, int] | None:
    """Two further columns that name the two ends again, as gene ids do beside symbols."""
    rows = [row for row in table.sample if len(row) == table.width]
    if not 4 <= table.width <= 12 or ends[0] == ends[1] or len(rows) < 3:
        return None
    for step in (1, -1, 2):
        others = ends[0] + step, ends[1] + step
        if set(others) & set(ends) or min(others) < 0 or max(others) >= table.width:
            continue
        pairs = {(row[end], row[end + step]) for row in rows for end in ends}
        pairs = {pair for pair in pairs if vocabulary.MISSING.isdisjoint(map(str.lower, pair))}
        one_to_one = len(pairs) == len(dict(pairs)) == len({other for _, other in pairs})
        # Without a repeat, any two columns of distinct values would pass.
        proven = len(pairs) < 2 * len(rows) or (step == 1 and ends[1] == ends[0] + 2)
        if one_to_one and proven and not any(map(table.fractional, others)):
            return others
    return None
