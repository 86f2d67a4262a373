"""The workbook that goes to the bench, and comes back filled in."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from psnl.errors import reword
from psnl.exports.workbook import fill_sheet, write_text
from psnl.lab.batches.batch import PLATE_ROWS, TO_FILL_IN, Batch
from psnl.lab.batches.planning import PLATE

CALLS = ["positive", "negative", "unclear"]
_COLOURS = {"candidate": "#ffffff", "positive control": "#d3f0e6", "negative control": "#fbe3cc"}
_MARKS = {"positive control": "\n(+ control)", "negative control": "\n(− control)"}
_HOW = (
    "On the sheet Pairs, write positive, negative or unclear in the column result, or put a number "
    "in the column score. Leave untested rows empty, and copy a row for a replicate. Then upload "
    "this file on the Lab page, or give it to `psnl results`."
)
_ROLES = (
    "Positive controls are known edges, and negative controls are random pairs. Neither counts in "
    "the hit rate or moves the ranking."
)


def batch_xlsx(batch: Batch, notes: Sequence[str] = ()) -> bytes:
    """The pairs, a map of each plate, the proteins to clone, and what all that is."""
    table, out = batch.table, io.BytesIO()
    about = [
        ("Batch", batch.sentence),
        ("Network", batch.findings.network.name),
        ("Planned", batch.plan.time[:10]),
        ("Query", batch.plan.query),
        ("To fill in", _HOW),
        ("Controls", _ROLES),
        *(("Note", reword(note, _in_plain_words)) for note in (*batch.plan.notes, *notes)),
    ]
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        _invite(book, fill_sheet(book, "Pairs", table), table)
        _plate_map(book, table)
        fill_sheet(book, "Proteins", _proteins(batch))
        fill_sheet(book, "About", pd.DataFrame(about, columns=["What", "Value"]), widest=120)
    return out.getvalue()


def _in_plain_words(flag: str, _: str | None) -> str:
    return f"“{flag.replace('-', ' ')}”"


def _invite(book: Any, sheet: Any, table: pd.DataFrame) -> None:
    """Tint the cells to fill in. As text, a result of + or - starts no formula."""
    tinted = {"bg_color": "#fffbe6", "border": 1, "border_color": "#e3ddbd", "valign": "top"}
    text, free = book.add_format(tinted | {"num_format": "@"}), book.add_format(tinted)
    for name in TO_FILL_IN:
        column = table.columns.get_loc(name)
        for row in range(1, len(table) + 1):
            sheet.write_blank(row, column, None, free if name in ("date", "score") else text)
    result = table.columns.get_loc("result")
    offer = {"validate": "list", "source": CALLS, "show_error": False}
    sheet.data_validation(1, result, len(table), result, offer)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    sheet.freeze_panes(1, table.columns.get_loc("role"))


def _plate_map(book: Any, table: pd.DataFrame) -> None:
    sheet, columns = book.add_worksheet("Plate map"), PLATE // len(PLATE_ROWS)
    centred = {"align": "center", "valign": "vcenter"}
    edge = book.add_format(centred | {"bold": True, "bg_color": "#eef2f7"})
    well = centred | {"border": 1, "text_wrap": True, "num_format": "@", "font_size": 9}
    styles = {role: book.add_format(well | {"bg_color": tint}) for role, tint in _COLOURS.items()}
    tops = range(0, table["plate"].max() * (len(PLATE_ROWS) + 2), len(PLATE_ROWS) + 2)
    for plate, top in enumerate(tops, 1):
        sheet.write_row(top, 0, [f"Plate {plate}", *range(1, columns + 1)], edge)
        for row, letter in enumerate(PLATE_ROWS, top + 1):
            sheet.set_row(row, 48)
            sheet.write_string(row, 0, letter, edge)
            sheet.write_row(row, 1, [None] * columns, styles["candidate"])
    for pair in table.to_dict("records"):
        row = tops[pair["plate"] - 1] + 1 + PLATE_ROWS.index(pair["well"][0])
        label = f"{pair['source_name']}\n{pair['target_name']}{_MARKS.get(pair['role'], '')}"
        write_text(sheet, row, int(pair["well"][1:]), label, styles[pair["role"]])
    sheet.set_column(1, columns, 13)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_h_pagebreaks(list(tops[1:]))


def _proteins(batch: Batch) -> pd.DataFrame:
    wells = pd.concat([batch.table["source"], batch.table["target"]]).value_counts()
    return pd.DataFrame(
        {
            "protein": each.name,
            "id": each.id,
            "accession": each.accession,
            "length": each.length,
            "wells": int(wells[each.id]),
            "description": each.description,
        }
        for each in batch.proteins.values()
    )
