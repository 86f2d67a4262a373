"""Ways in which two nodes can be alike, and each node's nearest look-alikes in one of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from psnl.screening.graph import blocks
from psnl.screening.paths.sparse import best_products
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work

LOOK_ALIKES = 64


@dataclass(frozen=True, eq=False)
class Likeness:
    """The rows of `profiles` are the network's nodes, then the newcomers."""

    profiles: Any  # a sparse matrix, or a dense one
    size: int  # the network's nodes: only they have edges to vote with

    def nearest(self, rows: np.ndarray, work: Work) -> sp.csr_array:
        """Rows × the network's nodes: the weight, in 0–1, of each look-alike's vote."""
        found = self._search(rows, work)
        place = np.zeros(self.profiles.shape[0], np.int32)
        place[rows] = np.arange(len(rows))
        ends = place[found.source], found.target
        return sp.csr_array((found.score, ends), (len(rows), self.size))

    def _search(self, rows: np.ndarray, work: Work) -> Ranked:
        raise NotImplementedError


class SharedMarks(Likeness):
    """The squared cosine of two nodes' marks, such as terms. Rare marks count for more (TF-IDF)."""

    @classmethod
    def of(cls, marks: sp.csr_array, size: int, work: Work) -> SharedMarks:
        holders = np.bincount(marks.indices[: marks.indptr[size]], minlength=marks.shape[1])
        steps = np.cumsum(np.square(np.sort(holders), dtype=float))
        most = np.sort(holders)[max(int(np.searchsorted(steps, work.budget.likeness_steps)) - 1, 0)]
        rarity = np.log(size / np.maximum(holders, 1)) * (holders <= min(most, max(size // 4, 50)))
        values = rarity.astype(np.float32)[marks.indices]
        profiles = sp.csr_array((values, marks.indices.copy(), marks.indptr.copy()), marks.shape)
        profiles.eliminate_zeros()
        lengths = np.sqrt(profiles.power(2).sum(axis=1))
        profiles.data /= np.repeat(lengths, np.diff(profiles.indptr))
        return cls(profiles, size)

    @cached_property
    def _holders(self) -> sp.csr_array:
        return sp.csr_array(self.profiles[: self.size].T)

    def _search(self, rows: np.ndarray, work: Work) -> Ranked:
        quota = np.full(len(rows), LOOK_ALIKES)
        found = best_products(self.profiles, self._holders, rows, quota, work)
        return Ranked(found.source, found.target, np.square(found.score))


class Direction(Likeness):
    """The cosine of dense profiles of length 1 or 0, to the sixth power: most are fairly high."""

    def _search(self, rows: np.ndarray, work: Work) -> Ranked:
        voters, count = self.profiles[: self.size].T, min(LOOK_ALIKES, self.size - 1)

        def run(part: slice) -> Ranked:
            nodes = rows[part].astype(np.int32)
            table = self.profiles[nodes] @ voters
            own = np.flatnonzero(nodes < self.size)
            table[own, nodes[own]] = -1
            best = np.argpartition(table, -count, axis=1)[:, -count:]
            score = np.take_along_axis(table, best, axis=1).ravel()
            found = Ranked(np.repeat(nodes, count), best.ravel().astype(np.int32), score**6)
            return found[score > 0]

        rows = rows[self.profiles[rows].any(axis=1)]
        cost = np.full(len(rows), self.size)
        return Ranked.join(work.map(run, blocks(cost, work.budget.cells_in_a_task)))


class Linked(Likeness):
    """A node's partners in another network, whose adjacency matrix is `profiles`."""

    def _search(self, rows: np.ndarray, work: Work) -> Ranked:
        ours = sp.eye_array(self.profiles.shape[0], self.size, dtype=np.float32, format="csr")
        quota = np.minimum(np.diff(self.profiles.indptr)[rows], 4 * LOOK_ALIKES)
        return best_products(self.profiles, ours, rows, quota, work)
