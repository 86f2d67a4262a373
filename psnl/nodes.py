"""Who the nodes are: ids, names, aliases and annotations."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np


def _no_text() -> np.ndarray:
    return np.empty(0, dtype=object)


def text_array(values: Any) -> np.ndarray:
    """Strings as the one-dimensional object array that `Nodes` holds."""
    return np.fromiter(values, dtype=object)


@dataclass(frozen=True, eq=False, repr=False)
class Nodes:
    """Who the nodes are. A node's index is its position in `ids`; text arrays have dtype object."""

    ids: np.ndarray
    names: np.ndarray | None = None  # display names; a node without one has its id
    descriptions: np.ndarray | None = None
    aliases: np.ndarray = field(default_factory=_no_text)
    alias_nodes: np.ndarray = field(default_factory=lambda: np.empty(0, np.int32))
    edgeless: np.ndarray = field(default_factory=_no_text)  # ids and names that have no edge
    edgeless_aliases: np.ndarray = field(default_factory=_no_text)
    # A node table's columns: float64 with NaN, or text with "", where a node has no value.
    annotations: dict[str, np.ndarray] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def labels(self) -> np.ndarray:
        """What to show for each node: its display name, or else its id."""
        return self.ids if self.names is None else self.names

    def only(self, keep: np.ndarray) -> Nodes:
        """The nodes of a mask, renumbered. Search still knows the others, as having no edge."""
        if keep.all():
            return self
        stays = keep[self.alias_nodes]
        gone = [self.ids[~keep]] + ([] if self.names is None else [self.names[~keep]])
        return Nodes(
            self.ids[keep],
            None if self.names is None else self.names[keep],
            None if self.descriptions is None else self.descriptions[keep],
            self.aliases[stays],
            (np.cumsum(keep, dtype=np.int32) - 1)[self.alias_nodes[stays]],
            np.concatenate([self.edgeless, *gone]),
            np.concatenate([self.edgeless_aliases, self.aliases[~stays]]),
            {title: values[keep] for title, values in self.annotations.items()},
        )
