"""Walking: each step takes a view to the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.neighbours import connectors, partners
from psnl.ui.explore.views.contents import FIRST_MEMBERS, Contents
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import MOST_NODES, View
from psnl.wording import in_words

PARTNERS_A_STEP, CONNECTORS_A_STEP = 10, 5
_MOST_EXPANDED = 100
_FULL = f"A view holds {MOST_NODES} nodes. Hide some, or start again from a part of it."


def add(view: View, contents: Contents, nodes: Sequence[int]) -> View:
    room = MOST_NODES - len(contents.drawn)
    if room <= 0:
        raise PsnlError(_FULL)
    new = list(nodes[:room])
    hidden = tuple(node for node in view.hidden if node not in new)
    return replace(view, added=tuple(dict.fromkeys([*view.added, *new])), hidden=hidden)


def expand(subject: Subject, view: View, contents: Contents, nodes: Sequence[int]) -> View:
    """Add the strongest partners of each node that are not drawn yet."""
    network, taken = subject.network, [*contents.drawn, *view.hidden]
    new: list[int] = []
    for node in _some(nodes)[:_MOST_EXPANDED]:
        others, rows = partners(network, node)
        free = (network.weight[rows] >= (view.least or 0)) & ~np.isin(others, taken + new)
        new += others[free][: max(2, PARTNERS_A_STEP // len(nodes))].tolist()
    if not new:
        names = in_words(network.nodes.labels[list(nodes)].tolist(), 3)
        raise PsnlError(f"There are no more partners of {names}{_above(view)}.")
    return add(view, contents, new)


def connect(subject: Subject, view: View, contents: Contents, nodes: Sequence[int]) -> View:
    """Add the partners that best connect these nodes, or else all that are drawn."""
    among = np.array(nodes if len(nodes) > 1 else contents.drawn)
    best = connectors(subject.network, among, view.least or 0)
    best = best[~np.isin(best, [*contents.drawn, *view.hidden])]
    if not len(best):
        raise PsnlError(f"No other node has edges to two of these{_above(view)}.")
    return add(view, contents, best[:CONNECTORS_A_STEP].tolist())


def hide(view: View, nodes: Sequence[int]) -> View:
    return replace(view, hidden=tuple(dict.fromkeys([*view.hidden, *_some(nodes)])))


def more(view: View, contents: Contents) -> View:
    """Draw more of a large module, term or list."""
    if len(contents.drawn) >= MOST_NODES:
        raise PsnlError(_FULL)
    return replace(view, most=len(contents.drawn) + len(view.hidden) + FIRST_MEMBERS)


def _some(nodes: Sequence[int]) -> Sequence[int]:
    if not nodes:
        raise PsnlError("Nothing is selected. Click a node first, or draw a loop round several.")
    return nodes


def _above(view: View) -> str:
    return f" with a weight of {view.least:g} or more" if view.least else ""
