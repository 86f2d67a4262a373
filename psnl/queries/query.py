"""A query in node indices, and what its filters do to rows."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from psnl.queries.kinds import flagged, shared_counts
from psnl.screening.rankings import Ranked

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

Kind = Literal["network", "node", "list", "within", "partners", "pairs"]


def _none() -> np.ndarray:
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Query:
    """What was asked. `allowed` and the degree bounds spare the nodes that were asked about."""

    kind: Kind = "network"
    top: int = 100
    ranking: str = "product"
    nodes: np.ndarray = field(default_factory=_none)
    pairs: np.ndarray = field(
        default_factory=lambda: _none().reshape(0, 2)
    )  # a row of two nodes for each
    allowed: np.ndarray | None = None  # a mask of nodes
    min_weight: float | None = None
    max_weight: float | None = None
    min_degree: float | None = None
    max_degree: float | None = None
    per_node: int | None = None
    hide: tuple[str, ...] = ()  # of `kinds.KINDS`
    module_of: np.ndarray | None = None  # each node's module, if that is filtered by
    same_module: bool = True
    reach: int | None = None  # how far down the whole network's list may be read

    @property
    def filtered(self) -> bool:
        of_nodes = (self.min_degree, self.max_degree, self.allowed, self.per_node)
        return self.sifted or any(each is not None for each in of_nodes)

    @property
    def sifted(self) -> bool:
        """Whether a filter looks at pairs, and not only at their ends."""
        return self.weighed or bool(self.hide) or self.module_of is not None

    @property
    def weighed(self) -> bool:
        return self.min_weight is not None or self.max_weight is not None

    def eligible(self, degree: np.ndarray) -> np.ndarray:
        """The mask of nodes that pass the filters."""
        mask = np.ones(len(degree), bool) if self.allowed is None else self.allowed.copy()
        if self.min_degree is not None:
            mask &= degree >= self.min_degree
        if self.max_degree is not None:
            mask &= degree <= self.max_degree
        return mask

    def without_newcomers(self, size: int) -> Query:
        """The part of it that is about a network's own nodes, of which there are `size`."""
        return replace(
            self,
            nodes=self.nodes[self.nodes < size],
            pairs=self.pairs[self.pairs.max(axis=1) < size],
            allowed=None if self.allowed is None else self.allowed[:size],
        )


def capped(query: Query, rows: Ranked, most: int | None = None) -> Ranked:
    """The first rows that keep each node within its cap."""
    if query.per_node is None or not len(rows):
        return rows[:most]
    used = [0] * (max(rows.source.max(), rows.target.max()) + 1)
    kept: list[int] = []
    for row, (a, b) in enumerate(zip(rows.source.tolist(), rows.target.tolist(), strict=True)):
        if used[a] < query.per_node and used[b] < query.per_node:
            used[a] += 1
            used[b] += 1
            kept.append(row)
            if len(kept) == most:
                break
    return rows[np.array(kept, int)]


def sifted(screen: Screen, query: Query, rows: Ranked) -> Ranked:
    """The rows that pass the filters on pairs."""
    if query.module_of is not None:
        same = query.module_of[rows.source] == query.module_of[rows.target]
        rows = rows[same == query.same_module]
    if query.hide and len(rows):
        facts = rows.source, rows.target, shared_counts(screen, rows.source, rows.target)
        rows = rows[~np.any([flagged(screen, *facts, kind) for kind in query.hide], axis=0)]
    if not len(rows) or not query.weighed:
        return rows
    weight = screen.weight(rows.source, rows.target)
    low = -np.inf if query.min_weight is None else query.min_weight
    high = np.inf if query.max_weight is None else query.max_weight
    return rows[(weight >= low) & (weight <= high)]
