"""Train into a folder that the user names, without ever harming what is there."""

from __future__ import annotations

import hashlib
import json
import shutil
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.runs.creation import create_run, describe
from psnl.runs.jobs.status import holding, is_locked, job_file
from psnl.runs.jobs.worker import run_here
from psnl.runs.options import TrainOptions, default_trials
from psnl.runs.run import Run
from psnl.runs.store.folder import MANIFEST, RunFolder
from psnl.splits import Split, join_parts

Progress = Callable[[str, float], None]
NEXT = ".psnl-next"  # inside a run, its unfinished replacement


def train(
    network: Network,
    out: str | Path,
    *,
    validation: Network | None = None,
    trials: int | None = None,
    rank: int = 20,
    seed: int = 0,
    refit: bool = True,
    settings: dict[str, Any] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Run:
    """Split, tune, train, score, refit and learn to rank, and save the run in the folder `out`.

    `settings` are further arguments of PSNL. A run that is already in `out` stays whole until the
    new one is complete. Repeating a call that was interrupted resumes it. `progress` gets the
    stage's name and the share of it that is done.
    """
    trials = default_trials(network.n_nodes) if trials is None else trials
    options = TrainOptions(rank, trials, seed, refit, dict(settings or {}))
    _check_settings(options.settings)
    data = network if validation is None else join_parts(network, validation)
    request = _fingerprint(data, options)
    home = folder = RunFolder(out)
    if not home.vacant:
        _check_replaceable(home)
        if not _awaits(home, request):
            folder = RunFolder(home.path / NEXT)
    if not _awaits(folder, request):
        if folder is not home:
            shutil.rmtree(folder.path, ignore_errors=True)
        create_run(folder.path, data, options).update(request=request)
    return _finish(home, folder, progress, scheduler)


def resume(
    run: str | Path, *, scheduler: str | None = None, progress: Progress | None = None
) -> Run:
    """Finish a run that was stopped or interrupted, from its last finished trial or stage."""
    home = Run(run).folder
    staged = RunFolder(home.path / NEXT)
    waiting = (staged.path / MANIFEST).exists() and staged.manifest.request is not None
    return _finish(home, staged if waiting else home, progress, scheduler)


def _finish(
    home: RunFolder, folder: RunFolder, progress: Progress | None, scheduler: str | None
) -> Run:
    if folder is home:
        run_here(home, progress, scheduler=scheduler)
    else:
        with holding(home):
            run_here(folder, progress, scheduler=scheduler)
            if folder.manifest.state != "finished":
                raise KeyboardInterrupt
            home.replace_with(folder)
            shutil.rmtree(folder.path, ignore_errors=True)
    return Run(home)


def _check_settings(settings: dict[str, Any]) -> None:
    allowed = sorted(PSNL().settings.keys() - {"rank", "seed", "threads"})
    for name in settings.keys() - allowed:
        raise PsnlError(f"{name!r} is not a setting. Choose among {', '.join(allowed)}.")
    PSNL(**settings)


def _check_replaceable(home: RunFolder) -> None:
    try:
        kind = home.manifest.kind
    except PsnlError:
        kind = None
    if kind != "train":
        raise PsnlError(
            f"{home.path} exists and is not a run that this psnl can open, so it was left alone. "
            "Choose a new or an empty folder."
        )
    if is_locked(job_file(home, "lock")):
        raise PsnlError(
            f"Another job is writing {home.path}. Wait for it, or choose another folder."
        )


def _awaits(folder: RunFolder, request: str) -> bool:
    """Whether the folder holds this very request, unfinished and with its network whole."""
    try:
        manifest = folder.manifest
        if manifest.request != request or manifest.state == "finished":
            return False
        return all(folder.part(name) for name in manifest.parts)
    except PsnlError:
        return False


def _fingerprint(data: Network | Split, options: TrainOptions) -> str:
    network = data.network if isinstance(data, Split) else data
    digest = hashlib.sha256(json.dumps([asdict(describe(network)), options.to_json()]).encode())
    digest.update("\n".join([*network.nodes.ids, *network.nodes.labels]).encode(errors="replace"))
    for array in (network.source, network.target, network.weight):
        digest.update(array.tobytes())
    if isinstance(data, Split):
        digest.update(data.part.tobytes())
    return digest.hexdigest()
