"""Tables about nodes: display names, aliases, descriptions and any other annotation."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from psnl.errors import PsnlError
from psnl.io.build import ids
from psnl.io.formats.columns import named
from psnl.io.nodes.opening import open_rows, settle_header
from psnl.io.options import NamesFile, Options, is_none, is_path
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.header import find_table, headed_by
from psnl.io.tabular.numbers import is_number, parse
from psnl.io.tabular.table import Table
from psnl.lookup import finder_for
from psnl.nodes import Nodes, text_array
from psnl.wording import listed, shown

_MOST_COLUMNS = 200
_NAMES = (
    *("preferredname", "displayname", "genesymbol", "symbol", "hgncsymbol", "approvedsymbol"),
    *("genenamesprimary", "genename", "externalgenename", "gene", "name", "label", "sharedname"),
)
_ALIASES = ("alias", "aliases", "synonym", "synonyms", "genenames", "genenamessynonym")
_LEDGER_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_DESCRIPTIONS = ("annotation", "description", "stringdbdescription", "proteinnames", "function")


@dataclass(frozen=True)
class NodeTable:
    """Columns of text, of which one names the nodes. Which one shows only beside a network."""

    file: str
    titles: list[str]
    columns: list[pa.Array]
    header_row: int = 0  # 0 if there is none
    key: int | None = None  # the column of nodes, if the user chose it
    shown: int | None = None  # the column of display names if the user chose it, or -1 for none
    header_doubt: str = ""  # a warning, if the header was a close call

    @property
    def from_string(self) -> bool:
        return vocabulary.key(self.titles[0]) in ("stringproteinid", "proteinexternalid")

    def match(self, nodes: Nodes) -> tuple[int, np.ndarray]:
        """The column that finds the most nodes, and each row's node or -1."""
        best, most = (0, np.empty(0, np.int32)), -1.0
        exact = {node: at for at, node in enumerate(nodes.ids)}
        judged = range(len(self.columns))[: 1 if self.from_string else 30]
        for at in judged if self.key is None else [self.key]:
            distinct, rows = arrow.encode(self.columns[at])
            cells = distinct.to_pylist()
            found = np.array([exact.get(cell, -1) for cell in cells], np.int32)
            by_id = int((found >= 0).sum())
            if by_id < min(len(cells), len(nodes)) / 2 and most < len(nodes) / 2:
                found = finder_for(nodes).indices(cells)
            # A later column must do clearly better: small whole numbers match numbered nodes.
            count = len(np.unique(found[found >= 0])) + by_id / (len(nodes) + 1)
            if count > most * 1.2:
                best, most = (at, found[rows]), count
        return best

    def doubt(self, nodes: Nodes, rows: np.ndarray) -> str | None:
        """A warning if few of the rows, as `match` gave them, found a node."""
        matched = len(np.unique(rows[rows >= 0]))
        if matched >= min(len(nodes), len(rows)) / 2 and matched:
            return None
        strangers = listed(arrow.take(self.columns[self.key or 0], rows < 0)[:2].to_pylist())
        some = f"only {matched:,} of the {len(nodes):,} nodes" if matched else "none of the nodes"
        return (
            f"{shown(self.file)} names {some} in its {len(rows):,} rows. It has {strangers}, and "
            f"the network has {listed(nodes.labels[:2])}."
        )

    def for_nodes(self, nodes: Nodes) -> dict[str, np.ndarray]:
        """Each other column as one value for each node: float64 with NaN, or text with ""."""
        key, rows = self.match(nodes)
        others = [at for at in range(len(self.titles)) if at != key]
        return {self.titles[at]: typed(self.texts(at, rows, len(nodes))) for at in others}

    def texts(self, column: int, rows: np.ndarray, count: int) -> np.ndarray:
        """Each node's first value in a column, or ""."""
        usable = np.flatnonzero((rows >= 0) & arrow.matches(self.columns[column], "."))[::-1]
        values = np.full(count, "", object)
        values[rows[usable]] = text_array(arrow.take(self.columns[column], usable).to_pylist())
        # The fly has genes called na and nan, but no two of them.
        uses = Counter(values.tolist())
        gaps = {
            v for v in uses if v.lower() in vocabulary.MISSING and (uses[v] > 1 or not v.islower())
        }
        return (
            text_array("" if value in gaps else value for value in values)
            if gaps - {""}
            else values
        )

    def roles(self, key: int) -> dict[int, str]:
        """What each column but the key is: name, alias, description or annotation."""
        keys = {at: vocabulary.key(title) for at, title in enumerate(self.titles) if at != key}
        roles = dict.fromkeys(keys, "annotation")
        roles |= {at: "alias" for at, title in keys.items() if title in _ALIASES + _NAMES}
        for role, known in (("name", _NAMES), ("description", _DESCRIPTIONS)):
            found = [at for title in known for at in keys if keys[at] == title]
            roles |= dict.fromkeys(found[:1], role)
        if self.from_string:
            return {at: role for at, role in roles.items() if keys[at] != "source"}
        if self.shown is not None:
            roles = {at: "alias" if role == "name" else role for at, role in roles.items()}
            return roles | ({self.shown: "name"} if self.shown >= 0 else {})
        if not {"name", "alias"} & set(roles.values()):
            # Names are mostly distinct words; groups and measurements are not.
            for at in [at for at in roles if roles[at] == "annotation"][:1]:
                cells = [cell for cell in self.columns[at][:2000].to_pylist() if cell]
                distinct = len(set(cells)) > len(cells) / 2 and not any(map(is_number, cells[:3]))
                if distinct and not vocabulary.sounds_like_group(self.titles[at]):
                    roles[at] = "name"
        return roles


def typed(values: np.ndarray) -> np.ndarray:
    """Text as float64 with NaN, if it is numbers but for gaps and a few stray words."""
    numbers, strays = _numbers_and_strays(values)
    few = strays.total() <= np.count_nonzero(values != "") / 5 and _measured(numbers)
    if not numbers or (strays and not few):
        return values
    return np.array([numbers.get(value, np.nan) for value in values])


def stray_words(values: np.ndarray) -> list[str]:
    """The words in a column that is mostly measurements."""
    numbers, strays = _numbers_and_strays(values)
    return list(strays) if _measured(numbers) and len(strays) < len(numbers) else []


def _numbers_and_strays(values: np.ndarray) -> tuple[dict[str, float], Counter[str]]:
    present = Counter(value for value in values if value.lower() not in vocabulary.MISSING)
    plain = {value: _LEDGER_MINUS.sub(r"-\1\2", value) for value in present}
    numbers = {value: parse(text)[0] for value, text in plain.items() if is_number(text)}
    return numbers, Counter({value: n for value, n in present.items() if value not in numbers})


def _measured(numbers: dict[str, float]) -> bool:
    """Among a few whole numbers, as with chromosomes 1 to 22, a word such as X is a group."""
    return len(numbers) > 25 or any(number % 1 for number in numbers.values())


def read_node_table(file: Any, nodes: Nodes | None = None) -> NodeTable:
    """Read a path, a data frame or a NamesFile. The network's `nodes` help to find its header."""
    given = file if isinstance(file, NamesFile) else NamesFile(file)
    options = Options.of(header_row=given.header_row, part=given.part)
    grid = open_rows(given.file if is_path(given.file) else _with_index(given.file), options)
    if grid.head and grid.head[0].cells[:1] == ["string_protein_id"]:
        table, given = headed_by(grid, grid.head[0]), NamesFile(given.file)
    else:
        table = find_table(grid, options.header, row=options.header_row)
        table = _with_header(table) if given.header_row is None else table
        table = table if nodes is None else settle_header(table, nodes, options)
    if not table.sample or table.width < 2:
        raise PsnlError(
            f"{shown(grid.name, 120)} is no table about nodes: it needs a column of nodes and "
            "another beside it, such as their names or groups."
        )
    wanted = range(min(table.width, _MOST_COLUMNS))
    if table.find("string_protein_id") == 0 and table.find("alias") == 1:
        wanted = range(2)
    pieces = [batch.columns for batch in table.batches(wanted)]
    columns = [
        ids.cleaned(pa.concat_arrays([piece[at].cast(pa.large_string()) for piece in pieces]))
        for at in wanted
    ]
    titles = table.names[: len(wanted)]
    key = None if given.column is None else named(titles, given.column, "names_column")
    display = None
    if given.shown is not None:
        display = -1 if is_none(str(given.shown)) else named(titles, given.shown, "names_shown")
    doubt = table.doubt.replace("--no-header", "--names-header-row 0")
    doubt = doubt and f"{shown(grid.name)}: {doubt}"
    return NodeTable(grid.name, titles, columns, table.header_line, key, display, doubt)


def _with_index(frame: Any) -> Any:
    """A data frame's index names its nodes, unless it only counts the rows."""
    if not hasattr(frame, "iloc"):
        return frame
    frame = frame if hasattr(frame, "columns") else frame.to_frame(frame.name or "name")
    counting = frame.index.name is None and frame.index.dtype.kind in "iu" and frame.shape[1] > 1
    return frame if counting else frame.reset_index(allow_duplicates=True)


def _with_header(table: Table) -> Table:
    """Titles such as `id` and `colour` are enough here, where no row has two nodes."""
    rows = [row for row in table.grid.head if not row.comment and len(row.cells) > 1]
    if (
        len(rows) < 2
        or table.grid.typed_header
        or (table.header and table.header_line <= rows[0].line)
    ):
        return table
    others = [row.cells[0] for row in rows[1:] if row.line != table.header_line]
    wordy = sum(map(vocabulary.sounds_like_header, others)) > len(others) / 2
    # A title such as "Gene list, March" may stand above the true header.
    second = table.header is not None and vocabulary.sounds_like_header(table.header[0])
    if vocabulary.sounds_like_header(rows[0].cells[0]) and not wordy and not second:
        return headed_by(table.grid, rows[0])
    return table
