"""Delimited text. A regular block is cut whole, and any other is read line by line."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import PurePath

import numpy as np

from psnl import limits
from psnl.io.tabular import dialect
from psnl.io.tabular.blocks import regular_columns
from psnl.io.tabular.grid import HEAD_ROWS, Batch, Grid, Request, Row, batches_of
from psnl.io.text import Text, ahead
from psnl.wording import counted, shown

_MOST_LINES_IN_A_CELL = 50
_MOST_COMMENTS = 2_000
_MOST_HEAD_BYTES = 4 << 20
_DICTIONARY = re.compile(r"""([ \t,;|])\{(['"].*)?\}\s*""")
_NOT_LATIN = re.compile(r"[^\x00-\x7f]{3}|\ufffd")


class Delimited(Grid):
    unit = "line"
    separator: str

    def __init__(self, text: Text, separator: str | None = None) -> None:
        self.text, self.name, self._given_separator = text, text.source.name, separator
        self._comments = 0
        self.start_at(1)

    def start_at(self, line: int) -> None:
        """The separator, too, is judged from this line on."""
        lines, separator = self._first_lines(line), self._given_separator
        declared = dialect.declared_separator(lines[0]) if lines else None
        if declared:
            lines[0] = ""
        data = [line for line in lines if line.strip() and not dialect.is_comment(line)]
        # What networkx.write_edgelist writes: A B {'weight': 0.5}
        self.dictionaries = bool(data) and all(map(_dictionary_separator, data))
        if self.dictionaries:
            separator = _dictionary_separator(data[0])
        elif ".sif" in PurePath(self.name.lower()).suffixes and any("\t" in x for x in data):
            separator = "\t"
        self.separator = separator or declared or dialect.find_separator(lines)
        self.description = f"{dialect.SEPARATORS[self.separator]}-separated text"
        whole = dialect.whole_rows(data)
        widths = sorted(len(dialect.split(line, self.separator)) for line in whole)
        if widths and widths[-1] > limits.MAX_COLUMNS:
            raise self.text.source.fault(
                f"has over {limits.MAX_COLUMNS:,} columns, which is the limit. "
                "Save it with one edge on each line."
            )
        self._usual_width = widths[len(widths) // 2] if widths else 0
        self._first_line = line + bool(declared)
        self.head = [
            row._replace(cells=dialect.tidy(row.cells))
            for row in self._parse(lines, line, comments=True)
        ]

    def _first_lines(self, first: int) -> list[str]:
        lines: list[str] = []
        rows = size = number = 0
        with closing(self.text.blocks()) as blocks:
            for block in blocks:
                for line in block.decode().split("\n")[:-1]:
                    if (number := number + 1) < first:
                        continue
                    lines.append(line)
                    rows += bool(line.strip()) and not dialect.is_comment(line)
                    size += len(line)
                    enough = rows >= HEAD_ROWS or (size > _MOST_HEAD_BYTES and rows > 3)
                    if enough or len(lines) - rows > _MOST_COMMENTS * 100:
                        return lines
        return lines

    def rows(self, start: int = 1) -> Iterator[Row]:
        number = 1
        for block in self._blocks():
            lines = block.decode().split("\n")[:-1]
            yield from self._parse(lines, number, start)
            number += len(lines)

    def batches(self, request: Request) -> Iterator[Batch]:
        # After freeing a block this large, glibc keeps freed memory for reuse. Otherwise the
        # arrays of every block are mapped and zeroed afresh, which costs more than parsing.
        np.empty(30 << 20, np.uint8)
        return ahead(self._batches(request))

    def _batches(self, request: Request) -> Generator[Batch, None, None]:
        number = 1
        for block in self._blocks():
            quick = number > request.start and not self.dictionaries
            columns = regular_columns(block, self.separator, request) if quick else None
            if columns is None:
                lines = block.decode().split("\n")[:-1]
                yield from batches_of(self._parse(lines, number, request.start), request)
                number += len(lines)
            else:
                yield Batch(range(number, number := number + len(columns[0])), columns)

    def remarks(self) -> tuple[list[str], list[str]]:
        notes, warnings = [], []
        if self._comments:
            notes.append(f"Passed over {counted(self._comments, 'comment line')} among the rows.")
        if line := self.text.legacy_line:
            notes.append("The text is not UTF-8, so it was read as Windows-1252.")
            if _NOT_LATIN.search(line):
                warnings.append(
                    f"Some text looks garbled as Windows-1252 ({shown(line, 40)}). "
                    "Name the file's encoding with --encoding."
                )
        return notes, warnings

    def _blocks(self) -> Iterator[bytes]:
        """The text's blocks, cut so that a quoted cell with line breaks stays in one."""
        held = b""
        for block in self.text.blocks():
            block, held = held + block, b""
            tail = block[-(1 << 16) :]
            if b'"' in tail:
                lines = tail.split(b"\n")[len(tail) < len(block) : -1][-2 * _MOST_LINES_IN_A_CELL :]
                odd = [at for at, line in enumerate(lines) if line.count(b'"') % 2]
                if odd and odd[-1] >= len(lines) - _MOST_LINES_IN_A_CELL:
                    # Cut below the last line that is a whole row on its own.
                    at = odd[-1]
                    while at and not self._whole(lines[at - 1].decode()):
                        at -= 1
                    held = b"".join(line + b"\n" for line in lines[at:])
                    block = block[: -len(held)]
            if block:
                yield block
        if held:
            yield held

    def _whole(self, line: str) -> bool:
        cells = dialect.split(line, self.separator)
        return line.count('"') % 2 == 0 and len(cells) == self._usual_width

    def _parse(
        self, lines: list[str], first: int, start: int = 1, comments: bool = False
    ) -> Iterator[Row]:
        separator, at = self.separator, max(start - first, self._first_line - first, 0)
        while at < len(lines):
            line, number = lines[at], first + at
            at += 1
            if not line[:1].isalnum() and dialect.is_comment(line):
                if not comments:
                    self._comments += 1
                elif number - first < _MOST_COMMENTS:
                    yield Row(number, dialect.split(dialect.uncommented(line), separator), True)
                continue
            if self.dictionaries:
                cells = line.split(None if separator == dialect.SPACES else separator, 2)
            elif '"' in line:
                cells, extra = self._quoted(lines, at - 1)
                at += extra
            else:
                cells = dialect.split_plain(line, separator)
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield Row(number, cells)

    def _quoted(self, lines: list[str], at: int) -> tuple[list[str], int]:
        """The cells of a line with quotes, and how many more lines a quoted cell took."""
        separator, width = self.separator, self._usual_width
        cells = dialect.split(lines[at], separator)
        if lines[at].count('"') % 2 and any(cell.lstrip().startswith('"') for cell in cells):
            quotes = 1
            for end in range(at + 1, min(at + _MOST_LINES_IN_A_CELL, len(lines))):
                quotes += lines[end].count('"')
                if quotes % 2:
                    continue
                span = lines[at : end + 1]
                joined = dialect.split("\n".join(span), separator)
                # Two stray quotes in rows that are each whole do not enclose a cell.
                stray = all(len(dialect.split(x, separator)) >= width for x in span if x)
                if len(joined) >= width and not stray and any("\n" in cell for cell in joined):
                    return joined, end - at
                break
        if len(cells) < width:
            plain = dialect.split_plain(lines[at], separator)
            # The same within a line; but a quoted number's comma is no separator.
            if len(plain) == width and separator == "\t":
                return plain, 0
        return cells, 0


def _dictionary_separator(line: str) -> str | None:
    """The separator of a line that has two cells and then a Python dictionary."""
    at = line.find("{") - 1
    found = _DICTIONARY.fullmatch(line, at) if at > 0 else None
    return found[1] if found and len(dialect.split_plain(line[:at], found[1])) == 2 else None
