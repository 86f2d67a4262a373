"""The pairs that the ranker and the refiner learn from, with their features.

Known edges are the positive examples, each described as if it were hidden. Absent pairs are drawn
by short random walks, so most of them are hard, and the chance of drawing each is known exactly.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from psnl.network import Network
from psnl.screening import budget
from psnl.screening.features.latent import Latent, affordable, fit_latent
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.topology import Block, describe
from psnl.screening.learning.perceptron import MEMBERS
from psnl.screening.rankings import HEURISTICS, distinct_pairs, lottery, pair_keys
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL

MIXTURE = (0.5, 0.3, 0.2)  # of draws two steps apart, three steps apart, and by degree alone


@dataclass(frozen=True, eq=False)
class Examples:
    """The edges come first, then the absent pairs."""

    source: np.ndarray
    target: np.ndarray
    weight: np.ndarray  # of the edges alone, over the scale of the graph's edges
    names: list[str]
    features: np.ndarray  # pairs × names
    heuristics: dict[str, np.ndarray]
    fold: np.ndarray  # the member of a committee that must not see the pair
    drawn: np.ndarray  # the chance that an absent pair with these features is an example
    edge_share: float  # the share of the edges that are examples
    rankable: np.ndarray  # false for an edge that is the only one of an end: hidden, it is lost
    latent: Latent | None

    @property
    def known(self) -> np.ndarray:
        return np.arange(len(self.source)) < len(self.weight)

    def column(self, name: str) -> np.ndarray:
        return self.features[:, self.names.index(name)]


def make_examples(
    around: Neighbourhoods,
    known: Network,
    model: PSNL,
    seed: int,
    work: Work,
    absent: bool = True,
) -> Examples:
    """`known` may have edges beyond the graph's: they are examples too, but feed no feature."""
    graph, rng = around.graph, np.random.default_rng([seed, 0])
    edges = known
    if known.n_edges > budget.ALL_EDGES:
        edges = known.subset(np.sort(rng.choice(known.n_edges, budget.SAMPLED_EDGES, False)))
    draws = int(np.clip(4 * known.n_edges, 5000, budget.ABSENT_PAIRS)) if absent else 0
    others, rates = _draw_pairs(around, draws, rng)
    missing = known.rows_of(*others) < 0
    source = np.concatenate([edges.source, others[0][missing]])
    target = np.concatenate([edges.target, others[1][missing]])

    latent, blind = None, dict[str, np.ndarray]()
    if affordable(graph.network):
        latent, blind = fit_latent(graph, model, source, target, seed, work)
    names, features, heuristics = tabulate(around, source, target, blind, work)
    expected = sum(rate * heuristics[key].astype(np.float64) for key, rate in rates.items())

    rankable = np.minimum(graph.degree[source], graph.degree[target]) > 0
    inside = graph.network.rows_of(edges.source, edges.target) >= 0
    lonely = np.minimum(graph.degree[edges.source], graph.degree[edges.target]) == 1
    rankable[: edges.n_edges] &= ~(inside & lonely)
    return Examples(
        source,
        target,
        edges.weight / graph.network.scale,
        names,
        features,
        heuristics,
        fold=lottery(source, target) % MEMBERS,
        drawn=-np.expm1(-expected),
        edge_share=edges.n_edges / known.n_edges,
        rankable=rankable,
        latent=latent,
    )


def _draw_pairs(
    around: Neighbourhoods, count: int, rng: np.random.Generator
) -> tuple[tuple[np.ndarray, np.ndarray], dict[str, float]]:
    """Distinct pairs, and for three heuristics the draws that a pair expects per unit of each."""
    graph, core = around.graph, around.core
    two, three, blind = (int(count * share) for share in MIXTURE)
    entries = len(graph.indices)

    def anyone(size: int) -> np.ndarray:
        return graph.indices[rng.integers(entries, size=size)]

    def step(nodes: np.ndarray, within: bool = False) -> np.ndarray:
        on = core if within else graph
        return on.indices[on.indptr[nodes] + rng.integers(on.degree[nodes])]

    middle, bridges = anyone(two), core.network
    chance = np.cumsum(np.sqrt(core.degree[bridges.source] * 1.0 * core.degree[bridges.target]))
    chosen = np.searchsorted(chance, np.sort(rng.random(three)) * chance[-1])
    first = np.concatenate([step(middle), step(bridges.source[chosen], True), anyone(blind)])
    second = np.concatenate([step(middle), step(bridges.target[chosen], True), anyone(blind)])
    rates = {
        "resource_allocation": 2 * two / entries,
        "l3": three / float(chance[-1]),
        "degree_product": 2 * blind / entries**2,
    }
    return distinct_pairs(pair_keys(first, second)[first != second]), rates


def tabulate(
    around: Neighbourhoods,
    source: np.ndarray,
    target: np.ndarray,
    more: dict[str, np.ndarray],
    work: Work,
) -> tuple[list[str], np.ndarray, dict[str, np.ndarray]]:
    """The features' names, pairs × features with the columns of `more` last, and the heuristics."""
    names: list[str] = []
    table = np.empty((0, 0), np.float32)
    heuristics = {key: np.empty(len(source), np.float32) for key in HEURISTICS}
    lock = threading.Lock()

    def take(block: Block) -> None:
        nonlocal table
        columns = block.features | {name: values[block.rows] for name, values in more.items()}
        with lock:
            if not names:
                names.extend(columns)
                table = np.empty((len(source), len(names)), np.float32)
        stacked, into = np.stack(list(columns.values()), dtype=np.float32), table[block.rows]
        for first in range(0, len(into), 256):
            into[first : first + 256] = stacked[:, first : first + 256].T
        for key, values in block.heuristics.items():
            heuristics[key][block.rows] = values

    describe(around, source, target, take, work)
    return names, table, heuristics
