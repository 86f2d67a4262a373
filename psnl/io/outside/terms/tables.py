"""Any table with a column of nodes and a column of terms. The network tells which is which."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from psnl.errors import PsnlError
from psnl.io.outside.names.directory import Knows
from psnl.io.outside.terms.columns import Column, Rows, read_columns, with_parts
from psnl.io.outside.terms.formats import data_rows
from psnl.io.outside.terms.titles import TERM_ID, header_of, meaning_of
from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.numbers import is_fraction
from psnl.wording import counted, listed, shown

_MOST_COLUMNS = 40
_SAMPLE = 2_000
_EVIDENCE = re.compile(r"I[A-Z]{2}|EXP|H[A-Z]{2}|[NT]AS|RCA|IC|ND|ECO:\d+")
_QUALIFIER = re.compile(r"NOT([| _]\w+)?")
_IDS_IN_TEXT = re.compile(rf"\b(?:{TERM_ID.pattern})\b")
_LAYOUT = "Give --terms a file with a node and a term in each row, or GAF or GMT."


def read_table(grid: Grid, knows: Knows) -> Rows:
    header = header_of(grid, knows)
    rows = [row for row in data_rows(grid) if not header or row.line > header.line]
    rows = [row for row in rows if sum(map(bool, row.cells)) > 1]
    if not rows:
        raise PsnlError(f"{shown(grid.name, 120)} has no row of two columns. {_LAYOUT}")
    titles = header.cells if header else []
    widths = Counter(len(row.cells) for row in rows)
    usual = widths.most_common(1)[0][0]
    if header and usual == len(titles) + 1 and len({row.cells[0] for row in rows}) == len(rows):
        titles = ["", *titles]  # R's row names have no title
    width = max(len(titles), usual)
    start = header.line + 1 if header else rows[0].line
    columns, overlong = read_columns(grid, start, width, range(min(width, _MOST_COLUMNS)))
    if header:  # files that were joined repeat it
        again = np.all(
            [c.where(title.__eq__) for c, title in zip(columns, titles, strict=False)], 0
        )
        columns = [column[~again] for column in columns]
    found = arrange(grid.name, columns, titles, knows)
    doubt = (
        f"{shown(grid.name, 120)} has {counted(overlong, 'row')} with more than {width} cells, "
        "whose further cells were not read. Put one node and one term in each row."
    )
    return Rows(
        found.format, found.columns, found.notes, found.warnings + (doubt,) * bool(overlong)
    )


def arrange(file: str, columns: list[Column], titles: list[str], knows: Knows) -> Rows:
    """Say what each column means."""
    table = _Table(shown(file, 120), columns, titles, knows)
    node = table.node_column()
    term = table.term_column(node)
    chosen = {"node": node, "term": term} | table.other_columns(node, term)
    found = {meaning: columns[at] for meaning, at in chosen.items()}
    if "name" in chosen and table.holds_ids(chosen["name"]):
        found["term"], found["name"] = found["name"], found["term"]
    if "kind" not in found and "complex" in table.titles[term].lower():
        found["kind"] = found["term"].mapped(lambda _: "complex")
    if not titles and table.starts_with_titles(node, term):
        table.notes.append("Took the first row for the columns' titles.")
        found = {meaning: column[1:] for meaning, column in found.items()}
    for meaning, parts in (("node", table.lists[node]), ("term", _term_lists(found["term"]))):
        if parts:
            found = with_parts(found, meaning, parts, file)
            found.pop("symbol" if meaning == "node" else "name", None)
            table.notes.append(f"Read a cell with several {meaning}s as each of them.")
    about = f"Nodes are from {table.title(node)}, and terms from {table.title(term)}."
    return Rows("table", found, (about, *table.notes), tuple(table.warnings))


class _Table:
    def __init__(self, file: str, columns: list[Column], titles: list[str], knows: Knows) -> None:
        self.file, self.columns, self.knows = file, columns, knows
        self.titles = [*titles, *[""] * len(columns)][: len(columns)]
        self.meanings = [meaning_of(title) for title in self.titles]
        self.lists = [_node_lists(column, knows) for column in columns]
        self.known = [self._known(at) for at in range(len(columns))]
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def title(self, at: int) -> str:
        return f"the column {shown(self.titles[at])}" if self.titles[at] else f"column {at + 1}"

    def _known(self, at: int) -> float:
        """About how many of a column's different names are nodes."""
        texts, parts = self.columns[at].distinct, self.lists[at] or (lambda text: [text])
        sample = _sample(texts)
        known = {part for text in sample for part in parts(text) if self.knows(part)}
        return len(known) * len(texts) / max(len(sample), 1)

    def holds_ids(self, at: int) -> bool:
        return _mostly(self.columns[at], _IDS_IN_TEXT.search)

    def node_column(self) -> int:
        def merit(at: int) -> tuple[float, bool, bool]:
            # Numbered clusters and row numbers match numbered nodes, and only a title can tell.
            weight = {"node": 4.0, "term": 0.01}.get(self.meanings[at] or "", 1.0)
            weight *= 0.01 if any(self.titles) and not self.titles[at] else 1
            return self.known[at] * weight, self.meanings[at] == "node", not self.holds_ids(at)

        if len(self.columns) < 2:
            raise PsnlError(f"{self.file} has no two columns. {_LAYOUT}")
        return max(range(len(self.columns)), key=merit)

    def _names_nodes(self, at: int) -> bool:
        return self.meanings[at] != "term" and 2 * self.known[at] > len(self.columns[at].distinct)

    def term_column(self, node: int) -> int:
        others = [
            at for at, column in enumerate(self.columns) if at != node and len(column.distinct)
        ]
        if not others:
            raise PsnlError(f"{self.file} has no column of terms. {_LAYOUT}")
        ends = vocabulary.known_ends(self.titles)
        words = [at for at in others if not _mostly(self.columns[at], is_fraction)]
        if (ends and node in ends) or (
            words != others and words and all(map(self._names_nodes, words))
        ):
            raise PsnlError(f"{self.file} is a network, not terms. Use --with to add it as a hint.")
        ticks = [at for at in others if set(self.columns[at].distinct) <= {"0", "1"}]
        if not words or (len(ticks) > 1 and not set(words) - set(ticks)):
            raise PsnlError(f"{self.file} has measurements beside its nodes, not terms. {_LAYOUT}")

        def merit(at: int) -> tuple[bool, bool, bool, int, bool, bool]:
            column, meaning = self.columns[at], self.meanings[at]
            evidence = _mostly(column, _EVIDENCE.fullmatch)
            unlikely = meaning in ("node", "evidence", "qualifier") or evidence
            unlikely |= any(self.titles) and not self.titles[at]
            full = column.where(bool).mean() > 0.5
            titled = {"term": 2, "name": 1}.get(meaning or "", 0)
            ids = self.holds_ids(at)
            return (
                not unlikely,
                not self._names_nodes(at),
                full,
                titled,
                ids,
                len(column.distinct) > 1,
            )

        term = max(words, key=merit)
        if self._names_nodes(term):
            self.warnings.append(
                f"Both columns of {self.file} hold nodes, and those of {self.title(term)} were "
                "taken as terms. If it is a network, add it as a hint instead (--with)."
            )
        rivals = [at for at in words if at != term and merit(at) == merit(term)]
        if rivals := [at for at in rivals if not self._follows(at, term)]:
            self.warnings.append(
                f"Took the terms of {self.file} from {self.title(term)}, and not from "
                f"{listed(map(self.title, rivals), 3)}. To use another, save it with the nodes "
                "as a file of two columns."
            )
        return term

    def other_columns(self, node: int, term: int) -> dict[str, int]:
        found: dict[str, int] = {}
        for at, column in enumerate(self.columns):
            meaning = self.meanings[at]
            if at in (node, term) or not len(column.distinct):
                continue
            if meaning == "evidence" or (not meaning and _mostly(column, _EVIDENCE.fullmatch)):
                found.setdefault("evidence", at)
            elif meaning == "qualifier" or any(map(_QUALIFIER.fullmatch, column.distinct[:50])):
                found.setdefault("qualifier", at)
            elif meaning == "kind":
                found.setdefault("kind", at)
            elif (
                self._follows(at, node)
                and meaning in ("node", "name")
                and not self._follows(at, term)
            ):
                if not _mostly(column, lambda text: text.isdecimal() or " " in text):
                    found.setdefault("symbol", at)
            elif self._follows(at, term) and not _mostly(column, lambda text: text[0].isdigit()):
                found.setdefault("name", at)
        return found

    def _follows(self, at: int, key: int) -> bool:
        """Whether a column has another name for each text of the key column."""
        column, keys = self.columns[at], self.columns[key]
        names = column.first_for(keys)[keys.codes[:: max(len(keys) // _SAMPLE, 1)]]
        cells = column.texts[column.codes[:: max(len(keys) // _SAMPLE, 1)]]
        agree = (names == cells) & (cells != "")
        return agree.mean() > 0.9 and len(column.distinct) > 0.8 * len(keys.distinct)

    def starts_with_titles(self, node: int, term: int) -> bool:
        """Titles of any wording: words above names that are mostly codes, and used nowhere else."""
        columns = self.columns[node], self.columns[term]
        cells = [column.texts[column.codes[0]] for column in columns]
        alone = all((column.codes == column.codes[0]).sum() == 1 for column in columns)
        coded = _mostly(columns[0], lambda text: text.isupper() or re.search(r"\d", text))
        wordy = coded and not re.search(r"\d", cells[0]) and not cells[0].isupper()
        unlike = self.holds_ids(term) and not _IDS_IN_TEXT.search(cells[1])
        return alone and not self.knows(cells[0]) and (wordy or unlike)


def _sample(texts: np.ndarray) -> np.ndarray:
    return texts[:: max(len(texts) // _SAMPLE, 1)]


def _mostly(column: Column, test: Callable[[str], object]) -> bool:
    texts = _sample(column.distinct)
    return 2 * sum(bool(test(text)) for text in texts) > len(texts)


def _cut(text: str, marks: str) -> list[str]:
    return [part for part in map(str.strip, re.split(f"[{marks}]", text)) if part]


def _node_lists(column: Column, knows: Knows) -> Callable[[str], list[str]] | None:
    """How to cut a column's cells, if they are lists of nodes."""
    texts = _sample(column.distinct)[:300]
    for marks in (";,|", r"/\s"):
        lists = [parts[:50] for text in texts if len(parts := _cut(text, marks)) > 1]
        several = sum(sum(map(knows, parts)) > max(len(parts) / 3, 1) for parts in lists)
        if several > max(len(lists) / 3, len(texts) / 10):
            return lambda text, marks=marks: _cut(text, marks)  # type: ignore[misc]
    return None


def _term_lists(column: Column) -> Callable[[str], list[str]] | None:
    """How to cut a column's cells, if they are lists: of ids, or of tags that other cells have."""
    texts = column.distinct
    if any(len(_IDS_IN_TEXT.findall(text)) > 1 for text in _sample(texts)):
        return lambda text: _IDS_IN_TEXT.findall(text) or [text]
    for mark in ";|,":
        parts = [part for text in texts if mark in text for part in _cut(text, mark)]
        uses = Counter([*parts, *texts])
        if sum(uses[part] > 1 for part in parts) > len(parts) * (0.9 if mark == "," else 0.5):
            return lambda text, mark=mark: _cut(text, mark)  # type: ignore[misc]
    return None
