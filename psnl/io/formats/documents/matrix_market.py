"""Matrix Market, sparse or dense."""

from __future__ import annotations

import math
import re

import numpy as np
import pyarrow as pa

from psnl import limits
from psnl.io.build.collect import Collector
from psnl.io.tabular import arrow
from psnl.io.tabular.delimited import Delimited
from psnl.io.tabular.dialect import SPACES
from psnl.io.tabular.grid import Batch, Request, Row
from psnl.io.text import Text
from psnl.wording import shown

BANNER = re.compile(r"\s*%+ ?MatrixMarket\b(.*)", re.I)


def read_matrix_market(text: Text, found: Collector) -> None:
    banner = BANNER.match(text.head)
    words = banner[1].lower().split() if banner else []
    found.format = f"Matrix Market ({shown(' '.join(words[1:4]))})"
    if "complex" in words or "hermitian" in words:
        raise found.fault("holds complex numbers, which cannot be weights. Save their sizes.")
    grid = Delimited(text, SPACES)
    rows = [row for row in grid.head if not row.comment]
    if not rows:
        return
    dense, general = "array" in words, not any("symmetric" in word for word in words)
    count, entries = _size(rows[0], dense, found)
    pattern = "pattern" in words or (not dense and {len(row.cells) for row in rows[1:]} == {2})
    if pattern:
        found.no_weights("A pattern matrix has no values")
    else:
        found.columns["weight"] = "matrix value"
    skew = "skew-symmetric" in words
    if dense:
        entries = count * count if general else count * (count + 1 - 2 * skew) // 2

    def overlong(row: Row) -> bool:
        if not (pattern or row.cells[3 - 2 * dense].startswith("%")):
            raise found.fault(f"has too many fields on line {row.line}. Mend or remove that line.")
        return True

    width = 1 if dense else 2 if pattern else 3
    request = Request(rows[0].line + 1, width, range(width), overlong)
    seen = 0
    lines: np.ndarray | range
    values: pa.Array | np.ndarray | None
    for batch in grid.batches(request):
        seen += len(batch.lines)
        if seen > entries:
            raise found.fault(
                f"has more than the {entries:,} entries that its size line states. Mend that line."
            )
        if dense:
            weight = found.numbers.read(batch.columns[0])
            at = np.flatnonzero(weight != 0)
            ends = _dense_places(seen - len(weight) + at, count, general, skew)
            lines, values = np.asarray(batch.lines)[at], weight[at]
        else:
            ends = [_indices(batch, side, count, found) for side in (0, 1)]
            lines, values = batch.lines, None if pattern else batch.columns[2]
        source, target = (_as_ids(end) for end in ends)
        found.add(lines, source, target, values)
        if skew and values is not None:
            stored = values if isinstance(values, np.ndarray) else found.numbers.read(values)
            found.add(lines, target, source, -stored)
    if seen < entries:
        raise found.fault(
            f"is truncated: it has {seen:,} of the {entries:,} entries that its size line states. "
            "Download or save it again."
        )
    if found.options.unweighted and not pattern:
        found.make_unweighted()


def _size(row: Row, dense: bool, found: Collector) -> tuple[int, int]:
    cells = row.cells
    if len(cells) != 3 - dense or not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in cells):
        raise found.fault(f"lacks Matrix Market's size line on line {row.line}. Save it again.")
    height, width, *entries = map(int, cells)
    check_node_count(max(height, width), found)
    if height != width:
        raise found.fault(
            f"is a {height:,} by {width:,} matrix, and a network needs a square one. "
            "For two kinds of node, save an edge list in which their names differ."
        )
    if (height * height // 2 if dense else entries[0]) > limits.MAX_ROWS:
        raise found.fault(
            f"claims over {limits.MAX_ROWS:,} entries, which is the limit. Use a part."
        )
    return height, sum(entries)


def check_node_count(claimed: int, found: Collector) -> None:
    if claimed > limits.MAX_NODES:
        raise found.fault(
            f"claims {claimed:,} nodes, and the limit is {limits.MAX_NODES:,}. "
            "Check its size line, or use a part of the network."
        )


def _indices(batch: Batch, side: int, count: int, found: Collector) -> np.ndarray:
    try:
        values = arrow.to_numpy(batch.columns[side].cast(pa.float64()))
    except pa.ArrowInvalid:
        cells = batch.columns[side].to_pylist()
        values = np.array([float(c) if re.fullmatch("[0-9]+", c) else math.nan for c in cells])
    if not (fits := (values >= 1) & (values <= count) & (values == np.floor(values))).all():
        raise found.fault(
            f"has an index outside 1 to {count:,} on line {batch.lines[int(fits.argmin())]}, so it "
            "is damaged or truncated. Save it again."
        )
    return values.astype(np.int64)


def _dense_places(at: np.ndarray, count: int, general: bool, skew: bool) -> list[np.ndarray]:
    """The row and column of entries that are listed column by column."""
    if general:
        return [at % count + 1, at // count + 1]
    starts = np.concatenate([[0], np.cumsum(np.arange(count - skew, 0, -1))])
    column = np.searchsorted(starts, at, "right") - 1
    return [at - starts[column] + column + skew + 1, column + 1]


def _as_ids(numbers: np.ndarray) -> pa.Array:
    return arrow.from_numpy(numbers).cast(pa.string())
