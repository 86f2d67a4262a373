"""The rankings that a user can choose, and the list of pairs that each gives."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from psnl.errors import PsnlError

PRODUCT, RECOVERY = "product", "recovery"
LEARNED = (PRODUCT, RECOVERY)
RANKINGS = {
    PRODUCT: "Ranking for the next experiment",
    RECOVERY: "Ranking for edges missing at random",
    "psnl": "PSNL weight",
    "degree_product": "Degree product",
    "common_neighbours": "Common neighbours",
    "resource_allocation": "Resource allocation",
    "weighted_resource_allocation": "Weighted resource allocation",
    "l3": "L3 (three-step paths)",
}
RULES = tuple(key for key in RANKINGS if key not in LEARNED)
HEURISTICS = tuple(key for key in RULES if key != "psnl")  # the rules that need only edges
FALLBACK = "weighted_resource_allocation"  # what ranks where nothing could be learned


def check_ranking(by: str) -> str:
    if by not in RANKINGS:
        raise PsnlError(f"There is no ranking {by!r}. Choose one of: {', '.join(RANKINGS)}.")
    return by


def pair_keys(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """One int64 for each pair, the same in either direction."""
    return np.minimum(source, target).astype(np.int64) << 32 | np.maximum(source, target)


def pairs_of(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)


def distinct_pairs(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of these keys, once each, in the order of their keys."""
    keys = np.sort(keys)
    return pairs_of(keys[np.diff(keys, prepend=-1) > 0])


def node_mask(size: int, nodes: np.ndarray) -> np.ndarray:
    chosen = np.zeros(size, bool)
    chosen[nodes] = True
    return chosen


def lottery(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """A fixed random uint32 for each pair. It breaks ties, so that node order never does."""
    mixed = pair_keys(source, target).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(32)
    mixed *= np.uint64(0xD6E8FEB86659FD93)
    return (mixed >> np.uint64(32)).astype(np.uint32)


def places(groups: np.ndarray) -> np.ndarray:
    """For values that stand in runs, each one's position in its run, from 0."""
    index = np.arange(len(groups))
    starts = np.ones(len(groups), bool)
    starts[1:] = groups[1:] != groups[:-1]
    return index - np.maximum.accumulate(np.where(starts, index, 0))


@dataclass(frozen=True, eq=False)
class Ranked:
    """Pairs of node indices (int32) with their scores (float32). A score is not a probability."""

    source: np.ndarray
    target: np.ndarray
    score: np.ndarray

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, rows: slice | np.ndarray) -> Ranked:
        return Ranked(self.source[rows], self.target[rows], self.score[rows])

    @classmethod
    def join(cls, parts: Iterable[Ranked]) -> Ranked:
        parts = [cls(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32)), *parts]
        columns = ("source", "target", "score")
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in columns))

    @property
    def keys(self) -> np.ndarray:
        return pair_keys(self.source, self.target)

    def order(self) -> np.ndarray:
        """The rows from best to worst."""
        bits = (self.score + np.float32(0)).view(np.uint32)
        falling = np.where(bits >> 31, bits, bits ^ np.uint32(0x7FFFFFFF)).astype(np.uint64)
        return np.argsort(falling << np.uint64(32) | ~lottery(self.source, self.target))

    def best_first(self) -> Ranked:
        return self[self.order()]

    def best(self, count: int) -> Ranked:
        """The start of `best_first`, without sorting the rest."""
        if not 0 < count < len(self) // 2:
            return self.best_first()[:count]
        least = np.partition(self.score, -count)[-count]
        return self[self.score >= least].best_first()[:count]

    def distinct(self, directed: bool = False) -> Ranked:
        """Each pair's first row. If `directed`, A–B and B–A are two pairs."""
        keys = self.source.astype(np.int64) << 32 | self.target if directed else self.keys
        order = np.argsort(keys)
        runs = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return self[np.sort(np.minimum.reduceat(order, runs))]

    def first_of_each(self, count: int) -> Ranked:
        """Each source's first rows, in the present order."""
        order = np.argsort(self.source, kind="stable")
        return self[np.sort(order[places(self.source[order]) < count])]
