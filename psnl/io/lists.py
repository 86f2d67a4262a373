"""The small files that go with a run: pairs to score, lists of names, and node tables."""

from __future__ import annotations

import re
from pathlib import Path

from psnl.io import columns, databases, edge_table, ids, vocabulary
from psnl.io.collect import Collector
from psnl.io.delimited import Delimited
from psnl.io.dialect import is_comment, split, tidy
from psnl.io.formats import is_document, open_grid, read_source
from psnl.io.node_table import NodeTable, read_node_table
from psnl.io.options import Options
from psnl.io.source import open_source
from psnl.io.table import Table, find_table
from psnl.io.tables import table_of
from psnl.lookup import finder_for
from psnl.network import Nodes

__all__ = ["NodeTable", "parse_names", "read_names", "read_node_table", "read_pairs"]

_LIST_TITLE = re.compile(
    r"(majority|my|query|hgnc|official|preferred|string)?"
    r"(gene|protein|node|bait|prey|hit|query|uniprot|entry|orf|contaminant|display)?s?"
    r"(name|id|symbol|accession|identifier|list|label)?s?|x"
)
_BULLET = re.compile(r"^(?:[-*•]|\d{1,4}[.)])\s+")
_FASTA = re.compile(r">|(?:sp|tr)\|\S+ .*\b(?:OS|GN)=")


def read_pairs(path: str | Path, nodes: Nodes | None = None) -> tuple[list[str], list[str]]:
    """The two ends of each row of data, in order; a missing end is "".

    Weights and other columns are ignored. With the `nodes` that the pairs are meant to be of,
    a header of any wording is told from a first pair.
    """
    source, options = open_source(path), Options(weight="none")
    found = Collector(source.name, options)
    if is_document(source, options):
        read_source(source, found)
        return _gathered(found)
    table = table_of(open_grid(source, options), options)
    if not table.sample:
        if table.header is None:
            raise source.fault("has no pairs. Put two node names on each line.")
        return [], []
    if table.width < 2:
        raise source.fault("has one column, and pairs need two. Put two node names on each line.")
    if nodes is not None:
        table = _settle_header(table, nodes)
    fixed = databases.biogrid_ends(table) or databases.is_mitab(table) or databases.is_hippie(table)
    if fixed or edge_table.joined_column(table) is not None:
        read_source(source, found)
        return _gathered(found)
    ends: tuple[list[str], list[str]] = [], []
    for batch in table.batches(columns.choose_ends(table, found)):
        for end, column in zip(ends, batch.columns, strict=True):
            end += ids.cleaned(column).to_pylist()
    return ends


def _gathered(found: Collector) -> tuple[list[str], list[str]]:
    written, source, target, _ = found.gathered()
    names = ids.cleaned(written).to_pylist()
    return [names[at] for at in source.tolist()], [names[at] for at in target.tolist()]


def _settle_header(table: Table, nodes: Nodes) -> Table:
    """Nodes never head a table, and titles that are no nodes are no pair."""
    finder = finder_for(nodes)

    def known(cells: list[str]) -> int:
        return sum(finder.find(cell).status != "unknown" for cell in cells[:4] if cell)

    first = next(row for row in table.grid.head if not row.comment)
    if table.grid.typed_header:
        return table
    exact = set(nodes.ids[finder.indices(first.cells[:2]).clip(0)]) | set()
    if table.start > first.line and len(first.cells) > 1 and exact == set(first.cells[:2]):
        return Table(table.grid, None, first.line)
    cells = table.sample[0]
    titled = sum(map(vocabulary.sounds_like_header, cells)) or all(len(c) == 1 for c in cells)
    if table.header is None and titled and len(table.sample) > 1 and not known(cells):
        return find_table(table.grid, header=True)
    return table


def read_names(path: str | Path) -> list[str]:
    """The distinct names in a list, or in a table's column of names, in order."""
    source = open_source(path)
    grid = open_grid(source, Options())
    table = find_table(grid)
    rows = [row.cells for row in grid.head if not row.comment]
    if isinstance(grid, Delimited) and not _is_table(table, rows):
        names = parse_names("\n".join(line for _, line in grid.text.lines()))
    elif rows:
        titled = table.header is None and _is_title(rows[0][0])
        table = find_table(grid, header=True) if titled else table
        cells = [c for b in table.batches([_name_column(table)]) for c in b.columns[0].to_pylist()]
        names = list(dict.fromkeys(filter(None, map(ids.clean, cells))))
    else:
        names = []
    if not names:
        raise source.fault("has no names. Put one node's name on each line.")
    return names


def _is_title(cell: str) -> bool:
    key = vocabulary.key(cell)
    return bool(key and _LIST_TITLE.fullmatch(key)) and (len(key) > 1 or cell == "x")


def _is_table(table: Table, rows: list[list[str]]) -> bool:
    """Whether lines have columns of different things, and are not just several names each."""
    if len(rows) < 2 or table.width < 2 or _FASTA.match(" ".join(rows[0])):
        return False
    if table.grid.separator == " " and all(_BULLET.match(" ".join(row)) for row in rows):
        return False
    titled = any(map(_is_title, table.header or rows[0]))
    if table.grid.separator in ("\t", ",", ";") and titled and len(rows[0]) > 1:
        return True
    kinds = {table.numeric(at) for at in range(min(table.width, 50))}
    return len(kinds) > 1 and table.grid.separator != "|"


def _name_column(table: Table) -> int:
    used = [at for at in range(min(table.width, 200)) if table.column(at)] or [0]
    titled = [at for at in used if table.header and _is_title(table.header[at])]
    worded = [at for at in [*titled, *used] if not table.numeric(at)]
    ids_only = [at for at in titled if not columns.is_index(table, at)]
    return ([at for at in worded if at in titled] or ids_only or worded or used)[0]


def parse_names(text: str) -> list[str]:
    """The distinct names in pasted text, in order.

    Lines, tabs and commas separate names. Spaces and semicolons do only if the text is one line,
    since a name may have a space and a `;` group is one protein.
    """
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line and not is_comment(line)]
    if any(line.startswith(">") for line in lines):
        lines = [line for line in lines if line.startswith(">")]
    if len(lines) > 1 and _is_title(lines[0].strip('"')):
        lines = lines[1:]
    names: list[str] = []
    for line in lines:
        if _FASTA.match(line):
            names.append(line.removeprefix(">"))
            continue
        line = _BULLET.sub("", line)
        if listing := re.fullmatch(r"""(?:c\(|\[)(["'].*["'])[)\]]""", line):  # from R or Python
            line = listing[1].replace("'", '"')
        marks = "\t,; " if len(lines) == 1 else "\t,"
        mark = next((mark for mark in marks if mark in line), "\t")
        names += tidy(split(line, mark))
    return list(dict.fromkeys(filter(None, (ids.clean(name.rstrip(";")) for name in names))))
