"""Cut a regular block of text into columns without a Python loop.

A block is regular if each line is one full row. For any other, these give None.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psnl.io.tabular import arrow, dialect
from psnl.io.tabular.grid import Request

_COMMENT_LINE = r"(?m)^[ \t\x{feff}]*(#|%|```)"
_LINE_END = ord("\n")


def regular_columns(block: bytes, separator: str, request: Request) -> list[pa.Array] | None:
    """The wanted columns, if they are what reading line by line would give."""
    spaces, quoted = separator == dialect.SPACES, b'"' in block
    whole = arrow.one_text(block)
    if spaces and b"\t" in block:
        return None
    if any(m in block for m in (b"#", b"%", b"`")) and arrow.matches(whole, _COMMENT_LINE)[0]:
        return None
    if quoted and not arrow.matches(whole, _well_quoted(separator))[0]:
        return None
    line = block[: block.index(b"\n")].decode()
    width = len(dialect.split(line, separator)) if quoted else line.count(separator) + 1
    if width < request.width:
        return None
    spare = range(request.width, width)
    # An empty cell may be part of an empty row, or with spaces, of a run of separators.
    filled = range(request.width) if spaces else request.columns[:1]
    cut = _cut_quoted if quoted else _cut_plain
    found = cut(block, separator, width, request, [*spare, *filled])
    if found is None:
        return None
    columns, lengths = found
    regular = all(lengths[c].all() for c in filled) and not any(lengths[c].any() for c in spare)
    return columns if regular else None


_Cut = tuple[list[pa.Array], dict[int, np.ndarray]] | None


def _cut_plain(
    block: bytes, separator: str, width: int, request: Request, sized: list[int]
) -> _Cut:
    """Without quotes the separators' places say everything, in half the time of a CSV parser."""
    data = np.frombuffer(block, np.uint8)
    is_end = data == _LINE_END
    rows = np.count_nonzero(is_end)
    is_end |= data == ord(separator)
    ends = np.flatnonzero(is_end)
    if len(ends) != rows * width or not (data[ends[width - 1 :: width]] == _LINE_END).all():
        return None
    ends = np.ascontiguousarray(ends.reshape(rows, width).T)
    line_starts = np.concatenate([[0], ends[-1, :-1] + 1])
    starts = {c: ends[c - 1] + 1 if c else line_starts for c in {*sized, *request.columns}}
    lengths = {c: ends[c] - starts[c] for c in starts}

    def column(at: int) -> pa.Array:
        small = _small_numbers(data, starts[at], lengths[at]) if at in request.small else None
        return _cells(block, starts[at], lengths[at]) if small is None else small

    return list(map(column, request.columns)), lengths


def _small_numbers(data: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> pa.Array | None:
    """Cells of one to four digits as uint16, in a third of the time of cutting and casting them."""
    if not 1 <= lengths.min() <= lengths.max() <= 4:
        return None
    digits = data.take(starts) - np.uint8(ord("0"))
    values, rows, place = digits.astype(np.uint16), np.flatnonzero(lengths > 1), 1
    while digits.max() <= 9:
        if not len(rows):
            return arrow.from_numpy(values)
        digits = data.take(starts.take(rows) + place) - np.uint8(ord("0"))
        values[rows] = values.take(rows) * 10 + digits
        place += 1
        rows = rows[lengths.take(rows) > place]
    return None


def _cells(block: bytes, starts: np.ndarray, lengths: np.ndarray) -> pa.Array:
    size = int(lengths[0])
    if size and (lengths == size).all():  # as most databases' ids are
        cells = np.ndarray(len(block) - size, f"V{size}", block, 0, (1,))[starts]
        bounds = np.arange(0, cells.nbytes + 1, size, dtype=np.int32)
        return _strings(bounds, cells.view(np.uint8))
    # The block itself as an array in which the cells and the text between them take turns.
    bounds = np.empty(2 * len(starts), np.int32)
    bounds[0::2], bounds[1::2] = starts, starts + lengths
    return arrow.take(_strings(bounds, block), np.arange(0, len(bounds), 2))


def _strings(bounds: np.ndarray, data: bytes | np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(bounds), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(bounds) - 1, buffers)


def _cut_quoted(
    block: bytes, separator: str, width: int, request: Request, sized: list[int]
) -> _Cut:
    from pyarrow import csv

    names = [str(column) for column in {*request.columns, *sized}]
    try:
        table = csv.read_csv(
            pa.py_buffer(block),
            csv.ReadOptions(
                column_names=[str(column) for column in range(width)],
                use_threads=False,
                block_size=len(block) + 1,
            ),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), include_columns=names
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = {int(name): pa.concat_arrays(table[name].chunks) for name in names}
    lengths = {column: arrow.to_numpy(pc.binary_length(columns[column])) for column in sized}
    return [columns[column] for column in request.columns], lengths


def _well_quoted(separator: str) -> str:
    """Lines whose fields are either wholly quoted or do not start with a quote."""
    mark = f"\\x{ord(separator):02x}"
    padding = "" if separator == dialect.SPACES else " *"
    field = rf'(?:"(?:[^"\n]|"")*"|{padding}(?:[^" {mark}\n][^{mark}\n]*)?)'
    return rf"\A(?:{field}(?:{mark}{field})*\n)*\z"
