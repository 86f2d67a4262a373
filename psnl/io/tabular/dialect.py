"""Find a text table's separator, and split its lines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from psnl.io.tabular import vocabulary
from psnl.io.tabular.numbers import is_fraction, is_number

SPACES = " "
SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACES: "space"}
# Also a code fence and the rule under a Markdown header, but not a spreadsheet's #N/A.
# Nothing gives back what it took, or a long run of spaces would be tried from each of its places.
_COMMENT = re.compile(
    r"[\s\ufeff]*+(?:#(?!N/A\b|NAME\?|REF!|VALUE!)|%|```|[|:+ ]*+[-=]{3}[-=|:+ ]*+$)"
)
_EXCEL_HINT = re.compile(r'"?sep=(.)"?$', re.I)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def declared_separator(line: str) -> str | None:
    """The separator of a first line such as `sep=;`, which is there for Excel."""
    hint = _EXCEL_HINT.match(line)
    return hint[1] if hint and hint[1] in SEPARATORS else None


@cache
def _field(separator: str) -> re.Pattern[str]:
    if separator == SPACES:
        return re.compile(r'\s*(?:"((?:[^"]|"")*+)"|(\S*))(\s+|\Z)')
    mark = re.escape(separator)
    return re.compile(rf'(?: *"((?:[^"]|"")*+)" *|([^{mark}]*))({mark}|\Z)')


def split_plain(line: str, separator: str) -> list[str]:
    return line.split() if separator == SPACES else line.split(separator)


def split(line: str, separator: str) -> list[str]:
    """A line's fields. Quotes count only around a whole field; any other is a character."""
    if '"' not in line:
        return split_plain(line, separator)
    field, cells, at, last_quote = _field(separator), [], 0, line.rfind('"')
    while at <= last_quote and (found := field.match(line, at)):
        quoted, plain, mark = found.groups()
        cells.append(plain if quoted is None else quoted.replace('""', '"'))
        if not mark:
            return cells
        at = found.end()
    return cells + split_plain(line[at:], separator)


def tidy(cells: Sequence[str]) -> list[str]:
    """Cells without their padding, and without the empty ones at the end of the row."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def whole_rows(lines: list[str]) -> list[str]:
    """The lines that cannot be part of a row with a line break in a quoted cell."""
    odd = [at for at, line in enumerate(lines) if line.count('"') % 2]
    spans = zip(odd[0::2], odd[1::2], strict=False)
    doubtful = {
        *odd,
        *(at for first, last in spans if last < first + 9 for at in range(first, last)),
    }
    return [line for at, line in enumerate(lines) if at not in doubtful] or lines


def uncommented(line: str) -> str:
    return line.lstrip("#% ")


@dataclass(frozen=True)
class _Reading:
    """The first lines as one separator would split them."""

    separator: str
    rows: list[list[str]]

    @property
    def presence(self) -> float:
        return sum(len(row) > 1 for row in self.rows) / max(len(self.rows), 1)

    @property
    def width(self) -> int:
        widths = Counter(len(row) for row in self.rows if len(row) > 1)
        return max(widths, key=lambda width: (widths[width], width), default=1)

    @property
    def full(self) -> list[list[str]]:
        width = self.width
        return [row for row in self.rows if len(row) == width]

    @property
    def evenness(self) -> float:
        return len(self.full) / max(len(self.rows), 1) if self.width > 1 else 0.0

    def numeric(self, column: int) -> bool:
        cells = [row[column] for row in self.full[:40]]
        return sum(map(is_number, cells)) * 2 >= len(cells) > 0

    @property
    def has_numbers(self) -> bool:
        return any(self.numeric(column) for column in range(1, min(self.width, 20)))


def find_separator(lines: Sequence[str]) -> str:
    """The separator that explains the first lines best."""
    lines = [line[:20_000] for line in lines if line.strip()]
    lines = whole_rows(lines)
    data = [line for line in lines if not is_comment(line) and line.strip(" \t;,|")]
    if _aligned_by_tabs(data):
        return SPACES
    for separator in SEPARATORS:
        if _has_known_header(lines, separator):
            return separator
    *marks, spaces = (_Reading(s, [tidy(split(line, s)) for line in data]) for s in SEPARATORS)
    if marks[0].presence >= 0.9:
        best = marks[0]
    elif present := [reading for reading in marks if reading.presence >= 0.5]:
        best = max(present, key=lambda reading: (reading.evenness >= 0.8, reading.has_numbers))
    else:
        # Titles and lone names can outnumber the rows of a very short table.
        best = max(marks, key=lambda reading: reading.presence)
        return best.separator if best.has_numbers and not spaces.has_numbers else SPACES
    return SPACES if _spaces_explain_more(best, spaces, data) else best.separator


def _aligned_by_tabs(lines: list[str]) -> bool:
    """Whether runs of tabs only line the columns up."""
    rows = [tidy(line.split("\t")) for line in lines]
    filled = [list(filter(None, row)) for row in rows]
    uneven = len(set(map(len, rows))) > 1 and len(set(map(len, filled))) == 1
    return uneven and all(row[0] for row in rows) and filled == [line.split() for line in lines]


def _has_known_header(lines: list[str], separator: str) -> bool:
    for at, line in enumerate(lines[:60]):
        cells = tidy(split(uncommented(line), separator))
        if len(cells) < 2 or any(map(is_number, cells)) or not vocabulary.known_ends(cells):
            continue
        if any(mark in cell for cell in cells for mark in "\t;,|"):
            continue
        below = [text for text in lines[at + 1 :] if not is_comment(text)]
        widths = [len(split(text, separator)) for text in below]
        mixed = separator == "\t" and _tabs_and_spaces(below, len(cells))
        if not mixed and sum(width > 1 for width in widths) >= 0.5 * len(widths):
            return True
    return False


def _tabs_and_spaces(lines: list[str], width: int) -> bool:
    """Whether rows that are short of tabs have spaces in their place, not just in a name."""
    rows = [line.split("\t") for line in lines]
    full = next((row for row in rows if len(row) == width), [])
    for row, line in zip(rows, lines, strict=True):
        if len(row) < width == len(line.split()):
            numbers = list(map(is_number, row))
            if not any(numbers) or numbers != list(map(is_number, full[: len(row)])):
                return True
    return False


def _spaces_explain_more(best: _Reading, spaces: _Reading, lines: list[str]) -> bool:
    """Whether what looked like the separator is part of the names or numbers, or one of two."""
    if spaces.evenness < 0.8:
        return False
    weighted = spaces.width >= 3 and spaces.numeric(2)
    fractions = weighted and any(is_fraction(row[2]) for row in spaces.full)
    if best.separator == "\t":
        joined = best.width == 2 and spaces.width == 3 and (fractions or best.numeric(1))
        joined = joined and all(len(row) == 3 for row in spaces.rows) and weighted
        return joined or (spaces.evenness > best.evenness and _tabs_and_spaces(lines, spaces.width))
    if best.separator == ",":
        return fractions and not any(re.search(r"\D,|,\D", line) for line in lines)
    if best.separator == "|" and not best.has_numbers:
        return weighted or all(re.match(r"(sp|tr)\|", line) for line in lines[1:])
    return fractions and not best.has_numbers
