"""Find where a grid's table starts, and whether its first row is a header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import vocabulary
from psnl.io.tabular.dialect import SPACES
from psnl.io.tabular.grid import Grid, Row
from psnl.io.tabular.numbers import is_number
from psnl.io.tabular.table import Table, mostly_numbers, usual_width
from psnl.wording import shown

_MOST_TITLE_ROWS = 60
_COLUMNS_JUDGED = 60
_MATRIX_WORDS = vocabulary.MISSING | {"true", "false"}


def find_table(
    grid: Grid, header: bool | None = None, named: Sequence[str] = (), row: int | None = None
) -> Table:
    """`header` and its `row` overrule the guess. `named` are columns that the user expects."""
    if row:
        grid.start_at(row)
        if not grid.head or grid.head[0].line != row:
            raise ChoiceNeeded(
                f"{shown(grid.name)} has nothing in {grid.unit} {row:,}. "
                "Give --header-row the number of the one that names the columns.",
                "header_row",
            )
        return headed_by(grid, grid.head[0])
    rows = [row for row in grid.head if not row.comment]
    if grid.typed_header:
        return Table(grid, rows[0].cells, rows[0].line + 1)
    if header is False or not rows:
        return Table(grid, None, rows[0].line if rows else 1)
    body = _without_titles(rows)
    found = _recognised(grid, rows, named) or _unrecognised(grid, body)
    if found or header:
        return headed_by(grid, _lower_titles(found, rows) if found else body[0])
    if not _words_over_codes(body):
        return Table(grid, None, body[0].line)
    doubt = (
        f"Took {grid.unit} {body[0].line} ({shown(', '.join(body[0].cells))}) as the header. "
        "If it is data, use --no-header."
    )
    return replace(headed_by(grid, body[0]), doubt=doubt)


def headed_by(grid: Grid, header: Row) -> Table:
    """The table below this row."""
    rows = [row for row in grid.head if not row.comment and row.line > header.line]
    below = [row.cells for row in rows]
    names = [header.cells[0].lstrip("#% "), *header.cells[1:]] if header.cells else [""]
    if usual_width(below) == len(names) + 1 and _row_names(below, names):
        names = ["", *names]
    above = next((row.cells for row in grid.head if row.line == header.line - 1), [])
    # The header may take several lines, if a name has a line break.
    start = rows[0].line if rows else header.line + 1
    return Table(grid, _with_groups(names, above), start, header.line)


def _lower_titles(header: Row, rows: list[Row]) -> Row:
    """The row below, if the header's titles each span several columns that it names in turn."""
    below = next((row for row in rows if row.line == header.line + 1), header)
    spanning = "" in header.cells[1:] or len(below.cells) > len(header.cells)
    names = [cell for cell in below.cells if cell]
    repeated = len(set(names)) < len(names) and any(map(vocabulary.sounds_like_header, names))
    return below if spanning and repeated and not any(map(is_number, names)) else header


def _with_groups(names: list[str], above: list[str]) -> list[str]:
    """Titles that repeat are told apart by the row above them, as Bait Gene and Prey Gene."""
    uses = Counter(filter(None, names))
    if len(uses) == uses.total() or len(set(filter(None, above))) < 2:
        return names
    group, titles = "", []
    for name, cell in zip_longest(names, above[: len(names)], fillvalue=""):
        group = cell or group
        titles.append(f"{group} {name}".strip() if uses[name] > 1 else name)
    return titles


def matrix_labels(header: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether the rows are numbers that start with the names along the top."""
    corner = max(map(len, rows), default=0) <= len(header)
    top = {as_r_name(name) for name in header[corner:]}
    side = [as_r_name(row[0]) for row in rows]
    if len(side) < 2 or len({row[0] for row in rows}) < len(side) or len(side) > len(header):
        return False
    cells = [cell for row in rows[:30] for cell in row[1:_COLUMNS_JUDGED]]
    numbers = all(is_number(cell) or cell.lower() in _MATRIX_WORDS for cell in cells)
    return sum(name in top for name in side) >= 0.8 * len(side) and (
        numbers or mostly_numbers(cells) > (len(header) < 5)
    )


def as_r_name(name: str) -> str:
    """A name as R rewrites it for a column: HLA-A as HLA.A, and 7157 as X7157."""
    return re.sub(r"^X(?=[\d._])", "", re.sub(r"[^\w.]", ".", name))


def _row_names(below: list[list[str]], names: list[str]) -> bool:
    """Whether the header lacks a cell because the rows start with R's row names."""
    first = [row[0] for row in below]
    if len(set(first)) < len(first):
        return False
    counting = all(name.isdigit() for name in first) and (
        not mostly_numbers([row[1] for row in below if len(row) > 1])
        or first == [str(number + 1) for number in range(len(first))]
    )
    return counting or matrix_labels(names, below)


def _recognised(grid: Grid, rows: list[Row], named: Sequence[str]) -> Row | None:
    """A row near the top with the names that the user gave, or with well-known ones."""
    wanted = {vocabulary.key(name) for name in named}
    limit = rows[min(_MOST_TITLE_ROWS, len(rows) - 1)].line
    comments = [row for row in grid.head if row.comment and row.line < rows[0].line][-5:]
    numbers_above = 0
    best = None
    for row in [*comments, *(row for row in rows if row.line <= limit)]:
        cells = row.cells
        below = [other.cells for other in rows if other.line > row.line]
        if len(cells) < 2 or any(map(is_number, cells[:_COLUMNS_JUDGED])):
            # Several rows like the rest, above a header: files were joined, and this is no top.
            like_data = not row.comment and len(cells) == usual_width(below) > 2
            if (numbers_above := numbers_above + like_data) > 1:
                break
            continue
        ends = vocabulary.known_ends(cells)
        if not (ends or (wanted and wanted <= set(map(vocabulary.key, cells)))):
            continue
        above = next((other.cells for other in rows if other.line == row.line - 1), [])
        if ends and not row.comment and _is_edge(cells, ends, above, below):
            continue
        width = usual_width(below) if below else len(cells)
        prose = row.comment or grid.separator == SPACES
        if len(cells) == width or (not prose and len(cells) >= width - 1):
            if not row.comment:
                return row
            best = row
        elif not row.comment and row is rows[0] and not any(is_number(r[-1]) for r in below[:1]):
            continue
        elif not row.comment and len(cells) in (width - 1, width + 1):
            return row
        elif row.comment and grid.separator != SPACES and len(cells) > max(width, 3):
            best = row
    return best


def _is_edge(
    cells: list[str], ends: tuple[int, int], above: list[str], below: list[list[str]]
) -> bool:
    """Nodes may be called node1 and node2; then others are too, and no title is over numbers."""
    below = [row for row in below if row != cells]
    for at in range(min(len(cells), _COLUMNS_JUDGED)):
        if mostly_numbers([row[at] for row in below if at < len(row)]):
            return False
    values = [row[at] for row in below for at in ends if at < len(row)]
    names = [cells[at] for at in ends]
    if names[0][:-1] == names[1][:-1]:
        namesake = re.compile(re.escape(names[0][:-1]) + r"(\d+|.)")
        if any(map(namesake.fullmatch, values)):
            return True
    # Among rows just like it, only the plainest of headers is one.
    plainest = vocabulary.stem(vocabulary.key(names[0])) in ("source", "bait")
    amid = len(above) == len(cells) and all(above) and not plainest
    return amid or any(value in names for value in values)


def _without_titles(rows: list[Row]) -> list[Row]:
    """From the first row that is about as full as the table is."""
    filled = [[cell for cell in row.cells if cell] for row in rows]
    usual = usual_width(filled)
    for at, cells in enumerate(filled[:_MOST_TITLE_ROWS]):
        gap_below = at + 1 < len(rows) and rows[at + 1].line > rows[at].line + 1
        if cells and cells[0].endswith(":"):  # as in "Experiment:, pull-down 7"
            continue
        if len(cells) >= usual or (len(cells) >= 2 and not gap_below):
            return rows[at:]
    return rows


def _unrecognised(grid: Grid, body: list[Row]) -> Row | None:
    """A header that shows by its shape alone."""
    first, below = body[0], [row.cells for row in body[1:]]
    if not is_number(first.cells[0]) and matrix_labels(first.cells, below):
        return first
    if not below:
        return None
    if _pandas_numbers(first.cells, below):
        return first
    width = usual_width(below)
    columns = range(min(width, _COLUMNS_JUDGED))
    numeric = [c for c in columns if mostly_numbers([r[c] for r in below if c < len(r)])]

    def labels(row: Row) -> bool:
        cells = [row.cells[c] for c in numeric if c < len(row.cells) and row.cells[c]]
        others = {cell for other in body if other.cells != row.cells for cell in other.cells[:4]}
        ends = [cell for cell in row.cells[:2] if cell]
        if any(map(is_number, row.cells[:width])):
            return False
        if any(vocabulary.key(cell) in vocabulary.WEIGHTS for cell in cells):
            return True
        if any(cell in others for cell in ends):
            return False
        if not row.cells[0] and len(row.cells) == width > 2 and all(r[0] for r in below):
            return True
        if numeric:
            return not all(map(_stands_for_number, cells)) or (
                len(row.cells) < width and sum(map(vocabulary.sounds_like_header, row.cells)) > 1
            )
        return _differs_in_kind(row.cells, below)

    # Group names may stand above the header, and units below it.
    tops = []
    for row in body[:8]:
        if labels(row):
            tops.append(row)
        elif len(row.cells) == width or tops:
            break
    tops = [row for row in tops if len(row.cells) <= width + 1 or grid.separator != SPACES] or tops
    if tops:
        return max(tops, key=lambda row: (*_merits(row.cells, below), row.line))
    above = [row for row in grid.head if row.comment and row.line < first.line][-1:]
    if above and grid.separator != SPACES and len(above[0].cells) == width and labels(above[0]):
        return above[0]
    return None


def _stands_for_number(cell: str) -> bool:
    return cell.lower() in vocabulary.MISSING or is_number(cell.strip("<>≤≥=~* "))


def _words_over_codes(body: list[Row]) -> bool:
    """Whether plain words stand over columns of symbols in capitals, as Hook over CHEK2."""
    first, values = body[0].cells[:2], [cell for row in body[1:] for cell in row.cells[:2]]
    worded = all(re.fullmatch(r"[A-Z]?[a-z]{2,}( \w+)*", cell) for cell in first)
    coded = sum(map(str.isupper, values)) >= 0.9 * len(values) >= 7
    return worded and coded and not set(first) & set(values)


def _merits(cells: list[str], below: list[list[str]]) -> tuple[bool, int, int]:
    """A header shares no value with the rows of numbers, and has many names, of the usual kind."""
    data = {cell for row in below if any(map(is_number, row)) for cell in row}
    names = {cell for cell in cells if cell and cell[0] not in "([-"}
    return not names & data, len(names), sum(map(vocabulary.sounds_like_header, names))


def _pandas_numbers(cells: list[str], below: list[list[str]]) -> bool:
    """`0,1,2` above names is what pandas writes for columns that have none."""
    names = cells[1:] if not cells[0] else cells
    if len(names) < 2 or names != [str(number) for number in range(len(names))]:
        return False
    return not cells[0] or not mostly_numbers([row[0] for row in below])


def _differs_in_kind(cells: list[str], below: list[list[str]]) -> bool:
    """In a table without numbers: whether the first row reads as titles of its columns."""
    names = [cell for cell in cells if cell]
    values = [cell for row in below for cell in row[: len(cells)] if cell]
    if sum(map(vocabulary.sounds_like_header, values)) > len(values) / 2:
        return False
    if sum(map(vocabulary.sounds_like_header, names)) * 2 >= len(names):
        return True
    coded = sum(value.isupper() or any(map(str.isdigit, value)) for value in values)
    wordy = all(name.islower() and not any(map(str.isdigit, name)) for name in names)
    return wordy and coded >= 0.9 * len(values)
