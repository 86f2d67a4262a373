"""A notebook's results on one network: node indices, and one verdict for each pair."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psnl.graph.matching import match_nodes
from psnl.lab.results.notebook import Call, Notebook, Result
from psnl.network import Network
from psnl.nodes import Nodes, text_array

_STRENGTH = {"unclear": 0, "negative": 1, "positive": 2}


def everyone(network: Network) -> Nodes:
    """The network's nodes, and after them those that only outside evidence names."""
    return network.nodes if network.outside is None else network.outside.nodes


def locate(nodes: Nodes, ids: Sequence[str], names: dict[str, str]) -> dict[str, int]:
    """The index of each id that is among the nodes, under that id or else under its name."""
    theirs = Nodes(text_array(ids), text_array(names.get(node, node) for node in ids))
    found = match_nodes(nodes, theirs).tolist()
    return {node: at for node, at in zip(ids, found, strict=True) if at >= 0}


def verdicts(results: Iterable[Result]) -> dict[tuple[str, str], Call]:
    """By the two ids in sorted order. One positive makes a pair positive, in either direction."""
    found: dict[tuple[str, str], Call] = {}
    for row in results:
        pair = sorted_pair(row.source, row.target)
        if _STRENGTH[row.result] >= _STRENGTH[found.get(pair, "unclear")]:
            found[pair] = row.result
    return found


def sorted_pair(first: str, second: str) -> tuple[str, str]:
    return (first, second) if first <= second else (second, first)


def counts(row: Result) -> bool:
    """Whether a result goes into the hit rate and the learning."""
    return row.role == "candidate" and not row.computed


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Candidates with a clear verdict, as indices of `everyone`."""

    source: np.ndarray
    target: np.ndarray
    positive: np.ndarray

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, rows: np.ndarray) -> Outcomes:
        return Outcomes(self.source[rows], self.target[rows], self.positive[rows])

    def by_node(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        """For each node, how many of its pairs were positive, and how many it has."""
        ends = np.concatenate([self.source, self.target])
        return np.bincount(ends[np.tile(self.positive, 2)], None, size), np.bincount(
            ends, None, size
        )


@dataclass(frozen=True, eq=False)
class Findings:
    """What a notebook says of a network. Results on nodes that it lacks wait in the notebook."""

    written: Notebook
    network: Network

    @property
    def nodes(self) -> Nodes:
        return everyone(self.network)

    @cached_property
    def notebook(self) -> Notebook:
        """The notebook under this network's ids."""
        ids, found = self.nodes.ids, locate(self.nodes, self.written.ids, self.written.names)
        other = {node: ids[at] for node, at in found.items() if ids[at] != node}
        return self.written.renamed(other) if other else self.written

    @cached_property
    def index(self) -> dict[str, int]:
        """Of each id in `notebook` that the network has."""
        return locate(self.nodes, self.notebook.ids, self.notebook.names)

    def label(self, node: str) -> str:
        at = self.index.get(node)
        return self.notebook.names.get(node, node) if at is None else self.nodes.labels[at]

    @cached_property
    def verdicts(self) -> dict[tuple[str, str], Call]:
        """Of every pair that the lab has tested, controls too."""
        return verdicts(row for row in self.notebook.results if not row.computed)

    @cached_property
    def tested(self) -> dict[tuple[int, int], Call]:
        """Those of the `verdicts` whose nodes the network has, by indices."""
        return self._indexed(self.verdicts)

    @cached_property
    def outcomes(self) -> Outcomes:
        found = self._indexed(verdicts(filter(counts, self.notebook.results)))
        rows = [(a, b, call == "positive") for (a, b), call in found.items() if call != "unclear"]
        source, target, positive = np.array(sorted(rows), np.int32).reshape(-1, 3).T.copy()
        return Outcomes(source, target, positive.astype(bool))

    @cached_property
    def aside(self) -> np.ndarray:
        """A mask of the nodes that are set aside."""
        mask = np.zeros(len(self.nodes), bool)
        mask[[self.index[node] for node in self.notebook.aside if node in self.index]] = True
        return mask

    def _indexed(self, calls: dict[tuple[str, str], Call]) -> dict[tuple[int, int], Call]:
        ends = ((self.index.get(a, -1), self.index.get(b, -1), c) for (a, b), c in calls.items())
        return {(min(a, b), max(a, b)): call for a, b, call in ends if a != b and min(a, b) >= 0}
