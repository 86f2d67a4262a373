"""The whole network as a map of its modules."""

from __future__ import annotations

from typing import Any

import numpy as np

from psnl.graph.clustering import between_groups
from psnl.graph.modules import Detail
from psnl.ui.explore.views.subject import Subject
from psnl.wording import counted

_MOST_DRAWN = {"broad": 20, "fine": 24}
_MOST_LISTED = 3_000
_LINKS = 2  # of each module's are drawn


def map_of(subject: Subject, detail: Detail) -> dict[str, Any]:
    """The largest modules, each with its strongest links. All of them are listed beside it."""
    assert subject.modules is not None
    network, modules, broad = subject.network, subject.modules[detail], subject.modules["broad"]
    sizes = modules.sizes
    real = max(int((sizes > 1).sum()), 1)
    count = modules.notable(_MOST_DRAWN[detail])
    links = between_groups(network.adjacency, np.minimum(modules.of, count)).toarray()
    volume = np.sqrt(links.sum(axis=1)[:count]) + 1e-12
    links = links[:count, :count] / np.outer(volume, volume)
    np.fill_diagonal(links, 0)
    strongest = np.argsort(-links, axis=1, kind="stable")[:, :_LINKS].tolist()
    pairs = {(min(a, b), max(a, b)) for a in range(count) for b in strongest[a] if links[a, b] > 0}
    homes = [int(broad.of[modules.members(module)[0]]) for module in range(count)]
    about = f"{counted(network.n_nodes, 'node')} in {counted(real, f'{detail} module')}"
    if alone := network.n_nodes - int(sizes[:real].sum()):
        about += f", but for {alone:,} that belong to none"
    return {
        "kind": "map",
        "detail": detail,
        "title": network.name,
        "about": about + (f". The {count} largest are drawn" if count < real else ""),
        "nodes": [
            {
                "key": module,
                "id": f"{detail}-{module + 1}",
                "label": modules.names[module],
                "count": int(sizes[module]),
                "size": float(np.sqrt(sizes[module] / sizes[0])),
                "group": homes[module],
            }
            for module in range(count)
        ],
        "known": [(a, b, float(links[a, b] / links.max())) for a, b in sorted(pairs)],
        "weights": {"low": 0, "high": 1, "least": 0},
        "parts": [
            (f"{detail}-{module + 1}", modules.names[module], int(sizes[module]))
            for module in range(min(real, _MOST_LISTED))
        ],
    }
