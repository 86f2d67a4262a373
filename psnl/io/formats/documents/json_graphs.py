"""Networks in JSON: NDEx's CX and CX2, Cytoscape's .cyjs, and node-link data.

Node-link data is what NetworkX, D3, vis.js, graphology and the JSON Graph Format write. Their
readers each take one spelling only.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from psnl.io.build.collect import Collector
from psnl.io.formats.documents.cx import parse_cx
from psnl.io.formats.documents.graphs import Document, read_graph
from psnl.io.tabular.records import AROUND_JSON, as_text, objects_in, parse_json
from psnl.io.text import Text

_OBJECT = r'\{(?![^\n]*\}\s*\n\s*\{)\s*"[^"]*"\s*:'  # unless each line is one, as a record
_ASPECTS = r'\[\s*\{(\s*"[^"]*"\s*:\s*\[\s*[{\]]|[^{}]*"CXVersion")'
_ELEMENTS = r'\[\s*\{[^{}]*"(data"\s*:\s*\{|group"\s*:\s*"(node|edge)s")'
JSON_START = re.compile(f"{AROUND_JSON}({_OBJECT}|{_ASPECTS}|{_ELEMENTS})")
_ENDS = (("source", "target"), ("from", "to"), ("s", "t"), ("src", "dst"))
_NESTED = ("data", "attributes", "metadata", "properties")


def read_json(text: Text, found: Collector) -> None:
    parsed = parse_json(text)
    found.unit = "edge"
    items = objects_in(parsed) if isinstance(parsed, list) else []
    if any("data" in item for item in items):
        found.format, graph = "Cytoscape JSON", _elements(items)
    elif items:
        graph = parse_cx(items, found)
    else:
        graph = _object(parsed if isinstance(parsed, dict) else {}, found)
    read_graph(graph, found)


def _values(item: dict[str, Any]) -> dict[str, str]:
    """An element's attributes, with those that it keeps one level down."""
    nested = [item[key] for key in _NESTED if isinstance(item.get(key), dict)]
    texts = ((key, as_text(value)) for each in [*nested, item] for key, value in each.items())
    return {as_text(key): value for key, value in texts if value}


def _add_edge(graph: Document, item: Any) -> None:
    if isinstance(item, list):  # two ends, then a weight or attributes
        last = item[2] if len(item) > 2 else {}
        extra = last if isinstance(last, dict) else {"weight": last}
        item = extra | dict(zip(_ENDS[0], item, strict=False))
    item = item if isinstance(item, dict) else {}
    # Once D3 has run, an end is the node itself.
    values = _values(
        item | {end: _id(item[end]) for end in _ENDS[0] if isinstance(item.get(end), dict)}
    )
    ends = next((pair for pair in _ENDS if not values.keys().isdisjoint(pair)), _ENDS[0])
    source, target = (values.pop(end, "").strip() for end in ends)
    graph.add_edge(len(graph.edges) + 1, source, target, values)


def _id(node: dict[str, Any]) -> str:
    values = _values(node)
    return next(
        (values[key].strip() for key in ("id", "key", "name", "label") if key in values), ""
    )


def _object(top: dict[str, Any], found: Collector) -> Document:
    graphs = objects_in(top.get("graphs")) or objects_in([top.get("graph"), top.get("data")])
    inner = [each for each in graphs if each.keys() & {"nodes", "edges", "links"}]
    if inner and not top.keys() & {"edges", "links", "elements", "adjacency"}:
        top = inner[0]
        found.warnings += [f"Read the first of {len(inner)} networks."] * (len(inner) > 1)
    found.format = "Cytoscape JSON" if "elements" in top else "node-link JSON"
    if isinstance(top.get("elements"), list):
        return _elements(objects_in(top["elements"]))
    if isinstance(top.get("elements"), dict):
        top = {"edges": []} | top["elements"]
    edges = next(
        (top[k] for k in ("edges", "links", "adjacency") if isinstance(top.get(k), list)), None
    )
    if edges is None and not (edges := list(_unlisted_edges(top))):
        raise found.fault(
            "is JSON with no edges that can be told: it has no list called edges, links or "
            "elements. Export it as node-link JSON, CX, .cyjs or CSV."
        )
    nodes = list(_nodes(top.get("nodes")))
    if edges is top.get("adjacency"):
        edges = list(_adjacent(nodes, top["adjacency"]))
    graph = Document()
    for edge in edges:
        _add_edge(graph, edge)
    _add_nodes(graph, nodes, found)
    return graph


def _unlisted_edges(top: dict[str, Any]) -> Iterator[Any]:
    """Those of a data frame as pandas writes it, or of a mapping from each node to its partners."""
    titles, rows = top.get("columns"), top.get("data")
    if isinstance(titles, list) and isinstance(rows, list):
        yield from (
            dict(zip(map(as_text, titles), row, strict=False))
            for row in rows
            if isinstance(row, list)
        )
        return
    inner = {key: each for key, each in top.items() if isinstance(each, list | dict)}
    if any(set(ends) <= inner.keys() for ends in _ENDS):
        records: dict[Any, dict[str, Any]] = defaultdict(dict)
        for title, cells in inner.items():
            for row, cell in cells.items() if isinstance(cells, dict) else enumerate(cells):
                records[row][title] = cell
        yield from records.values()
    elif len(inner) == len(top) and any(as_text(x) in top for each in inner.values() for x in each):
        for node, partners in inner.items():
            for other in partners:
                yield [node, other, partners[other] if isinstance(partners, dict) else {}]


def _nodes(nodes: Any) -> Iterator[dict[str, Any]]:
    if isinstance(nodes, dict):
        for node, values in nodes.items():
            yield (values if isinstance(values, dict) else {"label": values}) | {"id": node}
    elif isinstance(nodes, list):
        yield from (node if isinstance(node, dict) else {"id": node} for node in nodes)


def _adjacent(nodes: list[dict[str, Any]], partners: list[Any]) -> Iterator[dict[str, Any]]:
    for node, others in zip(nodes, partners, strict=False):
        yield from (o | {"source": _id(node), "target": o.get("id")} for o in objects_in(others))


def _add_nodes(graph: Document, nodes: list[dict[str, Any]], found: Collector) -> None:
    """Older programs name an edge's ends by their places in the list of nodes."""
    ids, places = list(map(_id, nodes)), list(map(str, range(len(nodes))))
    ends = {end for _, *both in graph.edges for end in both if end}
    if not ends <= set(ids) and ends <= set(places):
        found.notes.append("The edges name their ends by position in the list of nodes.")
        named = dict(zip(places, ids if len(set(ids) - {""}) == len(ids) else places, strict=True))
        graph.edges = [(line, named.get(a, ""), named.get(b, "")) for line, a, b in graph.edges]
        ids = list(named.values())
    graph.nodes = {id: _values(node) for id, node in zip(ids, nodes, strict=True) if id}


def _elements(items: list[dict[str, Any]]) -> Document:
    """Cytoscape.js's one list of both nodes and edges."""
    graph = Document()
    for item in items:
        if item.get("group") == "edges" or {"source", "target"} <= _values(item).keys():
            _add_edge(graph, item)
        else:
            graph.nodes[_id(item)] = _values({"data": item.get("data")})
    return graph
