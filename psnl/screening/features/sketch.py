"""A quick, untuned PSNL of the edges' strengths. On a small network the perceptrons read it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from psnl.models.base import Diverged
from psnl.models.numerics.factors import Factors
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.screening.features.source import Arrays, Given, Reader, Source
from psnl.screening.graph import Graph
from psnl.screening.work import Work

# Less penalty than would be best alone: the perceptrons know when to doubt it.
SETTINGS: dict[str, Any] = {"rank": 32, "lam": 0.004, "sweeps": 2, "iterations": 60, "threads": 1}


@dataclass(frozen=True, eq=False)
class Sketch(Source):
    key, title = "sketch", "Factors of the weights"

    factors: Factors

    @classmethod
    def fit(cls, graph: Graph, given: Given, work: Work) -> Self:
        half = sp.triu(graph.matrix, format="coo")
        edges = Network(graph.network.nodes, half.row, half.col, half.data.astype(np.float64))
        try:
            model = PSNL(seed=given.seed, **SETTINGS).fit(edges, callback=lambda _: work.pulse())
        except Diverged:
            return cls(Factors(np.zeros((graph.size, 1))))
        return cls(Factors(model.factors_.left * edges.scale**0.5))

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        return lambda rows: {"sketch.strength": self.factors.predict(source[rows], target[rows])}

    def save(self) -> Arrays:
        return {"factors": self.factors.left}

    @classmethod
    def load(cls, arrays: Arrays, graph: Graph, given: Given) -> Self:
        if arrays["factors"].ndim != 2 or len(arrays["factors"]) != graph.size:
            raise ValueError("the factors do not fit the nodes")
        return cls(Factors(arrays["factors"]))
