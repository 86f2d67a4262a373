"""KONECT's edge lists, which a first line such as `% sym posweighted` announces."""

from __future__ import annotations

from collections.abc import Iterator

import pyarrow as pa

from psnl.io.build.collect import Collector
from psnl.io.formats import columns
from psnl.io.formats.columns.marks import years_of
from psnl.io.formats.edge_table import batches, record
from psnl.io.tabular import arrow
from psnl.io.tabular.grid import Batch, Grid
from psnl.io.tabular.table import Table


def konect_kind(grid: Grid) -> str | None:
    """sym, asym or bip, from the first line of a KONECT file."""
    first = grid.head[0] if grid.head else None
    words = " ".join(first.cells).split() if first and first.comment else []
    return words[0] if 1 <= len(words) <= 3 and words[0] in ("sym", "asym", "bip") else None


def read_konect(table: Table, found: Collector) -> None:
    found.format = "KONECT"
    table = Table(table.grid, [""] * max(2, *map(len, table.sample)), table.start)
    options = found.options
    weight = 2 if table.width > 2 and not options.unweighted else None
    if options.weight is not None and not options.unweighted:
        weight = columns.named(table.names, options.weight, "weight")
    year = None if options.year is None else columns.choose_year(table, found, (0, 1))
    record(table, found, (0, 1), weight, year=year)
    if weight is None:
        found.no_weights()
    two_kinds = konect_kind(table.grid) == "bip"
    if two_kinds:
        found.notes.append("The two columns are numbered apart, so their nodes are L1… and R1….")

    def ends(batch: Batch) -> Iterator[pa.Array]:
        for side, column in zip("LR", batch.columns, strict=False):
            yield arrow.replace(column, r"^\s*(\S)", side + r"\1") if two_kinds else column

    for batch in batches(table, found, [0, 1, weight or 0, year or 0]):
        source, target = ends(batch)
        facts = {} if year is None else {"year": years_of(batch.columns[3])}
        found.add(batch.lines, source, target, None if weight is None else batch.columns[2], facts)
