"""A comparison as a stored job. Finished trials and folds are logged, so that it can resume."""

from __future__ import annotations

import hashlib
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import PsnlError
from psnl.evaluation.protocol.plan import Plan
from psnl.evaluation.protocol.results import Cell, Result, Row, summarise
from psnl.evaluation.tuning.trial import Trial
from psnl.executor import open_executor
from psnl.io.stored import read_network, write_network
from psnl.network import Network
from psnl.runs.creation import as_network, create_folder, describe
from psnl.runs.jobs.status import Reporter, holding, status_of
from psnl.runs.jobs.worker import run_held
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace
from psnl.splits import check_splittable

if TYPE_CHECKING:
    from psnl.evaluation.protocol.folds import Predictor

KIND = "compare"
_compiled = threading.Event()


class Comparison:
    """The results in a comparison's folder, as they stand."""

    def __init__(self, folder: RunFolder | str | Path) -> None:
        self.folder = folder if isinstance(folder, RunFolder) else RunFolder(folder)
        if self.folder.manifest.kind != KIND:
            raise PsnlError(
                f"{self.folder.path} holds no comparison, so it was left alone. "
                "Give a new folder, or one that `psnl compare` wrote."
            )

    @property
    def plan(self) -> Plan:
        try:
            return Plan(**self.folder.manifest.plan)  # type: ignore[arg-type]
        except (KeyError, TypeError, AttributeError):
            raise self.folder.damaged("its plan cannot be read") from None

    def results(self) -> list[Result]:
        """Each finished fold of each row."""
        try:
            return [Result.from_json(record) for record in self.folder.log("results").read()]
        except (KeyError, TypeError):
            raise self.folder.damaged("its results cannot be read") from None

    def rows(self) -> list[Row]:
        """Sum up each model over its finished folds.

        >>> plan = Plan(models=("mean",), folds=2, trials=0)
        >>> (row,) = compare("lesmis", plan, out="summed-up").rows()
        >>> row.title, row.folds
        ('Training mean', 2)

        Returns:
            The table's rows, each with its `title`, `rmse`, `rmse_sd`, `tuning_seconds` and
            `training_seconds`.
        """
        return summarise(self.plan, self.results())

    def missing(self) -> list[Cell]:
        """The (row, fold) cells that are still to run."""
        done = {(result.key, result.fold) for result in self.results()}
        return [cell for cell in self.plan.cells if cell not in done]


def compare(
    network: Any,
    plan: Plan | None = None,
    *,
    out: str | Path | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, float], None] | None = None,
    **reading: Any,
) -> Comparison:
    """Measure how well PSNL and its rivals estimate hidden weights, by the paper's protocol.

    Repeating a call that was interrupted resumes it.

    >>> plan = Plan(models=("bias", "mean"), folds=2, trials=0)
    >>> [(row.title, row.folds) for row in compare("lesmis", plan, out="compared").rows()]
    [('Node biases', 2), ('Training mean', 2)]

    Args:
        network: A Network with weights, or whatever `psnl.read` takes.
        plan: The models, and the budget that each gets. By default, `Plan()`.
        out: The folder for the results. By default they go into the workspace, where the Compare
            page lists them.
        scheduler: The address of a Dask scheduler to run the folds on.
        progress: Called with the name of a stage, and the share of the job that is done.
        **reading: Keywords of `psnl.read`, such as `weight` or `min_weight`.

    Returns:
        The comparison. Its `rows()` have each model's `title`, `rmse`, `rmse_sd` and times.
    """
    network, plan = as_network(network, **reading), plan or Plan()
    _check_weighted(network.weighted)
    check_splittable(network.n_edges, cut=network.below_cutoff is not None)
    folder = _workspace_folder(network, plan) if out is None else RunFolder(out)
    _held_by(folder)  # before the lock, which is a file in the folder
    with holding(folder):
        _prepare(folder, network, plan)
        run_held(folder, progress, scheduler=scheduler)
    return Comparison(folder)


def _workspace_folder(network: Network, plan: Plan) -> RunFolder:
    """That of the same comparison, if it was interrupted, or else a new one."""
    workspace, digest = Workspace(), _digest(network)
    for folder in workspace.runs(KIND):
        same = folder.manifest.edges_sha256 == digest
        if same and status_of(folder).resumable and Comparison(folder).plan == plan:
            return folder
    return RunFolder(workspace.path / "runs" / secrets.token_hex(10))


def _held_by(folder: RunFolder) -> Plan | None:
    """The plan of the comparison that is in the folder, or None if it is free for one."""
    try:
        return None if folder.vacant else Comparison(folder).plan
    except PsnlError:
        raise PsnlError(
            f"{folder.path} exists and holds no comparison that this psnl can open, so it was "
            "left alone. Choose a new or an empty folder."
        ) from None


def _prepare(folder: RunFolder, network: Network, plan: Plan) -> None:
    """Make the folder hold this comparison, with whatever results of it are there already."""
    fields = {"plan": asdict(plan), "edges_sha256": _digest(network)}
    if (old := _held_by(folder)) is None:
        create_folder(folder.path, KIND, network, **fields)
        return
    if folder.has("network") and _digest(_network(folder)) != fields["edges_sha256"]:
        raise PsnlError(f"{folder.path} holds a comparison on other edges. Choose another --out.")
    if not plan.shares_results_with(old):
        raise PsnlError(
            f"{folder.path} holds a comparison with other settings ({old.description}) "
            "Only the models and --folds may change: choose another --out."
        )
    if not folder.has("network"):  # killed as it began
        with folder.writing("network", input=describe(network)) as part:
            write_network(network, part)
    folder.update(**fields, state="unfinished")


def start(workspace: Workspace, network: RunFolder, plan: Plan) -> Comparison:
    """Queue a comparison in the background, on the network that a stored folder holds."""
    _check_weighted(network.input.weighted)
    return Comparison(workspace.start(KIND, network, plan=asdict(plan)))


def execute(folder: RunFolder, reporter: Reporter) -> None:
    """Run the cells that the folder does not hold yet."""
    from psnl.evaluation.protocol.folds import run_cells

    comparison = Comparison(folder)
    plan, todo = comparison.plan, comparison.missing()
    trial_log, result_log = folder.log("trials"), folder.log("results")
    trials: defaultdict[Cell, list[Trial]] = defaultdict(list)
    for record in trial_log.read():
        trials[record["key"], record["fold"]].append(Trial.from_json(record["trial"]))
    left, total = dict.fromkeys(todo), len(plan.cells)

    def keep_trial(cell: Cell, trial: Trial) -> None:
        trial_log.append({"key": cell[0], "fold": cell[1], "trial": asdict(trial)})
        trials[cell].append(trial)

    def keep_result(result: Result) -> None:
        result_log.append(asdict(result))
        del left[result.key, result.fold]
        trials.pop((result.key, result.fold), None)

    def report() -> None:
        begun = sum(len(trials.get(cell, ())) for cell in left) / (plan.trials + plan.starts)
        reporter.progress("Comparing", (total - len(left) + begun) / total)

    with open_executor(reporter.scheduler, reporter.threads) as executor:
        hooks: dict[str, Any] = {
            "on_trial": keep_trial,
            "on_result": keep_result,
            "on_wait": report,
        }
        run_cells(_network(folder), plan, todo, executor, refiner=refine, trials=trials, **hooks)
    trial_log.clear()  # each result holds the settings that won


def refine(
    train: Network, validation: Network, model: Any, check: Callable[[], None]
) -> tuple[Predictor, float]:
    """The product's `weight`, learnt on top of a fitted PSNL, and the CPU seconds that it took."""
    from psnl.screening.fitting.weights import fit_weights

    def fit(edges: Network, held: Network) -> Predictor:
        options = {"seed": model.seed, "threads": 1}
        return fit_weights(edges, held, model, **options, progress=lambda *_: check())

    if not _compiled.is_set():  # compiling and importing are no part of a model's time
        fit(*(part.subset(np.arange(min(part.n_edges, 1000))) for part in (train, validation)))
        _compiled.set()
    began = time.thread_time()
    return fit(train, validation), time.thread_time() - began


def _network(folder: RunFolder) -> Network:
    return read_network(folder.part("network"))


def _digest(network: Network) -> str:
    digest = hashlib.sha256()
    for array in (network.source, network.target, network.weight):
        digest.update(array.tobytes())
    return digest.hexdigest()


def _check_weighted(weighted: bool) -> None:
    if not weighted:
        raise PsnlError(
            "All edges have the same weight, so every model would predict it without error. "
            "Compare on a network with weights, or choose its weight column (--weight)."
        )
