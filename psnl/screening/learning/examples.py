"""The pairs to learn from: edges, and absent pairs to tell them from.

Absent pairs are drawn by short random walks, so most of them are hard, and the chance of drawing
each is known exactly.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from psnl.network import Network
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.source import Columns, Source, tabulate
from psnl.screening.features.topology import around_of
from psnl.screening.rankings import distinct_pairs, pair_keys
from psnl.screening.work import Work

MIXTURE = (0.5, 0.3, 0.2)  # of draws two steps apart, three steps apart, and by degree alone


@dataclass(frozen=True, eq=False)
class Examples:
    """The edges come first, then the absent pairs."""

    source: np.ndarray
    target: np.ndarray
    edges: int
    offset: np.ndarray  # how much the drawing raised each pair's log odds of being an edge
    columns: Columns

    @property
    def is_edge(self) -> np.ndarray:
        return np.arange(len(self.source)) < self.edges


def sample_edges(edges: Network, most: int, rng: np.random.Generator) -> Network:
    if edges.n_edges <= most:
        return edges
    return edges.subset(np.sort(rng.choice(edges.n_edges, most, replace=False)))


def make_examples(
    sources: dict[str, Source],
    edges: Network,
    known: Network,
    draws: int,
    digest: Callable[[np.ndarray, np.ndarray, Columns], Columns],
    rng: np.random.Generator,
    work: Work,
    share: float = 1.0,
) -> Examples:
    """`edges` are a `share` of those to be learned. No absent pair is an edge of `known`.

    `digest` gets some pairs' ends and features, and gives the columns to keep.
    """
    others, rates = _draw_pairs(around_of(sources), draws, rng)
    absent = known.rows_of(*others) < 0
    source = np.concatenate([edges.source, others[0][absent]])
    target = np.concatenate([edges.target, others[1][absent]])

    def keep(rows: slice, features: Columns) -> Columns:
        expected = sum(rate * features[key].astype(np.float64) for key, rate in rates.items())
        offset = np.log(share / np.maximum(-np.expm1(-expected), 1e-12))
        return digest(source[rows], target[rows], features) | {"offset": offset}

    columns = tabulate(sources.values(), source, target, keep, work)
    return Examples(source, target, edges.n_edges, columns.pop("offset"), columns)


def _draw_pairs(
    around: Neighbourhoods, count: int, rng: np.random.Generator
) -> tuple[tuple[np.ndarray, np.ndarray], dict[str, float]]:
    """Distinct pairs, and for three heuristics the draws that a pair expects per unit of each."""
    graph, core = around.graph, around.core
    two, three, anywhere = (int(count * share) for share in MIXTURE)
    entries = len(graph.indices)

    def anyone(size: int) -> np.ndarray:
        return graph.indices[rng.integers(entries, size=size)]

    def step(nodes: np.ndarray, within: bool = False) -> np.ndarray:
        on = core if within else graph
        return on.indices[on.indptr[nodes] + rng.integers(on.degree[nodes])]

    middle, bridges = anyone(two), core.network
    chance = np.cumsum(np.sqrt(core.degree[bridges.source] * 1.0 * core.degree[bridges.target]))
    chosen = np.searchsorted(chance, np.sort(rng.random(three)) * chance[-1])
    first = np.concatenate([step(middle), step(bridges.source[chosen], True), anyone(anywhere)])
    second = np.concatenate([step(middle), step(bridges.target[chosen], True), anyone(anywhere)])
    rates = {
        "resource_allocation": 2 * two / entries,
        "l3": three / float(chance[-1]),
        "degree_product": 2 * anywhere / entries**2,
    }
    return distinct_pairs(pair_keys(first, second)[first != second]), rates
