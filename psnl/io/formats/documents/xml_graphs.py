"""GraphML, GEXF and Cytoscape's XGMML, streamed through Expat with entities forbidden."""

from __future__ import annotations

import re
from xml.parsers import expat

from psnl import limits
from psnl.io.build.collect import Collector
from psnl.io.formats.documents.graphs import Document, read_graph
from psnl.io.text import Text
from psnl.wording import shown

XML_START = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|graph)[\s>])", re.I)
_FORMATS = {"graphml": "GraphML", "gexf": "GEXF", "graph": "XGMML"}
_STRUCTURE = {"id", "source", "target", "start", "end", "sourceport", "targetport"}
_MOST_DEPTH = 200


class _Reader:
    def __init__(self, found: Collector, encoding: str | None) -> None:
        self.found, self.graph = found, Document()
        self.parser = expat.ParserCreate(encoding)
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self.refuse_entity
        self.depth = 0
        self.titles: dict[tuple[str, str], str] = {}  # (node, edge or all; key) to its name
        self.scope = "all"
        self.key = ""
        self.open: list[tuple[str, int, dict[str, str], dict[str, str]]] = []
        self.title: str | None = None  # the attribute whose text is being read
        self.text: list[str] = []

    def refuse_entity(self, *_: object) -> None:
        raise self.found.fault(
            "declares XML entities, which can expand without limit and are not read. "
            "Remove its DOCTYPE, or export it again."
        )

    def start(self, name: str, given: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self.depth += 1
        if self.depth > _MOST_DEPTH:
            raise self.found.fault(
                f"nests deeper than the limit of {_MOST_DEPTH}. Export it again."
            )
        if self.depth == 1:
            self._root(tag)
        elif tag in ("node", "edge"):
            values = {k: v for k, v in given.items() if k not in _STRUCTURE and ":" not in k}
            self.open.append((tag, self.parser.CurrentLineNumber, given, values))
        elif tag == "hyperedge":
            raise self.found.fault("has hyperedges, which are not pairs. Export plain edges.")
        elif tag == "attributes":
            self.scope = given.get("class", "all")
        elif tag in ("key", "attribute"):
            self.scope = given.get("for", "all") if tag == "key" else self.scope
            key = given.get("id", "")
            drawing = "yfiles.type" in given
            self.key = "" if drawing else given.get("attr.name") or given.get("title") or key
            self.titles[self.scope, key] = self.key
        elif tag == "default":
            self.title, self.text = self.key, []
        elif self.open:
            self._value(tag, given)

    def _root(self, tag: str) -> None:
        if tag.lower() not in _FORMATS:
            kind = "a web page" if tag.lower() == "html" else f"XML of another kind ({shown(tag)})"
            raise self.found.fault(f"is {kind}, not a network. Use GraphML, GEXF or a table.")
        self.found.format = _FORMATS[tag.lower()]
        if tag == "gexf":
            self.graph.defaults["weight"] = "1"

    def _value(self, tag: str, given: dict[str, str]) -> None:
        kind, _, _, values = self.open[-1]
        key = given.get("key") or given.get("for") or given.get("id", "")
        title = self.titles.get((kind, key), self.titles.get(("all", key), key))
        if tag == "data":
            self.title, self.text = title, []
        elif tag == "NodeLabel":  # yEd
            self.title, self.text = "label", []
        elif tag == "attvalue" and title:
            values[title] = given.get("value", "")
        elif tag == "att" and "name" in given and "value" in given:
            values[given["name"]] = given["value"]

    def characters(self, text: str) -> None:
        if self.title:
            self.text.append(text)

    def end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        self.depth -= 1
        if tag in ("data", "default", "NodeLabel") and self.title:
            value = "".join(self.text).strip()
            if tag == "default" and self.scope != "node":
                self.graph.defaults[self.title] = value
            elif tag != "default" and self.open and value:
                self.open[-1][3][self.title] = value
            self.title = None
        elif tag in ("node", "edge") and self.open:
            kind, line, given, values = self.open.pop()
            if kind == "node":
                self.graph.nodes[given.get("id", "").strip()] = values
            else:
                ends = (given.get(end, "").strip() for end in ("source", "target"))
                self.graph.add_edge(line, next(ends), next(ends), values)


def read_xml(text: Text, found: Collector) -> None:
    declared = re.match(r"""\s*<\?xml[^>]*encoding=["'](?!utf-?8)""", text.head, re.I)
    reader = _Reader(found, "utf-8" if text.encoding or not declared else None)
    size = 0
    try:
        for chunk in text.chunks():
            reader.parser.Parse(chunk if size else chunk.lstrip())
            size += len(chunk)
            if size > limits.MAX_DOCUMENT_BYTES:
                raise found.fault(
                    f"is over {limits.MAX_DOCUMENT_BYTES >> 20:,} MiB, the limit for XML. "
                    "Save the edges as a CSV file."
                )
        reader.parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise found.fault(
            f"is truncated or damaged XML ({shown(str(error))}). Download or export it again."
        ) from error
    read_graph(reader.graph, found)
