"""Any table with a column of nodes and a column of terms. The network tells which is which."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from psnl.errors import PsnlError
from psnl.io.outside.names.directory import Knows
from psnl.io.outside.terms.columns import SAMPLE, Column, Rows, read_columns, with_parts
from psnl.io.outside.terms.cutters import node_cutter, term_cutter
from psnl.io.outside.terms.formats import data_rows
from psnl.io.outside.terms.titles import IDS_IN_TEXT, header_of, meaning_of
from psnl.io.tabular import vocabulary
from psnl.io.tabular.grid import Grid
from psnl.io.tabular.numbers import is_fraction, is_number
from psnl.wording import counted, listed, shown

_MOST_COLUMNS = 40
_EVIDENCE = re.compile(r"I[A-Z]{2}|EXP|H[A-Z]{2}|[NT]AS|RCA|IC|ND|ECO:\d+")
_QUALIFIER = re.compile(r"NOT([| _]\w+)?")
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
        same = [each.where(title.__eq__) for each, title in zip(columns, titles, strict=False)]
        columns = [column[~np.all(same, axis=0)] for column in columns]
    found = arrange(grid.name, columns, titles, knows)
    doubt = (
        f"{shown(grid.name, 120)} has {counted(overlong, 'row')} with more than {width} cells, "
        "whose further cells were not read. Put one node and one term in each row."
    )
    return replace(found, warnings=found.warnings + (doubt,) * bool(overlong))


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
    for meaning, parts in (("node", table.cutters[node]), ("term", term_cutter(found["term"]))):
        if parts:
            found = with_parts(found, meaning, parts, file)
            found.pop("symbol" if meaning == "node" else "name", None)
            table.notes.append(f"Read a cell with several {meaning}s as each of them.")
    about = f"Nodes are from {table.title(node)}, and terms from {table.title(term)}."
    return Rows("table", found, (about, *table.notes), tuple(table.warnings))


class _Table:
    def __init__(self, file: str, columns: list[Column], titles: list[str], knows: Knows) -> None:
        self.file, self.columns, self.knows = file, columns, knows
        self.titles = [shown(title) for title in [*titles, *[""] * len(columns)][: len(columns)]]
        self.meanings = [meaning_of(title) for title in self.titles]
        self.cutters = [node_cutter(column, knows) for column in columns]
        self.known = [self._known(at) for at in range(len(columns))]
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def title(self, at: int) -> str:
        return f"the column {self.titles[at]}" if self.titles[at] else f"column {at + 1}"

    def _known(self, at: int) -> float:
        """About how many of a column's different names are nodes."""
        texts, sample = self.columns[at].distinct, self.columns[at].sample
        parts = self.cutters[at] or (lambda text: [text])
        known = {part for text in sample for part in parts(text) if self.knows(part)}
        return len(known) * len(texts) / max(len(sample), 1)

    def holds_ids(self, at: int) -> bool:
        return self.columns[at].mostly(IDS_IN_TEXT.search)

    def node_column(self) -> int:
        def merit(at: int) -> tuple[float, bool, bool]:
            # Numbered clusters and row numbers match numbered nodes, and only a title can tell.
            weight = {"node": 4.0, "term": 0.01}.get(self.meanings[at] or "", 1.0)
            weight *= 0.01 if self._row_names(at) else 1
            return self.known[at] * weight, self.meanings[at] == "node", not self.holds_ids(at)

        if len(self.columns) < 2:
            raise PsnlError(f"{self.file} has no two columns. {_LAYOUT}")
        return max(range(len(self.columns)), key=merit)

    def _names_nodes(self, at: int) -> bool:
        return self.meanings[at] != "term" and 2 * self.known[at] > len(self.columns[at].distinct)

    def term_column(self, node: int) -> int:
        others = [at for at, each in enumerate(self.columns) if at != node and len(each.distinct)]
        if not others:
            raise PsnlError(f"{self.file} has no column of terms. {_LAYOUT}")
        words = [at for at in others if not self.columns[at].mostly(is_fraction)]
        partners = [at for at in words if self._names_nodes(at)]
        weights = [at for at in others if at not in partners and self.columns[at].mostly(is_number)]
        weighted = partners and weights and len(partners + weights) == len(others)
        weighted = weighted and "term" not in self.meanings
        if weighted or node in (vocabulary.known_ends(self.titles) or ()):
            raise PsnlError(f"{self.file} is a network, not terms. Use --with to add it as a hint.")
        ticks = [at for at in others if set(self.columns[at].distinct) <= {"0", "1"}]
        if not words or (len(ticks) > 1 and not set(words) - set(ticks)):
            raise PsnlError(f"{self.file} has measurements beside its nodes, not terms. {_LAYOUT}")
        merits = {at: self._merit_as_terms(at) for at in words}
        term = max(words, key=merits.__getitem__)
        if term in partners:
            self.warnings.append(
                f"Both columns of {self.file} hold nodes, and those of {self.title(term)} were "
                "taken as terms. If it is a network, add it as a hint instead (--with)."
            )
        rivals = [at for at in words if merits[at] == merits[term] and not self._follows(at, term)]
        rivals += [at for at in partners if not (self.titles[at] and self._follows(at, node))]
        if rivals := sorted(set(rivals) - {term}):
            self.warnings.append(
                f"Took the terms of {self.file} from {self.title(term)}, and did not use "
                f"{listed(map(self.title, rivals), 3)}. To use another column, save it with the "
                "nodes as a file of two columns."
            )
        return term

    def _merit_as_terms(self, at: int) -> tuple[int, ...]:
        column, meaning = self.columns[at], self.meanings[at]
        other_use = meaning in ("node", "evidence", "qualifier") or self._holds_evidence(at)
        return (
            not other_use and not self._row_names(at),
            not self._names_nodes(at),
            column.where(bool).mean() > 0.5,
            {"term": 2, "name": 1}.get(meaning or "", 0),
            self.holds_ids(at),
            len(column.distinct) > 1,
        )

    def _row_names(self, at: int) -> bool:
        return any(self.titles) and not self.titles[at]

    def _holds_evidence(self, at: int) -> bool:
        return not self.meanings[at] and self.columns[at].mostly(_EVIDENCE.fullmatch)

    def other_columns(self, node: int, term: int) -> dict[str, int]:
        found: dict[str, int] = {}
        for at, column in enumerate(self.columns):
            meaning = self.meanings[at]
            if at in (node, term) or not len(column.distinct):
                continue
            if meaning == "evidence" or self._holds_evidence(at):
                found.setdefault("evidence", at)
            elif meaning == "qualifier" or any(map(_QUALIFIER.fullmatch, column.distinct[:50])):
                found.setdefault("qualifier", at)
            elif meaning == "kind":
                found.setdefault("kind", at)
            elif meaning in ("node", "name") and not self._follows(at, term):
                wordy = column.mostly(lambda text: text.isdecimal() or " " in text)
                if self._follows(at, node) and not wordy:
                    found.setdefault("symbol", at)
            elif self._follows(at, term) and not column.mostly(lambda text: text[0].isdigit()):
                found.setdefault("name", at)
        return found

    def _follows(self, at: int, key: int) -> bool:
        """Whether a column has another name for each text of the key column."""
        column, keys = self.columns[at], self.columns[key]
        names = column.first_for(keys)[keys.codes[:: max(len(keys) // SAMPLE, 1)]]
        cells = column.texts[column.codes[:: max(len(keys) // SAMPLE, 1)]]
        agree = (names == cells) & (cells != "")
        return agree.mean() > 0.9 and len(column.distinct) > 0.8 * len(keys.distinct)

    def starts_with_titles(self, node: int, term: int) -> bool:
        """Titles of any wording: words above names that are mostly codes, and used nowhere else."""
        columns = self.columns[node], self.columns[term]
        cells = [column.texts[column.codes[0]] for column in columns]
        alone = all((column.codes == column.codes[0]).sum() == 1 for column in columns)
        coded = columns[0].mostly(lambda text: text.isupper() or re.search(r"\d", text))
        wordy = coded and not re.search(r"\d", cells[0]) and not cells[0].isupper()
        unlike = self.holds_ids(term) and not IDS_IN_TEXT.search(cells[1])
        return alone and not self.knows(cells[0]) and (wordy or unlike)
