"""Pairs as users name them, turned into node indices."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.lookup import finder_for
from psnl.nodes import Nodes

_REASONS = {
    "unknown": "not in the network",
    "ambiguous": "ambiguous (use the id)",
    "no edges": "without an edge in the network",
}


@dataclass(frozen=True, eq=False)
class Pairs:
    first: list[str]  # as given
    second: list[str]
    known: np.ndarray  # whether both ends were found
    source: np.ndarray  # the indices of the known pairs
    target: np.ndarray
    problems: list[str]  # one line for each kind of name that was not found


def resolve_pairs(nodes: Nodes, pairs: Iterable[Any]) -> Pairs:
    """Find both ends of each pair, in a list, an array or a data frame."""
    rows = _rows(pairs)
    first, second = [_name(a) for a, _ in rows], [_name(b) for _, b in rows]
    finder = finder_for(nodes)
    ends = finder.indices(first + second)
    source, target = ends[: len(rows)], ends[len(rows) :]
    lost: dict[str, list[str]] = {}
    for name in dict.fromkeys(np.array(first + second, object)[ends < 0]):
        lost.setdefault(finder.find(name).status, []).append(name)
    known = (source >= 0) & (target >= 0)
    problems = [_problem(_REASONS[status], names) for status, names in lost.items()]
    return Pairs(first, second, known, source[known], target[known], problems)


def _rows(pairs: Any) -> list[Any]:
    """Of a data frame, the columns `source` and `target` if it has them, or else its first two."""
    if hasattr(pairs, "itertuples"):
        titles = [str(title).strip().lower() for title in pairs.columns]
        named = [titles.index(end) for end in ("source", "target") if end in titles]
        pairs = pairs.iloc[:, named if len(named) == 2 else slice(2)].itertuples(index=False)
    rows = list(pairs) if isinstance(pairs, Iterable) else [pairs]
    if any(isinstance(row, str) or not hasattr(row, "__len__") or len(row) != 2 for row in rows):
        raise PsnlError(
            'Each pair needs two nodes. Give a list such as [("TP53", "MDM2")], or a table with '
            "two columns."
        )
    return rows


def _name(node: Any) -> str:
    """One blank turns a column of numbered nodes into floats, in which node 7 reads 7.0."""
    if isinstance(node, float | np.floating) and float(node).is_integer():
        return str(int(node))
    return node.decode(errors="replace") if isinstance(node, bytes) else str(node)


def _problem(reason: str, names: list[str]) -> str:
    shown = ", ".join(map(repr, names[:5])) + (", …" if len(names) > 5 else "")
    subject = "1 node is" if len(names) == 1 else f"{len(names):,} nodes are"
    return f"{subject} {reason}: {shown}. Those pairs get no weight."
