"""Delimited text. PyArrow parses each block that is regular, and Python any that is not."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from psnl import limits
from psnl.io import arrow, dialect
from psnl.io.grid import HEAD_ROWS, Batch, Grid, Request, Row, batch_of
from psnl.io.receipt import counted, shown
from psnl.io.text import Text

_MOST_LINES_IN_A_CELL = 50
_MOST_COMMENTS = 2_000
_MOST_HEAD_BYTES = 4 << 20
_COMMENT_LINE = r"(?m)^[ \t\x{feff}]*(#|%|```)"
_DICTIONARY = re.compile(r"\S+\s+\S+\s+\{('.*)?\}\s*$")
_NOT_LATIN = re.compile(r"[^\x00-\x7f]{3}|\ufffd")


class Delimited(Grid):
    unit = "line"
    separator: str

    def __init__(self, text: Text, separator: str | None = None) -> None:
        self.text, self.name = text, text.source.name
        self._comments = 0
        lines = self._first_lines()
        declared = dialect.declared_separator(lines[0]) if lines else None
        if declared:
            lines[0] = ""
        data = [line for line in lines if line.strip() and not dialect.is_comment(line)]
        # What networkx.write_edgelist writes: A B {'weight': 0.5}
        self.dictionaries = bool(data) and all(map(_DICTIONARY.match, data))
        if self.dictionaries:
            separator = "\t" if "\t" in data[0] else dialect.SPACES
        elif ".sif" in PurePath(self.name.lower()).suffixes and any("\t" in x for x in data):
            separator = "\t"
        self.separator = separator or declared or dialect.find_separator(lines)
        self.description = f"{dialect.SEPARATORS[self.separator]}-separated text"
        widths = sorted(len(dialect.split(line, self.separator)) for line in data)
        if widths and widths[-1] > limits.MAX_COLUMNS:
            raise text.source.fault(
                f"has over {limits.MAX_COLUMNS:,} columns, which is the limit. "
                "Save it with one edge on each line."
            )
        self._usual_width = widths[len(widths) // 2] if widths else 0
        self._first_line = 2 if declared else 1
        self.head = [
            row._replace(cells=dialect.tidy(row.cells))
            for row in self._parse(lines, 1, comments=True)
        ]

    def _first_lines(self) -> list[str]:
        lines: list[str] = []
        rows = size = 0
        with closing(self.text.blocks()) as blocks:
            for block in blocks:
                for line in block.decode().split("\n")[:-1]:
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
        number = 1
        for block in self._blocks():
            batch = self._regular(block, number, request) if number > request.start else None
            if batch is None:
                lines = block.decode().split("\n")[:-1]
                rows = self._parse(lines, number, request.start)
                while some := list(islice(rows, 20_000)):
                    yield batch_of(some, request)
                number += len(lines)
            else:
                number += len(batch.lines)
                yield batch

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
                lines = tail.split(b"\n")[1:-1][-2 * _MOST_LINES_IN_A_CELL :]
                if odd := [at for at, line in enumerate(lines) if line.count(b'"') % 2]:
                    # Cut below the last line that is a whole row on its own.
                    at = odd[-1]
                    while at and not self._whole(lines[at - 1].decode()):
                        at -= 1
                    held = b"".join(line + b"\n" for line in lines[at:])
                    block = block[: -len(held)]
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
                elif number <= _MOST_COMMENTS:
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
                stray = all(len(dialect.split(line, separator)) >= width for line in span if line)
                if len(joined) >= width and not stray and any("\n" in cell for cell in joined):
                    return joined, end - at
                break
        if len(cells) < width:
            plain = dialect.split_plain(lines[at], separator)
            # The same within a line; but a quoted number's comma is no separator.
            if len(plain) == width and separator == "\t":
                return plain, 0
        return cells, 0

    def _regular(self, block: bytes, first: int, request: Request) -> Batch | None:
        """The block's columns, if each line is a full row that `_parse` would read the same."""
        separator, quoted = self.separator, b'"' in block
        if self.dictionaries or (separator == dialect.SPACES and b"\t" in block):
            return None
        whole = arrow.one_text(block)
        if any(m in block for m in (b"#", b"%", b"`")) and arrow.matches(whole, _COMMENT_LINE)[0]:
            return None
        if quoted and not arrow.matches(whole, _well_quoted(separator))[0]:
            return None
        line = block[: block.index(b"\n")].decode()
        width = len(dialect.split(line, separator)) if quoted else line.count(separator) + 1
        if width < request.width:
            return None
        spare = list(range(request.width, width))
        # With spaces, an empty cell anywhere is a run of separators.
        checked = range(request.width) if separator == dialect.SPACES else request.columns[:1]
        names = [str(column) for column in sorted({*request.columns, *spare, *checked})]
        try:
            table = pyarrow.csv.read_csv(
                pa.py_buffer(block),
                pyarrow.csv.ReadOptions(
                    column_names=[str(column) for column in range(width)],
                    use_threads=False,
                    block_size=len(block) + 1,
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=separator, quote_char=quoted and '"', ignore_empty_lines=False
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    include_columns=names,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        columns = {int(name): _one_piece(table[name]) for name in names}
        if any(_lengths(columns[c]).any() for c in spare):
            return None
        if not all(_lengths(columns[c]).all() for c in checked):
            return None
        return Batch(range(first, first + len(table)), [columns[c] for c in request.columns])


def _one_piece(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _lengths(column: pa.Array) -> np.ndarray:
    return arrow.to_numpy(pc.binary_length(column))


def _well_quoted(separator: str) -> str:
    """Lines whose fields are either wholly quoted or do not start with a quote."""
    mark = f"\\x{ord(separator):02x}"
    padding = "" if separator == dialect.SPACES else " *"
    field = rf'(?:"(?:[^"\n]|"")*"|{padding}(?:[^" {mark}\n][^{mark}\n]*)?)'
    return rf"\A(?:{field}(?:{mark}{field})*\n)*\z"
