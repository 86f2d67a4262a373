"""The nodes' factors, for the Embedding Projector, and the communities that they imply."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from psnl.evaluation.embedding import communities
from psnl.exports.cells import safe_cell
from psnl.network import Network

BLOCK = 20_000


def projector_vectors(embedding: np.ndarray) -> Iterator[str]:
    """One line of tab-separated factors for each node, with no header."""
    if embedding.shape[1] == 1:  # the Projector refuses one dimension; zeros change no distance
        embedding = np.pad(embedding, [(0, 0), (0, 1)])
    line = "\t".join(["%.6g"] * embedding.shape[1]) + "\n"
    for start in range(0, len(embedding), BLOCK):
        yield "".join(line % tuple(row) for row in embedding[start : start + BLOCK].tolist())


def projector_metadata(network: Network, embedding: np.ndarray) -> Iterator[str]:
    """A header, then one line for each line of the vectors."""
    nodes = network.nodes
    community = communities(embedding, network).of + 1
    columns = {"name": nodes.labels, "id": nodes.ids, "community": community}
    columns |= {"degree": network.degree}
    columns |= {
        f"{title} (table)" if title in columns else title: values
        for title, values in nodes.annotations.items()
    }
    yield "\t".join(map(_cell, columns)) + "\n"
    for row in zip(*(values.tolist() for values in columns.values()), strict=True):
        yield "\t".join(map(_cell, row)) + "\n"


def community_table(network: Network, embedding: np.ndarray) -> pd.DataFrame:
    """Each node with its strongest factor (from 1; 0 if it has none), strongest members first."""
    community = communities(embedding, network).of + 1
    loading, total = embedding.max(axis=1).astype(float), embedding.sum(axis=1)
    table = pd.DataFrame(
        {
            "id": network.nodes.ids,
            "name": network.nodes.labels,
            "community": community,
            "loading": loading.round(5),
            "share": (loading / np.where(total > 0, total, 1)).round(3),
            "degree": network.degree,
        }
    )
    return table.iloc[np.lexsort((-loading, community, community == 0))].reset_index(drop=True)


def _cell(value: object) -> str:
    """The Projector knows no quoting, and a spreadsheet drops a leading quote before it looks."""
    if not isinstance(value, str):
        return str(value) if value == value else ""
    text = re.sub(r"[\t\r\n]", " ", value)
    return f"'{text}" if text.startswith('"') else safe_cell(text)
