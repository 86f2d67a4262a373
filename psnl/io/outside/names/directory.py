"""Everyone that a network and its outside files name, while those files are being read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.matching import joined
from psnl.io.nodes.names import add_table
from psnl.io.nodes.node_table import read_node_table
from psnl.lookup import Match, finder_for
from psnl.lookup.spellings import short_forms
from psnl.network import Network
from psnl.nodes import Nodes, text_array

Knows = Callable[[str], bool]


class Directory:
    """The network's nodes, followed by the others. It only grows, so an index stays valid."""

    def __init__(self, network: Network, tables: Sequence[Any] = ()) -> None:
        self.own = network.n_nodes
        self.nodes = network.outside.nodes if network.outside else network.nodes
        self._tables = list(tables)
        self._start = finder_for(self.nodes)
        self._learned: Nodes | None = None
        self._same: dict[int, int] = {}

    def knows(self, name: str) -> bool:
        """Whether a name is that of a node, with or without edges."""
        return self._find(name).status != "unknown"

    def find(self, name: str) -> Match:
        match = self._find(name)
        if match.status == "no edges" and self._tables:
            self._add_edgeless()
            return self._find(name)
        return match

    def _find(self, name: str) -> Match:
        match = self._start.find(name)
        exact = match.status == "matched" and self.nodes.ids[match.nodes[0]] == name
        undecided = match.status == "no edges" and self._tables
        if exact or undecided or self.nodes is self._start.nodes:
            return match
        if self._learned is None:
            # Without the aliases of the start, which may be millions and are indexed already.
            first, nodes = len(self._start.nodes.aliases), self.nodes
            aliases, owners = nodes.aliases[first:], nodes.alias_nodes[first:]
            self._learned = Nodes(nodes.ids, nodes.names, None, aliases, owners)
        later = finder_for(self._learned).find(name)
        return later if later.nodes and (later.by != "alias" or not match.nodes) else match

    def proper_names(self) -> set[str]:
        """Every id and display name, in lower case."""
        shorts = [short for node in self.nodes.ids for short in short_forms(node)]
        return {text.casefold() for text in (*self.nodes.ids, *self.nodes.labels, *shorts)}

    def add(self, others: Nodes) -> None:
        self.nodes, self._learned = joined(self.nodes, others), None

    def learn(self, aliases: list[tuple[str, int]], descriptions: dict[int, str]) -> None:
        """Further names of nodes, and descriptions for those that have none."""
        nodes, described = self.nodes, self.nodes.descriptions
        if descriptions:
            described = np.full(len(nodes), "", object) if described is None else described.copy()
            for node, text in descriptions.items():
                described[node] = described[node] or text
        owners = np.array([node for _, node in aliases], np.int32)
        self.nodes = replace(
            nodes,
            descriptions=described,
            aliases=np.concatenate([nodes.aliases, text_array(name for name, _ in aliases)]),
            alias_nodes=np.concatenate([nodes.alias_nodes, owners]),
        )
        self._learned = None

    def unite(self, first: int, second: int) -> bool:
        """Make one node of two, if one is a newcomer with nothing but an id.

        Returns whether the first gave way to the second.
        """
        if first == second or first in self._same or second in self._same:
            return False
        for bare, other in ((first, second), (second, first)):
            if bare >= self.own and self.nodes.labels[bare] == self.nodes.ids[bare]:
                self._same = {old: other if new == bare else new for old, new in self._same.items()}
                self._same[bare] = other
                return bare == first
        return False

    def settle(self, used: np.ndarray) -> tuple[Nodes, np.ndarray]:
        """The network's nodes and the others that are `used`, and each index's place, or -1."""
        nodes, target = self.nodes, np.arange(len(self.nodes), dtype=np.int32)
        folded = np.array(list(self._same), np.int32)
        target[folded] = list(self._same.values())
        keep = np.arange(len(nodes)) < self.own
        keep[target[used]] = True
        nodes = replace(
            nodes,
            aliases=np.concatenate([nodes.aliases, nodes.ids[folded]]),
            alias_nodes=np.concatenate([target[nodes.alias_nodes], target[folded]]),
        ).only(keep)
        gone = set(self.nodes.ids[folded[keep[target[folded]]]])
        nodes = replace(nodes, edgeless=text_array(x for x in nodes.edgeless if x not in gone))
        place = np.where(keep, np.cumsum(keep) - 1, -1).astype(np.int32)
        return nodes, place[target]

    def _add_edgeless(self) -> None:
        """Bring back who is who among the edgeless, of whom a network keeps only loose names."""
        tables, edgeless = [], set(self.nodes.edgeless)
        while self._tables:
            with suppress(PsnlError):  # the network's own receipt has said so
                tables.append(read_node_table(self._tables.pop(0), self._start.nodes))
        keys = [table.columns[table.match(self._start.nodes)[0]] for table in tables]
        ids = sorted({key for column in keys for key in column.unique().to_pylist()} & edgeless)
        no_ends = np.empty(0, np.int32)
        others = Network(Nodes(text_array(ids)), no_ends, no_ends, np.empty(0))
        for table in tables if ids else ():
            others = add_table(others, table)
        self.add(others.nodes)
