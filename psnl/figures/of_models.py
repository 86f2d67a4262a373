"""The figures of Train, Tune, Embeddings and Compare."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import plotly.graph_objects as go

from psnl.errors import PsnlError
from psnl.evaluation.embedding import communities
from psnl.plots.comparison import errors
from psnl.plots.maps import Groups, Scale, by_factor, by_module, colouring_of, node_map
from psnl.plots.training import floor_levels, learning_curves
from psnl.plots.tuning import history
from psnl.runs import maps
from psnl.runs.comparison import Comparison
from psnl.runs.exploring import run_of
from psnl.runs.modules import modules_of
from psnl.runs.run import Run
from psnl.wording import listed

_COLOURS = ("factor", "degree", "broad module", "fine module")


def training(run: Run | str | Path) -> go.Figure:
    """Chart the training and validation error at each iteration.

    >>> import psnl
    >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
    >>> len(training(run).data[0].x) == len(run.iterations())
    True

    Args:
        run: A run, or its folder.

    Returns:
        The two curves. Dashed lines show the errors of two simple guesses, which a useful model
        must get under.
    """
    run = run_of(run)
    if not (iterations := run.iterations()):
        raise PsnlError("This run has not begun to train. Finish it with psnl.resume.")
    return learning_curves(iterations, floor_levels(run.folder.manifest.floors))


def tuning(run: Run | str | Path) -> go.Figure:
    """Chart each tuning trial's validation error.

    >>> import psnl
    >>> run = psnl.train("lesmis", "tuned-run", trials=3)
    >>> tuning(run).layout.xaxis.title.text
    'Trial'

    Args:
        run: A run that was tuned, or its folder.

    Returns:
        A mark for each trial, counted from 1, and a line for the best so far.
    """
    if not (trials := run_of(run).trials()):
        raise PsnlError("This run has no tuning trials. Train with trials= above 0.")
    return history(trials)


def embedding(
    run: Run | str | Path, colour: str = "factor", *, method: Literal["tsne", "pca"] = "tsne"
) -> go.Figure:
    """Map the nodes, so that those with a like mix of factors lie close.

    >>> import psnl
    >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
    >>> sum(len(dots.x) for dots in embedding(run, "broad module", method="pca").data)
    77

    Args:
        run: A trained run, or its folder.
        colour: "factor" for each node's strongest, "degree", "broad module", "fine module", or the
            title of a column of the node table that the network was read with.
        method: "pca" is instant. "tsne" parts the groups better, but only nearness means anything
            in it, and it is computed at each call.

    Returns:
        A dot for each node, or for a fixed sample of 20,000 in a larger network.
    """
    run = run_of(run)
    if method not in ("tsne", "pca"):
        raise PsnlError(f'method is {method!r}. Choose "tsne" or "pca".')
    mapped, colouring = maps.mapped_nodes(run, 2), _colouring(run, colour)
    rows = maps.vectors(run.model.embedding_[mapped])
    points = maps.principal_components(rows, 2) if method == "pca" else maps.tsne(rows, 2)
    labels = run.network.nodes.labels[mapped].tolist()
    return node_map(points, mapped, labels, colouring, axis="PCA" if method == "pca" else "t-SNE")


def _colouring(run: Run, colour: str) -> Groups | Scale:
    network, mapped = run.network, maps.mapped_nodes(run, 2)
    if colour in network.nodes.annotations:
        return colouring_of(network.nodes.annotations[colour][mapped], colour)
    if colour not in _COLOURS:
        offered = listed(map(repr, [*_COLOURS, *network.nodes.annotations]))
        raise PsnlError(f"colour is {colour!r}. Choose among {offered}.")
    if colour == "factor":
        return by_factor(communities(run.model.embedding_, network), mapped)
    if colour == "degree":
        return Scale(network.degree[mapped].astype(float), "Degree", log=True)
    detail: Literal["broad", "fine"] = "broad" if colour == "broad module" else "fine"
    return by_module(modules_of(run.folder, network, detail), mapped)


def comparison(results: Comparison | str | Path) -> go.Figure:
    """Chart each model's error on hidden weights.

    >>> import psnl
    >>> plan = psnl.Plan(models=("bias", "mean"), folds=2, trials=0)
    >>> comparison(psnl.compare("lesmis", plan, out="compared")).layout.xaxis.title.text
    "Test RMSE (file's units)"

    Args:
        results: What `psnl.compare` gave, or its folder.

    Returns:
        Each model's mean error with its spread, and a faint mark for each fold.
    """
    results = results if isinstance(results, Comparison) else Comparison(results)
    if not (rows := [row for row in results.rows() if row.rmse is not None]):
        raise PsnlError("No model of this comparison has a score yet. Repeat psnl.compare.")
    return errors(rows)
