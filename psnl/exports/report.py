"""One HTML file with a run's scorecard, candidates, charts and settings."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from psnl.exports.candidates import about
from psnl.exports.document import Markup, document, facts, table, tag
from psnl.exports.scorecard import scorecard_notes, scorecard_table
from psnl.plots import training
from psnl.plots.evidence import evidence_picture, neighbourhood_picture
from psnl.plots.screening import precision_curves
from psnl.queries.evidence import explain
from psnl.queries.table import KNOWN, ranking_titles
from psnl.wording import in_figures, percent

if TYPE_CHECKING:
    import pandas as pd

    from psnl.queries.candidates import Candidates
    from psnl.runs.run import Run

MOST_ROWS = 100
_MODELS = {"psnl": "PSNL", "bias": "Node biases", "mean": "Training mean"}


def report_html(run: Run, found: Candidates) -> str:
    network, card = run.network, run.screen.scorecard
    size = f"{network.n_nodes:,} nodes, {network.n_edges:,} known edges"
    untested = "This run ended before its ranker was measured, so its candidates are untested."
    return document(
        f"Missing edges of {network.name}",
        tag("p", size, kind="quiet"),
        tag("p", card.sentence if card else untested, kind="lead"),
        *_scorecard(run),
        *_candidates(found),
        *_weights(run),
        *_settings(run),
        script=get_plotlyjs(),
    )


def _scorecard(run: Run) -> list[Markup]:
    if (card := run.screen.scorecard) is None:
        return []
    titles = ranking_titles(card.method)
    parts = [
        tag("h2", "Scorecard"),
        _chart(precision_curves(card.overall, card.chance, titles, beside=True)),
        _shares(scorecard_table(card)),
        tag("p", " ".join(scorecard_notes(card, run.network.weighted)), kind="quiet"),
    ]
    if card.low_degree_hidden:
        few = f"Pairs with an end of at most {card.low_degree_limit:,} edges."
        parts += [
            tag("h2", "Low-degree nodes"),
            tag("p", few),
            _shares(scorecard_table(card, True)),
        ]
    return parts


def _shares(frame: pd.DataFrame) -> Markup:
    rows = (
        [name, *(f"{v:.3f}" if v == v else "–" for v in rest)] for name, *rest in frame.to_numpy()
    )
    return table(list(frame.columns), rows, range(1, len(frame.columns)))


def _candidates(found: Candidates) -> list[Markup]:
    header = ["Rank", "Node", "Candidate", "Estimated weight", "Hit rate", "Simple rival"]
    header += ["Checks", "Shared partners", "In the file"]
    rows = [
        [
            *(row.rank, row.source_name, row.target_name),
            in_figures(row.weight) if found.network.weighted else "–",
            *(percent(row.hit_rate), percent(row.rival_hit_rate), f"{row.checks:,}"),
            *(f"{row.shared_partners:,}", row.status),
        ]
        for row in found.table.head(MOST_ROWS).itertuples()
    ]
    parts = [tag("h2", "Candidates"), facts(about(found)[1:])]
    if rows:
        parts += [*_pictures(found), table(header, rows, [0, 3, 4, 5, 6, 7])]
    if len(rows) < len(found.table):
        parts.append(tag("p", f"The first {len(rows)} of {len(found.table):,} rows.", kind="quiet"))
    if found.confirmation is not None:
        parts += [
            tag("h2", "Share confirmed by the second network"),
            _shares(found.confirmation.table),
        ]
    return parts


def _pictures(found: Candidates) -> list[Markup]:
    """One node's neighbourhood, or else the evidence for the first two rows."""
    network, rows, weights = found.network, found.rows, found.table["weight"].to_numpy()
    if found.query.kind == "node":
        return [_chart(neighbourhood_picture(network, rows.source[0], rows.target, weights))]
    boxes = []
    for row in np.flatnonzero(found.table["status"] != KNOWN)[:2]:
        evidence = explain(network, rows.source[row], rows.target[row])
        picture = _chart(evidence_picture(evidence, weights[row], 300))
        boxes.append(tag("div", picture, tag("p", evidence.reason, kind="quiet")))
    return [tag("div", *boxes, kind="pair")]


def _weights(run: Run) -> list[Markup]:
    scores, history = run.scores, run.iterations()
    if not scores or not scores["meaningful"]:
        return []
    errors = [(title, f"{scores['rmse'][key]:.4g}") for key, title in _MODELS.items()]
    floors = {_MODELS[key]: level for key, level in run.folder.manifest.floors.items()}
    charts = (
        training.learning_curves(history, floors, height=340),
        training.predicted_against_actual(*run.held_out()),
    )
    return [
        tag("h2", "Weights"),
        table(["Model", f"RMSE on {scores['edges']:,} {scores['part']} edges"], errors, [1]),
        tag("div", *map(_chart, charts), kind="pair"),
    ]


def _settings(run: Run) -> list[Markup]:
    manifest = run.folder.manifest
    options = {key: value for key, value in run.options.to_json().items() if key != "pace"}
    given = _flat(asdict(run.input) | options)
    trained = [("trained", manifest.created[:10]), ("psnl", manifest.psnl_version)]
    columns = (
        tag(
            "div",
            tag("h2", "Input and options"),
            facts(given + trained),
        ),
        tag("div", tag("h2", "PSNL's settings"), facts(_flat(run.settings or {}))),
    )
    return [tag("div", *columns, kind="pair")]


def _flat(values: dict[str, Any]) -> list[tuple[str, object]]:
    lines: list[tuple[str, object]] = []
    for key, value in values.items():
        if isinstance(value, dict):
            lines += _flat(value)
        elif value not in (None, "", []):
            shown = "; ".join(map(str, value)) if isinstance(value, list) else value
            lines.append((key, f"{value:.4g}" if isinstance(value, float) else shown))
    return lines


def _chart(figure: go.Figure) -> Markup:
    config = {"displayModeBar": False, "responsive": True}
    html = figure.to_html(full_html=False, include_plotlyjs=False, config=config)
    return tag("div", Markup(html), kind="chart")
