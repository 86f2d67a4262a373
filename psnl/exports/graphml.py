"""Known and predicted edges as GraphML, with the attributes that Cytoscape and Gephi look for."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING
from xml.sax.saxutils import escape

import numpy as np

from psnl.evaluation.embedding import communities

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates

BLOCK = 50_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_KEYS = (
    ("node", "name", "string"),  # Cytoscape's label
    ("node", "label", "string"),  # Gephi's
    ("node", "description", "string"),
    ("node", "degree", "int"),
    ("node", "community", "int"),
    ("edge", "weight", "double"),
    ("edge", "interaction", "string"),  # known or predicted
    ("edge", "rank", "int"),
    ("edge", "hit_rate", "double"),
)


def graphml(found: Candidates, embedding: np.ndarray, whole: bool = True) -> Iterator[str]:
    """The file in pieces. Unless `whole`, it has only the nodes of the query and its rows."""
    network, rows = found.network, found.rows
    shown = np.full(network.n_nodes, whole) & (np.arange(network.n_nodes) < len(embedding))
    shown[np.concatenate([rows.source, rows.target, found.query.nodes])] = True
    ids = [_text(node) for node in network.nodes.ids]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, name, kind in _KEYS:
        yield f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'<graph id="{graph_id(network.name)}" edgedefault="undirected">\n'

    community, notes = np.zeros(network.n_nodes, int), network.nodes.descriptions
    community[: len(embedding)] = communities(embedding, found.screen.network).of + 1
    for node in np.flatnonzero(shown):
        label = _text(network.nodes.labels[node])
        data = _data(
            name=label, label=label, degree=network.degree[node], community=community[node]
        )
        if notes is not None and notes[node]:
            data += _data(description=_text(notes[node]))
        yield f'<node id="{ids[node]}">{data}</node>\n'

    known = np.flatnonzero(shown[network.source] & shown[network.target])
    for start in range(0, len(known), BLOCK):
        block = known[start : start + BLOCK]
        columns = (
            each[block].tolist() for each in (network.source, network.target, network.weight)
        )
        yield "".join(
            f'<edge source="{ids[a]}" target="{ids[b]}"><data key="weight">{weight!r}</data>'
            '<data key="interaction">known</data></edge>\n'
            for a, b, weight in zip(*columns, strict=True)
        )

    for a, b, row in zip(rows.source, rows.target, found.table.itertuples(), strict=True):
        if row.status != "known":
            data = _data(weight=f"{row.weight:.5g}") if np.isfinite(row.weight) else ""
            data += _data(interaction="predicted", rank=row.rank)
            if np.isfinite(row.hit_rate):
                data += _data(hit_rate=f"{row.hit_rate:.3g}")
            yield f'<edge source="{ids[a]}" target="{ids[b]}">{data}</edge>\n'
    yield "</graph>\n</graphml>\n"


def graph_id(name: str) -> str:
    """Cytoscape names a network by this id, which GraphML wants to be one word."""
    return re.sub(r"[^\w.-]+", "_", name).strip("_") or "network"


def _data(**values: object) -> str:
    return "".join(f'<data key="{key}">{value}</data>' for key, value in values.items())


def _text(text: str) -> str:
    """XML has no way to write most control characters, so they are spelt out."""
    return escape(_NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text), _ENTITIES)
