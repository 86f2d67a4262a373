"""Read a node table that is uploaded for a network which is stored already."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.nodes.node_table import read_node_table
from psnl.io.options import NamesFile, Options
from psnl.io.preview import Preview, preview
from psnl.network import Network
from psnl.runs.loading.recipe import file_name
from psnl.runs.store.files import saving


@dataclass(frozen=True, eq=False)
class Reading:
    """The table's first rows are there even if it could not be read, so that it can be mended."""

    seen: Preview
    columns: dict[str, np.ndarray] = field(default_factory=dict)  # a value for each node
    used: dict[str, str] = field(default_factory=dict)  # the title of the column of nodes
    doubts: tuple[str, ...] = ()
    fault: str = ""


def read_upload(network: Network, name: str, content: bytes, chosen: Mapping[str, Any]) -> Reading:
    """`chosen` may have the user's `part`, `header_row` and `names_column`."""
    row, part, nodes = chosen.get("header_row"), chosen.get("part"), network.nodes
    with saving(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory(prefix="psnl-") as folder:
        path = Path(folder) / file_name(name)
        path.write_bytes(content)
        seen = preview(path, Options.of(header_row=row, part=part))
        try:
            table = read_node_table(
                NamesFile(path, row, chosen.get("names_column"), part=part), nodes
            )
        except PsnlError as error:
            return Reading(seen, fault=error.message.replace(str(path), name))
    seen = replace(seen, header_row=table.header_row, columns=table.titles)
    key, rows = table.match(nodes)
    used, doubt = {"names_column": table.titles[key]}, table.doubt(nodes, rows)
    if (rows < 0).all():
        return Reading(seen, used=used, fault=f"{doubt} Use the network's ids or names.")
    doubts = tuple(filter(None, [doubt, table.header_doubt]))
    return Reading(seen, table.for_nodes(nodes), used, doubts)
