"""From any source of terms to the tags that count, and from those to a network's `Terms`."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.outside import limits
from psnl.io.outside.names.directory import Knows
from psnl.io.outside.opening import open_terms
from psnl.io.outside.terms import formats, tables
from psnl.io.outside.terms.columns import Column, Rows
from psnl.io.outside.terms.ontology import kind_of
from psnl.io.source import open_source
from psnl.io.tabular.grid import Grid
from psnl.nodes import Nodes, text_array
from psnl.outside import Matching
from psnl.wording import shown

PROTEIN_BINDING = "GO:0005515"
_BLANK = "without a node or a term"
_NO_TERM = {"", "-", "NA", "N/A", "#N/A", "nan", "NaN", "NULL", "null"}
# Why a row would only tell the ranking what it is meant to find, and how to know such a row.
_RESTATING = {
    "inferred from an interaction (IPI)": ("evidence", r"(?i)IPI|ECO:0000(353|021)"),
    "without data (ND)": ("evidence", r"(?i)ND|ECO:0000307"),
    f"of protein binding ({PROTEIN_BINDING})": ("term", PROTEIN_BINDING),
    "of STRING's own network clusters": ("kind", r"(?i)local network cluster.*|NetworkNeighborAL"),
    "of papers": ("kind", r"(?i)reference publications.*|PMID"),
}


@dataclass(frozen=True, eq=False)
class Tags:
    """One file's terms: record `record[i]` has term `term[i]`. Names and kinds may be ""."""

    about: Matching
    records: Nodes
    ids: np.ndarray
    names: np.ndarray
    kinds: np.ndarray
    record: np.ndarray
    term: np.ndarray


class TermSource:
    """A file, a data frame or a mapping that has been opened, and not yet read."""

    def __init__(self, given: Any) -> None:
        self.given, self.file, self.sha256 = given, "the table of terms", ""
        self.grid: Grid | None = None
        if isinstance(given, str | os.PathLike):
            source = open_source(os.fspath(given))
            self.grid, self.file, self.sha256 = open_terms(source), source.name, source.sha256()
        elif not hasattr(given, "items"):
            raise PsnlError(
                f"--terms cannot be a {type(given).__name__}. Give a path, a data frame, or a "
                "mapping from each term to its nodes."
            )

    @property
    def names_its_nodes(self) -> bool:
        """Whether it has several names for a node, by which other files may then be matched."""
        return self.grid is not None and formats.is_gaf(self.grid)

    def read(self, knows: Knows, all_terms: bool) -> Tags:
        rows = self._rows(knows)
        columns = formats.with_plain_ids(rows.columns)
        limits.check(len(columns["node"]), limits.MAX_TAGS, self.file, "terms on nodes")
        keep, left_out = _rows_that_count(columns, all_terms)
        if not keep.any():
            fix = (
                "Use --all-terms to keep them."
                if left_out.keys() & _RESTATING
                else "Check the file."
            )
            why = f": its rows are {', or '.join(left_out)}" * bool(left_out)
            raise PsnlError(f"{shown(self.file, 120)} has no terms that count{why}. {fix}")
        notes, warnings = self.grid.remarks() if self.grid else ([], [])
        if left_out.keys() & _RESTATING:
            notes.append("Rows that restate interactions or say nothing count with --all-terms.")
        if (blank := left_out.get(_BLANK, 0)) > len(keep) / 5:
            warnings.append(
                f"{blank:,} of the {len(keep):,} rows of {shown(self.file, 120)} lack a node or a "
                "term. If a blank cell stands for the one above it, fill it in."
            )
        about = Matching(
            self.file,
            "terms",
            rows.format,
            self.sha256,
            notes=(*rows.notes, *notes),
            warnings=(*rows.warnings, *warnings),
            left_out=left_out,
        )
        records, record = _records(columns)
        term = columns["term"]
        names, kinds = (_beside(columns, key, term) for key in ("name", "kind"))
        kinds = text_array(map(kind_of, kinds))
        return Tags(about, records, term.texts, names, kinds, record[keep], term.codes[keep])

    def _rows(self, knows: Knows) -> Rows:
        grid, given = self.grid, self.given
        if grid is None:
            if isinstance(given, Mapping) or not hasattr(given, "columns"):
                return tables.arrange(
                    self.file, formats.mapping_columns(given), ["key", "value"], knows
                )
            numbered = all(isinstance(label, int | np.integer) for label in given.index[:5])
            frame = given if numbered and given.index.name is None else given.reset_index()
            columns = [Column.of(map(formats.as_text, cells)) for _, cells in frame.items()]
            return tables.arrange(self.file, columns, list(map(str, frame.columns)), knows)
        if formats.is_gaf(grid):
            return formats.read_gaf(grid)
        if header := formats.string_header(grid):
            return formats.read_string(grid, *header)
        if header := formats.portal_header(grid):
            return formats.read_portal(grid, *header)
        if formats.is_sets(grid, knows):
            return formats.read_sets(grid, knows)
        return tables.read_table(grid, knows)


def _rows_that_count(
    columns: dict[str, Column], all_terms: bool
) -> tuple[np.ndarray, dict[str, int]]:
    blank = ~columns["node"].where(bool) | columns["term"].where(_NO_TERM.__contains__)
    tests = {"marked NOT": ("qualifier", r"(?i)(.*\|)?NOT([| _].*)?")} | (
        {} if all_terms else _RESTATING
    )
    reasons = {_BLANK: blank} | {
        why: columns[key].where(re.compile(pattern).fullmatch)
        for why, (key, pattern) in tests.items()
        if key in columns
    }
    keep, left_out = np.ones(len(blank), bool), {}
    for why, rows in reasons.items():
        if count := int((rows & keep).sum()):
            left_out[why], keep = count, keep & ~rows
    return keep, left_out


def _beside(columns: dict[str, Column], key: str, keys: Column) -> np.ndarray:
    return columns[key].first_for(keys) if key in columns else np.full(len(keys.texts), "", object)


def _records(columns: dict[str, Column]) -> tuple[Nodes, np.ndarray]:
    """The file's distinct nodes, and which of them each row is about."""
    node = columns["node"]
    used = (np.bincount(node.codes, minlength=len(node.texts)) > 0) & (node.texts != "")
    ids = node.texts[used]
    symbols, lists, notes = (
        _beside(columns, k, node)[used] for k in ("symbol", "synonyms", "description")
    )
    synonyms = [
        (at, part) for at, text in enumerate(lists) for part in text.split("|")[:100] if part
    ]
    records = Nodes(
        ids,
        np.where((symbols == "") | (symbols == "-"), ids, symbols),
        notes if "description" in columns else None,
        text_array(text.strip() for _, text in synonyms),
        np.array([at for at, _ in synonyms], np.int32),
    )
    return records, (np.cumsum(used) - 1)[node.codes]
