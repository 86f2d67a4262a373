"""A screen of version 1 in today's terms. It keeps its own scorer, under both rankings' names."""

from __future__ import annotations

from typing import Any

import numpy as np

from psnl.screening.features.source import Arrays
from psnl.screening.features.topology import SUPPORT
from psnl.screening.features.weights import PSNL_WEIGHT
from psnl.screening.learning.perceptron import WIDTHS
from psnl.screening.learning.ranker import STRENGTH, SURETY
from psnl.screening.rankings import LEARNED, pair_keys
from psnl.screening.scorer import WEIGHT
from psnl.screening.storage.arrays import named, under

MEMBERS = 3


def migrate(arrays: Arrays, facts: dict[str, Any]) -> tuple[Arrays, dict[str, Any]]:
    """It had one committee to rank and one to weigh, and either could be missing."""
    if "features" not in facts:
        return arrays, facts | {"method": "weighted_resource_allocation"}
    old = under("shortlist", arrays)
    formulas: dict[str, Any] = {}
    pool = {"source": old["source"], "target": old["target"]}
    pool["column.common_neighbours"] = old["shared"].astype(np.float32)
    if ranker := facts.get("ranker"):
        formulas = {by: {"terms": {SURETY: 1.0, SUPPORT: ranker["blend"]}} for by in LEARNED}
        pool |= {f"column.{by}": old["score"] for by in LEARNED}
    if refiner := facts.get("refiner"):
        terms = {STRENGTH: refiner["gain"], PSNL_WEIGHT: refiner["psnl_share"]}
        formulas[WEIGHT] = {"terms": terms, "constant": refiner["mean"] * (1 - terms[PSNL_WEIGHT])}
        pool[f"column.{WEIGHT}"] = old["weight"]
    order = np.argsort(pair_keys(old["source"], old["target"]))
    arrays = arrays | named("pool", {name: values[order] for name, values in pool.items()})

    inputs = len(facts["features"])
    size = MEMBERS * int(np.dot(np.add([inputs, *WIDTHS], 1), [*WIDTHS, 1]))
    idle = {"scaling": np.zeros((2, inputs), np.float32), "parameters": np.zeros(size, np.float32)}
    for number, name in enumerate(("ranker", "refiner")):
        arrays |= named(f"committee.{number}", under(name, arrays) or idle)
    for before, now in (("core", "source.topology.core"), ("factors", "source.factors.sides")):
        arrays |= {now: arrays[before]} if before in arrays else {}
    return arrays, facts | {
        "sources": ["topology", "psnl", *["factors"] * ("factors" in arrays)],
        "committees": [{"members": MEMBERS, "outputs": 1}] * 2,
        "formulas": formulas,
    }
