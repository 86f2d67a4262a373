"""Gather the rows that a reader finds, as node codes and weights, with what it has to say."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa

from psnl import limits
from psnl.errors import PsnlError
from psnl.io.build.interning import Interner
from psnl.io.options import ChoiceNeeded, Options
from psnl.io.receipt import EXAMPLES, Example
from psnl.io.tabular import arrow
from psnl.io.tabular.grid import Batch
from psnl.io.tabular.numbers import Numbers
from psnl.wording import shown

_BATCH_ROWS = 100_000
_NEEDS = {
    "source": "a table whose columns hold the ends",
    "target": "a table whose columns hold the ends",
    "channels": "a STRING file with evidence channels, such as the detailed links",
    "year": "a table with a column of years",
    "label": "a table with a column of 1 and 0",
}


class Collector:
    """Readers fill this in, and `psnl.io.build.rules` makes the network of it."""

    def __init__(self, name: str, options: Options) -> None:
        self.name, self.options = name, options
        self.numbers = Numbers(options.decimal)
        self.format = ""
        self.unit = "line"
        self.columns: dict[str, str] = {}
        self.weight_choices: Sequence[str] = ()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.header_ends: tuple[str, str] | None = None  # to know the header if it comes again
        self.mirrored = False  # the format lists each pair in both directions
        self.may_have_totals = False  # as a sheet's last rows may
        self.kinds: dict[str, Counter[str]] = {}  # rows by organism, type and system

        # What the file says of its nodes, by id.
        self.declared: list[str] = []
        self.names: dict[str, str] = {}
        self.aliases: set[tuple[str, str]] = set()
        self.attributes: dict[str, dict[str, str]] = defaultdict(dict)

        self.counts: Counter[str] = Counter()
        self.examples: dict[str, list[Example]] = defaultdict(list)
        self.rows = 0  # those gathered, which leaves out those that the reader dropped
        self.unreadable: dict[int, str] = {}  # the first bad weights as written, by row
        self._ids = Interner()
        self._columns: list[np.ndarray] = [np.empty(0, kind) for kind in ("i4", "i4", "f8")]
        self._facts: dict[str, list[np.ndarray]] = defaultdict(list)
        self._starts: list[int] = []
        self._lines: list[np.ndarray | range] = []

    def add(
        self,
        lines: np.ndarray | range,
        source: pa.Array,
        target: pa.Array,
        weight: pa.Array | np.ndarray | None = None,
        facts: Mapping[str, np.ndarray] | None = None,
    ) -> None:
        """Take some rows. Ends are text, or a dictionary of it; weights are text or numbers.

        `facts` are uint16: "year", and STRING's channels. Every call must give the same ones.
        """
        if not len(source):
            return
        if self.rows + len(source) > limits.MAX_ROWS:
            raise self.fault(
                f"has over {limits.MAX_ROWS:,} rows, which is the limit. Filter its rows first."
            )
        if weight is None:
            weight = np.ones(len(source))
        elif not isinstance(weight, np.ndarray):
            cells, weight = weight, self.numbers.read(weight)
            if len(self.unreadable) < 100:
                for row in np.flatnonzero(~np.isfinite(weight))[:20].tolist():
                    self.unreadable[self.rows + row] = str(cells[row].as_py())
        end = self.rows + len(source)
        if end > len(self._columns[0]):
            # Pages that stay unwritten cost nothing, so room is made in long strides.
            room = 4 * end if end < 200_000 else min(max(2 * end, 1 << 24), limits.MAX_ROWS)
            for at, old in enumerate(self._columns):
                self._columns[at] = np.empty(room, old.dtype)
                self._columns[at][: self.rows] = old[: self.rows]
        for column, codes in zip((source, target), self._columns, strict=False):
            if pa.types.is_dictionary(column.type):
                self._ids.codes(column.dictionary, known := np.empty(len(column.dictionary), "i4"))
                codes[self.rows : end] = known[arrow.to_numpy(column.indices)]
            else:
                self._ids.codes(column, codes[self.rows : end])
        if self._ids.count > limits.MAX_NODES + 1:
            raise self.fault(
                f"has over {limits.MAX_NODES:,} nodes, which is the limit. Use a part of it."
            )
        self._columns[2][self.rows : end] = weight
        for name, values in (facts or {}).items():
            self._facts[name].append(values)
        self._starts.append(self.rows)
        self._lines.append(lines)
        self.rows += len(source)

    def add_rows(self, rows: Iterable[tuple[int, str, str, str]]) -> None:
        """Take (line, source, target, weight) one by one."""
        rows = iter(rows)
        while some := list(islice(rows, _BATCH_ROWS)):
            lines, *columns = zip(*some, strict=True)
            self.add(np.array(lines), *map(arrow.texts, columns))

    def set_years(self, years: np.ndarray) -> None:
        """Give the year of every row so far."""
        self._facts["year"] = [years]

    def drop(self, reason: str, line: int, cells: Sequence[object]) -> None:
        self.counts[reason] += 1
        if len(self.examples[reason]) < EXAMPLES:
            self.examples[reason].append(Example(line, row_text(cells)))

    def drop_from(self, batch: Batch, dropped: np.ndarray, reason: str) -> Batch:
        """Count the rows of a mask under a reason, and return the others."""
        rows = np.flatnonzero(dropped).tolist()
        for row in rows[:EXAMPLES]:
            self.drop(reason, int(batch.lines[row]), [c[row].as_py() for c in batch.columns[:2]])
        self.counts[reason] += len(rows[EXAMPLES:])
        return batch.only(~dropped)

    def no_weights(self, why: str = "There is no weight column") -> None:
        if self.options.unweighted:
            self.notes.append("Weights were ignored, as asked.")
        elif self.options.duplicates == "sum":
            self.warnings.append(f"{why}, so each pair's weight is its number of rows.")
        else:
            self.warnings.append(
                f"{why}, so every weight is 1. Screening works; weight scores are meaningless."
            )

    def make_unweighted(self) -> None:
        """Forget the weights of the rows so far."""
        self._columns[2][: self.rows] = 1
        self.columns.pop("weight", None)
        self.no_weights()

    def fault(self, problem: str) -> PsnlError:
        return PsnlError(f"{shown(self.name, 120)} {problem}")

    def unsupported(self, option: str) -> ChoiceNeeded:
        """The refusal of an option that this file has nothing for."""
        flag = option.replace("_", "-")
        return ChoiceNeeded(
            f"{shown(self.name, 120)} has nothing for --{flag} to choose from. "
            f"Leave it out, or use {_NEEDS.get(option, 'a BioGRID or MITAB file')}.",
            option,
        )

    def line_of(self, row: int) -> int:
        batch = bisect_right(self._starts, row) - 1
        return int(self._lines[batch][row - self._starts[batch]])

    def gathered(self) -> tuple[pa.Array, np.ndarray, np.ndarray, np.ndarray]:
        """The distinct ids as written, each row's two places among them, and its weight."""
        source, target, weight = (column[: self.rows] for column in self._columns)
        self._columns = []
        return self._ids.texts(), source, target, weight

    def gathered_facts(self) -> dict[str, np.ndarray]:
        return {name: np.concatenate(self._facts.pop(name)) for name in list(self._facts)}


def row_text(cells: Sequence[object]) -> str:
    return shown(", ".join(str(cell).strip() or "(blank)" for cell in cells), 100)
