"""The best estimate of a weight: the ranker's, drawn towards PSNL's as far as that helps."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from psnl.graph.matching import with_edges
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.screening.features.catalog import fit_sources, from_edges
from psnl.screening.features.source import Given
from psnl.screening.features.topology import Topology
from psnl.screening.features.weights import PSNL_WEIGHT, PsnlWeights
from psnl.screening.graph import Graph
from psnl.screening.learning.formula import Formula
from psnl.screening.learning.ranker import fit_ranker
from psnl.screening.rankings import Ranked
from psnl.screening.scorer import WEIGHT, Scorer
from psnl.screening.work import Progress, Work


def share_of_psnl(guessed: Ranked, model: PSNL, validation: Network, scale: float) -> float:
    """The best mix on the validation edges, which neither estimate was fitted to."""
    rows = validation.rows_of(guessed.source, guessed.target)
    ours, truth = guessed[rows >= 0], validation.weight[rows[rows >= 0]] / scale
    towards = model.predict_indices(ours.source, ours.target) / scale - ours.score
    share = towards @ (truth - ours.score) / (towards @ towards + 1e-12)
    return float(np.clip(share, 0, 1))


def fit_weights(
    train: Network, validation: Network, model: PSNL, *, seed: int, threads: int, progress: Progress
) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """The weights of a screen that is not refitted, without its rankings."""
    work, graph = Work(threads, progress), Graph(train)
    work.stage("Refining the weights", 1.0)
    kinds = from_edges(True) if work.budget.can_fold(train) else [Topology]
    sources = fit_sources(kinds, graph, Given(seed), work)
    trained = fit_ranker(sources, with_edges(train, validation)[0], None, seed, work)
    if trained is None or trained.weight is None:
        return model.predict_indices
    share = share_of_psnl(trained.guessed, model, validation, train.scale)
    formula = trained.weight * (1 - share) + Formula({PSNL_WEIGHT: share})
    sources[PsnlWeights.key] = PsnlWeights(model, train.scale)
    scorer = Scorer(sources, trained.ranker, {WEIGHT: formula})

    def weight(source: np.ndarray, target: np.ndarray) -> np.ndarray:
        source, target = (np.ascontiguousarray(end, np.int32) for end in (source, target))
        scaled = scorer.estimate(source, target, Work(threads))[WEIGHT]
        return np.clip(scaled.astype(np.float64) * train.scale, *train.weight_range)

    return weight
