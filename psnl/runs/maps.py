"""Maps of a run's embedding. PCA is instant; t-SNE is a job of its own, kept in the run's cache."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from psnl.errors import PsnlError
from psnl.evaluation.embedding import directions
from psnl.executor import available_threads
from psnl.runs.jobs import launch
from psnl.runs.jobs.status import Reporter, status_of
from psnl.runs.run import Run
from psnl.runs.store.files import saving
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.locks import locked

# By dimensions. Only the flat t-SNE has a method whose cost is linear in the nodes.
MOST_NODES = {2: 20_000, 3: 5_000}
_EARLY_ITERATIONS, _ITERATIONS = 125, 250


def mapped_nodes(run: Run, dimensions: int) -> np.ndarray:
    """The nodes on a map: all of them, or a seeded random sample."""
    count, most = run.input.nodes, MOST_NODES[dimensions]
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def vectors(embedding: np.ndarray) -> np.ndarray:
    """What is mapped: each node's mix of factors, whatever its size. One factor has only a size."""
    return directions(embedding) if embedding.shape[1] > 1 else embedding.astype(np.float32)


def principal_components(rows: np.ndarray, dimensions: int) -> np.ndarray:
    """The rows along their directions of greatest spread; zero along any that they lack."""
    centred = rows - rows.mean(axis=0, dtype=np.float64)
    axes = np.linalg.eigh(centred.T @ centred).eigenvectors[:, ::-1][:, :dimensions]
    return np.pad(centred @ axes, [(0, 0), (0, dimensions - axes.shape[1])])


def request_map(run: Run, dimensions: int, queue: Path) -> RunFolder:
    """The folder of a t-SNE map, whose job is started the first time that it is asked for."""
    model = run.folder.manifest.parts["model"].folder
    folder = RunFolder(run.folder.cache / f"map-{dimensions}d-{model}")
    with saving(run.folder.path):
        if not _whole(folder):
            with locked(run.folder.cache / "maps.lock"):  # a class opens one link all at once
                if not _whole(folder):
                    _create(folder, run, dimensions)
                    launch.submit(folder, queue)
    return folder


def read_map(folder: RunFolder) -> np.ndarray | None:
    """Where each of `mapped_nodes` lies, once the job has finished."""
    if status_of(folder).state != "finished":
        return None
    return np.load(folder.part("points") / "points.npy", allow_pickle=False)


def execute(folder: RunFolder, reporter: Reporter) -> None:
    rows = np.load(folder.part("vectors") / "vectors.npy", allow_pickle=False)
    dimensions, done = folder.manifest.dimensions or 2, 0

    def report(*_: object) -> None:
        nonlocal done
        if not folder.path.exists():  # the run was deleted: a report would bring its folder back
            raise SystemExit
        reporter.progress("Laying out the t-SNE map", done / (_EARLY_ITERATIONS + _ITERATIONS))
        done += 25

    report()
    points = tsne(rows, dimensions, reporter.threads, report)
    with folder.writing("points") as part:
        np.save(part / "points.npy", points)


def tsne(
    rows: np.ndarray,
    dimensions: int,
    threads: int | None = None,
    report: Callable[..., None] = lambda *_: None,
) -> np.ndarray:
    """The rows' places on a t-SNE map, which starts from their PCA."""
    start = principal_components(rows, dimensions)
    start = start / (start[:, 0].std() or 1) + np.random.default_rng(0).normal(0, 0.01, start.shape)
    points = _tsne(rows.astype(np.float64), start * 1e-4, threads or available_threads(), report)
    return np.asarray(points, np.float32)


def _tsne(
    rows: np.ndarray, start: np.ndarray, threads: int, report: Callable[..., None]
) -> np.ndarray:
    """By openTSNE. Where that has no wheel, by scikit-learn, which is slower and cannot report."""
    dimensions, perplexity = start.shape[1], max(1, min(30, (len(rows) - 1) // 5))
    shared: dict[str, float] = {"perplexity": perplexity, "n_jobs": threads, "random_state": 0}
    coarseness = 0.5 if dimensions == 2 else 0.8
    try:
        import openTSNE
    except ImportError:
        from sklearn.manifold import TSNE

        wide = np.pad(rows, [(0, 0), (0, 1)])  # it refuses a single column
        iterations = 250 + _ITERATIONS  # its early ones are fixed
        shared["learning_rate"] = len(rows) / 48  # its own floor of 50 scatters a small map
        slower = TSNE(dimensions, init=start, angle=coarseness, max_iter=iterations, **shared)
        return slower.fit_transform(wide)
    return openTSNE.TSNE(
        dimensions,
        early_exaggeration_iter=_EARLY_ITERATIONS,
        n_iter=_ITERATIONS,
        initialization=start,
        neighbors="exact",
        negative_gradient_method="fft" if dimensions == 2 and len(rows) > 4_000 else "bh",
        theta=coarseness,
        callbacks=report,
        callbacks_every_iters=25,
        **shared,
    ).fit(rows)


def _create(folder: RunFolder, run: Run, dimensions: int) -> None:
    shutil.rmtree(folder.path, ignore_errors=True)
    RunFolder.create(folder.path, "map", run.title, dimensions=dimensions)
    with folder.writing("vectors") as part:
        np.save(part / "vectors.npy", vectors(run.model.embedding_[mapped_nodes(run, dimensions)]))


def _whole(folder: RunFolder) -> bool:
    """Any part of a cache may have been deleted."""
    with suppress(PsnlError):
        return bool(folder.part("points" if folder.has("points") else "vectors"))
    return False
