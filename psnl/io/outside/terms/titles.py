"""What people and databases call the columns of a table of terms."""

from __future__ import annotations

import re

from psnl.io.outside.names.directory import Knows
from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Grid, Row

TERM_ID = re.compile(r"[A-Za-z]+:\d{4,}|R-[A-Z]{3}-\d+|IPR\d{6}|PF\d{5}|KW-\d{4}|CPX-\d+")
IDS_IN_TEXT = re.compile(rf"\b(?:{TERM_ID.pattern})\b")

_GROUP = (
    "(term|go|goterm|gos|complex|pathway|tag|geneset|set|gs|group|cluster|module|community|class|"
    "family|keyword|label|annotation|locali[sz]ation|compartment|geneontology)(e?s)?"
)
_TITLES = {
    "node": "(string|ensembl|entrez|ncbi|hgnc|official|dbobject)?"
    "(node|gene|protein|orf|locus|uniprot|entrez|ensembl|entry|symbol|member|subunit|item|id)s?"
    "(stable)?(id|name|symbol|accession)?s?",
    "term": f"{_GROUP}(id|ac|acc|accession|number)?s?",
    "name": f"{_GROUP}(name|description|label|title)|name|description|title",
    "kind": "aspect|namespace|category|ontology|kind|(go)?domain",
    "evidence": "(go)?(term)?evidence(code|type)?",
    "qualifier": "qualifiers?",
}
_PATTERNS = {meaning: re.compile(pattern) for meaning, pattern in _TITLES.items()}
_MOST_TITLE_ROWS = 20
_MOST_TITLES = 50
_MOST_TITLE_LETTERS = 100


def short_cells(row: Row) -> list[str]:
    """As much of a row as could be titles."""
    return [cell[:_MOST_TITLE_LETTERS] for cell in row.cells[:_MOST_TITLES]]


def meaning_of(title: str) -> str | None:
    """node, term, name, kind, evidence or qualifier."""
    key = vocabulary.key(title[:_MOST_TITLE_LETTERS])
    return next((meaning for meaning, title in _PATTERNS.items() if title.fullmatch(key)), None)


def header_of(grid: Grid, knows: Knows) -> Row | None:
    """The row near the top whose cells are titles, and none of them a node."""
    if grid.typed_header:
        return grid.head[0]
    data = [row for row in grid.head if not row.comment]
    comments = [row for row in grid.head if row.comment and data and row.line < data[0].line]
    widest = max((len(row.cells) for row in data), default=0)
    best, most = None, 0
    for row in [*comments[-1:], *data[:_MOST_TITLE_ROWS]]:
        cells = [cell for cell in short_cells(row) if cell]
        if len(cells) < 2 or (row.comment and len(row.cells) != widest):
            continue
        titles = [cell for cell in cells if meaning_of(cell)]
        nodes = [cell for cell in cells if knows(cell)]
        # A gene may be called SET or TAG, but then not every cell of its row is a title.
        if any(map(TERM_ID.fullmatch, cells)) or (nodes and len(titles) < len(cells)):
            break
        titles = cells if vocabulary.known_ends(cells) and not nodes else titles
        below = {cell for other in data if other.cells != row.cells for cell in short_cells(other)}
        fresh = len([title for title in titles if title not in below])
        if fresh > most:
            best, most = row, fresh
    return best
