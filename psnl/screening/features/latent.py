"""Features from factors: PSNL's weight, and a factorisation in which absent pairs are weak zeros.

An edge cannot be subtracted from a factorisation. So training examples are dealt into folds, and
each is described by factors that were fitted without the edges of its fold.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from psnl.models.base import Diverged
from psnl.models.numerics.factors import pair_products
from psnl.network import Network
from psnl.screening import budget
from psnl.screening.graph import Graph
from psnl.screening.rankings import lottery
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL

PSNL_WEIGHT = "psnl.weight"
CONFIDENCE = 30.0  # how many absent pairs one edge counts for
PENALTY = 0.005
SWEEPS, STEPS = 6, 3


@dataclass(frozen=True, eq=False)
class Latent:
    """PSNL, and the two sides of the other factorisation (2 × nodes × rank)."""

    model: PSNL
    sides: np.ndarray

    def describe(
        self, source: np.ndarray, target: np.ndarray, scale: float
    ) -> dict[str, np.ndarray]:
        left, right = self.sides
        both = pair_products(left, right, source, target) + pair_products(
            left, right, target, source
        )
        lengths = [pair_products(left, left, end, end) for end in (source, target)]
        cosine = pair_products(left, left, source, target) / np.sqrt(
            lengths[0] * lengths[1] + 1e-12
        )
        weight = self.model.predict_indices(source, target) / scale
        return {PSNL_WEIGHT: weight, "factors.product": both / 2, "factors.cosine": cosine}


def affordable(edges: Network) -> bool:
    return edges.n_edges <= budget.FACTORED_EDGES and edges.n_nodes <= budget.FACTORED_NODES


def fit_latent(
    graph: Graph, model: PSNL, source: np.ndarray, target: np.ndarray, seed: int, work: Work
) -> tuple[Latent, dict[str, np.ndarray]]:
    """Factors of the whole graph, and the features of the pairs from factors blind to each."""
    edges = graph.network
    size = edges.n_edges + 5 * edges.n_nodes
    folds = 8 if size < 60_000 else 5 if size < 300_000 else 4
    rank = min(96 if size < 60_000 else 48, max(len(graph.linked) // 20, 2))
    fold_of_edge, fold_of_pair = (
        (lottery(*ends) >> 8) % folds for ends in ((edges.source, edges.target), (source, target))
    )

    def fit(fold: int) -> Latent | dict[str, np.ndarray]:
        if fold == folds:
            return Latent(model, factorise(graph, rank, seed, work))
        kept = fold_of_edge != fold
        rest = graph.part(kept if kept.any() else None)
        blind = Latent(refit(model, rest.network, work), factorise(rest, rank, seed, work))
        return blind.describe(
            source[fold_of_pair == fold], target[fold_of_pair == fold], edges.scale
        )

    *parts, whole = work.map(fit, range(folds + 1))
    assert isinstance(whole, Latent)
    columns: dict[str, np.ndarray] = {}
    for fold, part in enumerate(parts):
        assert isinstance(part, dict)
        for name, values in part.items():
            columns.setdefault(name, np.empty(len(source)))[fold_of_pair == fold] = values
    return whole, columns


def refit(model: PSNL, edges: Network, work: Work, threads: int = 1) -> PSNL:
    """The same model on other edges; with default settings if its own diverge there."""
    iterations = max(model.best_iteration_, 1)
    try:
        twin = model.with_settings(iterations=iterations, threads=threads)
        return twin.fit(edges, callback=lambda _: work.pulse())
    except Diverged:
        twin = type(model)(rank=model.rank, seed=model.seed, iterations=50, threads=threads)
        return twin.fit(edges, callback=lambda _: work.pulse())


def factorise(graph: Graph, rank: int, seed: int, work: Work) -> np.ndarray:
    """Alternating least squares over all pairs (Hu, Koren and Volinsky), by conjugate gradients.

    The Gram matrix stands for the absent pairs, so a step costs O(edges × rank + nodes × rank²).
    """
    from scipy.sparse import csr_array

    rows = np.repeat(np.arange(graph.size, dtype=np.int32), graph.degree)
    matrix = csr_array((graph.strength, graph.indices, graph.indptr), (graph.size, graph.size))
    penalty = (PENALTY * (CONFIDENCE * graph.degree + graph.size / 10)).astype(np.float32)[:, None]
    start = np.random.default_rng(seed).standard_normal((graph.size, rank), np.float32) / 20
    free, fixed = start, start.copy()

    def over_edges(values: np.ndarray) -> np.ndarray:
        matrix.data = values
        return matrix @ fixed

    def squares(vectors: np.ndarray, others: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->i", vectors, others)[:, None] + 1e-20

    for _ in range(SWEEPS):
        work.pulse()
        gram = fixed.T @ fixed
        fitted = CONFIDENCE * pair_products(free, fixed, rows, graph.indices)
        residual = over_edges((1 + CONFIDENCE) * graph.strength - fitted)
        residual -= free @ gram + penalty * free
        direction, size = residual.copy(), squares(residual, residual)
        for _ in range(STEPS):
            change = over_edges(CONFIDENCE * pair_products(direction, fixed, rows, graph.indices))
            change += direction @ gram + penalty * direction
            length = size / squares(direction, change)
            free += length * direction
            residual -= length * change
            before, size = size, squares(residual, residual)
            direction *= size / before
            direction += residual
        free, fixed = fixed, free
    return np.stack([fixed, free])
