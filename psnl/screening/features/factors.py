"""Features from a factorisation in which absent pairs count as weak zeros."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from psnl.models.numerics.factors import pair_products
from psnl.screening.features.source import Arrays, Columns, Given, Reader, Source
from psnl.screening.graph import Graph
from psnl.screening.paths.products import WIDTH, pulled
from psnl.screening.work import Work

CONFIDENCE = 30.0  # how many absent pairs one edge counts for
PENALTY = 0.005
SWEEPS, STEPS = 6, 3


@dataclass(frozen=True, eq=False)
class Factorisation(Source):
    """An edge cannot be taken out of it, so only lessons with hidden edges can learn its worth."""

    key, title = "factors", "Factors of all pairs"

    sides: np.ndarray  # 2 × nodes × rank

    @classmethod
    def fit(cls, graph: Graph, given: Given, work: Work) -> Self | None:
        edges = graph.network
        if not work.budget.can_factor(edges):
            return None
        most = 96 if edges.n_edges + 5 * edges.n_nodes < 60_000 else 48
        rank = min(most, max(int((graph.degree > 1).sum()) // 15, 2))
        return cls(work.alone(lambda: factorise(graph, rank, given.seed, work)))

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        left, right = self.sides

        def read(rows: slice) -> Columns:
            i, j = source[rows], target[rows]
            both = pair_products(left, right, i, j) + pair_products(left, right, j, i)
            lengths = pair_products(left, left, i, i) * pair_products(left, left, j, j)
            cosine = pair_products(left, left, i, j) / np.sqrt(lengths + 1e-12)
            return {"factors.product": both / 2, "factors.cosine": cosine}

        return read

    def save(self) -> Arrays:
        return {"sides": self.sides}

    @classmethod
    def load(cls, arrays: Arrays, graph: Graph, given: Given) -> Self:
        if arrays["sides"].shape[:2] != (2, graph.size):
            raise ValueError("the factors do not fit the nodes")
        return cls(arrays["sides"])


def factorise(graph: Graph, rank: int, seed: int, work: Work) -> np.ndarray:
    """Alternating least squares over all pairs (Hu, Koren and Volinsky), by conjugate gradients.

    The Gram matrix stands for the absent pairs, so a step costs O(edges × rank + nodes × rank²).
    """
    shape = graph.size, -(-rank // WIDTH) * WIDTH
    penalty = (PENALTY * (CONFIDENCE * graph.degree + graph.size / 10)).astype(np.float32)[:, None]
    free = np.zeros(shape, np.float32)
    free[:, :rank] = np.random.default_rng(seed).standard_normal((graph.size, rank), np.float32)
    free /= 20
    fixed = free.copy()

    def squares(vectors: np.ndarray, others: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->i", vectors, others)[:, None] + np.float32(1e-20)

    for _ in range(SWEEPS):
        work.pulse()
        gram = fixed.T @ fixed
        residual = pulled(graph, fixed, free, 1 + CONFIDENCE, -CONFIDENCE)
        residual -= free @ gram + penalty * free
        direction, size = residual.copy(), squares(residual, residual)
        for _ in range(STEPS):
            change = pulled(graph, fixed, direction, 0, CONFIDENCE)
            change += direction @ gram
            change += penalty * direction
            length = size / squares(direction, change)
            free += length * direction
            residual -= length * change
            before, size = size, squares(residual, residual)
            direction *= size / before
            direction += residual
        free, fixed = fixed, free
    return np.stack([fixed, free])
