"""What other files say about a network's nodes: terms, sequences and further networks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from psnl.nodes import Nodes

if TYPE_CHECKING:
    import scipy.sparse as sp


@dataclass(frozen=True, eq=False, repr=False)
class Terms:
    """Tags on nodes, such as GO terms or complexes. Text arrays have an entry for each term."""

    ids: np.ndarray
    names: np.ndarray  # the id, where no name is known
    kinds: np.ndarray  # such as "process", "component", "function" or "complex"; or ""
    # Nodes × terms, boolean, with sorted indices. With an ontology, a node has its terms' parents.
    members: sp.csr_array

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False, repr=False)
class Links:
    """The edges of a further network: each pair once, int32, with `source < target`."""

    name: str
    source: np.ndarray
    target: np.ndarray
    weight: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Earlier:
    """An older release, whole. Its links number its own nodes."""

    links: Links
    ours: np.ndarray  # int32: each of its nodes' index in the present network, or -1


@dataclass(frozen=True)
class Matching:
    """The receipt of one outside file: how much of it found a node, and by what."""

    file: str
    role: str  # terms, ontology, sequences, hint, merge or earlier
    format: str
    sha256: str
    names: int = 0  # the distinct nodes that the file names
    by_id: int = 0
    by_name: int = 0
    by_alias: int = 0
    covered: int = 0  # the network's nodes that it says something about
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Outside:
    """Indices refer to `nodes`: the network's own in their order, and then the newcomers.

    A newcomer has no edge, and is known from terms, a sequence or a hint.
    """

    nodes: Nodes
    terms: Terms | None = None
    sequences: np.ndarray | None = None  # capital letters for each node, or ""
    accessions: np.ndarray | None = None  # each node's UniProt accession, or ""
    hints: tuple[Links, ...] = ()
    earlier: Earlier | None = None
    receipts: tuple[Matching, ...] = ()

    @property
    def has_evidence(self) -> bool:
        """Whether there is anything to rank with. An earlier release is only measured on."""
        return self.terms is not None or self.sequences is not None or bool(self.hints)
