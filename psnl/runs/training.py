"""Train into a folder that the user names, without ever harming what is there."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.runs.creation import as_network, create_run
from psnl.runs.jobs.status import holding
from psnl.runs.jobs.worker import run_held
from psnl.runs.options import TrainOptions, default_trials
from psnl.runs.run import Run
from psnl.runs.store.fingerprint import fingerprint
from psnl.runs.store.folder import Damaged, RunFolder
from psnl.splits import Split, check_splittable, join_parts

Progress = Callable[[str, float], None]
NEXT = ".psnl-next"  # inside a run, its unfinished replacement
# Keywords of `psnl.read` that bring further files to the network, and not to its validation edges.
OUTSIDE = ("terms", "ontology", "sequences", "hints", "merge", "earlier")


def train(
    network: Any,
    out: str | Path,
    *,
    validation: Any = None,
    trials: int | None = None,
    rank: int = 20,
    seed: int = 0,
    model_seed: int | None = None,
    refit: bool = True,
    settings: dict[str, Any] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **reading: Any,
) -> Run:
    """Split, tune, train, score, refit and learn to rank, and save the run in a folder.

    Repeating a call that was interrupted resumes it, unless the input or an option has changed.

    >>> run = train("lesmis", "lesmis-run", trials=0, min_weight=2)
    >>> run.network.n_edges, run.status.state
    (157, 'finished')

    Args:
        network: A Network, or whatever `psnl.read` takes: a path, a sample's name, a NetworkX
            graph, a data frame or a SciPy matrix.
        out: A new or empty folder. A run that is already there stays whole until the new one is
            complete, and its shortlist is kept.
        validation: Edges to validate on, in any of the same forms. All of `network` is then
            training data, and there is no test part.
        trials: How many settings tuning tries; 0 skips it. By default, as `psnl train` does.
        rank: How many factors describe each node.
        seed: Decides the split and every random start. One seed gives one result.
        model_seed: Another random start for PSNL alone. The split stays, so what a run in
            `out` has learned from the edges is used again.
        refit: Whether to fit again on all edges after scoring.
        settings: Further arguments of `PSNL`. Tuning starts from those that it searches.
        scheduler: The address of a Dask scheduler to run the trials on.
        progress: Called with the name of a stage, and the share of the job that is done.
        **reading: Keywords of `psnl.read`, such as `min_weight`, `names` or `terms`.

    Returns:
        The finished run.

    Raises:
        PsnlError: With one line that names the cause and the fix.
    """
    # A wrong option is refused before a long read.
    TrainOptions(rank, trials or 0, seed, model_seed=model_seed)
    _check_settings(settings or {})
    whole = as_network(network, **reading)
    data: Network | Split = whole
    trials = default_trials(whole.n_nodes) if trials is None else trials
    options = TrainOptions(rank, trials, seed, refit, dict(settings or {}), model_seed=model_seed)
    if validation is not None:
        own = {name: value for name, value in reading.items() if name not in OUTSIDE}
        data = join_parts(whole, as_network(validation, **own))
    edges = len(data.part) if isinstance(data, Split) else data.n_edges
    check_splittable(edges, cut=whole.below_cutoff is not None)
    request, home = fingerprint(data, options), RunFolder(out)
    _check_replaceable(home)  # before the lock, which is a file in the folder
    with holding(home):
        _check_replaceable(home)
        folder = home if home.vacant or _awaits(home, request) else RunFolder(home.path / NEXT)
        if not _awaits(folder, request):
            shutil.rmtree(home.path / NEXT, ignore_errors=True)
            create_run(folder.path, data, options).update(request=request)
        return _finish(home, folder, progress, scheduler)


def resume(
    run: Run | str | Path, *, scheduler: str | None = None, progress: Progress | None = None
) -> Run:
    """Finish a run that was stopped or interrupted, from its last finished trial or stage.

    >>> _ = train("lesmis", "resumed-run", trials=0)
    >>> resume("resumed-run").status.state  # a finished run is left as it is
    'finished'

    Args:
        run: The run, or its folder.
        scheduler: The address of a Dask scheduler to run the remaining trials on.
        progress: Called with the name of a stage, and the share of the job that is done.

    Returns:
        The finished run.
    """
    home = run.folder if isinstance(run, Run) else RunFolder(run)
    Run(_unfinished(home))  # a folder that holds no run gets no lock
    with holding(home):
        return _finish(home, _unfinished(home), progress, scheduler)


def _unfinished(home: RunFolder) -> RunFolder:
    """The run's replacement, if one was prepared in full, or else the run."""
    staged = RunFolder(home.path / NEXT)
    try:
        return staged if staged.manifest.request is not None else home
    except PsnlError:
        return home


def _finish(
    home: RunFolder, folder: RunFolder, progress: Progress | None, scheduler: str | None
) -> Run:
    run_held(folder, progress, scheduler=scheduler)
    if folder is not home:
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
    if home.vacant:
        return
    try:
        replaceable = home.manifest.kind == "train"
    except PsnlError as error:
        replaceable = isinstance(error, Damaged)  # whose message says to train again
    if not replaceable:
        raise PsnlError(
            f"{home.path} exists and is not a run that this psnl can open, so it was left alone. "
            "Choose a new or an empty folder."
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
