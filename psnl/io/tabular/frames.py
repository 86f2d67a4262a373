"""Tables whose columns have names and types already: Parquet files and data frames."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psnl import limits
from psnl.io.source import Source
from psnl.io.tabular import arrow
from psnl.io.tabular.dialect import tidy
from psnl.io.tabular.grid import HEAD_ROWS, Batch, Grid, Request, Row

Reader = Callable[[Sequence[int], int], Iterator[list[pa.Array]]]


class Frame(Grid):
    """The header is row 0. `read(columns, rows)` yields those columns, so many rows at a time."""

    typed_header = True

    def __init__(self, name: str, description: str, titles: list[str], read: Reader) -> None:
        self.name, self.description, self._titles, self._read = name, description, titles, read
        first = islice(self._rows(1, HEAD_ROWS), HEAD_ROWS)
        self.head = [Row(0, titles), *(Row(row.line, tidy(row.cells)) for row in first)]

    def start_at(self, line: int) -> None:
        self.typed_header = False
        super().start_at(line)

    def rows(self, start: int = 1) -> Iterator[Row]:
        return self._rows(start, max(1_000_000 // max(len(self._titles), 1), 1))

    def _rows(self, start: int, size: int) -> Iterator[Row]:
        number = 0
        for columns in self._read(range(len(self._titles)), size):
            for cells in zip(*(_as_text(column).to_pylist() for column in columns), strict=True):
                if (number := number + 1) >= start and any(cells):
                    yield Row(number, list(cells))

    def batches(self, request: Request) -> Iterator[Batch]:
        first = 1
        for columns in self._read(request.columns, 250_000):
            numeric = (at in request.numeric and k > 1 for k, at in enumerate(request.columns))
            converted = [
                _as_numbers(column) if wanted else _as_text(column)
                for column, wanted in zip(columns, numeric, strict=True)
            ]
            batch = Batch(range(first, first + len(columns[0])), converted)
            yield (
                batch.only(np.asarray(batch.lines) >= request.start)
                if first < request.start
                else batch
            )
            first += len(columns[0])


def _as_text(column: pa.Array) -> pa.Array:
    """Whole floats lose their `.0`, and a null or NaN is blank."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    try:
        text = column.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return arrow.texts(["" if cell is None else str(cell) for cell in column.to_pylist()])
    if pa.types.is_floating(column.type):
        text = arrow.replace(text, "^nan$", "")
        large = arrow.matches(pc.coalesce(text, arrow.texts([""])[0]), r"e\+1[0-5]$")
        if large.any():
            cells = column.to_pylist()
            return arrow.texts(["" if x is None or x != x else f"{x:.17g}" for x in cells])
    return pc.coalesce(text, arrow.texts([""])[0]) if text.null_count else text


def _as_numbers(column: pa.Array) -> pa.Array:
    kind = column.type
    if not (pa.types.is_float64(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind)):
        # By way of text, a float32's 0.7 stays 0.7, and so passes a cutoff of 0.7.
        return _as_text(column)
    values = column.cast(pa.float64(), safe=False)
    return pc.coalesce(values, arrow.from_numpy(np.array([np.nan]))[0])


def open_parquet(source: Source) -> Frame:
    import pyarrow.parquet

    damaged = source.fault("is a truncated or damaged Parquet file. Save it again.")
    failures = (pa.ArrowException, OSError, ValueError, OverflowError, KeyError)
    try:
        file = pyarrow.parquet.ParquetFile(
            pa.BufferReader(source.read()) if source.layers else source.path
        )
        titles, about = file.schema_arrow.names, file.metadata
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    except failures as error:
        raise damaged from error
    source.check_size(size, source.path.stat().st_size)
    if about.num_rows > limits.MAX_ROWS:
        raise source.fault(f"has over {limits.MAX_ROWS:,} rows, which is the limit. Use a part.")

    def read(columns: Sequence[int], rows: int) -> Iterator[list[pa.Array]]:
        names = [titles[at] for at in columns]
        try:
            for batch in file.iter_batches(rows, columns=list(set(names)), use_threads=False):
                batch.validate(full=True)
                yield [batch.column(name) for name in names]
        except failures as error:
            raise damaged from error

    # pandas stores its index last, under a name of this form.
    titles = sorted(titles, key=lambda title: not title.startswith("__index_level_"))
    shown = ["" if title.startswith("__index_level_") else title for title in titles]
    return Frame(source.name, "Parquet", shown, read)


def open_data_frame(table: Any) -> Frame:
    """A pandas data frame. An index of several levels counts as its first columns."""
    if table.index.nlevels > 1:
        table = table.reset_index()
    columns = [_column(table.iloc[:, at]) for at in range(len(table.columns))]
    titles = [str(title) for title in table.columns]
    if titles == [str(at) for at in range(len(titles))]:
        titles = ["source", "target", "weight", *titles[3:]][: len(titles)]
    return frame_of("The data frame", "data frame", titles, columns)


def frame_of(name: str, description: str, titles: list[str], columns: list[pa.Array]) -> Frame:
    def read(wanted: Sequence[int], rows: int) -> Iterator[list[pa.Array]]:
        for start in range(0, len(columns[0]) if columns else 0, rows):
            yield [columns[at].slice(start, rows) for at in wanted]

    return Frame(name, description, titles, read)


def _column(series: Any) -> pa.Array:
    try:
        column = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # mixed types
        missing = series.isna()
        return arrow.texts(["" if no else str(x) for x, no in zip(series, missing, strict=True)])
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
