"""Excel workbooks in which text is always text."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from psnl.errors import PsnlError

MOST_ROWS, MOST_CHARACTERS = 1_048_575, 32_767  # Excel's own limits
_WIDEST = 60


def workbook(title: str, table: pd.DataFrame, about: Sequence[tuple[str, str]]) -> bytes:
    """A sheet with the table, and a sheet that says what it is."""
    if len(table) > MOST_ROWS:
        raise PsnlError(f"A sheet holds {MOST_ROWS:,} rows. Ask for fewer, or export CSV.")
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        fill_sheet(book, title, table).autofilter(0, 0, len(table), len(table.columns) - 1)
        fill_sheet(book, "About", pd.DataFrame(about, columns=["What", "Value"]), widest=120)
    return out.getvalue()


def fill_sheet(book: Any, title: str, table: pd.DataFrame, widest: int = _WIDEST) -> Any:
    sheet = book.add_worksheet(title)
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eef2f7"})
    # The text format keeps a name such as SEPT2 from becoming a date when its cell is edited.
    text = book.add_format({"num_format": "@", "valign": "top", "text_wrap": True})
    share = book.add_format({"num_format": "0.0%", "valign": "top"})
    number = book.add_format({"valign": "top"})
    for at, (name, column) in enumerate(table.items()):
        sheet.write_string(0, at, str(name), header)
        width = len(str(name)) + 3
        figure = share if "rate" in str(name) or str(name).startswith("public_") else number
        for row, value in enumerate(column.tolist(), 1):
            if isinstance(value, str):
                write_text(sheet, row, at, value[:MOST_CHARACTERS], text)
                width = max(width, len(value) + 1)
            elif isinstance(value, bool):
                sheet.write_boolean(row, at, value, number)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, at, value, figure)
        sheet.set_column(at, at, min(max(width, 10), widest))
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def write_text(sheet: Any, row: int, column: int, value: str, style: Any) -> None:
    if value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for rich text that it had made itself, and not escape it.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
    else:
        sheet.write_string(row, column, value, style)
