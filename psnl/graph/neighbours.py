"""The known partners of a node, those that two nodes share, and those that join several."""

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


def partners(network: Network, node: int) -> tuple[np.ndarray, np.ndarray]:
    """A node's partners, and the rows of those edges: the strongest first, then the most shared."""
    others, _ = neighbours(network, node)
    rows = network.rows_of(np.full(len(others), node), others)
    near = np.zeros(network.n_nodes, np.float32)
    near[others] = 1
    shared = network.adjacency[others] @ near / np.sqrt(network.degree[others])
    order = np.lexsort((-shared, -network.weight[rows]))
    return others[order], rows[order]


def edges_among(network: Network, nodes: np.ndarray) -> np.ndarray:
    """The rows of the edges that have both ends among these distinct nodes."""
    inside = network.adjacency[nodes][:, nodes].tocoo()
    once = inside.row < inside.col
    return np.sort(network.rows_of(nodes[inside.row[once]], nodes[inside.col[once]]))


def connectors(network: Network, nodes: np.ndarray, least: float = 0.0) -> np.ndarray:
    """The other nodes with edges of at least this weight to two or more of these, best first.

    One is better the more weight it has to them, the larger a share of its edges those are, and
    the more of their separate parts it joins. So a hub that touches everything does not lead.
    """
    from scipy.sparse.csgraph import connected_components

    links = network.adjacency[nodes]
    strong = links.data >= np.float32(least / network.scale)
    links.data = np.maximum(links.data, np.float32(1e-12)) * strong
    links.eliminate_zeros()
    count, parts = connected_components(links[:, nodes], directed=False)
    links = links.tocoo()
    edges = np.bincount(links.col, minlength=network.n_nodes)
    weight = np.bincount(links.col, links.data, network.n_nodes)
    touched = np.unique(links.col.astype(np.int64) * count + parts[links.row]) // count
    joined = np.bincount(touched, minlength=network.n_nodes)
    others = np.setdiff1d(np.flatnonzero(edges >= 2), nodes)
    merit = (weight * joined)[others] * np.sqrt(edges[others] / network.degree[others])
    return others[np.argsort(-merit, kind="stable")]
