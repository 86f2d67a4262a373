"""Hand a file or a table to the reader that the catalog has for it."""

from __future__ import annotations

from collections.abc import Sequence

from psnl.io.build.collect import Collector
from psnl.io.formats.catalog import LAYOUTS, Layout
from psnl.io.formats.tables import format_of, open_grid, table_of
from psnl.io.options import FILTERS, Options, is_none
from psnl.io.source import Source
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.table import Table
from psnl.io.text import Text
from psnl.wording import counted, shown

__all__ = ["is_document", "layout_of", "open_grid", "read_grid", "read_source", "refuse_options"]


def read_source(source: Source, found: Collector) -> None:
    """Fill the collector from a file of any format."""
    options = found.options
    known = format_of(source, options)
    if known and known.read:
        refuse_options(found, known.takes)
        known.read(Text(source, options.encoding), found)
    elif known and not (known.role and (options.source or options.layout)):
        raise source.fault(known.refusal)
    else:
        read_grid(open_grid(source, options), found)


def is_document(source: Source, options: Options) -> bool:
    """Whether the file is in a graph format, which has no columns to choose from."""
    known = format_of(source, options)
    return known is not None and known.read is not None


def layout_of(table: Table, options: Options) -> Layout:
    name = options.layout or ("edges" if options.source or options.target else None)
    possible = [each for each in LAYOUTS if name in (None, each.name)]
    return next((each for each in possible if each.fits(table)), possible[-1])


def read_grid(grid: Grid, found: Collector) -> None:
    table = table_of(grid, found.options)
    found.unit = grid.unit
    found.numbers.comma_separates = grid.separator == ","
    if not table.sample:
        return
    layout = layout_of(table, found.options)
    refuse_options(found, layout.takes)
    layout.read(table, found)
    for option in FILTERS:
        if getattr(found.options, option) and option not in found.kinds:
            raise found.unsupported(option)
    found.format = f"{found.format} ({grid.description})"
    if layout.name not in ("sif", "neighbours"):
        _remark_on_top(table, found)
    notes, warnings = grid.remarks()
    found.notes += notes
    found.warnings += warnings


def refuse_options(found: Collector, taken: Sequence[str]) -> None:
    """An option that a format has no use for must not seem to have worked."""
    for option in ("source", "target", "year", "label", "channels", *FILTERS):
        value = getattr(found.options, option)
        if value and option not in taken and not (option in ("year", "label") and is_none(value)):
            raise found.unsupported(option)


def _remark_on_top(table: Table, found: Collector) -> None:
    found.warnings += [table.doubt] * bool(table.doubt)
    if table.titles:
        first = shown(", ".join(filter(None, table.titles[0].cells)))
        remark = f"Passed over {counted(len(table.titles), 'row')} above the table: {first}"
        # With no header below them, nothing shows that they are not damaged edges.
        (found.notes if table.header else found.warnings).append(remark)
