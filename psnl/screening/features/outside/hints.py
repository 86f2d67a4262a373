"""In a further network, nodes are alike if they are linked there, or share partners there."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from psnl.outside import Links, Outside
from psnl.screening.features.outside.likeness import Likeness, Linked, SharedMarks
from psnl.screening.features.outside.voting import Votes
from psnl.screening.work import Work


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


def _adjacency(links: Links, count: int) -> sp.csr_array:
    """An edge counts for more if it is strong, and for less if it is one of a hub's many."""
    ends = np.append(links.source, links.target), np.append(links.target, links.source)
    degree = np.bincount(ends[0], minlength=count).astype(float)
    place = np.searchsorted(np.sort(links.weight), links.weight, "right")
    strength = np.tile(place / max(len(place), 1), 2)
    values = strength * (degree[ends[0]] * degree[ends[1]]) ** -0.25
    return sp.csr_array((values.astype(np.float32), ends), (count, count))
