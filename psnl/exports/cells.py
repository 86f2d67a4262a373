"""CSV text, either exact for programs or guarded for spreadsheets."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# What Excel, LibreOffice and Sheets may take for the start of a formula, even after blanks.
FORMULA = r"^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])"
NUMBER = r"^[+-]?[0-9]+(?:\.[0-9]+)?$"
BLOCK = 100_000


def safe_cell(text: str) -> str:
    """Text that a spreadsheet shows and never evaluates: `=SUM(A1)` becomes `'=SUM(A1)`."""
    return f"'{text}" if re.match(FORMULA, text) and not re.fullmatch(NUMBER, text) else text


def spreadsheet_csv(table: pd.DataFrame) -> bytes:
    """A CSV file to open in a spreadsheet: all text guarded, and marked as UTF-8 for Excel."""
    return "".join(csv_blocks(table)).encode("utf-8-sig")


def csv_blocks(table: pd.DataFrame, exact: Collection[str] = ()) -> Iterator[str]:
    """The header, then the rows in blocks. Text is guarded, except in the `exact` columns."""
    import pyarrow as pa
    import pyarrow.compute as pc

    header = _text(pa.array([str(name) for name in table.columns]), guard=True)
    yield ",".join(header.to_pylist()) + "\n"
    for start in range(0, len(table), BLOCK):
        columns = []
        for name, column in table.iloc[start : start + BLOCK].items():
            if column.dtype.kind in "biuf":
                cells = pc.cast(pa.array(column, from_pandas=True), pa.string())
            else:
                cells = _text(
                    pc.cast(pa.array(column.astype("str")), pa.string()), name not in exact
                )
            columns.append(pc.fill_null(cells, ""))
        yield "\n".join(pc.binary_join_element_wise(*columns, ",").to_pylist()) + "\n"


def _text(cells: Any, guard: bool) -> Any:
    import pyarrow.compute as pc

    has = pc.match_substring_regex
    if guard:
        risky = pc.and_not(has(cells, FORMULA), has(cells, NUMBER))
        cells = pc.if_else(risky, pc.binary_join_element_wise("'", cells, ""), cells)
    # Semicolons and tabs too: many spreadsheets split on them, and would start a cell there.
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(has(cells, '[",;\t\r\n]'), quoted, cells)
