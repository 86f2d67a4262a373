"""Keep a whole network in a folder, as JSON and plain arrays."""

from __future__ import annotations

import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.receipt import Receipt
from psnl.network import Network
from psnl.nodes import Nodes, text_array

_TEXTS = ("ids", "names", "descriptions", "aliases", "edgeless", "edgeless_aliases")
_EDGES = ("source", "target", "weight")


def write_network(network: Network, folder: Path) -> None:
    """Write network.json (name and receipt), nodes.json and edges.npz."""
    folder.mkdir(parents=True, exist_ok=True)
    nodes = network.nodes
    texts = {key: getattr(nodes, key) for key in _TEXTS}
    plain: dict[str, Any] = {key: v.tolist() for key, v in texts.items() if v is not None}
    plain["annotations"] = {
        title: [None if value != value else value for value in values.tolist()]
        for title, values in nodes.annotations.items()
    }
    arrays = {"alias_nodes": nodes.alias_nodes} | {key: getattr(network, key) for key in _EDGES}
    if network.below_cutoff is not None:
        arrays |= {f"below_{key}": getattr(network.below_cutoff, key) for key in _EDGES}
    receipt = network.receipt and network.receipt.to_json()
    (folder / "nodes.json").write_text(json.dumps(plain), "utf-8")
    np.savez(folder / "edges.npz", allow_pickle=False, **arrays)
    (folder / "network.json").write_text(
        json.dumps({"name": network.name, "receipt": receipt}, indent=1), "utf-8"
    )


def read_network(folder: Path) -> Network:
    """Read what `write_network` wrote."""
    try:
        return _read(folder)
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise PsnlError(
            f"The saved network in {folder} is damaged or incomplete. Load its file again."
        ) from error


def _read(folder: Path) -> Network:
    about = json.loads((folder / "network.json").read_bytes())
    plain = json.loads((folder / "nodes.json").read_bytes())
    with np.load(folder / "edges.npz", allow_pickle=False) as stored:
        arrays = dict(stored)
    nodes = Nodes(
        **{key: text_array(plain[key]) for key in _TEXTS if key in plain},
        alias_nodes=arrays["alias_nodes"],
        annotations={
            title: text_array(values) if isinstance(values[0], str) else np.array(values, float)
            for title, values in plain["annotations"].items()
        },
    )

    def edges(prefix: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        source, target, weight = (arrays[prefix + key] for key in _EDGES)
        # Kernels index by these without a bounds check.
        ends = (source, target)
        inside = not len(weight) or all(e.min() >= 0 and e.max() < len(nodes) for e in ends)
        if not (len(source) == len(target) == len(weight) and inside):
            raise ValueError("the edges do not fit the nodes")
        return source, target, weight

    below = Network(nodes, *edges("below_"), about["name"]) if "below_source" in arrays else None
    receipt = about["receipt"] and Receipt.from_json(about["receipt"])
    return Network(nodes, *edges(""), about["name"], below, receipt)
