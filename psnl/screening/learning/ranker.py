"""Does the edge exist? Learn that from known edges and absent pairs, some of which are edges too.

Where every pair is truly an edge, known ones outnumber absent ones only by some ceiling, which
depends on how much the file misses. So the odds of "known" are modelled as ceiling × σ(z), and z is
the log odds of a true edge. A plain classifier would fit noise among the surest pairs instead.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.screening.features.topology import SUPPORT
from psnl.screening.learning.examples import Examples
from psnl.screening.learning.perceptron import (
    MEMBERS,
    Committee,
    newcomers,
    noise_for,
    steps_for,
    train,
)
from psnl.screening.rankings import PRODUCT, Ranked
from psnl.screening.work import Work

FEWEST_EDGES = 30
CEILINGS = (0.25, 4.0)
# How much shared partners count beside the committee, and each choice's handicap. The first
# carries over best to a second network, so another must be clearly better on this one.
BLENDS = {0.3: 1.0, 0.05: 0.97, 1.0: 0.99}
MISSING = 0.25  # absent true edges for each known one, when rankings are compared
DEFAULT = "weighted_resource_allocation"
EPOCHS = 3.5


@dataclass(frozen=True, eq=False)
class Ranker:
    committee: Committee
    blend: float

    def score(self, features: np.ndarray, support: np.ndarray) -> np.ndarray:
        return _score(self.committee.outputs(features).mean(axis=0), support, self.blend)


def _score(output: np.ndarray, support: np.ndarray, blend: float) -> np.ndarray:
    """Among the surest pairs log σ(z) is flat, and the support of shared partners decides."""
    return blend * support - np.logaddexp(np.float32(0), -output)


def fit_ranker(
    examples: Examples, earlier: Ranker | None, seed: int, work: Work
) -> tuple[Ranker, np.ndarray] | None:
    """The ranker, trained on from `earlier`, and its held-out scores. None for few examples."""
    rows, known = np.flatnonzero(examples.rankable), examples.known.astype(np.float32)
    count = int(known[rows].sum())
    if min(count, len(rows) - count) < FEWEST_EDGES:
        return None
    offset = np.log(examples.edge_share / examples.drawn).astype(np.float32)
    bounds = np.log(CEILINGS).tolist()
    ceiling = np.full((MEMBERS, 1), bounds[1], np.float32)
    topping_up = earlier is not None and examples.edge_share < 1
    steps = steps_for(len(rows), EPOCHS, topping_up=topping_up)
    clock = iter(range(-steps // 4, steps))  # the ceiling waits until the surest pairs stand out

    def slope(chosen: np.ndarray, output: np.ndarray) -> np.ndarray:
        exists = -np.logaddexp(np.float32(0), -output)
        error = 0.5 + 0.5 * np.tanh((exists + ceiling + offset[chosen]) / 2) - known[chosen]
        if next(clock) > 0:
            np.clip(ceiling - 0.3 * error.mean(axis=1, keepdims=True), *bounds, out=ceiling)
        return error * -np.expm1(exists)

    features, first = examples.features, float(np.clip(-np.median(offset[rows]) - 2, -12, 0))
    start = earlier.committee if earlier else newcomers(features, rows, first, seed)
    noise = noise_for(count)
    committee = train(
        start, features, rows, examples.fold, slope, steps=steps, noise=noise, seed=seed, work=work
    )
    output, support = committee.held_out(features, examples.fold), examples.column(SUPPORT)
    blend = max(BLENDS, key=lambda b: BLENDS[b] * merit(examples, _score(output, support, b)))
    return Ranker(committee, blend), _score(output, support, blend)


def choose_method(examples: Examples, held_out: np.ndarray) -> str:
    """The ranker, unless a heuristic does as well on the pairs that its members did not see."""
    scores = examples.heuristics | {PRODUCT: held_out}
    return max(scores, key=lambda key: merit(examples, scores[key]))


def merit(examples: Examples, score: np.ndarray) -> float:
    """Average precision over all pairs, estimated from the examples."""
    rows = np.flatnonzero(examples.rankable)
    rows = rows[Ranked(examples.source, examples.target, score)[rows].order()]
    known = examples.known[rows]
    stands_for = np.where(known, MISSING / examples.edge_share, 1 / examples.drawn[rows])
    return float((np.cumsum(stands_for * known) / np.cumsum(stands_for))[known].mean())
