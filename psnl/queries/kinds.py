"""Kinds of candidates that a lab may not want: paralogs, parts of one complex, and old news."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from psnl.network import Network
from psnl.outside import Links
from psnl.queries.namesakes import namesakes
from psnl.queries.newcomers import everyone, look_alikes
from psnl.queries.proteins import is_of_proteins
from psnl.screening.rankings import pair_keys

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

PARALOGS, COMPLEXES, HINTED = KINDS = "paralogs", "complexes", "hinted"
WORDS = "sequences.words"

# The squared cosine of two sequences' words. One or two in 10,000 random pairs reach it.
RELATED = 0.04**2
# Partners are nearly the same if so many are shared, and they are this share of all.
TWIN_PARTNERS, TWIN_SHARE = 5, 0.7
# In a large complex, two nodes share so many partners, and this share of the smaller one's.
COMPLEX_PARTNERS, COMPLEX_SHARE = 15, 0.5
COMPLEX_DENSITY = 0.3  # and this share of the pairs of each one's partners are edges
_SAMPLED = np.random.default_rng(0).random((2, 64))  # where in a node's partners those pairs lie


def flagged(
    screen: Screen, source: np.ndarray, target: np.ndarray, shared: np.ndarray, kind: str
) -> np.ndarray:
    """Which pairs are of this kind. `shared` counts each one's shared partners."""
    network = everyone(screen)
    if kind == HINTED:
        return hints_with(network, source, target).sum(axis=0) > 0
    if kind == COMPLEXES:
        return in_large_complex(network, source, target, shared)
    alike = stand_ins(screen.network, source, target, shared) | relatives(screen, source, target)
    return alike | described_alike(screen.network, source, target, shared)


def shared_counts(screen: Screen, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The number of partners that each pair shares. A newcomer shares none."""
    shared = np.zeros(len(source), np.int32)
    if (own := np.maximum(source, target) < screen.network.n_nodes).any():
        shared[own] = screen.shared_partners(source[own], target[own])
    return shared


def twins(
    network: Network, source: np.ndarray, target: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    either = network.degree[source] + network.degree[target] - shared
    return (shared >= TWIN_PARTNERS) & (shared >= TWIN_SHARE * either)


def stand_ins(
    network: Network, source: np.ndarray, target: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """Twins, but not the proteins of a large complex: unrelated ones share its partners too."""
    alike = shared > 0  # which no newcomer has
    alike[alike] = twins(network, source[alike], target[alike], shared[alike])
    if is_of_proteins(network):
        alike[alike] = ~in_large_complex(network, source[alike], target[alike], shared[alike])
    return alike


def described_alike(
    network: Network, source: np.ndarray, target: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """Proteins of one family by their descriptions, with a shared partner. Sequences overrule."""
    alike = shared > 0  # which no newcomer has
    if not is_of_proteins(network):
        return np.zeros_like(alike)
    if network.outside is not None and network.outside.sequences is not None:
        bare = network.outside.sequences == ""
        alike &= bare[source] | bare[target]
    alike[alike] = namesakes(network.nodes, source[alike], target[alike])
    return alike


def relatives(screen: Screen, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Which pairs have related sequences. None has, without sequences."""
    if "sequences" not in screen.sources or not len(source):
        return np.zeros(len(source), bool)
    nodes = np.flatnonzero(np.bincount(np.append(source, target)))
    return related_in(look_alikes(screen, nodes)[WORDS], nodes, source, target)


def related_in(
    alike: sp.csr_array, nodes: np.ndarray, source: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """`alike` has a row of look-alikes by sequence for each of the `nodes`."""
    row, other = (alike >= RELATED).nonzero()
    return np.isin(pair_keys(source, target), pair_keys(nodes[row], other))


def in_large_complex(
    network: Network, source: np.ndarray, target: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    smaller = np.minimum(network.degree[source], network.degree[target])
    inside = (shared >= COMPLEX_PARTNERS) & (shared >= COMPLEX_SHARE * smaller)
    for end in (source, target):
        inside[inside] = _density(network, end[inside]) >= COMPLEX_DENSITY
    return inside


def hints_with(network: Network, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Hint networks × pairs: whether the one has the other."""
    hints, wanted = network.outside.hints if network.outside else (), pair_keys(source, target)
    found = [keys[np.searchsorted(keys, wanted)] == wanted for keys in map(_keys, hints)]
    return np.array(found, bool).reshape(len(hints), len(source))


def _keys(hint: Links) -> np.ndarray:
    if "_keys" not in vars(hint):
        keys = np.sort(pair_keys(hint.source, hint.target))
        vars(hint)["_keys"] = np.append(keys, np.iinfo(np.int64).max)
    return vars(hint)["_keys"]


def _density(network: Network, nodes: np.ndarray) -> np.ndarray:
    """The share of a sample of pairs of each node's partners that are edges. It is kept."""
    known = vars(network).setdefault("_density", np.full(network.n_nodes, np.nan, np.float32))
    if len(new := np.unique(nodes[np.isnan(known[nodes])])):
        matrix, degree = network.adjacency, network.degree[new, None]
        first = (_SAMPLED[0] * degree).astype(int)
        second = (first + 1 + (_SAMPLED[1] * (degree - 1)).astype(int)) % degree
        ends = (matrix.indices[matrix.indptr[new, None] + at].ravel() for at in (first, second))
        known[new] = (network.rows_of(*ends) >= 0).reshape(first.shape).mean(axis=1)
    return known[nodes]
