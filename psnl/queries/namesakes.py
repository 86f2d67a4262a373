"""Proteins whose descriptions say that they are of one family. That stands in for sequences.

UniProt names paralogs alike, as in "Enhancer of polycomb homolog 1" and "… 2". It also numbers the
unrelated subunits of a complex, so a number that only counts subunits or factors says nothing.
"""

from __future__ import annotations

import re

import numpy as np

from psnl.nodes import Nodes

_WORDS = re.compile(r"[a-z]+\d[a-z\d]*|\d+|[a-z]+")
_TAG = re.compile(r"\d+|[a-z]|[ivx]+")
_FILLERS = frozenset({"like", "related", "probable", "putative", "homolog", "isoform"})
# A tag after one of these tells apart the parts of a whole, or the finds of one screen.
_COUNTED = frozenset(
    {"subunit", "component", "protein", "factor", "chain", "polypeptide", "complex", "containing"}
)
_NAMED = re.compile(r"has a paralog, ([\w-]+)")  # as the yeast genome database puts it


def namesakes(nodes: Nodes, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Which pairs are described as two of a family, or one as the other's paralog."""
    if nodes.descriptions is None:
        return np.zeros(len(source), bool)
    if "_families" not in vars(nodes):
        vars(nodes)["_families"] = _families(nodes.descriptions, nodes.labels)
    family, tag, paralog = vars(nodes)["_families"]
    alike = (family[source] == family[target]) & (tag[source] != tag[target])
    return alike | (paralog[source] == target) | (paralog[target] == source)


def family_of(description: str) -> tuple[str, str]:
    """A description's first clause, as a family and a member's tag; or two empty texts."""
    title = re.split(r";|\. ", description, maxsplit=1)[0].lower()
    words = [word for word in _WORDS.findall(title) if word not in _FILLERS]
    if len(words) < 2 or not _TAG.fullmatch(words[-1]) or words[-2] in _COUNTED:
        return "", ""
    return " ".join(words[:-1]), words[-1]


def _families(descriptions: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Three rows with a number for each node: its family, its tag, and its named paralog or -1."""
    node_of = {label: at for at, label in enumerate(labels)}
    codes: dict[str, int] = {}
    rows = [
        (
            *(codes.setdefault(part, len(codes)) for part in family_of(text)),
            node_of.get(named[1], -1) if (named := _NAMED.search(text)) else -1,
        )
        for text in descriptions
    ]
    return np.array(rows, np.int32).T
