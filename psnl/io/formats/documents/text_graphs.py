"""GML, Pajek and LGL.

NetworkX's readers refuse repeated pairs, accents and `1e-05` in GML, and Pajek's lists, and give
no line numbers; so they are parsed here.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from psnl import limits
from psnl.io.build.collect import Collector
from psnl.io.formats.documents.graphs import Document, read_graph
from psnl.io.formats.documents.matrix_market import check_node_count
from psnl.io.source import HEAD_BYTES
from psnl.io.tabular.dialect import SPACES, is_comment, split
from psnl.io.tabular.numbers import is_number, parse
from psnl.io.text import Text
from psnl.wording import counted

GML_START = re.compile(
    r'(?>\s+|#[^\n\r]*|(?!graph\b)[A-Za-z]\w*[ \t]+(?:"[^"]*"|[\d.]+))*+graph\s*\[', re.I
)
PAJEK_START = re.compile(
    r"(?>\s+|[%#][^\n\r]*|/\*[^*]*\*/)*+\*(vertices|network)\b|"
    r"(?>[^\n\r]*[\n\r]+){1,20}?[ \t]*\*vertices[ \t]+\d",  # below a title
    re.I,
)
_LGL_NODE = re.compile(r"#[ \t]*(\S+)\s*")
_GML_TOKEN = re.compile(r'(\n)|#[^\n]*|"([^"]*)"|([\[\]]|[^\s\[\]"]+)|(")')
_ENTITY = re.compile(r"&#?\w{1,8};")
_MOST_DEPTH = 200


def read_gml(text: Text, found: Collector) -> None:
    found.format = "GML"
    document = text.whole(limits.MAX_DOCUMENT_BYTES, "GML")
    graph = Document(numbered=True)
    lists: list[tuple[str, int, dict[str, str]]] = []
    line, key = 1, None
    for token in _GML_TOKEN.finditer(document):
        newline, quoted, word, unclosed = token.groups()
        if newline or token.lastindex is None:
            line += bool(newline)
        elif unclosed or len(lists) > _MOST_DEPTH or (word == "]" and (key or not lists)):
            raise found.fault(f"is damaged GML, from line {line} on. Export it again.")
        elif word == "]":
            kind, start, values = lists.pop()
            if len(lists) == 1 and kind == "node":
                graph.nodes[values.pop("id", "")] = values
            elif len(lists) == 1 and kind == "edge":
                graph.add_edge(start, values.pop("source", ""), values.pop("target", ""), values)
        elif key is None:
            if not word or not (word[0].isalpha() or word[0] == "_"):
                raise found.fault(f"is damaged GML, from line {line} on. Export it again.")
            key = word
        elif word == "[":
            lists.append((key.lower(), line, {}))
            key = None
        else:
            if lists:
                lists[-1][2][key] = word or _ENTITY.sub(lambda e: html.unescape(e[0]), quoted)
            line += (quoted or "").count("\n")
            key = None
    if lists:
        raise found.fault("is truncated: its GML lists are never closed. Save it again.")
    read_graph(graph, found)


def read_pajek(text: Text, found: Collector) -> None:
    found.format = "Pajek"
    graph = Document(defaults={"weight": "1"}, numbered=True)
    section, count, first_mode, entries = "", None, 0, 0
    numbers: dict[str, str] = {}

    def node(cell: str, line: int) -> str:
        """A vertex's number, which some programs start at 0, or that of its label."""
        number = cell.lstrip("-")
        if not (number.isascii() and number.isdigit() and len(number) < 19):
            number = numbers.get(cell, "")
        if not number or (int(number) > (count or 0) and number not in graph.nodes):
            raise found.fault(f"names a vertex that it does not have, on line {line}. Mend that.")
        return str(int(number))

    def add(line: int, source: str, target: str, values: dict[str, Any]) -> None:
        if len(graph.edges) >= limits.MAX_ROWS:
            raise found.fault(f"has over {limits.MAX_ROWS:,} rows, which is the limit. Use a part.")
        graph.add_edge(line, node(source, line), node(target, line), values)

    def check_matrix() -> None:
        size = count or 0
        if section == "matrix" and entries != (first_mode or size) * (size - first_mode):
            raise found.fault("has a truncated or overlong matrix. Save it again.")

    for line, written in text.lines():
        cells = split(written.strip(), SPACES)
        if not cells or is_comment(written):
            continue
        if cells[0].startswith("*"):
            check_matrix()
            section, entries = cells[0][1:].lower(), 0
            if section == "network" and graph.edges:
                found.warnings.append(f"Read the first network only; line {line} starts another.")
                break
            if section == "vertices" and count is not None:
                section = "values of a partition or vector"
            elif section == "vertices":
                sizes = [int(cell) for cell in cells[1:3] if re.fullmatch("[0-9]{1,30}", cell)]
                count, first_mode = (*sizes, 0, 0)[:2]
                check_node_count(count, found)
        elif section == "vertices":
            if not re.fullmatch("[0-9]{1,18}", cells[0]):
                raise found.fault(f"has a vertex without a number on line {line}. Mend that line.")
            graph.nodes[str(int(cells[0]))] = {"label": cells[1] if cells[1:] else cells[0]}
            numbers.update(dict.fromkeys(cells[1:2], cells[0]))
        elif section in ("edges", "arcs"):
            cells = cells[1:] if cells[0].endswith(":") else cells  # the relation's number
            if len(cells) < 2:
                found.drop("blank_endpoint", line, cells)
                continue
            # Drawing options come as pairs of a word and a value.
            weighted = len(cells) == 3 or (len(cells) > 3 and is_number(cells[2]))
            add(line, cells[0], cells[1], {"weight": cells[2]} if weighted else {})
        elif section in ("edgeslist", "arcslist"):
            for partner in cells[1:]:
                add(line, cells[0], partner, {})
        elif section == "matrix":
            for at, cell in enumerate(cells, entries):  # a long row runs over several lines
                row, column = divmod(at, max((count or 0) - first_mode, 1))
                if parse(cell)[0] != 0:
                    add(line, str(row + 1), str(column + first_mode + 1), {"weight": cell})
            entries += len(cells)
    check_matrix()
    for _, *ends in graph.edges:
        graph.nodes.update({end: {"label": end} for end in ends if end not in graph.nodes})
    read_graph(graph, found)


def is_lgl(text: Text) -> bool:
    """Whether lines such as `# TP53` each head some lines of a partner and perhaps a weight."""
    lines = [line for line in text.head.splitlines()[:2000] if line.strip()]
    lines = lines[:-1] if len(text.source.head) == HEAD_BYTES else lines
    if not lines or not _LGL_NODE.fullmatch(lines[0]):
        return False
    if ".lgl" in PurePath(text.source.name.lower()).suffixes:
        return True
    heads = [_LGL_NODE.fullmatch(line) for line in lines]
    rows = [line.split() for line, head in zip(lines, heads, strict=True) if not head]
    if not all(len(row) == 1 or (len(row) == 2 and is_number(row[1])) for row in rows):
        return False
    # An edge list with comments of one word has separators in its rows, or numbers for nodes.
    if any(re.search("[,;|#]", row[0]) for row in rows):
        return False
    alike = {head[1].isdigit() for head in heads if head} >= {row[0].isdigit() for row in rows}
    return alike and sum(bool(a and not b) for a, b in pairwise(heads)) > 1


def read_lgl(text: Text, found: Collector) -> None:
    found.format = "LGL"
    weighted = 0

    def rows() -> Iterator[tuple[int, str, str, str]]:
        nonlocal weighted
        node = ""
        for line, written in text.lines():
            cells = written.split()
            if written.lstrip().startswith("#"):
                node = written.strip()[1:]
                found.declared.append(node)
            elif len(cells) > 2:
                found.drop("ragged", line, cells)
            elif cells:
                weighted += len(cells) - 1
                yield line, node, cells[0], "1" if found.options.unweighted else [*cells, "1"][1]

    found.add_rows(rows())
    if not weighted or found.options.unweighted:
        found.no_weights("No line has a weight")
        return
    found.columns["weight"] = "second field"
    if lacking := found.rows - weighted:
        found.warnings.append(f"Gave the weight 1 to {counted(lacking, 'line')} without one.")
