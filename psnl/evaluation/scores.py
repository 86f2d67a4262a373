"""A model's errors on held-out edges, always beside the two floors."""

from __future__ import annotations

from typing import Any

from psnl.evaluation.metrics import mae, rmse
from psnl.models.base import Model
from psnl.models.floors import Biases, Mean
from psnl.network import Network


def fit_floors(train: Network, validation: Network) -> dict[str, Model]:
    """The training mean, and node biases with the penalty that suits the validation edges."""
    fits = (Biases(lam=lam, iterations=20).fit(train, validation) for lam in (0.3, 2.0, 8.0, 40.0))
    biases = min(fits, key=lambda model: model.validation_rmse_ or 0.0)
    return {"mean": Mean().fit(train, validation), "bias": biases}


def weight_scores(models: dict[str, Model], edges: Network) -> dict[str, Any]:
    """RMSE and mean absolute error of each model, in the file's units."""
    guesses = {key: m.predict_indices(edges.source, edges.target) for key, m in models.items()}
    return {
        "edges": edges.n_edges,
        "rmse": {key: rmse(edges.weight, guess) for key, guess in guesses.items()},
        "mae": {key: mae(edges.weight, guess) for key, guess in guesses.items()},
    }
