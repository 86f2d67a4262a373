"""What graph documents share: nodes with labels and attributes, and edges with attributes."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

from psnl import limits
from psnl.io.build.collect import Collector
from psnl.io.formats import columns
from psnl.io.formats.columns.marks import years_of
from psnl.io.options import is_none
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.table import mostly_numbers
from psnl.wording import counted, listed, shown

_LABELS = ("label", "displayname", "name", "sharedname")
_DRAWING = {"x", "y", "z", "r", "g", "b", "size", "color", "selected", "suid", "id", "shape"}
_SERIAL = re.compile(r"n?-?\d+(\.0)?")


@dataclass
class Document:
    """A parsed document. Every value is still text."""

    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    edges: list[tuple[int, str, str]] = field(default_factory=list)  # line, source, target
    values: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    defaults: dict[str, str] = field(default_factory=dict)  # for edges that lack an attribute
    numbered: bool = False  # the format's ids are mere positions

    def add_edge(self, line: int, source: str, target: str, values: dict[str, str]) -> None:
        for name, value in values.items():
            self.values[name][len(self.edges)] = value
        self.edges.append((line, source, target))


def read_graph(graph: Document, found: Collector, relabel: bool = True) -> None:
    """Hand a graph over. Labels replace ids that are only serial numbers, if they can."""
    if len(graph.nodes) > limits.MAX_NODES:
        raise found.fault(f"has over {limits.MAX_NODES:,} nodes, which is the limit. Use a part.")
    ids = _describe_nodes(graph, found, relabel)
    if not graph.edges:
        return
    numeric = [
        name
        for name, values in graph.values.items()
        if vocabulary.key(name) == "weight"
        or (mostly_numbers(list(values.values())[:200]) and name.lower() not in _DRAWING)
    ]
    numeric += [
        name
        for name, value in graph.defaults.items()
        if name not in graph.values and value != "1" and mostly_numbers([value])
    ]
    name = columns.attribute_weight(numeric, found)
    values = graph.values.get(name, {}) if name else {}
    default = graph.defaults.get(name, "") if name else "1"
    if name and default and len(values) < len(graph.edges):
        lacking = counted(len(graph.edges) - len(values), "edge")
        found.notes.append(
            f"{lacking} had no {shown(name)} and took the default, {shown(default)}."
        )
    strangers = {end for _, *ends in graph.edges for end in ends if end and end not in ids}
    if strangers and graph.nodes:
        if strangers & set(ids.values()):
            ids = {node: node for node in ids}
        found.warnings.append(
            f"Edges name nodes that are not declared: {listed(sorted(strangers))}."
        )
    found.add_rows(
        (line, ids.get(source, source), ids.get(target, target), values.get(row, default))
        for row, (line, source, target) in enumerate(graph.edges)
    )
    if (dated := _year_attribute(list(graph.values), found)) and dated != name:
        found.columns["year"], dates = dated, graph.values[dated]
        found.set_years(years_of(arrow.texts([dates.get(row, "") for row in range(found.rows)])))


def _year_attribute(names: list[str], found: Collector) -> str | None:
    given = found.options.year
    if given is None:
        return next(filter(vocabulary.sounds_like_year, names), None)
    return None if is_none(given) else names[columns.named(names, given, "year")]


def _describe_nodes(graph: Document, found: Collector, relabel: bool) -> dict[str, str]:
    titles = {vocabulary.key(t): t for values in graph.nodes.values() for t in values}
    title = next((titles[key] for key in _LABELS if key in titles), None)
    labels = {node: values.get(title or "", "").strip() for node, values in graph.nodes.items()}
    serial = graph.numbered or all(_SERIAL.fullmatch(node) for node in graph.nodes)
    distinct = len(set(labels.values()) - {""}) == len(labels)
    if relabel and serial and distinct:
        ids = labels
        if not graph.numbered:
            found.aliases.update((label, node) for node, label in labels.items())
    else:
        ids = {node: node for node in graph.nodes}
        found.names = {node: label for node, label in labels.items() if label and label != node}
        if relabel and serial and title:
            found.notes.append("Some labels repeat or are missing, so nodes keep their numbers.")
    found.declared += ids.values()
    for node, values in graph.nodes.items():
        for name, value in values.items():
            key = vocabulary.key(name)
            if key in _LABELS:
                found.aliases.add((ids[node], value))
            elif key not in _DRAWING:
                found.attributes[name][ids[node]] = value
    return ids
