"""The colours and sizes of a view's nodes, and what its legend says of them."""

from __future__ import annotations

from typing import Any

import numpy as np

from psnl.graph.enrichment import background_of
from psnl.plots import maps
from psnl.ui.explore import enrichment
from psnl.ui.explore.views.subject import Subject
from psnl.wording import in_figures

COLUMN, TERM = "column:", "term:"
_LEADING_TERMS = 6
_MOST_GROUPS = 8

Coloured = tuple[list[dict[str, Any]], dict[str, Any]]  # something for each node, and a legend


def choices(subject: Subject, colour: str) -> dict[str, list[tuple[str, str]]]:
    """The values of `colour` and `size` with their labels. The default is the empty one."""
    colours = [("", "Fine module"), ("broad", "Broad module")]
    if (background := background_of(subject.network)) is not None:
        colours.append(("terms", "Leading terms"))
        if colour.startswith(TERM) and (term := background.find(colour[len(TERM) :])) is not None:
            colours.append((colour, background.terms.names[term]))
    columns = [(COLUMN + title, title) for title in subject.columns]
    numeric = [each for each in columns if subject.columns[each[1]].dtype.kind == "f"]
    return {
        "colour": [*colours, *columns, ("none", "Nothing")],
        "size": [("", "Number of partners"), *numeric, ("none", "Nothing")],
    }


def colours(subject: Subject, choice: str, nodes: np.ndarray, members: np.ndarray) -> Coloured:
    """A `group` of the legend or a `fill` for each node that has one."""
    background = background_of(subject.network)
    if (values := _column(subject, choice)) is not None:
        title = choice.removeprefix(COLUMN)
        if isinstance(scale := maps.colouring_of(values, title), maps.Scale):
            return _scale(scale, nodes)
        groups = maps.groups_of(values[nodes])
        return _groups(title, groups.of, list(groups.names), groups.rest)
    if background is not None and (choice == "terms" or choice.startswith(TERM)):
        table = enrichment.leading(subject.key, subject.network, members)
        one = background.find(choice.removeprefix(TERM))
        terms = [one] if one is not None else [] if table is None else table.index[:50].tolist()
        of = np.full(len(nodes), -1)
        names: list[str] = []
        for term in terms:  # each node goes to the best term that it has
            fresh = (of < 0) & np.isin(nodes, background.nodes_of(term))
            if len(names) < _LEADING_TERMS and fresh.sum() >= (2 if one is None else 1):
                of[fresh] = len(names)
                names.append(background.terms.names[term])
        return _groups("Term", of, names, "Other")
    if choice == "none" or subject.modules is None:
        return [{} for _ in nodes], {}
    modules = subject.modules["broad" if choice == "broad" else "fine"]
    of = modules.of[nodes]
    if choice != "broad":  # one node of a complex is no group
        of = np.where(np.bincount(of)[of] > 1, of, -1)
    return _groups(
        "Broad module" if choice == "broad" else "Fine module", of, modules.names, "Other"
    )


def sizes(subject: Subject, choice: str, nodes: np.ndarray) -> tuple[list[float], str]:
    """From 0 to 1 for each node, and a line for the legend."""
    values, title = _column(subject, choice), choice.removeprefix(COLUMN)
    if values is None or values.dtype.kind != "f":
        values, title = subject.network.degree.astype(float), "partners"
    values = values[nodes]
    known = np.isfinite(values)
    if choice == "none" or not known.any() or not np.ptp(values[known]):
        return [0.4] * len(nodes), ""
    if (values[known] < 0).any():  # a large fall is as large as a large rise
        values, title = np.abs(values), f"{title}, up or down"
    low, high = values[known].min(), values[known].max()
    share = (np.sqrt(values) - np.sqrt(low)) / (np.sqrt(high) - np.sqrt(low) or 1)
    legend = f"Size: {title} ({in_figures(low)} to {in_figures(high)})"
    return np.where(known, share, 0).round(3).tolist(), legend


def _column(subject: Subject, choice: str) -> np.ndarray | None:
    return subject.columns.get(choice[len(COLUMN) :]) if choice.startswith(COLUMN) else None


def _groups(title: str, of: np.ndarray, names: list[str], rest: str) -> Coloured:
    groups, counts = np.unique(of[of >= 0], return_counts=True)
    kept = groups[np.argsort(-counts, kind="stable")][:_MOST_GROUPS].tolist()
    each = [{"group": kept.index(group)} if group in kept else {} for group in of.tolist()]
    legend = {"title": title, "groups": [names[group] for group in kept]}
    return each, legend | {"rest": rest if {} in each else ""}


def _scale(scale: maps.Scale, nodes: np.ndarray) -> Coloured:
    ramp = scale.ramp
    values = scale.values[nodes]
    each = [
        {"fill": ramp.colour(value), "value": value} if np.isfinite(value) else {}
        for value in values.tolist()
    ]
    ends = [in_figures(end).replace("-", "−") for end in ramp.ends]
    legend = {"title": scale.title, "stops": ramp.colours, "ends": ends}
    return each, legend | {"rest": "No value" if {} in each else ""}
