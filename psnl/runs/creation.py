"""Put a network and a request into a new folder, for a job to fill."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

import psnl
from psnl.io.stored import write_network
from psnl.network import Network
from psnl.runs.options import TrainOptions
from psnl.runs.run import Run
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.manifest import Input
from psnl.splits import Split, check_splittable


def as_network(data: Any, **reading: Any) -> Network:
    """A network as it is, or anything else that `psnl.read` takes, read with these keywords."""
    return data if isinstance(data, Network) and not reading else psnl.read(data, **reading)


def describe(network: Network) -> Input:
    """The manifest's `input` entry."""
    receipt = network.receipt
    return Input(
        name=network.name,
        sha256=receipt.sha256 if receipt else None,
        reading=receipt.options if receipt else {},
        nodes=network.n_nodes,
        edges=network.n_edges,
        weight_range=list(network.weight_range),
        weighted=network.weighted,
    )


def create_folder(path: Path, kind: str, network: Network | RunFolder, **fields: Any) -> RunFolder:
    """A new folder that holds the network, or the network of another folder."""
    facts = network.input if isinstance(network, RunFolder) else describe(network)
    if kind != "network":
        check_splittable(facts.edges, cut="min_weight" in facts.reading)
    folder = RunFolder.create(path, kind, facts.name, input=facts, **fields)
    if isinstance(network, RunFolder):
        for name in filter(network.has, ("network", "sources")):
            folder.borrow(network, name)
    else:
        with folder.writing("network") as part:
            write_network(network, part)
    return folder


def create_run(path: Path, data: Network | Split | RunFolder, options: TrainOptions) -> RunFolder:
    """A training run that has not started. A Split brings its own validation edges."""
    own_split = isinstance(data, Split) or (isinstance(data, RunFolder) and data.has("split"))
    network = data.network if isinstance(data, Split) else data
    folder = create_folder(path, "train", network, options=options, own_split=own_split)
    if isinstance(data, Split):
        with folder.writing("split") as part:
            np.save(part / "part.npy", data.part)
    elif isinstance(data, RunFolder) and own_split:
        folder.borrow(data, "split")
    return folder


def derive_run(path: Path, parent: Run, options: TrainOptions, trial: int | None) -> RunFolder:
    """A run on the parent's network and split that starts with the parent's trials."""
    used = parent.settings or {}  # the trials hold only under the settings that they did not vary
    fixed: dict[str, Any] = {name: used[name] for name in ("sweeps", "momentum") if name in used}
    fixed |= {"run_up": used.get("run_up", 0)} if used else {}
    folder = create_run(path, parent.folder, replace(options, settings=fixed | options.settings))
    log = folder.log("trials")
    for each in parent.trials():
        log.append(asdict(each))
    folder.update(parent=parent.id, chosen_trial=trial)
    return folder
