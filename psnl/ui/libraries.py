"""Load what later clicks will need behind the first page: libraries, kernels and a large run."""

from __future__ import annotations

import importlib
import threading
import time
from contextlib import suppress
from functools import cache

import numpy as np

from psnl.errors import PsnlError
from psnl.runs.jobs import launch
from psnl.runs.run import Run

# Plotly uses whichever of these it finds in sys.modules, even if another session's thread is only
# halfway through importing it. So every page that draws waits for all of them.
_FOR_CHARTS = ("pandas", "pyarrow", "scipy.sparse", "psnl.plots.theme")
_FOR_EXPLORING = ("psnl.graph.modules", "psnl.graph.paths", "scipy.stats")
_FOR_RUNS = ("psnl.screening.storage.screens",)
_FOR_TUNING = ("sklearn.ensemble", "psnl.evaluation.tuning.tpe")
_chart_lock = threading.Lock()
_scipy_lock = threading.Lock()  # the last three groups all import much of SciPy
_TUNING_DELAY = 45  # seconds: these are slow to import, and a first job needs the cores


def wait(*, for_exploring: bool = False, for_runs: bool = False, for_tuning: bool = False) -> None:
    """Return once the libraries are imported, here or by another thread."""
    _import(_FOR_CHARTS, _chart_lock)
    if for_exploring:
        _import(_FOR_EXPLORING, _scipy_lock)
    if for_runs or for_tuning:
        _import(_FOR_RUNS, _scipy_lock)
    if for_tuning:
        _import(_FOR_TUNING, _scipy_lock)


def _import(names: tuple[str, ...], lock: threading.Lock) -> None:
    with lock:
        for name in names:
            importlib.import_module(name)


@cache
def start() -> None:
    """Begin the imports here and the kernels' compilation in a child, and return at once."""

    def load() -> None:
        wait(for_runs=True)
        time.sleep(_TUNING_DELAY)
        wait(for_exploring=True, for_tuning=True)

    launch.warm_up()
    threading.Thread(target=load, daemon=True).start()


def open_ahead(run: Run) -> None:
    """Begin to load a finished run's parts and to build its tables, and return at once."""

    def load() -> None:
        with suppress(PsnlError):  # the page that needs the part will say what is wrong
            run.network.rows_of(np.array([0]), np.array([1]))  # which sorts the edges, once
            wait(for_runs=True)
            from psnl.queries.candidates import warm_up

            warm_up(run.screen)
            wait(for_exploring=True, for_tuning=True)

    if run.status.state == "finished":
        threading.Thread(target=load, daemon=True).start()
