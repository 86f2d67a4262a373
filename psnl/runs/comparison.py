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
from psnl.runs.creation import create_folder
from psnl.runs.jobs.status import Reporter, holding, status_of
from psnl.runs.jobs.worker import run_here
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace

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
        """The table: one row for each model, summed up over its finished folds."""
        return summarise(self.plan, self.results())

    def missing(self) -> list[Cell]:
        """The (row, fold) cells that are still to run."""
        done = {(result.key, result.fold) for result in self.results()}
        return [cell for cell in self.plan.cells if cell not in done]


def compare(
    network: Network,
    plan: Plan | None = None,
    *,
    out: str | Path | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Comparison:
    """Run the paper's protocol in this process. The same call again resumes an interrupted one.

    The results are kept in `out`, or else in the workspace, where the Compare page lists them.
    """
    comparison = prepare(network, plan or Plan(), out)
    run_here(comparison.folder, progress, scheduler=scheduler)
    return comparison


def prepare(network: Network, plan: Plan, out: str | Path | None = None) -> Comparison:
    """The folder to work in: a new one, or one that holds some of these results already."""
    _check_weighted(network.weighted)
    fields = {"plan": asdict(plan), "edges_sha256": _digest(network)}
    if out is None:
        workspace = Workspace()
        for folder in workspace.runs(KIND):
            same = folder.manifest.edges_sha256 == fields["edges_sha256"]
            if same and status_of(folder).resumable and Comparison(folder).plan == plan:
                return Comparison(folder)
        out = workspace.path / "runs" / secrets.token_hex(10)
    folder = RunFolder(out)
    if not (folder.path / "manifest.json").exists():
        return Comparison(create_folder(folder.path, KIND, network, **fields))
    old = Comparison(folder)
    if folder.has("network") and _digest(_network(folder)) != fields["edges_sha256"]:
        raise PsnlError(f"{folder.path} holds a comparison on other edges. Choose another --out.")
    if not plan.shares_results_with(old.plan):
        raise PsnlError(
            f"{folder.path} holds a comparison with other settings ({old.plan.description}) "
            "Only the models and --folds may change: choose another --out."
        )
    with holding(folder):
        if not folder.has("network"):  # killed as it began
            with folder.writing("network") as part:
                write_network(network, part)
        folder.update(**fields, state="unfinished")
    return old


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
    from psnl.screening.fitting import fit_weights

    def fit(edges: Network, held: Network) -> Predictor:
        options = {"seed": model.seed, "threads": 1}
        return fit_weights(edges, held, model, **options, progress=lambda *_: check()).weight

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
