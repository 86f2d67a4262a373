"""Open a file as rows of cells, and find the table in them."""

from __future__ import annotations

import re
from dataclasses import replace

from psnl.io.formats import konect
from psnl.io.formats.catalog import AS_TABLE, FORMATS, Format
from psnl.io.formats.databases.biogrid import with_biogrid_header
from psnl.io.options import Options
from psnl.io.source import Source
from psnl.io.tabular.delimited import Delimited
from psnl.io.tabular.frames import open_parquet
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.header import find_table
from psnl.io.tabular.records import RECORDS_START, open_records
from psnl.io.tabular.table import Table
from psnl.io.text import Text

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET = re.compile(rb"PAR1[\0-\x08\x0e-\x1f]")  # PAR1 alone may be a gene


def format_of(source: Source, options: Options) -> Format | None:
    """The file's entry in the catalog, or None for a table. One with a header row is a table."""
    if options.header_row or source.head.startswith(_WORKBOOK) or _PARQUET.match(source.head):
        return None
    text = Text(source, options.encoding)
    return next((each for each in FORMATS if each.fits(text)), None)


def open_grid(source: Source, options: Options, separator: str | None = None) -> Grid:
    """The rows of a workbook, a Parquet file, JSON records or delimited text."""
    if source.head.startswith(_WORKBOOK):
        from psnl.io.tabular.workbook import open_sheet

        return open_sheet(source, options.part)
    if _PARQUET.match(source.head):
        return open_parquet(source)
    known = format_of(source, options)
    if known and known.refusal and not known.role:
        raise source.fault(known.refusal)
    text = Text(source, options.encoding)
    if text.binary:
        raise source.fault(f"is a binary file of an unknown kind, not a table. {AS_TABLE}")
    if RECORDS_START.match(text.head):
        return open_records(text)
    return Delimited(text, separator)


def table_of(grid: Grid, options: Options) -> Table:
    given = (options.source, options.target, None if options.unweighted else options.weight)
    named = [name for name in given if name and not name.removeprefix("column ").isdigit()]
    plain = grid.dictionaries or konect.konect_kind(grid)
    table = find_table(grid, False if plain else options.header, named, options.header_row)
    if options.layout == "matrix" and table.header is None and table.sample[:1]:
        first = table.sample[0]
        if options.header is None and not first[0]:
            return replace(table, header=first, start=table.start + 1, header_line=table.start)
    return with_biogrid_header(table)
