"""What the panel beside the picture says of a selection: a node, an edge or several nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psnl.graph.enrichment import background_of
from psnl.graph.neighbours import partners, shared_partners
from psnl.network import Network
from psnl.runs import overlay
from psnl.ui.explore import enrichment
from psnl.ui.explore.views.contents import Contents
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import View
from psnl.wording import in_words, shown

_MOST_DESCRIBED = 3_000  # partners


@dataclass(frozen=True)
class Selection:
    """Nodes, or else the two ends of an edge."""

    nodes: tuple[int, ...] = ()
    edge: bool = False

    def within(self, contents: Contents) -> Selection:
        drawn = set(contents.drawn)
        kept = tuple(node for node in self.nodes if node in drawn)
        return Selection() if self.edge and len(kept) != 2 else Selection(kept, self.edge)

    def group(self, contents: Contents) -> np.ndarray:
        """The nodes to enrich or to send to Predict."""
        return np.array(self.nodes if len(self.nodes) > 1 and not self.edge else contents.members)


def first_selection(view: View, contents: Contents) -> Selection:
    """A view of one node or one pair opens with it selected."""
    if view.start not in ("node", "pair"):
        return Selection()
    return Selection(contents.focus, view.start == "pair").within(contents)


def details_of(
    subject: Subject, view: View, contents: Contents, selection: Selection
) -> dict[str, Any]:
    chosen = {"nodes": selection.nodes, "edge": selection.edge}
    if selection.edge:
        return chosen | _edge(subject, contents, *selection.nodes)
    if len(selection.nodes) == 1:
        return chosen | _node(subject, view, selection.nodes[0])
    table = enrichment.leading(subject.key, subject.network, selection.group(contents))
    columns = ["term", "name", "count", "size", "fdr"]
    return chosen | {"terms": None if table is None else table[:6][columns].to_dict("records")}


def description(network: Network, node: int) -> str:
    return "" if network.nodes.descriptions is None else network.nodes.descriptions[node]


def _node(subject: Subject, view: View, node: int) -> dict[str, Any]:
    network, labels = subject.network, subject.network.nodes.labels
    others, rows = partners(network, node)
    terms, predicted = [], []
    if (background := background_of(network)) is not None:
        about = background.terms
        terms = [(about.ids[term], about.names[term]) for term in background.terms_of(node)]
    if view.predicted and subject.predictions is not None:
        predicted = [each.target for each in subject.predictions.ask(overlay.for_node, node)]

    def brief(other: int) -> str:
        return shown(description(network, other), 70) if len(others) <= _MOST_DESCRIBED else ""

    return {
        "description": description(network, node),
        "modules": [
            (f"{detail}-{module + 1}", modules.names[module], int(modules.sizes[module]))
            for detail, modules in (subject.modules or {}).items()
            if modules.sizes[module := modules.of[node]] > 1
        ],
        "values": [
            (title, value if isinstance(value, str) else f"{value:,.6g}")
            for title, values in subject.columns.items()
            if (value := values[node]) == value and value != ""
        ],
        "terms": terms,
        "partners": [
            (other, labels[other], weight, int(network.degree[other]), brief(other))
            for other, weight in zip(others.tolist(), network.weight[rows].tolist(), strict=True)
        ],
        "predicted": [(other, labels[other]) for other in predicted],
    }


def _edge(subject: Subject, contents: Contents, first: int, second: int) -> dict[str, Any]:
    network, ends = subject.network, (np.array([first]), np.array([second]))
    shared = network.nodes.labels[shared_partners(network, first, second)].tolist()
    found: dict[str, Any] = {"result": subject.result(first, second)}
    if (row := network.rows_of(*ends)[0]) >= 0:
        found |= _facts(network, row)
    elif (below := network.below_cutoff) is not None and (row := below.rows_of(*ends)[0]) >= 0:
        found["below"] = float(below.weight[row])
    prediction = next((each for each in contents.predicted if each.ends == {first, second}), None)
    if prediction is not None and subject.predictions is not None:
        run, owner = subject.predictions.run, subject.predictions.owner
        reason, shared = overlay.reasons(run, first, second)
        starred = frozenset(network.nodes.ids[[first, second]]) in overlay.starred(run, owner)
        found |= {"standing": prediction.standing, "reason": reason, "starred": starred}
    return found | {"shared": in_words(shared, 12), "sharedCount": len(shared)}


def _facts(network: Network, row: int) -> dict[str, Any]:
    facts, origins = network.facts, [network.name]
    if facts.origin is not None:
        origins = [name for bit, name in enumerate(facts.origins) if facts.origin[row] >> bit & 1]
    return {
        "weight": float(network.weight[row]),
        "origin": in_words(origins),
        "year": 0 if facts.year is None else int(facts.year[row]),
        "channels": [(name, int(values[row])) for name, values in facts.channels.items()],
    }
