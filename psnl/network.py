"""A network's edges and weights. Nothing here changes after it is made."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

import psnl
from psnl.nodes import Nodes
from psnl.outside import Outside

if TYPE_CHECKING:
    import scipy.sparse as sp


@dataclass(frozen=True, eq=False, repr=False)
class EdgeFacts:
    """What a file says of its edges besides their weights. Arrays have an entry for each edge."""

    year: np.ndarray | None = None  # int16: when the pair was first recorded, or 0 if not known
    channels: dict[str, np.ndarray] = field(default_factory=dict)  # STRING's, uint16 in 0–1000
    origin: np.ndarray | None = None  # uint16: bit n is set if the file `origins[n]` has the edge
    origins: tuple[str, ...] = ()  # the main file, then those that were merged into it

    def __getitem__(self, rows: np.ndarray) -> EdgeFacts:
        year, origin = (None if each is None else each[rows] for each in (self.year, self.origin))
        channels = {name: values[rows] for name, values in self.channels.items()}
        return EdgeFacts(year, channels, origin, self.origins)


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """An undirected weighted network, in which an absent edge is unknown, not zero.

    Each pair stands once, as node indices with `source < target`. Weights are nonnegative and in
    the file's own units. Make one with `psnl.read` or a `from_*` constructor.
    """

    nodes: Nodes
    source: np.ndarray  # int32
    target: np.ndarray  # int32
    weight: np.ndarray  # float64
    name: str = "network"
    below_cutoff: Network | None = None  # pairs of these nodes that a minimum weight removed
    receipt: Any = None  # the psnl.io.receipt.Receipt of the reading, if there was one
    facts: EdgeFacts = field(default_factory=EdgeFacts)
    outside: Outside | None = None

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {self.n_nodes:,} nodes, {self.n_edges:,} edges>"

    @property
    def n_nodes(self) -> int:
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        return len(self.source)

    @cached_property
    def weight_range(self) -> tuple[float, float]:
        """The smallest and the largest weight."""
        return (float(self.weight.min()), float(self.weight.max())) if self.n_edges else (0.0, 1.0)

    @property
    def weighted(self) -> bool:
        """False when all weights are equal, which makes weight scores meaningless."""
        return self.weight_range[0] < self.weight_range[1]

    @property
    def scale(self) -> float:
        """The number that weights are divided by to bring them into 0–1."""
        return self.weight_range[1] or 1.0

    @cached_property
    def degree(self) -> np.ndarray:
        """Each node's number of edges."""
        count = np.bincount(self.source, minlength=self.n_nodes)
        return count + np.bincount(self.target, minlength=self.n_nodes)

    @cached_property
    def adjacency(self) -> sp.csr_array:
        """Both directions of each edge, float32, over `scale`, with sorted int32 indices.

        An edge of weight 0 is a stored zero.
        """
        import scipy.sparse as sp

        scaled = (self.weight / self.scale).astype(np.float32)
        rows = np.concatenate([self.target, self.source])
        columns = np.concatenate([self.source, self.target])
        shape = (self.n_nodes, self.n_nodes)
        return sp.csr_array((np.concatenate([scaled, scaled]), (rows, columns)), shape=shape)

    def pair_keys(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """One int64 for each pair of node indices, the same in either direction."""
        low = np.minimum(source, target).astype(np.int64)
        return low * self.n_nodes + np.maximum(source, target)

    @cached_property
    def _sorted_keys(self) -> tuple[np.ndarray, np.ndarray]:
        keys = self.pair_keys(self.source, self.target)
        order = np.argsort(keys, kind="stable")
        return keys[order], order

    def rows_of(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """The edge row of each pair of node indices, or -1 where the pair is no edge."""
        wanted = self.pair_keys(source, target)
        if not self.n_edges:
            return np.full(len(wanted), -1)
        keys, order = self._sorted_keys
        at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[at] == wanted, order[at], -1)

    def subset(self, rows: np.ndarray) -> Network:
        """The chosen edges (rows or a mask) over the same nodes, of which some may keep no edge."""
        edges = {end: getattr(self, end)[rows] for end in ("source", "target", "weight")}
        return replace(self, **edges, facts=self.facts[rows], below_cutoff=None, receipt=None)

    @classmethod
    def from_networkx(cls, graph: Any, **options: Any) -> Network:
        """Read a NetworkX graph. The options are those of `psnl.read`."""
        return psnl.read(graph, **options)

    @classmethod
    def from_pandas(cls, table: Any, **options: Any) -> Network:
        """Read a data frame with one edge in each row. The options are those of `psnl.read`."""
        return psnl.read(table, **options)

    @classmethod
    def from_scipy(cls, matrix: Any, ids: Any = None, **options: Any) -> Network:
        """Read a square sparse matrix. Without `ids`, nodes are named "0", "1" and so on."""
        return psnl.read(Matrix(matrix, ids), **options)


@dataclass(frozen=True, eq=False)
class Matrix:
    """An adjacency matrix with the ids of its rows, as `psnl.read` takes it."""

    values: Any
    ids: Any = None
