"""The outside nodes that belong with a list, such as the hits of a pull-down."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from psnl.network import Network
from psnl.queries.query import Query
from psnl.queries.rows import each_nodes_own
from psnl.screening.rankings import Ranked
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

PREDICTED_EACH = 10  # a listed node is predicted to touch its best ten candidates outside the list
PREDICTED_CREDIT = 0.2  # of a known edge of the same weight
ALL_FOLDS = 200  # of a longer list, only one fifth is left out as a test
BY_COUNT = "known_links"  # the simple rule: known edges to the list, with no correction


@dataclass(frozen=True, eq=False)
class Partners:
    """Outside nodes, best first. The matrices have a row for each, and a column for each node."""

    nodes: np.ndarray
    score: np.ndarray
    expected: np.ndarray  # edges to the list, if edges were dealt at random and degrees kept
    known: sp.csr_array  # scaled weights of its edges to listed nodes
    predicted: Ranked  # from listed nodes to any outside node, best first


def rank_partners(screen: Screen, query: Query) -> Partners:
    """Rank by how far a node's weight to the list exceeds what its total weight would give.

    The score is the Poisson log-likelihood ratio of the two. A hub that touches everything is
    expected to touch the list too, and so gains nothing by it.
    """
    network, listed = screen.network, query.nodes
    outside = query.eligible(network.degree)
    outside[listed] = False
    outside &= screen.listable(*[np.arange(network.n_nodes)] * 2)  # no node that is set aside
    links = network.adjacency[listed]
    count = np.bincount(links.indices, minlength=network.n_nodes)
    expected = _expected(network.degree.astype(float), listed)
    if query.ranking == BY_COUNT:
        predicted, score = Ranked.join([]), count.astype(float)
    else:
        predicted = _predicted(screen, query, outside)
        score = _surprise(screen, listed, links, predicted)

    touched = count > 0
    touched[predicted.target] = True
    found = np.flatnonzero(outside & touched)
    best = found[np.argsort(-score[found], kind="stable")[: query.top]].astype(np.int32)
    return Partners(
        best, score[best].astype(np.float32), expected[best], network.adjacency[best], predicted
    )


@dataclass(frozen=True)
class Recovery:
    """How many listed nodes came back as partners when they were left out of the list."""

    tried: int
    depth: int
    found: int
    found_by_count: int

    def __str__(self) -> str:
        return (
            f"Left out of the list a fifth at a time, {self.found:,} of {self.tried:,} listed "
            f"nodes came back among the first {self.depth:,} partners, against "
            f"{self.found_by_count:,} for the plain count of known links."
        )


def recovery(screen: Screen, query: Query) -> Recovery | None:
    """Hubs have the most hidden edges, so a hit rate flatters the plain count. This does not."""
    if len(query.nodes) < 5:
        return None
    folds = np.array_split(np.random.default_rng(0).permutation(np.sort(query.nodes)), 5)
    folds = folds if len(query.nodes) <= ALL_FOLDS else folds[:1]
    depth = max(20, len(folds[0]))

    def back(fold: np.ndarray, ranking: str) -> int:
        ask = replace(query, nodes=np.setdiff1d(query.nodes, fold), top=depth, ranking=ranking)
        return int(np.isin(fold, rank_partners(screen, ask).nodes).sum())

    ours, plain = (sum(back(fold, by) for fold in folds) for by in (query.ranking, BY_COUNT))
    return Recovery(sum(map(len, folds)), depth, ours, plain)


def known_links(partners: Partners, row: int, listed: np.ndarray) -> np.ndarray:
    """The listed nodes that one partner has an edge to, strongest first."""
    span = slice(*partners.known.indptr[row : row + 2])
    others, weight = partners.known.indices[span], partners.known.data[span]
    inside = np.isin(others, listed)
    return others[inside][np.argsort(-weight[inside], kind="stable")]


def partner_reason(network: Network, partners: Partners, row: int, listed: np.ndarray) -> str:
    labels, node = network.nodes.labels, partners.nodes[row]
    known = known_links(partners, row, listed)
    predicted = partners.predicted.source[partners.predicted.target == node]
    named = f" ({in_words(list(labels[known]), 5)})" if len(known) else ""
    more = f", and is predicted to touch {in_words(list(labels[predicted]), 5)}"
    return (
        f"{labels[node]} has known edges to {len(known):,} of the {len(listed):,} listed nodes"
        f"{named}, where its {counted(network.degree[node], 'edge')} would give "
        f"{partners.expected[row]:.2g} by chance{more if len(predicted) else ''}."
    )


def touches(edges: Network, nodes: np.ndarray) -> np.ndarray:
    """The mask of nodes that have one of these edges to one of these nodes."""
    listed, found = np.zeros((2, edges.n_nodes), bool)
    listed[nodes] = True
    found[edges.target[listed[edges.source]]] = True
    found[edges.source[listed[edges.target]]] = True
    return found


def _predicted(screen: Screen, query: Query, outside: np.ndarray) -> Ranked:
    ask = replace(query, top=PREDICTED_EACH, allowed=outside)
    return each_nodes_own(screen, ask, query.nodes)[0].best_first()


def _surprise(
    screen: Screen, listed: np.ndarray, links: sp.csr_array, predicted: Ranked
) -> np.ndarray:
    from scipy.special import xlogy

    network = screen.network
    guessed = np.zeros(len(predicted))
    if len(predicted):
        guessed += screen.weight(predicted.source, predicted.target) / network.scale
    credit = np.bincount(predicted.target, PREDICTED_CREDIT * guessed, network.n_nodes)
    observed = np.bincount(links.indices, links.data, network.n_nodes) + credit
    strength = np.asarray(network.adjacency.sum(axis=1), float) + credit
    expected = np.maximum(_expected(strength, listed), 1e-12)
    ratio = xlogy(observed, observed / expected) - (observed - expected)
    return np.sign(observed - expected) * ratio


def _expected(totals: np.ndarray, listed: np.ndarray) -> np.ndarray:
    """The part of each node's total that would go to the list, if partners were drawn by size."""
    return np.minimum(totals * totals[listed].sum() / (totals.sum() or 1.0), len(listed))
