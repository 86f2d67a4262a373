"""What other files say about a network's nodes: terms, sequences and further networks."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import in_python
from psnl.nodes import Nodes
from psnl.wording import counted, in_words, shown

if TYPE_CHECKING:
    import scipy.sparse as sp

_GIVES = {
    "terms": "gives terms to",
    "sequences": "gives sequences to",
    "hint": "has edges for",
    "merge": "has edges for",
    "earlier": "has",
}


def marks(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sp.csr_array:
    """A boolean matrix with sorted int32 indices that is true at these places, which may repeat."""
    import scipy.sparse as sp

    places = (rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False))
    return sp.csr_array((np.ones(len(rows), bool), places), shape=shape)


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
class Ontology:
    """Terms and their parents. It is kept whole, for terms that are attached later."""

    ids: np.ndarray
    names: np.ndarray
    kinds: np.ndarray
    child: np.ndarray  # int32: each of these terms is a kind or a part of its `parent`
    parent: np.ndarray
    former_ids: np.ndarray  # alternative and obsolete ids
    successors: np.ndarray  # int32: the term that stands for each of those now, or -1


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
    ids: np.ndarray | None = None  # of its own nodes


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
    nodes: int = 0  # how many the network has
    ambiguous: int = 0  # names that fit several nodes, and were left out
    left_out: dict[str, int] = field(default_factory=dict)  # rows that do not count, by reason

    @property
    def matched(self) -> int:
        """The file's names that found a node of the network. An ontology's names are terms."""
        return self.by_id + self.by_name + self.by_alias

    @property
    def sentence(self) -> str:
        """What the file covers, and how its names were found."""
        start = shown(self.file, 120)
        if self.role == "ontology":
            return f"{start} knows {self.matched:,} of the {counted(self.names, 'term')} in use."
        ways = {"id": self.by_id, "name": self.by_name, "alias": self.by_alias}
        parts = [f"{count:,} matched by {way}" for way, count in ways.items() if count]
        parts += [f"{self.ambiguous:,} could be several nodes"] * bool(self.ambiguous)
        if others := self.names - self.matched - self.ambiguous:
            parts.append(f"{others:,} {'was' if others == 1 else 'were'} not in the network")
        return (
            f"{start} {_GIVES[self.role]} {self.covered:,} of the {counted(self.nodes, 'node')}. "
            f"Of its {counted(self.names, 'name')}, {in_words(parts)}."
        )

    @property
    def remarks(self) -> list[str]:
        """What was left out, and then the notes."""
        parts = [f"{counted(count, 'row')} {why}" for why, count in self.left_out.items()]
        return [f"Left out {in_words(parts)}."] * bool(parts) + list(self.notes)

    def __str__(self) -> str:
        return "\n  ".join([self.sentence, *map(in_python, self.remarks)])

    def to_json(self) -> dict[str, Any]:
        """The receipt as plain dictionaries, lists, text and numbers."""
        lists = {"notes": list(self.notes), "warnings": list(self.warnings)}
        return asdict(self) | lists | {"sentence": self.sentence}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Matching:
        """The inverse of `to_json`. Keys that a later version added are passed over."""
        known = {key: value for key, value in data.items() if key in cls.__dataclass_fields__}
        known.update(notes=tuple(data["notes"]), warnings=tuple(data["warnings"]))
        return cls(**known)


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
    ontology: Ontology | None = None

    @property
    def has_evidence(self) -> bool:
        """Whether there is anything to rank with. An earlier release is only measured on."""
        return self.terms is not None or self.sequences is not None or bool(self.hints)
