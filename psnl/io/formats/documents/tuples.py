"""Edges as Python prints them: `('A', 'B', 0.9)`, one on each line or all in a list."""

from __future__ import annotations

import re

from psnl import limits
from psnl.io.build.collect import Collector
from psnl.io.formats.documents.graphs import Document, read_graph
from psnl.io.text import Text

_END = r"""(?:np\.\w+\()?('[^'\n]*+'|"[^"\n]*+"|\d++)\)??"""
_EDGE = re.compile(
    rf"\(\s*+{_END},\s*+{_END}(?:,\s*+(\{{[^{{}}]*+\}}|[^\s(),]++(?:\([^()]*+\))?))?\s*+\)"
)
_ATTRIBUTE = re.compile(r"'([^']*)': '?([^,}']*)")
_BETWEEN = re.compile(r"(?>[\s,\[\]]+|(?:#|```)[^\r\n]*)*+")
# A pair that a name follows is the first cell of a table, not an edge.
TUPLES_START = re.compile(rf"{_BETWEEN.pattern}{_EDGE.pattern} *+(\]|,?\s*+$|,?\s*[\r\n]|, *\()")


def read_tuples(text: Text, found: Collector) -> None:
    found.format, found.unit = "Python tuples", "edge"
    document, graph, at = text.whole(limits.MAX_JSON_BYTES, "a list of tuples"), Document(), 0
    while (gap := _BETWEEN.match(document, at)) and gap.end() < len(document):
        edge = _EDGE.match(document, gap.end())
        if edge is None:
            line = document.count("\n", 0, gap.end()) + 1
            raise found.fault(f"has something other than an edge on line {line}. Mend that line.")
        source, target, rest = edge.groups(default="")
        values = dict(_ATTRIBUTE.findall(rest)) if rest[:1] in ("{", "") else {"weight": rest}
        ends = (end if end.isdecimal() else end[1:-1] for end in (source, target))
        graph.add_edge(len(graph.edges) + 1, next(ends), next(ends), values)
        at = edge.end()
    read_graph(graph, found)
