"""Tell by its content whether a file holds terms, an ontology or sequences."""

from __future__ import annotations

import re
from pathlib import Path

from psnl.errors import PsnlError
from psnl.io.outside.opening import Role, document_role, open_terms
from psnl.io.outside.terms import formats
from psnl.io.outside.terms.titles import header_of, meaning_of, short_cells
from psnl.io.source import open_source
from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Grid, Row

_KNOWN_ID = re.compile(r"(GO|HP|MP|DOID):\d{4,}|R-[A-Z]{3}-\d+|IPR\d{6}|PF\d{5}|(KW|CPX)-\d+")
_DESCRIPTION = re.compile(r"^(na|NA)?$| |://")
# Groups and clusters are more often a node table's colours.
_TERM_TITLE = re.compile("term|go|complex|pathway|tag|geneset")


def guess_role(path: str | Path) -> Role | None:
    """What a file is, or None if it is something else, such as a network, or cannot be read.

    Two columns of plain words without titles could be anything, and give None.
    """
    try:
        source = open_source(path)
        return document_role(source) or ("terms" if _holds_terms(open_terms(source)) else None)
    except PsnlError:
        return None


def _holds_terms(grid: Grid) -> bool:
    if formats.is_gaf(grid) or formats.string_header(grid) or formats.portal_header(grid):
        return True
    rows = [row.cells for row in formats.data_rows(grid) if len(row.cells) > 1]
    if not rows or any(map(_heads_a_network, grid.head[:20])):
        return False
    # A description that is blank, an address or a phrase tells GMT from a list of neighbours.
    described = sum(len(cells) > 2 and bool(_DESCRIPTION.search(cells[1])) for cells in rows)
    ragged = len(set(map(len, rows))) > 2 and len({cells[0] for cells in rows}) == len(rows)
    if ".gmt" in grid.name.lower() or (ragged and described > 0.9 * len(rows)):
        return True
    # One term's id in a row is a tag. Two are an edge between terms.
    counts = [sum(bool(_KNOWN_ID.fullmatch(cell)) for cell in cells[:40]) for cells in rows]
    if 2 * counts.count(1) > len(rows):
        return True
    header = header_of(grid, lambda _: False)
    titles = [cell for cell in short_cells(header) if meaning_of(cell)] if header else []
    return any(_TERM_TITLE.match(vocabulary.key(title)) for title in titles)


def _heads_a_network(row: Row) -> bool:
    cells = short_cells(row)
    return bool(vocabulary.known_ends(cells)) and not any(map(_KNOWN_ID.fullmatch, cells))
