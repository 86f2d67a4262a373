"""A network's edges and weights. Nothing here changes after it is made."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

import psnl
from psnl.display import in_html
from psnl.nodes import Nodes, text_array
from psnl.outside import Outside
from psnl.wording import counted

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    import scipy.sparse as sp

_SHOWN = 10  # edges, in a notebook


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

    >>> network = psnl.read("lesmis")
    >>> network
    <Network 'Les Misérables': 77 nodes, 254 edges>
    >>> network.nodes.ids[network.degree.argmax()]
    'Valjean'

    Attributes:
        nodes: Who the nodes are. `nodes.ids[i]` is node i's id, and `nodes.labels[i]` its name.
        source: One end of each edge, as a node index.
        target: The other end.
        weight: Each edge's weight.
        name: What pages and reports call the network.
        below_cutoff: The pairs that `min_weight` removed, as a network, or None.
        receipt: What the reader did with each row; `receipt.warnings` lists its doubts.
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

    def _repr_html_(self) -> str:
        low, high = self.weight_range
        weights = f"weights from {low:g} to {high:g}" if self.weighted else f"all of weight {low:g}"
        size = f"{counted(self.n_nodes, 'node')} and {counted(self.n_edges, 'edge')}, {weights}."
        strongest = self.subset(np.argsort(-self.weight, kind="stable")[:_SHOWN]).to_pandas()
        table = strongest.assign(weight=strongest["weight"].map("{:g}".format))
        more = f"These are the {_SHOWN} strongest. to_pandas() gives all."
        return in_html(self.name, size, table, more * (self.n_edges > _SHOWN))

    @property
    def n_nodes(self) -> int:
        """How many nodes there are.

        >>> psnl.read("lesmis").n_nodes
        77
        """
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        """How many edges there are. A–B and B–A are one.

        >>> psnl.read("lesmis").n_edges
        254
        """
        return len(self.source)

    @cached_property
    def weight_range(self) -> tuple[float, float]:
        """The smallest and the largest weight.

        >>> psnl.read("lesmis").weight_range
        (1.0, 31.0)
        """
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
        """Each node's number of edges, in the order of `nodes.ids`.

        >>> int(psnl.read("lesmis").degree.max())
        36
        """
        count = np.bincount(self.source, minlength=self.n_nodes)
        return count + np.bincount(self.target, minlength=self.n_nodes)

    @cached_property
    def adjacency(self) -> sp.csr_array:
        """Both directions of each edge, float32, over `scale`, with sorted int32 indices.

        An edge of weight 0 is a stored zero.
        """
        return self._symmetric((self.weight / self.scale).astype(np.float32))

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
        # In order, many searches stay in the processor's cache.
        turn = np.argsort(wanted) if len(wanted) > 10_000 else slice(None)
        at = np.empty(len(wanted), np.intp)
        at[turn] = np.minimum(np.searchsorted(keys, wanted[turn]), len(keys) - 1)
        return np.where(keys[at] == wanted, order[at], -1)

    def subset(self, rows: np.ndarray) -> Network:
        """Keep some of the edges.

        >>> network = psnl.read("lesmis")
        >>> network.subset(network.weight >= 10)
        <Network 'Les Misérables': 77 nodes, 13 edges>

        Args:
            rows: The positions of the edges to keep, or a mask over all of them.

        Returns:
            A network over the same nodes, of which some may have no edge left.
        """
        edges = {end: getattr(self, end)[rows] for end in ("source", "target", "weight")}
        return replace(self, **edges, facts=self.facts[rows], below_cutoff=None, receipt=None)

    @classmethod
    def from_networkx(cls, graph: Any, **options: Any) -> Network:
        """Read a NetworkX graph.

        >>> import networkx as nx
        >>> Network.from_networkx(nx.karate_club_graph()).n_edges
        78

        Args:
            graph: Any kind of graph. Its nodes become ids, as text, and directions are dropped.
            **options: Keywords of `psnl.read`, such as `weight` for the edge attribute.

        Returns:
            The network. Node attributes are in `nodes.annotations`.
        """
        return psnl.read(graph, **options)

    @classmethod
    def from_pandas(cls, table: Any, **options: Any) -> Network:
        """Read a data frame.

        >>> import pandas as pd
        >>> table = pd.DataFrame({"bait": ["A", "A"], "prey": ["B", "C"], "score": [0.9, 0.4]})
        >>> Network.from_pandas(table).weight_range
        (0.4, 0.9)

        Args:
            table: An edge in each row, or a square matrix with the same labels on both axes.
            **options: Keywords of `psnl.read`, such as `source`, `target` and `weight`.

        Returns:
            The network.
        """
        return psnl.read(table, **options)

    @classmethod
    def from_scipy(cls, matrix: Any, ids: Any = None, **options: Any) -> Network:
        """Read an adjacency matrix.

        >>> import scipy.sparse as sp
        >>> Network.from_scipy(sp.csr_array([[0, 2.5], [2.5, 0]]), ["A", "B"]).weight.tolist()
        [2.5]

        Args:
            matrix: A square sparse matrix, in which each stored entry is an edge.
            ids: The id of each row. By default "0", "1" and so on.
            **options: Keywords of `psnl.read`, such as `min_weight`.

        Returns:
            The network.
        """
        return psnl.read(Matrix(matrix, ids), **options)

    def to_pandas(self) -> pd.DataFrame:
        """List the edges in a data frame.

        >>> psnl.read("lesmis").to_pandas().nlargest(1, "weight").values.tolist()
        [['Cosette', 'Valjean', 31.0]]

        Returns:
            A row for each edge: `source` and `target` as ids, and `weight`. Where the network has
            them, `source_name`, `target_name`, `year` and the files that are its `origin` follow.
        """
        import pandas as pd

        ids, names, facts = self.nodes.ids, self.nodes.names, self.facts
        columns = {"source": ids[self.source], "target": ids[self.target], "weight": self.weight}
        if names is not None:
            columns |= {"source_name": names[self.source], "target_name": names[self.target]}
        if facts.year is not None:
            columns["year"] = pd.Series(facts.year, dtype="Int16").mask(facts.year == 0)
        if facts.origin is not None:
            kinds, kind = np.unique(facts.origin, return_inverse=True)
            files = ([f for n, f in enumerate(facts.origins) if bits >> n & 1] for bits in kinds)
            columns["origin"] = text_array(map("; ".join, files))[kind]
        return pd.DataFrame(columns)

    def to_networkx(self) -> nx.Graph:
        """Copy the network into a NetworkX graph.

        >>> psnl.read("lesmis").to_networkx()["Valjean"]["Cosette"]
        {'weight': 31.0}

        Returns:
            An undirected graph whose nodes are the ids. Each edge has its `weight`, and each node
            its `name`, `description` and the columns of a node table, where it has a value.
        """
        import networkx as nx

        graph, nodes = nx.Graph(name=self.name), self.nodes
        graph.add_nodes_from(nodes.ids)
        own = {"name": nodes.names, "description": nodes.descriptions}
        about = nodes.annotations | {key: each for key, each in own.items() if each is not None}
        for title, values in about.items():
            pairs = zip(nodes.ids, values.tolist(), strict=True)
            nx.set_node_attributes(graph, {n: v for n, v in pairs if v == v and v != ""}, title)
        ends = nodes.ids[self.source], nodes.ids[self.target]
        graph.add_weighted_edges_from(zip(*ends, self.weight.tolist(), strict=True))
        return graph

    def to_scipy(self) -> sp.csr_array:
        """Copy the network into a sparse adjacency matrix.

        >>> matrix = psnl.read("lesmis").to_scipy()
        >>> matrix.shape, matrix.nnz, float(matrix.max())
        ((77, 77), 508, 31.0)

        Returns:
            A symmetric matrix of the weights, in the file's units. Row i is node `nodes.ids[i]`.
            An edge of weight 0 is a stored zero.
        """
        return self._symmetric(self.weight)

    def _symmetric(self, values: np.ndarray) -> sp.csr_array:
        import scipy.sparse as sp

        rows = np.concatenate([self.target, self.source])
        columns = np.concatenate([self.source, self.target])
        shape = (self.n_nodes, self.n_nodes)
        return sp.csr_array((np.concatenate([values, values]), (rows, columns)), shape=shape)


@dataclass(frozen=True, eq=False)
class Matrix:
    """An adjacency matrix with the ids of its rows, as `psnl.read` takes it."""

    values: Any
    ids: Any = None
