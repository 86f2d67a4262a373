"""CSV text, either exact for programs or guarded for spreadsheets."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# What Excel, LibreOffice and Sheets may take for the start of a formula, even after blanks.
FORMULA = r"^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])"
NUMBER = r"^[+-]?[0-9]+(?:\.[0-9]+)?$"
BLOCK, AT_ONCE = 20_000, 4


def safe_cell(text: str) -> str:
    """Text that a spreadsheet shows and never evaluates: `=SUM(A1)` becomes `'=SUM(A1)`."""
    return f"'{text}" if re.match(FORMULA, text) and not re.fullmatch(NUMBER, text) else text


def spreadsheet_csv(table: pd.DataFrame) -> bytes:
    """A CSV file to open in a spreadsheet: all text guarded, and marked as UTF-8 for Excel."""
    return "".join(csv_blocks(table)).encode("utf-8-sig")


def csv_blocks(table: pd.DataFrame, exact: Collection[str] = ()) -> Iterator[str]:
    """The header, then the rows in blocks. Text is guarded, except in the `exact` columns."""
    import pyarrow as pa

    header = _text(pa.array([str(name) for name in table.columns]), guard=True)
    yield ",".join(header.to_pylist()) + "\n"
    blocks = [table.iloc[start : start + BLOCK] for start in range(0, len(table), BLOCK)]
    with ThreadPoolExecutor(AT_ONCE) as pool:
        for first in range(0, len(blocks), AT_ONCE):
            yield from pool.map(partial(_lines, exact=exact), blocks[first : first + AT_ONCE])


def _lines(table: pd.DataFrame, exact: Collection[str]) -> str:
    import pyarrow as pa
    import pyarrow.compute as pc

    columns = [_cells(column, name not in exact) for name, column in table.items()]
    lines = pc.binary_join_element_wise(*columns, ",")
    return pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0].as_py() + "\n"


def _cells(column: pd.Series, guard: bool) -> Any:
    """Names and rates repeat, and are then made into text only once each."""
    import pyarrow as pa
    import pyarrow.compute as pc

    numeric = column.dtype.kind in "biuf"
    values = pa.chunked_array([pa.array(column if numeric else column.astype("str"))])
    if numeric and len(values[-1000:].unique()) > 100:
        return pc.fill_null(pc.cast(values.combine_chunks(), pa.string()), "")
    coded = values.combine_chunks().dictionary_encode()
    cells = pc.cast(coded.dictionary, pa.string())
    return pc.fill_null((cells if numeric else _text(cells, guard)).take(coded.indices), "")


def _text(cells: Any, guard: bool) -> Any:
    import pyarrow.compute as pc

    has = pc.match_substring_regex
    if guard:
        risky = pc.and_not(has(cells, FORMULA), has(cells, NUMBER))
        cells = pc.if_else(risky, pc.binary_join_element_wise("'", cells, ""), cells)
    # Semicolons and tabs too: many spreadsheets split on them, and would start a cell there.
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(has(cells, '[",;\t\r\n]'), quoted, cells)
