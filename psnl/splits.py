"""Split a network by undirected pair, so that A–B and B–A never land on different sides."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psnl.errors import PsnlError
from psnl.network import Network

TRAIN, VALIDATION, TEST = 0, 1, 2
MIN_EDGES = 10  # the fewest that give each tenth an edge


@dataclass(frozen=True, eq=False)
class Split:
    """A network, and the part that each of its edges belongs to. All parts share its nodes."""

    network: Network
    part: np.ndarray  # int8: TRAIN, VALIDATION or TEST

    @cached_property
    def train(self) -> Network:
        return self.network.subset(self.part == TRAIN)

    @cached_property
    def validation(self) -> Network:
        return self.network.subset(self.part == VALIDATION)

    @cached_property
    def test(self) -> Network | None:
        """The test edges, or None when the user brought a validation file instead."""
        rows = self.part == TEST
        return self.network.subset(rows) if rows.any() else None


def split_edges(network: Network, seed: int = 0, fold: int = 0) -> Split:
    """Deal the pairs into ten folds: seven to train on, one to validate and two to test.

    `fold` (0–9) turns the roles round, as the paper's protocol does.
    """
    if network.n_edges < MIN_EDGES:
        raise PsnlError(
            f"The network is too small to split: it has {network.n_edges} edges, and training, "
            f"validation and test parts need {MIN_EDGES}. Use a larger network or a lower cutoff."
        )
    tenth = (np.arange(network.n_edges) % 10).astype(np.int8)
    np.random.default_rng(seed).shuffle(tenth)
    roles = np.array([TRAIN] * 7 + [VALIDATION] + [TEST] * 2, np.int8)
    return Split(network, np.roll(roles, fold)[tenth])
