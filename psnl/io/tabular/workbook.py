"""Spreadsheets, through Calamine, with each cell as the sheet shows it."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from psnl import limits
from psnl.errors import PsnlError
from psnl.io.options import ChoiceNeeded
from psnl.io.source import Source
from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Batch, Grid, Request, Row, batches_of
from psnl.io.tabular.numbers import is_number
from psnl.wording import listed, shown

_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905
_CELL_ADDRESS = re.compile(rb"""\br\s*=\s*["']([A-Za-z]*)(\d+)["']""")


class Sheet(Grid):
    def __init__(self, source: Source, sheet: Any, others: list[str]) -> None:
        self.name, self.title, self._sheet, self.parts = source.name, sheet.name, sheet, others
        self.description = f"sheet {shown(sheet.name)}"
        self.start_at(1)
        self.rivals: list[str] = []

    def rows(self, start: int = 1, dated: Sequence[int] = ()) -> Iterator[Row]:
        for number, values in enumerate(self._values(), 1):
            if number >= start and "".join(cells := list(map(cell_text, values))).strip():
                for at in dated:
                    if at < len(values) and isinstance(values[at], datetime.date):
                        cells[at] = values[at].isoformat()
                yield Row(number, cells)

    def batches(self, request: Request) -> Iterator[Batch]:
        return batches_of(self.rows(request.start, request.dated), request)

    def _values(self) -> Iterator[list[Any]]:
        """Each row. A cell that is merged over several rows has its value in all of them."""
        if not self._sheet.height:
            return
        # Calamine yields the empty rows above the data, but not the empty columns beside it.
        starting = defaultdict(list)
        for (top, left), (bottom, _) in self._sheet.merged_cell_ranges or ():
            starting[top].append((left - self._sheet.start[1], bottom))
        spans: dict[int, tuple[int, Any]] = {}
        for at, values in enumerate(self._sheet.iter_rows()):
            spans = {column: span for column, span in spans.items() if span[0] >= at}
            for column, (_, value) in spans.items():
                values[column] = value
            for column, bottom in starting.get(at, ()):
                if 0 <= column < len(values):
                    spans[column] = bottom, values[column]
            yield values

    def remarks(self) -> tuple[list[str], list[str]]:
        others = [title for title in self.parts if title != self.title]
        remark = f"Read the sheet {shown(self.title)}; --part chooses {listed(others)}."
        return ([], [remark]) if self.rivals else ([remark] * bool(others), [])

    @property
    def promise(self) -> int:
        """2 if it has known endpoint columns, 1 if it is a table at all, and else 0."""
        wide = [row.cells for row in self.head if len(list(filter(None, row.cells))) > 1]
        if len(wide) > 1 and any(vocabulary.known_ends(cells) for cells in wide[:20]):
            return 2
        numbers = sum(any(map(is_number, cells)) for cells in wide)
        return int(numbers > 1 or len(wide) > 5)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
    if isinstance(value, datetime.date):
        return f"{value.day}-{_MONTHS[value.month - 1]}"
    return str(value).upper() if isinstance(value, bool) else str(value)


def open_sheet(source: Source, part: str | None) -> Sheet:
    """The sheet named, or else the first that looks most like an edge list."""
    data = source.read()
    with _guarded(source):
        if data.startswith(b"PK"):
            _check_size(source, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if part is not None and part.lower() not in source.name.lower() * bool(source.layers):
            chosen = [t for t in titles if t == part] or [
                t for t in titles if t.strip().casefold() == part.strip().casefold()
            ]
            if not chosen:
                raise ChoiceNeeded(
                    f"{shown(source.name)} has no sheet {shown(part)!r}. "
                    f"Give --part one of: {listed(titles)}.",
                    "part",
                    titles,
                )
            return Sheet(source, book.get_sheet_by_name(chosen[0]), titles)
        sheets = [Sheet(source, book.get_sheet_by_name(title), titles) for title in titles]
        best = max(sheets, key=lambda sheet: (sheet.promise, bool(sheet.head)))
    if best.promise < 2:
        best = max((s for s in sheets if s.promise == best.promise), key=lambda s: len(s.head))
    best.rivals = [s.title for s in sheets if s is not best and s.promise == best.promise > 0]
    return best


@contextmanager
def _guarded(source: Source) -> Iterator[None]:
    try:
        yield
    except (PsnlError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a Rust panic is no Exception
        raise source.fault(
            "is a truncated, damaged or password-protected workbook. Save it again, or as CSV."
        ) from error


def _check_size(source: Source, data: bytes) -> None:
    """Calamine allocates a sheet's whole rectangle, and one far cell would abort the process."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        source.check_size(unpacked, len(data))
        too_large = unpacked > limits.MAX_DOCUMENT_BYTES
        for member in archive.infolist() if not too_large else ():
            with archive.open(member) as stream:
                too_large |= _spanned_cells(stream) > limits.MAX_CELLS
    if too_large:
        raise source.fault(
            f"is past the limit for a workbook: {limits.MAX_DOCUMENT_BYTES >> 20:,} MiB unpacked, "
            f"or {limits.MAX_CELLS:,} cells between a sheet's corners. Save the table as CSV."
        )


def _spanned_cells(stream: Any) -> int:
    height, width, tail = 0, 0, b""
    while chunk := stream.read(1 << 22):
        if addresses := _CELL_ADDRESS.findall(tail + chunk):
            letters, numbers = map(set, zip(*addresses, strict=True))
            height = max(height, *(int(number[:18]) for number in numbers))
            for name in letters:
                width = max(
                    width, sum(26**i * (c - 64) for i, c in enumerate(name.upper()[:-9:-1]))
                )
        tail = chunk[-64:]
    return height * width
