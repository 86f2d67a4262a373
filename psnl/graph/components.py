"""The parts of a network that no edge joins."""

from __future__ import annotations

import numpy as np

from psnl.network import Network


def components(network: Network) -> np.ndarray:
    """Each node's connected component, numbered from the largest down."""
    import scipy.sparse as sp
    from scipy.sparse.csgraph import connected_components

    shape = (network.n_nodes, network.n_nodes)
    links = sp.csr_array((np.ones(network.n_edges), (network.source, network.target)), shape)
    _, found = connected_components(links, directed=False)
    return np.argsort(np.argsort(-np.bincount(found), kind="stable"))[found]
