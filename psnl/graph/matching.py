"""Find the nodes and edges of one network in another, and carry them over."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psnl.lookup import finder_for
from psnl.network import EdgeFacts, Network
from psnl.nodes import Nodes, text_array
from psnl.outside import Links, Outside, marks


def match_nodes(ours: Nodes, theirs: Nodes) -> np.ndarray:
    """For each of their nodes, the index of ours that it is, or -1.

    Equal ids match first. The rest are looked up as a user's query would be, by id and then by
    name. Where the two mostly share their ids, ids that differ only in case stay apart, as they
    do inside one file.
    """
    if theirs is ours:
        return np.arange(len(ours), dtype=np.int32)
    finder = finder_for(ours)
    found = finder.indices(theirs.ids)
    if theirs.names is not None:
        found[found < 0] = finder.indices(theirs.names[found < 0])
    rows = np.flatnonzero(found >= 0)
    loose = rows[ours.ids[found[rows]] != theirs.ids[rows]]
    if 2 * len(loose) < len(rows):
        twins = [at for at in loose if ours.ids[found[at]].casefold() == theirs.ids[at].casefold()]
        found[twins] = -1
    return found


def onto_nodes(edges: Network, nodes: Nodes, found: np.ndarray | None = None) -> Network:
    """The edges whose two ends are among these nodes, renumbered, each pair once.

    `found` is the result of `match_nodes`, if the caller has it already.
    """
    if edges.nodes is nodes:
        return edges
    found = match_nodes(nodes, edges.nodes) if found is None else found
    rows, low, high = distinct_pairs(found[edges.source], found[edges.target], edges.weight)
    return Network(nodes, low, high, edges.weight[rows], edges.name, facts=edges.facts[rows])


def distinct_pairs(
    first: np.ndarray, second: np.ndarray, weight: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The strongest row of each pair, in the order of the rows, with its lower and higher end.

    Rows with an end of -1, or with one node at both ends, are left out.
    """
    low, high = np.minimum(first, second), np.maximum(first, second)
    rows = np.flatnonzero((low >= 0) & (low != high))
    rows = rows[np.argsort(-weight[rows], kind="stable")]
    keys = low[rows].astype(np.int64) << 32 | high[rows]
    rows = np.sort(rows[np.unique(keys, return_index=True)[1]])
    return rows, low[rows].astype(np.int32), high[rows].astype(np.int32)


def own_weights(network: Network) -> np.ndarray:
    """For each edge, whether its weight is the main file's own, and not mapped from another's."""
    origin = network.facts.origin
    return np.ones(network.n_edges, bool) if origin is None else (origin & 1).astype(bool)


def with_edges(network: Network, more: Network) -> tuple[Network, np.ndarray]:
    """The network with further edges among its nodes, in order, and a mask of those edges.

    It keeps the kinds of facts that it has. What `more` does not say of its edges is 0.
    """
    source = np.concatenate([network.source, more.source])
    target = np.concatenate([network.target, more.target])
    order = np.lexsort((target, source))

    def both(ours: np.ndarray, theirs: np.ndarray | None) -> np.ndarray:
        theirs = np.zeros(more.n_edges, ours.dtype) if theirs is None else theirs
        return np.concatenate([ours, theirs])[order]

    old, new = network.facts, more.facts
    facts = EdgeFacts(
        None if old.year is None else both(old.year, new.year),
        {name: both(values, new.channels.get(name)) for name, values in old.channels.items()},
        None if old.origin is None else both(old.origin, new.origin),
        old.origins,
    )
    weight = both(network.weight, more.weight)
    whole = replace(network, source=source[order], target=target[order], weight=weight, facts=facts)
    return whole, order >= network.n_edges


def joined(first: Nodes, second: Nodes) -> Nodes:
    """The first nodes and then the second. Only the first bring annotations and edgeless names."""

    def longer(ours: np.ndarray, theirs: np.ndarray | None) -> np.ndarray:
        if theirs is None or theirs.dtype != ours.dtype:
            theirs = np.full(len(second), "" if ours.dtype == object else np.nan, ours.dtype)
        return np.concatenate([ours, theirs])

    names = descriptions = None
    if first.names is not None or (second.labels != second.ids).any():
        names = longer(first.labels, second.labels)
    if first.descriptions is not None or second.descriptions is not None:
        ours = np.full(len(first), "", object) if first.descriptions is None else first.descriptions
        descriptions = longer(ours, second.descriptions)
    taken = {*second.ids, *second.labels, *second.aliases}
    columns = first.annotations.items()
    return replace(
        first,
        ids=longer(first.ids, second.ids),
        names=names,
        descriptions=descriptions,
        aliases=longer(first.aliases, second.aliases),
        alias_nodes=longer(first.alias_nodes, (second.alias_nodes + len(first)).astype(np.int32)),
        edgeless=text_array(text for text in first.edgeless if text not in taken),
        annotations={name: longer(ours, second.annotations.get(name)) for name, ours in columns},
    )


def renumbered(outside: Outside, nodes: Nodes, place: np.ndarray) -> Outside:
    """The same evidence about other nodes. `place` is each old node's index among them, or -1.

    Nodes that share a place pool what is known of them.
    """

    def moved(texts: np.ndarray | None) -> np.ndarray | None:
        if texts is None:
            return None
        rows = np.flatnonzero((texts != "") & (place >= 0))[::-1]
        values = np.full(len(nodes), "", object)
        values[place[rows]] = texts[rows]
        return values

    terms, hints = outside.terms, []
    if terms is not None:
        tags = terms.members.tocoo()
        stay = place[tags.row] >= 0
        members = marks(place[tags.row[stay]], tags.col[stay], (len(nodes), len(terms)))
        terms = replace(terms, members=members)
    for hint in outside.hints:
        rows, low, high = distinct_pairs(place[hint.source], place[hint.target], hint.weight)
        hints.append(Links(hint.name, low, high, hint.weight[rows]))
    return replace(
        outside,
        nodes=nodes,
        terms=terms,
        sequences=moved(outside.sequences),
        accessions=moved(outside.accessions),
        hints=tuple(hints),
    )


def admit(network: Network, outside: Outside, wanted: np.ndarray) -> tuple[Network, np.ndarray]:
    """Make the newcomers among the `wanted` nodes of `outside` the network's own, without edges.

    Also gives each node of `outside` its new index. The network's nodes keep theirs.
    """
    everyone, own = outside.nodes, network.n_nodes
    entering = np.zeros(len(everyone), bool)
    entering[wanted[wanted >= own]] = True
    if not entering.any():
        return replace(network, outside=outside), np.arange(len(everyone), dtype=np.int32)
    order = np.argsort(~entering & (np.arange(len(everyone)) >= own), kind="stable")
    place = np.argsort(order).astype(np.int32)
    arrivals = everyone.only(entering)
    reordered = replace(
        everyone,
        ids=everyone.ids[order],
        names=None if everyone.names is None else everyone.names[order],
        descriptions=None if everyone.descriptions is None else everyone.descriptions[order],
        alias_nodes=place[everyone.alias_nodes],
        annotations={name: values[order] for name, values in everyone.annotations.items()},
    )
    outside, earlier = renumbered(outside, reordered, place), outside.earlier
    if earlier is not None and earlier.ids is not None:
        ours, lost = earlier.ours.copy(), np.flatnonzero(earlier.ours < 0)
        found, first = np.unique(finder_for(arrivals).indices(earlier.ids[lost]), return_index=True)
        ours[lost[first[found >= 0]]] = own + found[found >= 0]
        outside = replace(outside, earlier=replace(earlier, ours=ours))
    nodes = joined(network.nodes, arrivals)
    below = network.below_cutoff and replace(network.below_cutoff, nodes=nodes)
    return replace(network, nodes=nodes, below_cutoff=below, outside=outside), place
