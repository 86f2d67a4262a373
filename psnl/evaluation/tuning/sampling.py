"""A smaller network to tune on, where settings carry over from it."""

from __future__ import annotations

import math

import numpy as np

from psnl.network import Network

SAMPLE_EDGES = 1_000_000
EDGES_PER_FACTOR = 5  # below this mean degree over rank, a sample wants other settings


def tuning_sample(
    train: Network, validation: Network, rank: int, seed: int
) -> tuple[Network, Network] | None:
    """The edges among a seeded choice of nodes, or None if the whole network should be used.

    Keeping a share of the nodes keeps that share of each one's partners. Settings carry over
    while nodes still have many more edges than factors, so a sparse network is never sampled.
    """
    mean_degree = 2 * train.n_edges / train.n_nodes
    share = max(math.sqrt(SAMPLE_EDGES / train.n_edges), EDGES_PER_FACTOR * rank / mean_degree)
    if share > 0.9:  # it would save next to nothing
        return None
    chosen = np.random.default_rng(seed).random(train.n_nodes) < share
    few, held = (
        part.subset(chosen[part.source] & chosen[part.target]) for part in (train, validation)
    )
    return (few, held) if held.n_edges >= 1000 else None
