"""The Learn page's simulation of why hidden edges flatter a list.

One made-up network loses the same number of edges in two ways: at random, as in a test, or because
some proteins were hardly studied, as in life. The same simple rule then looks for them.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

PROTEINS, COMPLEX_SIZE = 60, 12
INSIDE, OUTSIDE = 0.85, 0.02  # the chance of an edge inside a complex, and between two
TESTED = 30
REPEATS = 50


@dataclass(frozen=True, eq=False)
class Search:
    """Boolean matrices of proteins × proteins."""

    known: np.ndarray
    missing: np.ndarray
    tested: np.ndarray  # the pairs without a known edge that share the most partners

    @property
    def found(self) -> int:
        return int((self.missing & self.tested).sum()) // 2


def simulate(neglected: float, noticed: float, seed: int = 0) -> tuple[Search, Search]:
    """The search for edges that were hidden at random, and for those that were never studied.

    `neglected` is the share of proteins that nobody has studied. An edge of such a protein is
    known all the same with the chance `noticed`.
    """
    rng = np.random.default_rng(seed)
    pairs = rng.permutation(np.column_stack(np.triu_indices(PROTEINS, 1)))  # so ties favour none
    together = np.equal(*(pairs // COMPLEX_SIZE).T)
    exists = rng.random(len(pairs)) < np.where(together, INSIDE, OUTSIDE)
    unstudied = rng.permutation(PROTEINS) < round(neglected * PROTEINS)
    unseen = exists & unstudied[pairs].any(axis=1) & (rng.random(len(pairs)) >= noticed)
    hidden = np.zeros_like(exists)
    hidden[rng.permutation(np.flatnonzero(exists))[: unseen.sum()]] = True
    return _search(pairs, exists, hidden), _search(pairs, exists, unseen)


@cache
def typical_finds(neglected: float, noticed: float) -> tuple[float, float]:
    """The mean of both searches' finds over many networks, since any one may be a lucky draw."""
    runs = (simulate(neglected, noticed, seed) for seed in range(REPEATS))
    hidden, unseen = np.mean([[search.found for search in both] for both in runs], axis=0)
    return float(hidden), float(unseen)


def _search(pairs: np.ndarray, exists: np.ndarray, missing: np.ndarray) -> Search:
    seen = exists & ~missing
    known, blanks = _matrix(pairs[seen]), pairs[~seen]
    links = known.astype(np.float32)
    shared = (links @ links)[tuple(blanks.T)]
    best = blanks[np.argsort(-shared, kind="stable")[:TESTED]]
    return Search(known, _matrix(pairs[missing]), _matrix(best))


def _matrix(pairs: np.ndarray) -> np.ndarray:
    cells = np.zeros((PROTEINS, PROTEINS), bool)
    cells[tuple(pairs.T)] = True
    return cells | cells.T
