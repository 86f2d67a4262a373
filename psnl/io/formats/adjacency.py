"""Tables whose rows are not edges: matrices, SIF, lists of neighbours and PyG's edge_index."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from pathlib import PurePath

from psnl.io.build.collect import Collector
from psnl.io.tabular import vocabulary
from psnl.io.tabular.dialect import tidy
from psnl.io.tabular.grid import HEAD_ROWS
from psnl.io.tabular.header import as_r_name, matrix_labels
from psnl.io.tabular.numbers import is_fraction, is_number, parse
from psnl.io.tabular.table import Table, mostly_numbers, usual_width
from psnl.wording import shown

_ZERO = re.compile(r"[+-]?(0+[.,]?0*|[.,]0+)([eE][+-]?\d+)?")
_NO_EDGE = {"", "0", "0.0", "NA", "NaN", "nan", "-", "FALSE", "False", "false"}
_TRUE = {"TRUE": "1", "True": "1", "true": "1"}


def is_matrix(table: Table) -> bool:
    rows = table.sample
    if table.header is not None and matrix_labels(table.header, rows):
        return True
    side = _has_side(table)
    count = table.width - side
    cells = [cell for row in rows[:30] for cell in row[side:60]]
    if count < 3 or not all(is_number(cell) or cell in _NO_EDGE for cell in cells):
        return False
    if len(rows) != count:
        return count > len(rows) >= min(HEAD_ROWS - 1, 4) and count >= HEAD_ROWS
    if table.header and vocabulary.known_ends(table.header) and count < 4:
        return False
    values = [[parse(cell)[0] for cell in row[side:]] + [0] * count for row in rows]
    symmetric = all(values[i][j] == values[j][i] for i in range(count) for j in range(i))
    diagonal = {values[i][i] for i in range(count)}
    if count == 3 and not (side or table.header):  # as likely to be three edges
        return symmetric and diagonal in ({0}, {1})
    return symmetric or (count > 3 and diagonal in ({0}, {1}))


def _has_side(table: Table) -> bool:
    """Whether the first column names the rows."""
    if table.header is None:
        return not table.numeric(0)
    return not table.header[0] or not table.numeric(0) or matrix_labels(table.header, table.sample)


def read_matrix(table: Table, found: Collector) -> None:
    """Each cell that is neither empty nor 0 counts as a row."""
    found.format = "adjacency matrix"
    found.columns = {"weight": "cell value"}
    side = _has_side(table)
    width = table.width if table.header else max(map(len, table.sample))
    top = table.header[side:] if table.header else [str(n + 1) for n in range(width - side)]
    if side:
        down = [row.cells[0].strip() for row in table.grid.rows(table.start)]
        if table.header is None:
            top = down
        # R rewrites the names along the top, but not those down the side.
        exact, rewritten = set(down), {as_r_name(name): name for name in down}
        top = [name if name in exact else rewritten.get(as_r_name(name), name) for name in top]
    if len(set(filter(None, top))) < len(list(filter(None, top))):
        found.warnings.append("Some names stand twice along the top, and were read as one node.")
    found.declared += top
    count = 0

    def cells() -> Iterator[tuple[int, str, str, str]]:
        nonlocal count
        for count, row in enumerate(table.grid.rows(table.start), 1):
            values = tidy(row.cells[side:])
            if len(values) > len(top) or (not side and count > len(top)):
                raise found.fault(
                    f"is not a square matrix: {found.unit} {row.line} does not fit its {len(top)} "
                    "columns. Mend that row, or use --layout edges if it lists edges."
                )
            node = row.cells[0] if side else top[count - 1]
            for partner, cell in zip(top, values, strict=False):
                if cell not in _NO_EDGE and not _ZERO.fullmatch(cell):
                    yield row.line, node, partner, _TRUE.get(cell, cell)

    found.add_rows(cells())
    if count < len(top) and found.options.layout is None:
        raise found.fault(
            f"looks like a truncated matrix: it has {len(top):,} columns but {count:,} rows. "
            "Save it again, or use --layout matrix to read it as it is."
        )
    if table.header is None and not side and found.options.layout is None and len(top) < 5:
        found.warnings.append("Read as an adjacency matrix. If it lists edges, use --layout edges.")
    if found.options.unweighted:
        found.make_unweighted()


def is_sif(table: Table) -> bool:
    """Whether the second cell of each row names a relation."""
    if table.header and vocabulary.known_ends(table.header):
        return False
    rows = [row.cells for row in table.grid.head if not row.comment]
    edges = [row for row in rows if len(row) >= 3]
    relations = {row[1] for row in edges}
    sources, targets = {row[0] for row in rows}, {cell for row in edges for cell in row[2:]}
    if not edges or any(map(is_fraction, targets)):
        return False
    if ".sif" in PurePath(table.grid.name.lower()).suffixes:
        # Unless it is a weighted edge list under that name.
        numbered = mostly_numbers(list(sources)) and not mostly_numbers(list(relations))
        return numbered or not mostly_numbers(list(targets))
    if any(map(is_number, relations)):
        return False
    fourth = [row[3] for row in edges if len(row) > 3]
    weights = len(fourth) == len(edges) and mostly_numbers(fourth) > mostly_numbers(list(sources))
    if weights or len(edges) < sum(len(row) == 2 for row in rows) * 4:
        return False
    if all(map(vocabulary.RELATION.fullmatch, relations)):
        return True
    apart = not relations & (sources | targets) and len(relations) * 2 <= len(edges)
    return table.header is None and apart and bool(sources & targets)


def read_sif(table: Table, found: Collector) -> None:
    found.format = "SIF"
    rows = [cells for row in table.sample if len(cells := tidy(row)) >= 3]
    last = Counter(cells[-1] for cells in rows if len(cells) > 3)
    for word, count in last.most_common(1):
        # SIF has no place for a note, so a column of them reads as one more partner in each row.
        if count > max(2, len(rows) / 2) and all(word not in cells[:3] for cells in rows):
            found.warnings.append(
                f"Most rows end in {shown(word)}, which was read as one more partner. If it is a "
                "note, use --layout edges and choose the columns with --source and --target."
            )
    _read_lists(table, found, 2)


def is_neighbour_lists(table: Table) -> bool:
    """Whether rows of uneven length hold nothing but nodes, as Gephi and NetworkX write them."""
    rows = table.sample
    lengths = [len(row) for row in rows]
    if table.header is not None or max(lengths, default=0) < 3:
        return False
    later = [cell for row in rows for cell in row[2:]]
    nodes = {cell for row in rows for cell in row[:2]}
    if any(map(is_fraction, later)):
        return False
    known = sum(cell in nodes for cell in later) * 3 >= len(later)
    if not mostly_numbers(later):
        # Notes beside some edges repeat or have spaces, and give rows of just two lengths.
        names = len(set(later)) > len(later) / 2 and not any(
            " " in c or is_number(c) for c in later
        )
        alike = {cell.isupper() for cell in later} == {True} == {cell.isupper() for cell in nodes}
        return known or (names and len(set(lengths)) > (1 if alike else 2))
    starts = [row[0] for row in rows]
    uneven = lengths.count(usual_width(rows)) < 0.7 * len(rows) and len(set(lengths)) > 2
    return known and uneven and len(set(starts)) == len(starts)


def read_neighbour_lists(table: Table, found: Collector) -> None:
    found.format = "lists of neighbours"
    if found.options.layout is None:
        longest = max(table.sample, key=len)
        found.warnings.append(
            f"Each row ({shown(', '.join(longest))}) was read as a node and "
            "its neighbours. If only two columns are nodes, use --layout edges."
        )
    _read_lists(table, found, 1)


def _read_lists(table: Table, found: Collector, first_partner: int) -> None:
    """Each partner counts as a row."""
    if found.options.weight is not None and not found.options.unweighted:
        raise found.fault(f"is read as {found.format}, with no weights. Use --layout edges.")
    found.no_weights("This format has no weights")

    def pairs() -> Iterator[tuple[int, str, str, str]]:
        for row in table.grid.rows(
            table.start
            if table.header_line and (found.options.header or found.options.header_row)
            else 1
        ):
            cells = tidy(row.cells)
            if len(cells) == 1:
                found.declared.append(cells[0])
                found.drop("lone", row.line, cells)
                continue
            for partner in list(filter(None, cells[first_partner:])) or [""]:
                yield row.line, cells[0], partner, "1"

    found.add_rows(pairs())


def is_edge_index(table: Table) -> bool:
    """Whether the table is two long rows of whole numbers, with perhaps a third of weights."""
    rows = _long_rows(table, table.sample)
    if len(rows) not in (2, 3) or len(set(map(len, rows))) > 1 or len(rows[0]) < 2 * len(rows) + 1:
        return False
    whole = all(is_number(cell) and not is_fraction(cell) for cell in rows[0] + rows[1])
    titled = table.header is not None and not all(map(str.isdigit, table.header[1:]))
    return whole and not titled


def _long_rows(table: Table, rows: list[list[str]]) -> list[list[str]]:
    """Without the names or numbers of the rows."""
    side = bool(table.header and not table.header[0]) or (table.numeric(1) and not table.numeric(0))
    return [tidy(row[side:]) for row in rows]


def read_edge_index(table: Table, found: Collector) -> None:
    """Each column counts as a row."""
    found.format, found.unit = "edges in columns", "column"
    rows = _long_rows(table, [row.cells for row in islice(table.grid.rows(table.start), 4)])
    if len(rows) not in (2, 3):
        raise found.fault(
            "needs a row of sources, a row of targets and at most one of weights for "
            "--layout columns. Choose another layout."
        )
    if found.options.layout is None:
        found.warnings.append(
            "Each column was read as an edge, with the sources above the targets. "
            "If each row is an edge, use --layout edges."
        )
    if len(rows) == 2 or found.options.unweighted:
        found.no_weights("There is no row of weights")
        rows[2:] = [["1"] * max(map(len, rows))]
    else:
        found.columns["weight"] = "third row"

    def node(cell: str) -> str:
        """NumPy writes the index 1 as 1.000e+00."""
        return f"{float(cell):.0f}" if re.fullmatch(r"\d\.\d+e\+0\d|\d+\.0", cell) else cell

    edges = enumerate(zip_longest(*rows, fillvalue=""), 1)
    found.add_rows(
        (at, node(source), node(target), weight) for at, (source, target, weight) in edges
    )
