"""A fitted PSNL model as one pickle-free .npz file."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np

from psnl.models.fallback import Fallback
from psnl.models.numerics.factors import Factors
from psnl.models.psnl.model import PSNL
from psnl.nodes import Nodes


def write_model(model: PSNL, file: Path) -> None:
    facts = {
        "settings": model.settings | {"threads": None},
        "offset": model.factors_.offset,
        "scale": model.scale_,
        "range": model.range_,
        "mean": model.fallback_.mean,
        "best_iteration": model.best_iteration_,
        "validation_rmse": model.validation_rmse_,
    }
    with file.open("wb") as out:
        np.savez(
            out,
            facts=np.array(json.dumps(facts)),
            embedding=model.embedding_,
            bias=model.fallback_.bias,
            warm=model.fallback_.warm,
        )


def read_model(file: Path, nodes: Nodes) -> PSNL:
    with np.load(file, allow_pickle=False) as arrays:
        facts = json.loads(arrays["facts"].item())
        model = PSNL(**facts["settings"])
        model.factors_ = Factors(arrays["embedding"], None, facts["offset"])
        model.fallback_ = Fallback(arrays["warm"], facts["mean"], arrays["bias"])
    low, high = facts["range"]
    model.nodes_, model.range_, model.history_ = nodes, (low, high), []
    model.scale_ = facts["scale"]
    model.best_iteration_ = facts["best_iteration"]
    model.validation_rmse_ = facts["validation_rmse"]
    return model
