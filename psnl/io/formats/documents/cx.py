"""NDEx's CX and CX2. The ndex2 library would bring a web client with it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from psnl.io.build.collect import Collector
from psnl.io.formats.documents.graphs import Document
from psnl.io.tabular.records import as_text, objects_in


def parse_cx(fragments: list[dict[str, Any]], found: Collector) -> Document:
    """A list of aspects, of which each may come in several fragments."""
    aspects: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for fragment in fragments:
        for name, elements in fragment.items():
            aspects[name] += objects_in(elements)
    second = "CXVersion" in aspects or "attributeDeclarations" in aspects
    found.format = "CX2" if second else "CX"
    if any(status.get("success") is False for status in aspects["status"]):
        raise found.fault("is CX whose export failed, so it may be truncated. Export it again.")
    graph = Document(numbered=True)
    for node, values in _with_attributes(aspects, "node"):
        graph.nodes[node] = values
    for _, values in _with_attributes(aspects, "edge"):
        graph.add_edge(len(graph.edges) + 1, values.pop("s", ""), values.pop("t", ""), values)
    return graph


def _with_attributes(
    aspects: dict[str, list[dict[str, Any]]], kind: str
) -> Iterator[tuple[str, dict[str, str]]]:
    """CX lists attributes apart from their owners. CX2 declares short names and defaults."""
    titles = {"n": "name", "r": "represents", "i": "interaction"}
    defaults: dict[str, str] = {}
    for declaration in aspects["attributeDeclarations"]:
        declared = declaration.get(kind + "s")
        for title, about in declared.items() if isinstance(declared, dict) else ():
            about = about if isinstance(about, dict) else {}
            titles[as_text(about.get("a", title))] = as_text(title)
            defaults |= {as_text(title): as_text(about["v"])} if "v" in about else {}
    apart: dict[str, dict[str, str]] = defaultdict(dict)
    for entry in aspects[kind + "Attributes"]:
        for owner in as_text(entry.get("po")).split("|"):
            apart[owner][as_text(entry.get("n"))] = as_text(entry.get("v"))
    for element in aspects[kind + "s"]:
        id = as_text(element.get("@id", element.get("id")))
        inner = element.get("v")  # CX2's attributes; in CX they stand in the element itself
        inner = inner if isinstance(inner, dict) else {key: element.get(key) for key in "nri"}
        own = {titles.get(k, as_text(k)): as_text(v) for k, v in inner.items() if v is not None}
        ends = {end: as_text(element.get(end)) for end in "st" if kind == "edge"}
        yield id, defaults | apart.get(id, {}) | own | ends
