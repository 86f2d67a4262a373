"""A view of nodes as the browser draws it. The browser finds the places itself."""

from __future__ import annotations

from typing import Any

import numpy as np

from psnl.graph.neighbours import edges_among
from psnl.ui.explore.views import styles
from psnl.ui.explore.views.contents import Contents
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import MOST_NODES, View

MOST_EDGES = 8_000
_CROWDED = 6  # edges for each node, above which a module or a term opens with its strongest only


def scene_of(subject: Subject, view: View, contents: Contents) -> dict[str, Any]:
    network, nodes = subject.network, np.array(sorted(contents.drawn))
    colours, legend = styles.colours(subject, view.colour, nodes, np.array(contents.members))
    sizes, size_legend = styles.sizes(subject, view.size, nodes)
    rows, total = _edges(subject, contents, nodes)
    weights, least = network.weight[rows], view.least
    if least is None and view.start in ("module", "term") and len(rows) > _CROWDED * len(nodes):
        least = float(np.sort(weights)[-_CROWDED * len(nodes)])
    fine = subject.modules["fine"] if subject.modules else None
    edges = network.source[rows], network.target[rows], weights
    low, high = network.weight_range
    inside, ids, labels = set(contents.drawn), network.nodes.ids, network.nodes.labels
    return {
        "kind": "nodes",
        "title": contents.title,
        "about": contents.about,
        "undrawn": len(set(contents.members) - inside),
        "full": len(nodes) >= MOST_NODES,
        "nodes": [
            {"key": node, "id": ids[node], "label": labels[node], "size": size}
            | {"degree": int(network.degree[node]), "focus": node in contents.focus}
            | {"complex": None if fine is None else int(fine.of[node])}
            | colour
            for node, size, colour in zip(nodes.tolist(), sizes, colours, strict=True)
        ],
        "known": list(zip(*(column.tolist() for column in edges), strict=True)),
        "total": total,
        "predicted": [(each.source, each.target) for each in contents.predicted],
        "tested": [(*pair, result) for pair, result in subject.tested.items() if inside >= {*pair}],
        "routes": [
            {"nodes": route.nodes.tolist(), "strength": route.strength} for route in contents.routes
        ],
        "strength": contents.strength,
        "weights": {"low": low, "high": high, "least": min(max(least or low, low), high)},
        "legend": legend | {"size": size_legend},
        "parts": _parts(subject, view, contents),
    }


def _edges(subject: Subject, contents: Contents, nodes: np.ndarray) -> tuple[np.ndarray, int]:
    """The rows of the edges to draw, weakest first, and how many there are in all."""
    network = subject.network
    rows = edges_among(network, nodes)
    steps = [row for route in contents.routes for row in route.rows.tolist()]
    # Equal weights are taken in a scrambled order, so that no node is left bare by a cut.
    order = np.lexsort((rows * 2654435761 % 2**32, network.weight[rows], np.isin(rows, steps)))
    return rows[order[-MOST_EDGES:]], len(rows)


def _parts(subject: Subject, view: View, contents: Contents) -> list[tuple[str, str, int]]:
    """The fine modules within a broad one: address, name and size."""
    if subject.modules is None or view.start != "module" or view.about.startswith("fine"):
        return []
    fine = subject.modules["fine"]
    counts = np.bincount(fine.of[contents.members], minlength=len(fine))
    within = np.flatnonzero((counts >= 3) & (2 * counts > fine.sizes))
    return [(f"fine-{each + 1}", fine.names[each], int(fine.sizes[each])) for each in within]
