"""Find the nodes and edges of one network in another."""

from __future__ import annotations

import numpy as np

from psnl.lookup import finder_for
from psnl.network import Network
from psnl.nodes import Nodes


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
    first, second = found[edges.source], found[edges.target]
    low, high = np.minimum(first, second), np.maximum(first, second)
    rows = np.flatnonzero((low >= 0) & (low != high))
    rows = rows[np.argsort(-edges.weight[rows], kind="stable")]  # of two, the stronger stays
    keys = low[rows].astype(np.int64) * len(nodes) + high[rows]
    rows = np.sort(rows[np.unique(keys, return_index=True)[1]])
    return Network(nodes, low[rows], high[rows], edges.weight[rows], edges.name)
