"""HIPPIE's table, which has no header and names each end twice."""

from __future__ import annotations

import re
from dataclasses import replace

from psnl.io.build.collect import Collector
from psnl.io.formats.edge_table import read_edge_table
from psnl.io.tabular import arrow
from psnl.io.tabular.numbers import parse
from psnl.io.tabular.table import Table

_ENTRY_NAME = re.compile(r"[A-Z0-9]+_[A-Z0-9]+([,;].*)?$")


def is_hippie(table: Table) -> bool:
    if table.header is not None or table.width not in (5, 6):
        return False
    rows = [row for row in table.sample if len(row) >= 5]
    fitting = [
        all(not name or _ENTRY_NAME.match(name) for name in row[0:4:2])
        and all(not gene or gene.isdigit() for gene in row[1:4:2])
        and 0 <= parse(row[4])[0] <= 1
        for row in rows
    ]
    return sum(fitting) > len(table.sample) / 2


def read_hippie(table: Table, found: Collector) -> None:
    found.format = "HIPPIE"
    names = ["UniProt A", "Entrez A", "UniProt B", "Entrez B", "score", "evidence"]
    table = replace(table, header=names)
    read_edge_table(table, found, (0, 2))
    if found.columns["source"] == names[0]:
        for batch in table.batches([0, 1, 2, 3]):
            found.aliases.update(
                arrow.distinct_pairs(*batch.columns[:2]), arrow.distinct_pairs(*batch.columns[2:])
            )
