"""Modules: broad ones of high modularity, and fine ones the size of protein complexes."""

from __future__ import annotations

from typing import Literal

import numpy as np
import scipy.sparse as sp
from numba import njit

from psnl.graph.clustering import cluster
from psnl.network import Network

Detail = Literal["broad", "fine"]
DETAILS: tuple[Detail, ...] = ("broad", "fine")

_STRONGEST = 15  # of each node's edges shape the fine modules, with any that tie with them
_SHARPEST = 8  # the power that weights are raised to, where they agree with the network's shape
_FULL_AGREEMENT = 0.25
_LEAST_AFFINITY = 0.2  # a node's mean, to the others in its fine module


def find_modules(network: Network, detail: Detail) -> np.ndarray:
    """Each node's module, numbered from 0 for the largest. A node may be a module by itself."""
    groups = _broad(network) if detail == "broad" else _fine(network)
    return np.argsort(np.argsort(-np.bincount(groups), kind="stable")).astype(np.int32)[groups]


def _broad(network: Network) -> np.ndarray:
    links = network.adjacency.copy()
    links.data = np.maximum(links.data, np.float32(1e-12))  # an edge of weight 0 still joins
    strength = links.sum(axis=1, dtype=float)
    rounds = 2 if network.n_edges > 1_000_000 else 6
    return cluster(links, strength, 1 / (strength.sum() or 1), rounds)


def _fine(network: Network) -> np.ndarray:
    """Nodes belong together when they are strongly linked and have the same strong partners.

    Only the order of the weights counts, so their units do not matter. Each edge is judged
    beside the best of its two ends, so that a well-studied corner does not set the bar for all.
    """
    links = _strongest(network.adjacency)
    if not links.nnz:
        return np.arange(network.n_nodes)
    _, level, counts = np.unique(links.data, return_inverse=True, return_counts=True)
    rank = ((np.cumsum(counts) - counts / 2) / links.nnz)[level]
    weight = rank / _best_of_ends(links, rank)
    weight **= _SHARPEST * _agreement(links, rank)
    affinity = _overlap(links, weight) * weight**0.25
    links.data = affinity / np.sqrt(_best_of_ends(links, affinity))
    return cluster(links, np.ones(network.n_nodes), _LEAST_AFFINITY, rounds=3)


def _strongest(links: sp.csr_array) -> sp.csr_array:
    """The edges that are among the strongest of either end, with positive weights."""
    degree, bar = np.diff(links.indptr), np.zeros(links.shape[0], np.float32)
    for node in np.flatnonzero(degree > _STRONGEST):
        row = links.data[links.indptr[node] : links.indptr[node + 1]]
        bar[node] = np.partition(row, -_STRONGEST)[-_STRONGEST]
    kept = links.copy()
    strong = links.data >= np.minimum(np.repeat(bar, degree), bar[links.indices])
    kept.data = np.maximum(links.data, np.float32(1e-30)) * strong
    kept.eliminate_zeros()
    return kept


def _agreement(links: sp.csr_array, rank: np.ndarray) -> float:
    """From 0 to 1: whether stronger edges join nodes that share more partners.

    Where they do not, weights say nothing about modules, and would only break up the true ones.
    """
    if not np.ptp(rank):
        return 0.0
    shared = _overlap(links, np.ones(links.nnz))
    if np.ptp(shared) < 1e-9:  # as in a full matrix, where the weights are all there is to go by
        return 1.0
    return float(np.clip(np.corrcoef(rank, shared)[0, 1] / _FULL_AGREEMENT, 0, 1))


def _best(links: sp.csr_array, values: np.ndarray) -> np.ndarray:
    """The largest value among each node's links."""
    best, linked = np.zeros(links.shape[0]), np.diff(links.indptr) > 0
    best[linked] = np.maximum.reduceat(values, links.indptr[:-1][linked])
    return best


def _best_of_ends(links: sp.csr_array, values: np.ndarray) -> np.ndarray:
    root = np.sqrt(_best(links, values))
    return np.repeat(root, np.diff(links.indptr)) * root[links.indices]


def _overlap(links: sp.csr_array, weight: np.ndarray) -> np.ndarray:
    """For each link, the cosine of its ends' rows. A node is its own strongest partner."""
    starts, partners = links.indptr.astype(np.int64), links.indices.astype(np.int32, copy=False)
    half = _cosines(starts, partners, weight, _best(links, weight))
    # The matrix is symmetric in shape, so its transpose lists each link's twin in the same place.
    return half + sp.csr_array((half, partners, starts), links.shape).T.tocsr().data


@njit(nogil=True, cache=True)
def _cosines(
    starts: np.ndarray, partners: np.ndarray, weight: np.ndarray, own: np.ndarray
) -> np.ndarray:
    """Each edge's cosine, in the row of its end with more edges; the other direction gets 0."""
    count, cosines = len(own), np.zeros(len(weight))
    row, squares = np.zeros(count), np.zeros(count)
    for node in range(count):
        squares[node] = own[node] ** 2
        for at in range(starts[node], starts[node + 1]):
            squares[node] += weight[at] ** 2
    for node in range(count):
        first, last = starts[node], starts[node + 1]
        for at in range(first, last):
            row[partners[at]] = weight[at]
        for at in range(first, last):
            other = partners[at]
            if (starts[other + 1] - starts[other], other) < (last - first, node):
                product = weight[at] * (own[node] + own[other])
                for step in range(starts[other], starts[other + 1]):
                    product += row[partners[step]] * weight[step]
                cosines[at] = product / (squares[node] * squares[other]) ** 0.5
        for at in range(first, last):
            row[partners[at]] = 0
    return cosines
