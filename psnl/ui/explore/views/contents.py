"""The nodes of a view: those that it is about, and those of them that are drawn."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.enrichment import background_of
from psnl.graph.modules import Detail
from psnl.graph.neighbours import neighbours, partners, shared_partners
from psnl.graph.paths import Route, strongest_paths
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.runs import overlay
from psnl.ui.explore.enrichment import NO_TERMS
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import MOST_NODES, View, nodes_in
from psnl.wording import counted, shown

FIRST_PARTNERS = 20
FIRST_MEMBERS = 60  # of a module or a term
PATHS = 5
_FROM_A_COMPLEX = 8  # leading nodes that stand for a fine module within a large set
_PREDICTED_PARTNERS, _MOST_PROBED = 5, 30


@dataclass(frozen=True, eq=False)
class Contents:
    title: str
    about: str  # one line under the title
    members: list[int]  # what enrichment tests, and what Predict is sent
    drawn: list[int]
    focus: tuple[int, ...] = ()
    routes: tuple[Route, ...] = ()
    predicted: tuple[overlay.Prediction, ...] = ()
    strength: float | None = None  # at which predicted edges could join the routes


def start_of(subject: Subject, view: View) -> Contents:
    """What a view has before any step is taken. A PsnlError says why it has nothing."""
    return _STARTS[view.start](subject, view)


def contents_of(subject: Subject, view: View, start: Contents) -> Contents:
    """The start, with the nodes that were added or hidden since, and their predicted edges."""
    hidden = set(view.hidden)
    added = [node for node in view.added if node not in hidden]
    members, drawn = (
        [node for node in dict.fromkeys([*nodes, *added]) if node not in hidden]
        for nodes in (start.members, start.drawn)
    )
    if not (drawn := drawn[:MOST_NODES]):
        raise PsnlError("That would leave nothing to draw.")
    found = list(start.predicted)
    if view.predicted and subject.predictions is not None:
        found += subject.predictions.ask(overlay.among, tuple(sorted(drawn)))[: 8 + len(drawn) // 4]
        for node in view.probed[-_MOST_PROBED:]:
            found += subject.predictions.ask(overlay.for_node, node)
    inside = set(drawn)
    predicted: dict[frozenset[int], overlay.Prediction] = {}
    for each in found:
        if each.ends <= inside:
            predicted.setdefault(each.ends, each)
    listed = view.start == "nodes" and len(members) > len(set(start.members) - hidden)
    return replace(
        start,
        members=members,
        drawn=drawn,
        focus=tuple(node for node in (start.drawn if listed else start.focus) if node in inside),
        routes=tuple(route for route in start.routes if inside.issuperset(route.nodes.tolist())),
        predicted=tuple(predicted.values()),
    )


def _node(subject: Subject, view: View) -> Contents:
    network = subject.network
    centre = finder_for(network.nodes).one(view.about)
    others = partners(network, centre)[0].tolist()
    nodes, about = [centre, *others[:FIRST_PARTNERS]], f"Its {counted(len(others), 'partner')}"
    if len(others) > FIRST_PARTNERS:
        which = "strongest" if network.weighted else "closest"
        more = len(others) - FIRST_PARTNERS
        about = f"Its {FIRST_PARTNERS} {which} partners; it has {more:,} more"
    found = []
    if view.predicted and subject.predictions is not None:
        found = subject.predictions.ask(overlay.for_node, centre)
    drawn = nodes + [each.target for each in found[:_PREDICTED_PARTNERS]]
    tested = [pair for pair in subject.tested if centre in pair and max(pair) < network.n_nodes]
    tested.sort(key=lambda pair: subject.tested[pair] != "positive")
    drawn += [sum(pair) - centre for pair in tested[:FIRST_PARTNERS]]
    title = network.nodes.labels[centre]
    return Contents(title, about, nodes, drawn, (centre,), predicted=tuple(found))


def _list(subject: Subject, view: View) -> Contents:
    nodes = sorted(nodes_in(subject.network.nodes, view.about))
    drawn = _standing_for(subject, nodes, view.most or 300)
    return Contents(f"Your list of {counted(len(nodes), 'node')}", "", nodes, drawn)


def _module(subject: Subject, view: View) -> Contents:
    if subject.modules is None:
        raise PsnlError("This module will open as soon as the modules have been found.")
    detail, _, number = view.about.partition("-")
    modules = subject.modules.get(cast(Detail, detail))
    if not (modules and number.isdecimal() and 1 <= float(number) <= len(modules)):
        raise PsnlError(f"This network has no module {shown(view.about)!r}. Choose one on the map.")
    nodes = modules.members(int(number) - 1).tolist()
    about = f"{detail.capitalize()} module {number}, of {counted(len(nodes), 'node')}"
    drawn = _standing_for(subject, nodes, view.most or FIRST_MEMBERS)
    return Contents(modules.names[int(number) - 1], about, nodes, drawn)


def _term(subject: Subject, view: View) -> Contents:
    if (background := background_of(subject.network)) is None:
        raise PsnlError(NO_TERMS)
    if (term := background.find(view.about)) is None:
        raise PsnlError(f"No node of this network has the term {shown(view.about)!r}.")
    nodes = background.nodes_of(term).tolist()
    about = f"{view.about}, on {counted(len(nodes), 'node')}"
    drawn = _standing_for(subject, nodes, view.most or FIRST_MEMBERS)
    return Contents(background.terms.names[term], about, nodes, drawn)


def _path(subject: Subject, view: View) -> Contents:
    network, found, shortcuts, strength = subject.network, [], None, None
    ends = tuple(finder_for(network.nodes).one(name) for name in (view.about, view.to))
    if view.predicted and subject.predictions is not None:
        found = subject.predictions.ask(overlay.for_paths, *ends)
        strength = typical_strength(network) if view.strength is None else view.strength
        shortcuts = overlay.shortcuts(found, strength)
    routes = strongest_paths(network, ends[0], ends[1], PATHS, shortcuts)
    nodes = list(dict.fromkeys(node for route in routes for node in route.nodes.tolist()))
    title = " to ".join(network.nodes.labels[list(ends)])
    about = f"The {len(routes)} strongest paths" if len(routes) > 1 else "The only path"
    return Contents(title, about, nodes, nodes, ends, tuple(routes), tuple(found), strength)


def _pair(subject: Subject, view: View) -> Contents:
    network = subject.network
    ends = nodes_in(network.nodes, view.about)
    if len(ends) != 2:
        raise PsnlError("This link should name two nodes. Search for them instead.")
    shared = shared_partners(network, *ends).tolist()
    between, about = shared[:15], f"They share {counted(len(shared), 'partner')}"
    if len(shared) < 3:  # then the steps of longer paths are what there is to see
        near, far = (neighbours(network, end)[0] for end in ends)
        middle = network.adjacency[near][:, far].tocoo()
        best = np.argsort(-middle.data, kind="stable")[:6]
        between += [*near[middle.row[best]].tolist(), *far[middle.col[best]].tolist()]
    nodes = list(dict.fromkeys([*ends, *between]))
    found = subject.predictions.ask(overlay.for_pair, *ends) if subject.predictions else []
    title = " and ".join(network.nodes.labels[ends])
    return Contents(title, about, nodes, nodes, tuple(ends), predicted=tuple(found))


def typical_strength(network: Network) -> float:
    """The median known edge's, to two digits: a predicted edge counts for no more than that."""
    some = network.weight[:: max(1, network.n_edges // 100_000)]
    return float(f"{np.median(some) / network.scale:.2g}") or 0.01


def _standing_for(subject: Subject, nodes: list[int], most: float) -> list[int]:
    """As many of a set as can be read: the leaders of each of its complexes, the largest first.

    The best connected nodes alone would all be of one complex, and make a hairball.
    """
    chosen, limit = np.array(nodes, int), int(min(most, MOST_NODES))
    if len(nodes) <= limit:
        return nodes
    inside = np.zeros(subject.network.n_nodes, np.float32)
    inside[chosen] = 1
    chosen = chosen[np.argsort(-(subject.network.adjacency[chosen] @ inside), kind="stable")]
    if subject.modules is None:
        return chosen[:limit].tolist()
    fine = subject.modules["fine"].of[chosen]
    order = np.argsort(fine, kind="stable")
    place = np.empty(len(chosen), int)
    place[order] = np.arange(len(chosen)) - np.searchsorted(fine[order], fine[order])
    ranked = np.lexsort((place, fine, -np.bincount(fine)[fine], place // _FROM_A_COMPLEX))
    return chosen[ranked[:limit]].tolist()


_STARTS: dict[str, Callable[[Subject, View], Contents]] = {
    "node": _node,
    "nodes": _list,
    "module": _module,
    "term": _term,
    "path": _path,
    "pair": _pair,
}
