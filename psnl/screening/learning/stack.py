"""The learned half of a screen: features, the ranker and the refiner, applied to any pairs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.network import Network
from psnl.screening.features.latent import Latent
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.overlap import SUM_OF
from psnl.screening.features.topology import SUPPORT, Block, describe
from psnl.screening.learning.examples import Examples
from psnl.screening.learning.ranker import DEFAULT, Ranker, choose_method, fit_ranker
from psnl.screening.learning.refiner import Refiner, fit_refiner
from psnl.screening.rankings import PRODUCT, Ranked
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL


@dataclass(frozen=True, eq=False)
class Estimates:
    """For each pair. `score` is 0 without a ranker, and `weight` is PSNL's without a refiner."""

    score: np.ndarray
    weight: np.ndarray  # float32, over the scale of the graph's edges
    shared: np.ndarray
    heuristics: dict[str, np.ndarray] = field(default_factory=dict)  # of freshly described pairs

    def in_units(self, edges: Network) -> np.ndarray:
        return np.clip(self.weight.astype(np.float64) * edges.scale, *edges.weight_range)


@dataclass(frozen=True, eq=False)
class Stack:
    method: str  # PRODUCT if the ranker ranks, or else the heuristic that beat it
    names: list[str]  # the features that both committees read, in order
    latent: Latent | None
    ranker: Ranker | None
    refiner: Refiner | None

    def estimate(
        self,
        around: Neighbourhoods,
        model: PSNL,
        source: np.ndarray,
        target: np.ndarray,
        work: Work,
    ) -> Estimates:
        count = len(source)
        scores = {key: np.empty(count, np.float32) for key in SUM_OF}
        score, weights = np.zeros((2, count), np.float32)
        out = Estimates(score, weights, np.zeros(count, np.int32), scores)
        scale = around.graph.network.scale

        def take(block: Block) -> None:
            rows, columns = block.rows, block.features
            weight = model.predict_indices(source[rows], target[rows]) / scale
            if self.latent is not None:
                columns = columns | self.latent.describe(source[rows], target[rows], scale)
            features = np.stack([columns[name] for name in self.names], dtype=np.float32).T
            out.shared[rows] = block.heuristics["common_neighbours"]
            for key in SUM_OF:
                scores[key][rows] = block.heuristics[key]
            if self.ranker is not None:
                out.score[rows] = self.ranker.score(features, columns[SUPPORT])
            if self.refiner is not None:
                weight = self.refiner.weight(features, weight)
            out.weight[rows] = weight

        describe(around, source, target, take, work)
        return out


def fit_stack(
    examples: Examples, earlier: Stack | None, seed: int, work: Work
) -> tuple[Stack, Ranked]:
    """The stack, and the example edges from the least plausible up.

    Given the `earlier` stack, it goes on training that one and keeps its method, so that the
    ranking which was measured is the one that the user gets.
    """
    same = earlier if earlier and earlier.names == examples.names else None
    ranks = earlier is None or earlier.method == PRODUCT
    tasks: list[Callable[[], Any]] = [
        lambda: fit_ranker(examples, same.ranker if same else None, seed, work) if ranks else None,
        lambda: fit_refiner(examples, same.refiner if same else None, seed, work),
    ]
    ranking, refiner = work.map(lambda task: task(), tasks)
    if ranking is None:
        method = earlier.method if earlier and not ranks else DEFAULT
    else:
        method = PRODUCT if earlier else choose_method(examples, ranking[1])
    ranker, held_out = ranking if method == PRODUCT else (None, examples.heuristics[method])
    edges = np.flatnonzero(examples.rankable & examples.known)
    doubted = Ranked(examples.source, examples.target, held_out)[edges].best_first()[::-1]
    return Stack(method, examples.names, examples.latent, ranker, refiner), doubted
