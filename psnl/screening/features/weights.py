"""PSNL's estimate of a pair's weight, as a feature."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from psnl.models.base import Diverged
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.screening.features.source import Arrays, Given, Reader, Source
from psnl.screening.graph import Graph
from psnl.screening.work import Work

PSNL_WEIGHT = "psnl.weight"
LESSON_ITERATIONS = 25  # enough to tell whether the feature helps


@dataclass(frozen=True, eq=False)
class PsnlWeights(Source):
    key, title = "psnl", "PSNL"

    model: PSNL
    scale: float

    @classmethod
    def fit(cls, graph: Graph, given: Given, work: Work) -> Self | None:
        if graph is given.modelled:
            return cls.load({}, graph, given)
        edges = graph.network
        if not edges.weighted or not work.budget.can_factor(edges):
            return None
        return cls(refit(given.model, edges, work, LESSON_ITERATIONS), edges.scale)

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        predict = self.model.predict_indices
        return lambda rows: {PSNL_WEIGHT: predict(source[rows], target[rows]) / self.scale}

    @classmethod
    def load(cls, arrays: Arrays, graph: Graph, given: Given) -> Self:
        return cls(given.model, graph.network.scale)


def refit(model: PSNL, edges: Network, work: Work, most: int | None = None) -> PSNL:
    """The same model on other edges; with default settings if its own diverge there."""
    iterations = max(min(model.best_iteration_, most or model.best_iteration_), 1)
    try:
        twin = model.with_settings(iterations=iterations, threads=1)
        return twin.fit(edges, callback=lambda _: work.pulse())
    except Diverged:
        twin = PSNL(rank=model.rank, seed=model.seed, iterations=50, threads=1)
        return twin.fit(edges, callback=lambda _: work.pulse())
