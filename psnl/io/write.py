"""Write a network's edges as a table that reads back exactly."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psnl.io.tabular import arrow
from psnl.network import Network

_BLOCK_ROWS = 500_000


def write_edges(network: Network, path: Path) -> None:
    """Tab-separated source, target and weight, with ids as they are and the file's own units."""
    ids = arrow.texts([_quoted(node) for node in network.nodes.ids])
    tab, end, nothing = arrow.texts(["\t", "\n", ""])
    with path.open("wb") as file:
        file.write(b"source\ttarget\tweight\n")
        for start in range(0, network.n_edges, _BLOCK_ROWS):
            rows = slice(start, start + _BLOCK_ROWS)
            weight = arrow.from_numpy(network.weight[rows]).cast(pa.large_string())
            lines = pc.binary_join_element_wise(
                arrow.take(ids, network.source[rows]),
                arrow.take(ids, network.target[rows]),
                pc.binary_join_element_wise(weight, end, nothing),
                tab,
            )
            _, offsets, data = lines.buffers()
            file.write(data[: int(np.frombuffer(offsets, np.int64)[len(lines)])])


def _quoted(node: str) -> str:
    plain = not node.startswith(("#", "%", "`")) and not any(c in node for c in '"\t\n\r')
    return node if plain else '"' + node.replace('"', '""') + '"'
