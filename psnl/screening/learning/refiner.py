"""How strong would the edge be? A regression on the features of known edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.screening.features.latent import PSNL_WEIGHT
from psnl.screening.learning.examples import Examples
from psnl.screening.learning.perceptron import Committee, newcomers, noise_for, steps_for, train
from psnl.screening.work import Work

FEWEST_EDGES = 30
EPOCHS = 14


@dataclass(frozen=True, eq=False)
class Refiner:
    """weight = mean + gain × the committee's output + psnl_share × (PSNL's weight − mean)."""

    committee: Committee
    mean: float
    gain: float
    psnl_share: float

    def weight(self, features: np.ndarray, psnl: np.ndarray) -> np.ndarray:
        output = self.committee.outputs(features).mean(axis=0, dtype=np.float64)
        return self.mean + self.gain * output + self.psnl_share * (psnl - self.mean)


def fit_refiner(
    examples: Examples, earlier: Refiner | None, seed: int, work: Work
) -> Refiner | None:
    """None for too few edges, or for equal weights. It goes on from `earlier`."""
    weight = examples.weight
    if len(weight) < FEWEST_EDGES or weight.std() < 1e-12:
        return None
    mean, deviation = float(weight.mean()), float(weight.std())
    truth, rows = ((weight - mean) / deviation).astype(np.float32), np.arange(len(weight))
    topping_up = earlier is not None and examples.edge_share < 1
    committee = train(
        earlier.committee if earlier else newcomers(examples.features, rows, 0.0, seed),
        examples.features,
        rows,
        examples.fold,
        lambda chosen, output: output - truth[chosen],
        steps=steps_for(len(rows), EPOCHS / 2 if earlier else EPOCHS, topping_up=topping_up),
        noise=noise_for(len(rows)),
        seed=seed,
        work=work,
    )
    # Held-out edges decide how far to trust the committee, PSNL and the plain mean.
    output = committee.held_out(examples.features[: len(rows)], examples.fold[: len(rows)])
    psnl = np.zeros(len(rows))
    if PSNL_WEIGHT in examples.names:
        psnl = (examples.column(PSNL_WEIGHT)[rows] - mean) / deviation
    terms = np.stack([output, psnl, truth])
    shares = np.array([(a / 10, b / 10, -1) for a in range(11) for b in range(11 - a)])
    own, other, _ = shares[np.einsum("si,ij,sj->s", shares, terms @ terms.T, shares).argmin()]
    return Refiner(committee, mean, float(own) * deviation, float(other))
