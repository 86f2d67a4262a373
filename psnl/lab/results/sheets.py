"""A table of pairs and results, as rows under the names that it uses."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from psnl.errors import PsnlError
from psnl.io.formats.columns import named
from psnl.io.nodes.opening import open_rows
from psnl.io.nodes.pairs import PairTable, read_pair_table
from psnl.io.options import Options, name_of
from psnl.io.tabular import numbers, vocabulary
from psnl.io.tabular.workbook import Sheet as Worksheet
from psnl.lab.results.columns import Threshold, read_column, result_columns, titled
from psnl.lab.results.notebook import MOST_RESULTS, Result
from psnl.lab.results.spellings import (
    COMPUTED_ASSAY,
    COMPUTED_SCORE,
    call_of,
    control_in,
)
from psnl.nodes import Nodes
from psnl.wording import counted, in_words, shown

_DAY_AND_MONTH = re.compile(r"\d{1,2}-[A-Z][a-z]{2}")


@dataclass(frozen=True)
class Row:
    result: Result
    control: str = ""  # as `control_in` gives it
    line: int = 0


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]
    untested: int = 0  # rows whose result was left empty
    used: dict[str, str] = field(default_factory=dict)  # the title of each option's column
    warnings: list[str] = field(default_factory=list)


def read_sheet(
    file: Any,
    nodes: Nodes,
    *,
    result: str | None = None,
    threshold: Threshold | None = None,
    computed: bool = False,
    assay: str = "",
    date: str = "",
    **layout: Any,
) -> Sheet:
    """`assay` and `date` are for rows without their own. `layout` goes to `read_pair_table`."""
    table, name = read_pair_table(file, nodes, **layout), name_of(file)
    if not table.lines:
        raise PsnlError(f"{shown(name)} has no rows. Put a pair and its result on each line.")
    if len(table.lines) > MOST_RESULTS:
        raise PsnlError(f"{shown(name)} has over {MOST_RESULTS:,} rows. Give only tested pairs.")
    titles = result_columns(table, name) if result is None else [_chosen(table, result)]

    def cells(kind: str) -> list[str]:
        title = titled(table, kind)
        return table.others[title] if title and title not in titles else [""] * len(table.lines)

    assays, notes, replicates, batches = map(cells, ("assay", "note", "replicate", "batch"))
    dates, roles, marks = (
        _with_years(file, table, cells("date"), layout),
        cells("role"),
        cells("computed"),
    )
    rows, measure = [], titled(table, "score") or ""
    for title in titles:
        by_score = title if any(table.others[title]) else measure
        predicted = bool(COMPUTED_SCORE.search(vocabulary.key(by_score)))
        for at, (call, score) in enumerate(read_column(table, title, threshold)):
            if call == "untested":
                continue
            method = assays[at] or assay or by_score * predicted
            found = Result(
                table.source[at],
                table.target[at],
                call,
                method,
                title if len(titles) > 1 else replicates[at].removesuffix(".0"),
                dates[at] or date,
                score,
                notes[at],
                computed or predicted or call_of(marks[at]) == "positive" or is_computed(method),
                batch=batches[at],
            )
            rows.append(Row(found, control_in(roles[at]), table.lines[at]))
    if not rows:
        raise PsnlError(
            f"The column {shown(titles[0])} of {shown(name)} is empty. Fill it in with positive, "
            "negative or unclear, and save the file."
        )
    untested = len(table.lines) - len({row.line for row in rows})
    used = table.columns | {"result": in_words(titles)}
    return Sheet(
        name, rows, untested, used, table.warnings + _doubts(table, titles, rows, threshold)
    )


def is_computed(assay: str) -> bool:
    """Whether an assay's name is that of a program."""
    return bool(assay and COMPUTED_ASSAY.search(re.sub(r"[\W_]", "", assay.casefold())))


def _chosen(table: PairTable, given: str) -> str:
    title = table.titles[named(table.titles, given, "result")]
    if title not in table.others:
        raise PsnlError(f"The column {shown(title)} holds nodes. Give --result another.")
    return title


def _with_years(file: Any, table: PairTable, dates: list[str], layout: dict[str, Any]) -> list[str]:
    """A workbook's dates are first read as the gene names that they may once have been."""
    if not any(map(_DAY_AND_MONTH.fullmatch, dates)):
        return dates
    grid = open_rows(file, Options.of(part=layout.get("part")))
    if not isinstance(grid, Worksheet):
        return dates
    at = table.titles.index(titled(table, "date") or "")
    whole = {row.line: row.cells[at][:10] for row in grid.rows(dated=[at]) if at < len(row.cells)}
    pairs = zip(table.lines, dates, strict=True)
    return [whole[line] if _DAY_AND_MONTH.fullmatch(date) else date for line, date in pairs]


def _doubts(
    table: PairTable, titles: list[str], rows: list[Row], threshold: Threshold | None
) -> list[str]:
    doubts, cells = [], [cell for title in titles for cell in table.others[title]]
    negatives = {cell for cell in cells if call_of(cell) == "negative"}
    if "-" in negatives and len(negatives) > 1 and "+" not in cells and not threshold:
        doubts.append(
            f"Read the dash in {counted(cells.count('-'), 'row')} as negative. If it means not "
            "tested, undo this and leave those cells empty."
        )
    if (title := titled(table, "score")) and title not in titles:
        pairs = zip(table.lines, table.others[title], strict=True)
        if odd := [(n, c) for n, c in pairs if not numbers.is_number(c) and call_of(c) is None]:
            doubts.append(
                f"Kept no score in {counted(len(odd), 'row')}, such as {shown(odd[0][1])!r} on "
                f"line {odd[0][0]:,}. Write a plain number, or put it in a column titled note."
            )
    if threshold and all(row.result.score is None for row in rows):
        doubts.append(f"--threshold was not used: {shown(titles[0])} holds no numbers.")
    return doubts
