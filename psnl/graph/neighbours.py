"""The known partners of a node, and those that two nodes share."""

from __future__ import annotations

import numpy as np

from psnl.network import Network


def shared_partners(network: Network, source: int, target: int) -> np.ndarray:
    """The most telling first: those with strong edges to both, and few other edges."""
    (near, near_weight), (far, far_weight) = (neighbours(network, end) for end in (source, target))
    shared, here, there = np.intersect1d(near, far, assume_unique=True, return_indices=True)
    telling = (near_weight[here] * far_weight[there]) ** 2 / network.degree[shared]
    return shared[np.argsort(-telling, kind="stable")]


def neighbours(network: Network, node: int, without: int = -1) -> tuple[np.ndarray, np.ndarray]:
    """A node's partners, and the weights of those edges scaled into 0–1."""
    matrix = network.adjacency
    row = slice(matrix.indptr[node], matrix.indptr[node + 1])
    keep = matrix.indices[row] != without
    return matrix.indices[row][keep], matrix.data[row][keep]
