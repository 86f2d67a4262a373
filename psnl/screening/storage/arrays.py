"""Named arrays in one .npz file, with what is not an array as JSON among them."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from psnl.network import Network
from psnl.screening.features.source import Arrays
from psnl.screening.rankings import Ranked

_COLUMNS = ("source", "target", "score")


def write_arrays(file: Path, arrays: Arrays, facts: dict[str, Any]) -> None:
    np.savez(file, allow_pickle=False, **arrays, facts=np.array(json.dumps(facts)))


def read_arrays(file: Path) -> tuple[Arrays, dict[str, Any]]:
    with np.load(file, allow_pickle=False) as stored:
        arrays = dict(stored)
    return arrays, json.loads(arrays.pop("facts").item())


def named(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": values for name, values in arrays.items()}


def under(prefix: str, arrays: Arrays) -> Arrays:
    """The inverse of `named`."""
    start = f"{prefix}."
    return {name.removeprefix(start): v for name, v in arrays.items() if name.startswith(start)}


def ranked_arrays(prefix: str, pairs: Ranked) -> Arrays:
    return named(prefix, {column: getattr(pairs, column) for column in _COLUMNS})


def read_ranked(prefix: str, arrays: Arrays, network: Network) -> Ranked:
    return Ranked(*read_ends(prefix, arrays, network), arrays[f"{prefix}.score"])


def read_ends(prefix: str, arrays: Arrays, network: Network) -> tuple[np.ndarray, np.ndarray]:
    """Kernels index by these without a check."""
    source, target = arrays[f"{prefix}.source"], arrays[f"{prefix}.target"]
    for end in (source, target):
        if len(end) != len(source) or (
            len(end) and not 0 <= end.min() <= end.max() < network.n_nodes
        ):
            raise ValueError("the pairs do not fit the nodes")
    return source, target


def read_mask(name: str, arrays: Arrays, edges: Network) -> np.ndarray | None:
    return np.unpackbits(arrays[name], count=edges.n_edges).view(bool) if name in arrays else None
