"""Tables about nodes: display names, aliases, descriptions and any other annotation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from psnl.io.build import ids
from psnl.io.formats.detect import open_grid
from psnl.io.options import Options
from psnl.io.source import open_source
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.header import find_table
from psnl.io.tabular.numbers import is_number, parse
from psnl.io.tabular.table import Table
from psnl.lookup import finder_for
from psnl.nodes import Nodes, text_array

_MOST_COLUMNS = 200
_NAMES = (
    *("preferredname", "displayname", "genesymbol", "symbol", "hgncsymbol", "approvedsymbol"),
    *("genenamesprimary", "genename", "externalgenename", "gene", "name", "label", "sharedname"),
)
_ALIASES = ("alias", "aliases", "synonym", "synonyms", "genenames", "genenamessynonym")
_DESCRIPTIONS = ("annotation", "description", "stringdbdescription", "proteinnames", "function")


@dataclass(frozen=True)
class NodeTable:
    """Columns of text, of which one names the nodes. Which one shows only beside a network."""

    file: str
    titles: list[str]
    columns: list[pa.Array]

    @property
    def from_string(self) -> bool:
        return vocabulary.key(self.titles[0]) in ("stringproteinid", "proteinexternalid")

    def match(self, nodes: Nodes) -> tuple[int, np.ndarray]:
        """The column that finds the most nodes, and each row's node or -1."""
        best, most = (0, np.empty(0, np.int32)), -1.0
        exact = {node: at for at, node in enumerate(nodes.ids)}
        for at, column in enumerate(self.columns[: 1 if self.from_string else 30]):
            distinct, rows = arrow.encode(column)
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
        return values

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
        if not {"name", "alias"} & set(roles.values()):
            # Names are mostly distinct words; groups and measurements are not.
            for at in [at for at in roles if roles[at] == "annotation"][:1]:
                cells = [cell for cell in self.columns[at][:2000].to_pylist() if cell]
                distinct = len(set(cells)) > len(cells) / 2 and not any(map(is_number, cells[:3]))
                if distinct and not vocabulary.sounds_like_group(self.titles[at]):
                    roles[at] = "name"
        return roles


def typed(values: np.ndarray) -> np.ndarray:
    """Text as float64 with NaN, if all of it that is not missing is numbers."""
    present = {value for value in values if value.lower() not in vocabulary.MISSING}
    if not present or not all(map(is_number, present)):
        return values
    numbers = {value: parse(value)[0] for value in present}
    return np.array([numbers.get(value, np.nan) for value in values])


def read_node_table(path: str | Path) -> NodeTable:
    """Read a table of any supported kind with a node in each row."""
    source = open_source(path)
    from_string = source.head.lstrip(b"\xef\xbb\xbf# ").startswith(b"string_protein_id\t")
    grid = open_grid(source, Options(), "\t" if from_string else None)
    table = _with_header(find_table(grid, named=["string_protein_id"] * from_string))
    if not table.sample or table.width < 2:
        raise source.fault(
            "is no table about nodes: it needs a column of nodes and another beside it, "
            "such as their names or groups."
        )
    wanted = range(min(table.width, _MOST_COLUMNS))
    if from_string and table.find("alias") == 1:
        wanted = range(2)
    pieces = [batch.columns for batch in table.batches(wanted)]
    columns = [
        ids.cleaned(pa.concat_arrays([piece[at].cast(pa.large_string()) for piece in pieces]))
        for at in wanted
    ]
    return NodeTable(source.name, table.names[: len(wanted)], columns)


def _with_header(table: Table) -> Table:
    """Titles such as `id` and `colour` are enough here, where no row has two nodes."""
    if table.header is not None or len(table.sample) < 2:
        return table
    first, column = table.sample[0], table.column(0)[1:]
    wordy = sum(map(vocabulary.sounds_like_header, column)) > len(column) / 2
    if vocabulary.sounds_like_header(first[0]) and not wordy:
        return replace(table, header=first, start=table.start + 1)
    return table
