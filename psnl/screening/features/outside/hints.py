"""In a further network, nodes are alike if they are linked there, or share partners there."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from psnl.outside import Links, Outside
from psnl.screening.features.outside.likeness import Likeness, Linked, SharedMarks
from psnl.screening.features.outside.voting import Votes, count_votes, typical_vote
from psnl.screening.features.source import Reader
from psnl.screening.work import Work

FLOOR = 0.1  # of an ordinary link: paths that weigh less are no evidence


class HintVotes(Votes):
    key, title = "hints", "Further networks"

    @classmethod
    def likenesses(cls, outside: Outside, size: int, work: Work) -> dict[str, Likeness]:
        ways: dict[str, Likeness] = {}
        for number, links in enumerate(outside.hints):
            matrix = _adjacency(links, len(outside.nodes))
            ways[f"hints.{number}.edges"] = Linked(matrix, size)
            ways[f"hints.{number}.partners"] = SharedMarks.of(matrix, size, work)
        return ways

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        """Also counts the three-step paths whose middle step is in a further network."""
        votes, bridges = super().describe(source, target, work), {}
        fewer = self.graph.degree[source] <= self.graph.degree[target]
        ends = np.where(fewer, source, target), np.where(fewer, target, source)
        for name, links in self._links.items():
            paths = count_votes(self._steps, links, *ends, work)[:, 2]
            bridges[f"{name}.bridged"] = np.log1p(paths / (FLOOR * typical_vote(links)))
        return lambda rows: votes(rows) | {name: each[rows] for name, each in bridges.items()}

    @cached_property
    def _links(self) -> dict[str, sp.csr_array]:
        ways = self.look_alikes.items()
        return {name: each.maximum(each.T) for name, each in ways if name.endswith(".edges")}

    @cached_property
    def _steps(self) -> sp.csr_array:
        """The known edges. Those of a hub count for less."""
        graph = self.graph
        strength = graph.strength * np.repeat((graph.degree + 1) ** -0.5, graph.degree)
        return sp.csr_array(
            (strength.astype(np.float32), graph.indices, graph.indptr), graph.matrix.shape
        )


def _adjacency(links: Links, count: int) -> sp.csr_array:
    """An edge counts for more if it is strong, and for less if it is one of a hub's many."""
    ends = np.append(links.source, links.target), np.append(links.target, links.source)
    degree = np.bincount(ends[0], minlength=count).astype(float)
    place = np.searchsorted(np.sort(links.weight), links.weight, "right")
    strength = np.tile(place / max(len(place), 1), 2)
    values = strength * (degree[ends[0]] * degree[ends[1]]) ** -0.25
    return sp.csr_array((values.astype(np.float32), ends), (count, count))
