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
    """Find both ends of each pair. A data frame's first two columns are its pairs."""
    table: Any = pairs
    rows = list(table.iloc[:, :2].itertuples(index=False) if hasattr(table, "iloc") else pairs)
    if any(isinstance(row, str) or not hasattr(row, "__len__") or len(row) != 2 for row in rows):
        raise PsnlError('Each pair needs two nodes. Give a list such as [("TP53", "MDM2")].')
    first, second = [str(a) for a, _ in rows], [str(b) for _, b in rows]
    finder = finder_for(nodes)
    ends = finder.indices(first + second)
    source, target = ends[: len(rows)], ends[len(rows) :]
    lost: dict[str, list[str]] = {}
    for name in dict.fromkeys(np.array(first + second, object)[ends < 0]):
        lost.setdefault(finder.find(name).status, []).append(name)
    known = (source >= 0) & (target >= 0)
    problems = [_problem(_REASONS[status], names) for status, names in lost.items()]
    return Pairs(first, second, known, source[known], target[known], problems)


def _problem(reason: str, names: list[str]) -> str:
    shown = ", ".join(map(repr, names[:5])) + (", …" if len(names) > 5 else "")
    subject = "1 node is" if len(names) == 1 else f"{len(names):,} nodes are"
    return f"{subject} {reason}: {shown}. Those pairs get no weight."
