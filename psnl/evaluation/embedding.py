"""What a nonnegative embedding says about its nodes: who is near whom, and which factor leads."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.network import Network


def directions(embedding: np.ndarray) -> np.ndarray:
    """Each row at unit length, so that products are cosines. A row of zeros stays one."""
    length = np.linalg.norm(embedding, axis=1, keepdims=True)
    return (embedding / np.where(length > 0, length, 1)).astype(np.float32)


def largest(values: np.ndarray, count: int) -> np.ndarray:
    """The positions of the largest values, in falling order."""
    count = min(count, len(values))
    top = np.argpartition(-values, count - 1)[:count] if count else np.empty(0, int)
    return top[np.lexsort((top, -values[top]))]


def nearest(unit: np.ndarray, node: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The other nodes with the largest cosine to `node`, and those cosines, if above zero."""
    cosine = unit @ unit[node]
    cosine[node] = 0
    near = largest(cosine, count)
    near = near[cosine[near] > 0]
    return near, np.minimum(cosine[near], 1)


@dataclass(frozen=True, eq=False)
class Communities:
    """Each node put with its strongest factor, and how well the edges agree with that."""

    of: np.ndarray  # for each node its factor, or -1 if all of its factors are zero
    sizes: np.ndarray
    inside: np.ndarray  # for each factor, the share of its members' edges that end at a member
    chance: np.ndarray  # that share if edges were dealt at random and degrees kept


def communities(embedding: np.ndarray, network: Network) -> Communities:
    rank = embedding.shape[1]
    strongest = embedding.argmax(axis=1).astype(np.int16)
    of = np.where(embedding.max(axis=1) > 0, strongest, np.int16(-1))
    member = of >= 0
    ends = np.bincount(of[member], network.degree[member], rank)
    left = of[network.source]
    within = left[(left == of[network.target]) & (left >= 0)]
    return Communities(
        of,
        np.bincount(of[member], minlength=rank),
        2 * np.bincount(within, minlength=rank) / np.maximum(ends, 1),
        ends / max(2 * network.n_edges, 1),
    )
