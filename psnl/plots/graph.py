"""Draw a small graph: known edges solid, predicted edges dashed."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from psnl.plots import theme

Edge = tuple[int, int, float]  # two positions in the list of labels, and a weight

MOST_LABELS = 45
_WIDTHS = (0.8, 1.5, 2.6)


def draw_graph(
    labels: Sequence[str],
    known: Sequence[Edge],
    predicted: Sequence[Edge] = (),
    *,
    focus: Collection[int] = (),
    positions: np.ndarray | None = None,
    colours: Sequence[str] | None = None,
    notes: Mapping[int, str] | None = None,
    height: int = 440,
) -> go.Figure:
    """A picture of up to about a thousand nodes. Labels and hover notes are escaped here.

    Nodes in `focus` are drawn large. In a crowd, only they, the ends of predicted edges and the
    best connected nodes keep a printed label. `positions` (nodes × 2) replaces the spring layout.
    """
    count, edges = len(labels), [*known, *predicted]
    at = spring_layout(count, edges) if positions is None else np.asarray(positions, float)
    chart = theme.figure(height=height, showlegend=len(predicted) > 0, dragmode="pan")
    _add_known(chart, at, known, opacity=0.55 if len(known) < 120 else 0.3)
    if len(predicted):
        line = {"color": theme.PREDICTED, "width": 2.2, "dash": "dash"}
        chart.add_trace(_lines(go.Scatter, at, predicted, name="Predicted", line=line))
    names = theme.escape_all(labels)
    if len(edges) <= 400:
        _add_edge_hover(chart, at, names, known, predicted)

    chosen = set(focus)
    ends = {end for edge in predicted for end in edge[:2]}
    degree = np.bincount([int(end) for edge in edges for end in edge[:2]], minlength=count)
    order = sorted(range(count), key=lambda i: (i not in chosen, i not in ends, -degree[i]))
    printed = _uncrowded(at, order, len(chosen | ends), labels)
    size = 13 if count <= MOST_LABELS else 9 if count <= 200 else 6
    if colours is None:
        plain = theme.GREY if chosen or ends else theme.BLUE
        colours = [
            theme.BLUE if i in chosen else theme.PREDICTED if i in ends else plain
            for i in range(count)
        ]
    notes = notes or {}
    chart.add_scatter(
        x=at[:, 0],
        y=at[:, 1],
        mode="markers+text",
        text=[_printed(labels[i], i in chosen) if i in printed else "" for i in range(count)],
        textposition="top center",
        textfont={"size": 13},
        hovertext=[
            f"<b>{name}</b>" + (f"<br>{theme.escape(notes[i])}" if i in notes else "")
            for i, name in enumerate(names)
        ],
        hoverinfo="text",
        marker={
            "size": [size + 8 * (i in chosen) for i in range(count)],
            "color": list(colours),
            "opacity": 1,
            "line": {"width": 0},
        },
        cliponaxis=False,
        showlegend=False,
    )
    hidden = {"visible": False}
    return chart.update_layout(xaxis=hidden, yaxis=hidden, margin={"l": 24, "r": 24, "t": 36})


def spring_layout(count: int, edges: Sequence[Edge]) -> np.ndarray:
    """Positions within about ±1, the same for the same graph."""
    import networkx as nx

    graph = nx.empty_graph(count)
    graph.add_edges_from((int(edge[0]), int(edge[1])) for edge in edges)
    if 2 < count <= 80:  # this layout keeps the nodes of a dense cluster apart
        steps = dict(nx.shortest_path_length(graph))
        apart = 1 + 0.6 * max(max(row.values()) for row in steps.values())  # with no path between
        distances = {i: {j: steps[i].get(j, apart) for j in graph} for i in graph}
        placed = nx.kamada_kawai_layout(graph, distances)
    else:
        placed = nx.spring_layout(graph, seed=0, iterations=60, method="energy")
    return np.array([placed[node] for node in range(count)]).reshape(count, 2)


def _printed(label: str, bold: bool) -> str:
    text = theme.escape(label if len(label) <= 28 else label[:27] + "…")
    return f"<b>{text}</b>" if bold else text


def _uncrowded(at: np.ndarray, order: list[int], always: int, labels: Sequence[str]) -> set[int]:
    """The nodes whose labels fit, taken in order of importance."""
    if len(order) <= 30:
        return set(order)
    unit = at / np.maximum(np.ptp(at, axis=0), 1e-9)
    half_width = np.array([0.007 * min(len(label), 28) for label in labels])
    kept = order[: min(always, MOST_LABELS)]
    for node in order[len(kept) :]:
        if len(kept) >= MOST_LABELS:
            break
        apart = np.abs(unit[kept] - unit[node])
        if not ((apart[:, 0] < half_width[kept] + half_width[node]) & (apart[:, 1] < 0.045)).any():
            kept.append(node)
    return set(kept)


def _lines(kind: type, at: np.ndarray, edges: Sequence[Edge], **style: object) -> go.Scatter:
    ends = np.array([edge[:2] for edge in edges], int)
    path = np.full((len(ends), 3, 2), np.nan, np.float32)  # the gap lifts the pen
    path[:, 0], path[:, 1] = at[ends[:, 0]], at[ends[:, 1]]
    x, y = path.reshape(-1, 2).T
    return kind(x=x, y=y, mode="lines", hoverinfo="skip", **style)


def _add_known(chart: go.Figure, at: np.ndarray, known: Sequence[Edge], opacity: float) -> None:
    """One trace for each of three line widths, since a trace has only one."""
    if not len(known):
        return
    weight = np.array([edge[2] for edge in known], float)
    spread = np.ptp(weight)
    level = np.minimum((weight - weight.min()) / spread * 3, 2) if spread else np.ones(len(known))
    level = level.astype(int)
    for present in np.unique(level):
        chart.add_trace(
            _lines(
                go.Scatter,
                at,
                [known[row] for row in np.flatnonzero(level == present).tolist()],
                name="Known",
                legendgroup="known",
                showlegend=bool(present == level.max()),
                line={"color": theme.faded(theme.KNOWN, opacity), "width": _WIDTHS[present]},
            )
        )


def _add_edge_hover(
    chart: go.Figure,
    at: np.ndarray,
    names: list[str],
    known: Sequence[Edge],
    predicted: Sequence[Edge],
) -> None:
    """Lines have no hover box, so an unseen point halfway along each carries one."""
    rows = [(*edge, "Known weight") for edge in known]
    rows += [(*edge, "Predicted edge, estimated weight") for edge in predicted]
    if not rows:
        return
    middle = np.array([(at[int(i)] + at[int(j)]) / 2 for i, j, *_ in rows])
    chart.add_scatter(
        x=middle[:, 0],
        y=middle[:, 1],
        mode="markers",
        marker={"size": 8, "opacity": 0, "color": theme.GREY},
        hovertext=[
            f"{names[int(i)]} – {names[int(j)]}<br>{kind} {weight:.4g}"
            for i, j, weight, kind in rows
        ],
        hoverinfo="text",
        showlegend=False,
    )
