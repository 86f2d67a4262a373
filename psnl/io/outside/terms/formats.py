"""Tell a file of terms by its content, and read those whose layout is fixed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from psnl.io.build import ids
from psnl.io.outside import limits
from psnl.io.outside.names.directory import Knows
from psnl.io.outside.terms.columns import Column, Rows, read_columns, with_parts
from psnl.io.outside.terms.titles import TERM_ID, header_of, short_cells
from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Grid, Row
from psnl.wording import listed, shown

_GAF = {"node": 1, "symbol": 2, "qualifier": 3, "term": 4, "evidence": 6, "kind": 8}
_GAF |= {"description": 9, "synonyms": 10, "database": 0}
_GAF_WIDTH = 17
_STRING = ["stringproteinid", "category", "term", "description"]
_PARTICIPANTS = "identifiersandstoichiometryofmoleculesincomplex"
_NO_PROTEIN = ("CHEBI:", "URS0", "EBI-")
_NO_NAME = re.compile(r"(?i)|-|na|n/a|null|none|(https?|ftp)://.*")
_NAME_AND_ID = re.compile(r"(?s)(.+) [(\[]([A-Z]+:\d+)[)\]]")
_GO_ID = re.compile(r"(?i)go[:_](\d{7})")
_MOST_NESTING = 10


def data_rows(grid: Grid) -> list[Row]:
    """The first rows, without comments, which in GO's files start with an exclamation mark."""
    rows = [row for row in grid.head if row.cells and not row.comment]
    return [row for row in rows if not row.cells[0].startswith("!")] or rows


def is_gaf(grid: Grid) -> bool:
    if any(row.cells[0].startswith("!gaf-version") for row in grid.head if row.cells):
        return True
    rows = [row.cells for row in data_rows(grid)]
    fits = [len(c) > 8 and bool(TERM_ID.fullmatch(c[4])) and c[8] in ("P", "F", "C") for c in rows]
    return 2 * sum(fits) > len(rows)


def read_gaf(grid: Grid) -> Rows:
    found, _ = read_columns(grid, 1, _GAF_WIDTH, list(_GAF.values()))
    columns = dict(zip(_GAF, found, strict=True))
    database = columns.pop("database")
    data = ~database.where(lambda text: text.startswith("!"))
    whole = columns["term"].where(TERM_ID.fullmatch) & columns["kind"].where(lambda x: len(x) == 1)
    columns = {key: column[data & whole] for key, column in columns.items()}
    # RGD's ids are bare numbers, and must not pass for Entrez ids.
    node = columns["node"]
    sources = dict(zip(node.texts, database[data & whole].first_for(node), strict=True))
    columns["node"] = node.mapped(lambda x: f"{sources[x]}:{x}" if x.isdecimal() else x)
    broken = int((data & ~whole).sum())
    doubt = f"Skipped the rows of {shown(grid.name, 120)} that are not whole GAF rows ({broken:,})."
    return Rows("GAF", columns, warnings=(doubt,) * bool(broken))


def titled(grid: Grid, *keys: str) -> tuple[Row, list[str]] | None:
    """The row near the top that has all these titles, and its titles as keys."""
    for row in grid.head[:20]:
        titles = [vocabulary.key(cell) for cell in short_cells(row)]
        if set(keys) <= set(titles):
            return row, titles
    return None


def string_header(grid: Grid) -> tuple[Row, list[str]] | None:
    return titled(grid, *_STRING)


def read_string(grid: Grid, header: Row, titles: list[str]) -> Rows:
    wanted = [titles.index(key) for key in _STRING]
    found, _ = read_columns(grid, header.line + 1, len(header.cells), wanted)
    return Rows("STRING terms", dict(zip(("node", "kind", "term", "name"), found, strict=True)))


def portal_header(grid: Grid) -> tuple[Row, list[str]] | None:
    return titled(grid, "complexac", "recommendedname", _PARTICIPANTS)


def read_portal(grid: Grid, header: Row, titles: list[str]) -> Rows:
    """A complex's members are its proteins, and those of the complexes that it is made of."""
    wanted = [titles.index(key) for key in ("complexac", "recommendedname", _PARTICIPANTS)]
    wanted += [at for at, key in enumerate(titles) if key == "expandedparticipantlist"]
    (term, name, *lists), _ = read_columns(grid, header.line + 1, len(header.cells), wanted)
    cells = zip(term.texts, *(column.first_for(term) for column in lists), strict=True)
    parts = {key: _participants("|".join(texts)) for key, *texts in cells}

    def proteins(key: str) -> list[str]:
        found = set(parts[key])
        for _ in range(_MOST_NESTING):
            found |= {part for inner in found & parts.keys() for part in parts[inner]}
        return sorted(part for part in found if not part.startswith("CPX-"))

    kind = Column.of(["complex"])[np.zeros(len(term), np.int32)]
    columns = {"node": term, "term": term, "name": name, "kind": kind}
    return Rows("Complex Portal", with_parts(columns, "node", proteins, grid.name))


def _participants(cell: str) -> set[str]:
    """P1(2)|[P2,P3](1)|P4-PRO_5(0): without amounts, chains and what is no protein."""
    names = re.findall(r"[^|,\[\]\s]{2,}", re.sub(r"\(\d+\)|-PRO_\d+", "", cell))
    return {name for name in names if not name.startswith(_NO_PROTEIN)}


def is_sets(grid: Grid, knows: Knows) -> bool:
    """Whether a row is one name and then a list, as in GMT, and not a row of a table."""
    rows = [row.cells for row in data_rows(grid) if len(row.cells) > 1]
    widest, header = max(map(len, rows), default=0), header_of(grid, knows)
    if widest < 3 or (header and len(header.cells) >= widest):
        return False
    if ".gmt" in grid.name.lower():
        return True
    if len({cells[0] for cells in rows}) < 0.8 * len(rows):
        return False
    others = [cell for cells in rows for cell in cells[1:20] if cell]
    if all(map(TERM_ID.fullmatch, others)):
        return True
    ragged = len({len(cells) for cells in rows if len(cells) > 2}) > 1
    if 2 * sum(knows(cells[0]) for cells in rows) > len(rows):
        return len(set(map(len, rows))) > 2 and all(all(cells) for cells in rows)
    items = {at for cells in rows for at, cell in enumerate(cells[:20]) if at and knows(cell)}
    return ragged or len(items) > 1


def read_sets(grid: Grid, knows: Knows) -> Rows:
    """GMT; or the same without descriptions; or a node and then its terms."""
    header = header_of(grid, knows)
    first = [
        r for r in data_rows(grid) if len(r.cells) > 1 and (not header or r.line > header.line)
    ]
    if not first:
        return Rows("GMT", {"node": Column.of(()), "term": Column.of(())})

    def share(cells: list[str]) -> float:
        return sum(map(knows, cells)) / max(len(cells), 1)

    members = share([cell for row in first for cell in row.cells[2:12] if cell])
    by_node = share([row.cells[0] for row in first]) > members
    seconds = share([row.cells[1] if row.cells[1] != row.cells[0] else "" for row in first])
    described = not by_node and seconds <= members / 2
    heads: list[str] = []
    names, sizes = [], []

    def cells() -> Iterator[str]:
        count = size = 0
        for row in grid.rows(first[0].line):
            texts = [ids.clean(cell) for cell in row.cells]
            # Enrichr may write a weight after each name.
            items = [text.removesuffix(",1.0") for text in texts[1 + described :] if text]
            items = items or [""]  # so that the receipt counts the row
            count, size = count + len(items) + 1, size + sum(map(len, texts))
            limits.check(count, limits.MAX_TAGS, grid.name, "terms on nodes")
            limits.check(size, limits.MAX_TEXT_BYTES, grid.name, "letters of text")
            limits.check(len(heads), limits.MAX_NAMES, grid.name, "rows")
            heads.append(texts[0])
            names.append("".join(texts[1 : 1 + described]))
            sizes.append(len(items))
            yield from items

    items = Column.of(cells())
    limits.check(len(items.texts), limits.MAX_NAMES, grid.name, "different names")
    rows = np.repeat(np.arange(len(sizes)), sizes)
    if by_node:
        return Rows(
            "a node and its terms in each row", {"node": Column.of(heads)[rows], "term": items}
        )
    name = Column.of("" if _NO_NAME.fullmatch(text) else text for text in names)[rows]
    columns = {"node": items, "term": Column.of(heads)[rows], "name": name}
    broken = [text for text in name.texts if text.startswith('"') and text.count('"') == 1]
    doubt = (
        f"{shown(grid.name, 120)} has a description with an unclosed quote ({listed(broken, 2)}). "
        "If it runs on to the next line, its term was misread: keep each term on one line."
    )
    layout = "GMT" if described else "a term and its nodes in each row"
    return Rows(layout, columns, warnings=(doubt,) * bool(broken))


def with_plain_ids(columns: dict[str, Column]) -> dict[str, Column]:
    """A term such as "cell division (GO:0051301)" is that id with that name."""
    term = columns["term"]
    names = np.full(len(term.texts), "", object)
    names = columns["name"].first_for(term) if "name" in columns else names
    plain = {}
    for at, text in enumerate(term.texts):
        if both := _NAME_AND_ID.fullmatch(text):
            names[at], plain[text] = both.groups()
        elif go := _GO_ID.fullmatch(text):
            plain[text] = f"GO:{go[1]}"
    name = Column.of(names)[term.codes]
    return columns | {"term": term.mapped(lambda text: plain.get(text, text)), "name": name}


def mapping_columns(mapping: Mapping[Any, Any]) -> list[Column]:
    """The keys beside their values, of which a key may have one or several."""
    lists = {
        key: [values]
        if isinstance(values, str) or not hasattr(values, "__iter__")
        else list(values)
        for key, values in mapping.items()
    }
    keys = [key for key, values in lists.items() for _ in values]
    return [Column.of(map(as_text, cells)) for cells in (keys, chain(*lists.values()))]


def as_text(value: Any) -> str:
    """A Python value as a file would have it. A missing one is blank."""
    if isinstance(value, float | np.floating):
        return "" if value != value else f"{value:.17g}"
    return "" if value is None or type(value).__name__ == "NAType" else ids.clean(str(value))
