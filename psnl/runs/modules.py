"""The modules of a stored network, found once and kept in its folder's cache."""

from __future__ import annotations

import json
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
from filelock import FileLock

from psnl.errors import PsnlError
from psnl.graph.modules import DETAILS, Detail, find_modules
from psnl.graph.naming import Modules, name_modules
from psnl.io.stored import read_network
from psnl.network import Network
from psnl.runs.jobs import launch
from psnl.runs.jobs.status import Reporter, status_of
from psnl.runs.store.files import saving, write_atomically
from psnl.runs.store.folder import RunFolder


def modules_of(folder: RunFolder, network: Network, detail: Detail) -> Modules:
    """The modules of a run or a loaded network. Unless they are kept, they are found here and now.

    `network` is the folder's own. A folder that cannot be written to keeps nothing.
    """
    if (found := kept_modules(folder, detail)) is None:
        found = name_modules(network, find_modules(network, detail))
        with suppress(PsnlError):
            _keep(folder, detail, found)
    return found


def kept_modules(folder: RunFolder, detail: Detail) -> Modules | None:
    """None if they have not been found yet, or if their file was deleted or damaged."""
    with suppress(OSError, ValueError, KeyError, TypeError, OverflowError):
        stored = json.loads(_file(folder, detail).read_bytes())
        of, order, terms = (np.array(stored[key], np.int32) for key in ("of", "order", "terms"))
        found = Modules(of, order, stored["names"], terms)
        whole = np.array_equal(np.sort(order), np.arange(folder.input.nodes))
        if whole and len(of) == len(order) and len(found) == len(terms) == len(found.sizes):
            return found
    return None


def request_modules(folder: RunFolder, queue: Path) -> RunFolder:
    """The job that finds and keeps both details, for a page that cannot wait. It starts once."""
    job = RunFolder(folder.cache / "modules-job")
    with saving(folder.path):
        folder.cache.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.cache / "modules.lock"):  # a class opens one link all at once
            with suppress(PsnlError):
                if status_of(job).state != "finished" or all(
                    kept_modules(folder, detail) for detail in DETAILS
                ):
                    return job
            shutil.rmtree(job.path, ignore_errors=True)
            launch.submit(RunFolder.create(job.path, "modules", folder.manifest.title), queue)
    return job


def execute(job: RunFolder, reporter: Reporter) -> None:
    folder = RunFolder(job.path.parents[2])  # the job lies in its cache/GENERATION
    reporter.progress("Finding the modules", 0.05)
    network = read_network(folder.part("network"))
    for done, detail in enumerate(DETAILS, 1):
        found = kept_modules(folder, detail) or name_modules(network, find_modules(network, detail))
        if not job.path.exists():  # the network was deleted: a write would bring its folder back
            raise SystemExit
        _keep(folder, detail, found)
        reporter.progress("Finding the modules", done / len(DETAILS))


def _file(folder: RunFolder, detail: Detail) -> Path:
    return folder.cache / f"modules-{detail}.json"


def _keep(folder: RunFolder, detail: Detail, found: Modules) -> None:
    arrays = {key: getattr(found, key).tolist() for key in ("of", "order", "terms")}
    write_atomically(_file(folder, detail), json.dumps(arrays | {"names": found.names}))
