"""The figures of the Predict page."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import plotly.graph_objects as go

from psnl.errors import PsnlError
from psnl.plots.evidence import evidence_picture
from psnl.plots.screening import precision_curves
from psnl.runs.exploring import run_of
from psnl.runs.run import Run
from psnl.screening.scorecard import ranking_titles


def scorecard(run: Run | str | Path) -> go.Figure:
    """Chart how well each ranking put back edges that were hidden from it.

    This compares the rankings. It is not what a lab will find, since new edges are harder.

    >>> import psnl
    >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
    >>> scorecard(run).data[-1].name
    'Chance'

    Args:
        run: A finished run, or its folder.

    Returns:
        A curve for each ranking: the share of hidden edges among its first so many candidates.
    """
    if (card := run_of(run).scorecard) is None:
        raise PsnlError("This run has no scorecard yet. Finish it with psnl.resume.")
    chart = precision_curves(card.overall, card.chance, ranking_titles(card.method), beside=True)
    # A figure travels without its page, so it carries the warning itself.
    words = "Putting hidden edges back: this compares rankings, and is not what a lab will find"
    return chart.update_layout(title={"text": words, "font": {"size": 13}}, margin={"t": 44})


def evidence(run: Run | str | Path, first: str, second: str) -> go.Figure:
    """Draw what joins two nodes. `Run.explain` says the same, and more, in words.

    >>> import psnl
    >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
    >>> list(evidence(run, "Cosette", "Fantine").data[-1].text)[:3]
    ['<b>Cosette</b>', '<b>Fantine</b>', 'Valjean']

    Args:
        run: A trained run, or its folder.
        first: One node's id, name or alias.
        second: The other's.

    Returns:
        The pair, with its most telling shared partners above and three-step paths below. Its own
        edge is dashed, unless the network has it.
    """
    run = run_of(run)
    found = run.explain(first, second)
    ends = np.array([found.source]), np.array([found.target])
    if found.network.rows_of(*ends)[0] >= 0:
        return evidence_picture(found, None)
    edgeless = max(found.source, found.target) >= run.network.n_nodes
    return evidence_picture(found, np.nan if edgeless else run.screen.weight(*ends)[0])
