"""Nodes without an edge, which outside evidence alone speaks for. They are listed only if asked."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from psnl.network import Network
from psnl.nodes import Nodes
from psnl.screening.features.outside.voting import Votes
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.screening.screen import Screen


@dataclass(frozen=True, eq=False, repr=False)
class Widened(Network):
    """A network and then its newcomers. It shares the network's tables, which are slow to build."""

    own: Network = field(kw_only=True)

    @classmethod
    def of(cls, own: Network, nodes: Nodes) -> Widened:
        below = own.below_cutoff and cls.of(own.below_cutoff, nodes)
        edges = own.source, own.target, own.weight
        return cls(nodes, *edges, own.name, below, own.receipt, own.facts, own.outside, own=own)

    @cached_property
    def degree(self) -> np.ndarray:
        return np.pad(self.own.degree, (0, self.n_nodes - self.own.n_nodes))

    @cached_property
    def adjacency(self) -> sp.csr_array:
        own = self.own.adjacency
        starts = np.pad(own.indptr, (0, self.n_nodes - self.own.n_nodes), "edge")
        return sp.csr_array((own.data, own.indices, starts), (self.n_nodes, self.n_nodes))

    def rows_of(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        linked = np.maximum(source, target) < self.own.n_nodes
        return np.where(linked, self.own.rows_of(source, target), -1)


def everyone(screen: Screen) -> Network:
    """The network with every node that can be asked about. Its own nodes keep their indices."""
    network, outside = screen.network, screen.network.outside
    if screen.newcomers is None or outside is None or len(outside.nodes) == network.n_nodes:
        return network
    if "_everyone" not in vars(network):
        vars(network)["_everyone"] = Widened.of(network, outside.nodes)
    return vars(network)["_everyone"]


def look_alikes(screen: Screen, nodes: np.ndarray) -> dict[str, sp.csr_array]:
    """For each way of being alike, these nodes × the network's. The nodes ascend."""
    sources = (each for each in screen.sources.values() if isinstance(each, Votes))
    own, new = np.split(nodes, [np.searchsorted(nodes, screen.network.n_nodes)])
    rows = {way: alike[own] for each in sources for way, alike in each.look_alikes.items()}
    if not len(new) or screen.newcomers is None:
        return rows
    ways = screen.newcomers._likenesses
    return {way: sp.vstack([rows[way], ways[way].nearest(new, Work())], "csr") for way in rows}
