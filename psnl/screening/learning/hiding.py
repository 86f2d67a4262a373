"""Ways to hide edges. Each gives a mask of a network's edges."""

from __future__ import annotations

import numpy as np

from psnl.network import Network

UNSTUDIED = 0.25  # the share of the nodes whose study is taken away


def at_random(edges: Network, rng: np.random.Generator) -> np.ndarray:
    """As when an assay misses an edge."""
    return rng.random(edges.n_edges) < 0.15


def by_hub_study(edges: Network, rng: np.random.Generator) -> np.ndarray:
    """As when a node has not been a bait yet. An edge was probably found from its busier end."""
    return _without_studies(edges, np.square(edges.degree, dtype=float), rng)


def by_bait_study(edges: Network, rng: np.random.Generator) -> np.ndarray:
    """The same, where the likely baits are those whose edges no other node accounts for."""
    source, target, size = edges.source, edges.target, edges.n_nodes
    claim = np.ones(size)
    for _ in range(8):
        share = claim[source] / (claim[source] + claim[target])
        owned = np.bincount(source, share, size) + np.bincount(target, 1 - share, size)
        claim = (owned + 0.05) / np.sqrt(edges.degree + 1)
    return _without_studies(edges, claim, rng)


def _without_studies(edges: Network, claim: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each edge belongs to one end, drawn by its claim. Some nodes lose all that they own."""
    first, second = claim[edges.source], claim[edges.target]
    first_owns = rng.random(edges.n_edges) * (first + second) < first
    owner = np.where(first_owns, edges.source, edges.target)
    return (rng.random(edges.n_nodes) < UNSTUDIED)[owner]
