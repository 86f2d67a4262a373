"""Tell what kind of table a grid holds, and hand it to that kind's reader."""

from __future__ import annotations

from dataclasses import replace

from psnl.io.build.collect import Collector
from psnl.io.formats import adjacency, channels, databases, edge_table, numbered
from psnl.io.options import Options
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.header import find_table
from psnl.io.tabular.table import Table
from psnl.wording import counted, shown


def table_of(grid: Grid, options: Options) -> Table:
    given = (options.source, options.target, None if options.unweighted else options.weight)
    named = [name for name in given if name and not name.removeprefix("column ").isdigit()]
    plain = grid.dictionaries or numbered.konect_kind(grid)
    table = find_table(grid, False if plain else options.header, named)
    if options.layout == "matrix" and table.header is None and table.sample[:1]:
        first = table.sample[0]
        if options.header is None and not first[0]:
            return replace(table, header=first, start=table.start + 1)
    return databases.with_biogrid_header(table)


def read_grid(grid: Grid, found: Collector) -> None:
    options = found.options
    table = table_of(grid, options)
    found.unit = grid.unit
    found.numbers.comma_separates = grid.separator == ","
    if not table.sample:
        return
    if grid.head[0].cells[:1] in (["string_protein_id"], ["protein_external_id"]):
        raise found.fault(
            "is STRING's list of proteins, which has no edges. "
            "Read the links file, and add this one as --names."
        )
    if options.channels and not channels.available(table):
        raise channels.no_channels(found)
    chosen = options.source is not None or options.target is not None
    layout = options.layout or ("edges" if chosen else None)
    listing = layout in ("sif", "neighbours")
    if not listing and layout != "matrix" and _read_known(table, found):
        pass
    elif layout == "matrix" or (not layout and adjacency.is_matrix(table)):
        adjacency.read_matrix(table, found)
    elif listing := layout == "sif" or (not layout and adjacency.is_sif(table)):
        adjacency.read_sif(table, found)
    elif listing := layout == "neighbours" or (not layout and adjacency.is_neighbour_lists(table)):
        adjacency.read_neighbour_lists(table, found)
    else:
        edge_table.read_edge_table(table, found)
    found.format = f"{found.format} ({grid.description})"
    if table.titles and not listing:
        first = shown(", ".join(filter(None, table.titles[0].cells)))
        remark = f"Passed over {counted(len(table.titles), 'row')} above the table: {first}"
        # With no header below them, nothing shows that they are not damaged edges.
        (found.notes if table.header else found.warnings).append(remark)
    notes, warnings = grid.remarks()
    found.notes += notes
    found.warnings += warnings


def _read_known(table: Table, found: Collector) -> bool:
    if table.grid.dictionaries:
        edge_table.read_dictionaries(table, found)
    elif numbered.konect_kind(table.grid):
        numbered.read_konect(table, found)
    elif databases.biogrid_ends(table):
        databases.read_biogrid(table, found)
    elif databases.is_mitab(table):
        databases.read_mitab(table, found)
    elif databases.is_hippie(table):
        databases.read_hippie(table, found)
    else:
        return False
    return True
