"""One HTML file with a run's candidates and their reasons, its methods and its scorecard."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from psnl.exports.candidates import WEIGHT_MEANS, about, descriptions
from psnl.exports.document import Markup, document, facts, table, tag
from psnl.exports.methods import checksums, methods
from psnl.exports.scorecard import HIDDEN, as_text, sections
from psnl.plots import training
from psnl.plots.evidence import evidence_picture, neighbourhood_picture
from psnl.plots.screening import precision_curves
from psnl.queries.evidence import explain
from psnl.queries.reasons import reasons_for
from psnl.queries.table import KNOWN, flags_in_words
from psnl.screening.scorecard import ranking_titles
from psnl.wording import in_figures, in_words

if TYPE_CHECKING:
    import pandas as pd

    from psnl.queries.candidates import Candidates
    from psnl.runs.run import Run

MOST_ROWS, EXPLAINED_ROWS, NAMED_PARTNERS = 100, 10, 60
_MODELS = {"psnl": "PSNL", "bias": "Node biases", "mean": "Training mean"}


def report_html(run: Run, found: Candidates) -> str:
    network, outlook = run.network, found.outlook
    size = f"{network.n_nodes:,} nodes, {network.n_edges:,} known edges"
    return document(
        f"Missing edges of {network.name}",
        tag("p", size, kind="quiet"),
        tag("p", " ".join([*outlook.warnings, outlook.sentence]), kind="lead"),
        tag("p", " ".join(outlook.details), kind="quiet"),
        *_candidates(found),
        *_reasons(found),
        tag("h2", "Methods"),
        tag("p", methods(run, found)),
        table(["File", "Role", "SHA-256"], checksums(run)),
        *_scorecard(run),
        *_weights(run),
        *_settings(run),
        script=get_plotlyjs(),
    )


def _scorecard(run: Run) -> list[Markup]:
    if (card := run.scorecard) is None:
        return []
    parts = [tag("h2", "Scorecard")]
    for section in sections(run.screen):
        parts += [tag("h3", section.title), tag("p", section.caption, kind="quiet")]
        if section.title == HIDDEN:
            titles = ranking_titles(card.method)
            parts.append(_chart(precision_curves(card.overall, card.chance, titles, beside=True)))
        if section.table is not None:
            parts.append(_figures(section.table))
    return parts


def _figures(frame: pd.DataFrame) -> Markup:
    return table(list(frame.columns), as_text(frame).to_numpy(), range(1, len(frame.columns)))


def _candidates(found: Candidates) -> list[Markup]:
    rows, network = found.unrated.head(MOST_ROWS), found.network
    columns = {"Rank": rows["rank"], "Node": rows["source_name"], "Candidate": rows["target_name"]}
    columns["Shared partners"] = rows["shared_partners"]
    if network.weighted:
        columns["Weight, if it exists"] = rows["weight"].map(in_figures)
    numbers = [0, *range(3, len(columns))]
    columns |= {"Flags": flags_in_words(rows, network), "In the file": rows["status"]}
    if found.confirmation is not None:
        columns["Confirmed"] = rows["confirmed"].map({True: "yes", False: ""})
    told = [line for line in about(found)[1:] if line[0] != "What to expect"]
    parts = [tag("h2", "Candidates"), facts(told + [("Weight", WEIGHT_MEANS)] * network.weighted)]
    if len(rows):
        parts += [
            *_pictures(found),
            table(list(columns), zip(*columns.values(), strict=True), numbers),
        ]
    if len(rows) < len(found.rows):
        parts.append(tag("p", f"The first {len(rows)} of {len(found.rows):,} rows.", kind="quiet"))
    if found.confirmation is not None:
        parts += [
            tag("h2", "Share confirmed by the second network"),
            _figures(found.confirmation.table),
        ]
    return parts


def _reasons(found: Candidates) -> list[Markup]:
    parts, labels = [], found.network.nodes.labels
    for row in np.flatnonzero(found.unrated["status"] != KNOWN)[:EXPLAINED_ROWS].tolist():
        ends = int(found.rows.source[row]), int(found.rows.target[row])
        evidence = reasons_for(found.screen, *ends)
        lines = [*descriptions(evidence), *evidence.details]
        if evidence.partner_names:
            lines.append(("Shared partners", in_words(evidence.partner_names, NAMED_PARTNERS)))
        title = f"{row + 1}. {labels[ends[0]]} – {labels[ends[1]]}"
        reason = f"{found.partner_reason(row)} {evidence.reason}".strip()
        parts += [tag("h3", title), tag("p", reason), facts(lines)]
    return [tag("h2", "Reasons for the first rows"), *parts] if parts else []


def _pictures(found: Candidates) -> list[Markup]:
    """One node's neighbourhood, or else the evidence for the first two rows."""
    network, rows, weights = found.network, found.rows, found.unrated["weight"].to_numpy()
    if found.query.kind == "node":
        return [_chart(neighbourhood_picture(network, rows.source[0], rows.target, weights))]
    boxes = []
    for row in np.flatnonzero(found.unrated["status"] != KNOWN)[:2]:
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
