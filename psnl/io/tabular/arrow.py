"""Move values in and out of Arrow by their buffers.

PyArrow's own `array`, `scalar` and `to_numpy` import pandas, which takes longer than reading
most files.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_TYPES = {pa.from_numpy_dtype(kind): kind for kind in ("u1", "u2", "i4", "i8", "u8", "f8")}


def texts(values: Sequence[str]) -> pa.Array:
    joined = "".join(values)
    sized = values if joined.isascii() else [v.encode("utf-8", "replace") for v in values]
    offsets = np.zeros(len(values) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, sized), np.int64, len(values)), out=offsets[1:])
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(joined.encode("utf-8", "replace"))]
    return pa.Array.from_buffers(pa.large_string(), len(values), buffers)


def one_text(data: bytes) -> pa.Array:
    """Valid UTF-8 as an array of one string, without a copy."""
    buffers = [None, pa.py_buffer(np.array([0, len(data)], np.int64)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), 1, buffers)


def from_numpy(values: np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def to_numpy(array: pa.Array) -> np.ndarray:
    """The numbers or truth values of an array without nulls. Do not write to the result."""
    if array.type == pa.bool_():
        return to_numpy(array.cast(pa.uint8())).view(bool)
    kind = np.dtype(_TYPES[array.type])
    if not len(array):
        return np.empty(0, kind)
    return np.frombuffer(array.buffers()[1], kind, len(array), array.offset * kind.itemsize)


def take(array: pa.Array, rows: np.ndarray) -> pa.Array:
    """The chosen rows (indices or a mask)."""
    return array.take(from_numpy(np.flatnonzero(rows) if rows.dtype == bool else rows))


def matches(array: pa.Array, pattern: str) -> np.ndarray:
    """Where an RE2 pattern is found."""
    return to_numpy(pc.match_substring_regex(array, pattern))


def replace(array: pa.Array, pattern: str, replacement: str) -> pa.Array:
    return pc.replace_substring_regex(array, pattern, replacement, max_replacements=1)


def encode(array: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """The distinct values, in order of first appearance, and each row's place among them."""
    encoded = array.dictionary_encode()
    return encoded.dictionary, to_numpy(encoded.indices)


def encode_rows(columns: Sequence[pa.Array]) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """`encode` for the rows of several columns of text."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        codes = encode(from_numpy(codes << 32 | encode(column)[1]))[1].astype(np.int64)
    _, first = np.unique(codes, True)
    return list(zip(*(take(each, first).to_pylist() for each in columns), strict=True)), codes


def distinct_pairs(left: pa.Array, right: pa.Array) -> Iterator[tuple[str, str]]:
    """The distinct rows of two columns."""
    _, rows = np.unique(encode(left)[1].astype(np.int64) << 32 | encode(right)[1], True)
    return zip(take(left, rows).to_pylist(), take(right, rows).to_pylist(), strict=True)


def text_bytes(column: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of a string array's texts, end to end, and the length of each."""
    _, offsets, data = column.buffers()
    kind = np.int64 if column.type == pa.large_string() else np.int32
    bounds = np.frombuffer(offsets, kind, column.offset + len(column) + 1)[column.offset :]
    return np.frombuffer(data or b"", np.uint8)[bounds[0] : bounds[-1]], np.diff(bounds)
