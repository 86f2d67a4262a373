"""Turn the names of a query into nodes, and account for each one that could not be used."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from psnl.errors import PsnlError
from psnl.lookup import Status, finder_for
from psnl.network import Network
from psnl.wording import in_words

WITH_NEAR_MATCHES = 30  # looking for near matches is slow, and nobody reads more


@dataclass(frozen=True)
class Unmatched:
    """A name that was left out. `choices` are ids if it is ambiguous, else near matches."""

    query: str
    status: Status
    choices: tuple[str, ...] = ()

    @property
    def advice(self) -> str:
        if self.status == "ambiguous":
            return f"ambiguous; give one of the ids {', '.join(self.choices[:8])}"
        if self.status == "no edges":
            return "has no edges in this network"
        return f"unknown; did you mean {', '.join(self.choices)}?" if self.choices else "unknown"

    def __str__(self) -> str:
        return f"{self.query}: {self.advice}"


def resolve(network: Network, names: Sequence[str]) -> tuple[np.ndarray, list[Unmatched]]:
    """Each name's node or -1, and the distinct names that gave -1."""
    finder = finder_for(network.nodes)
    found = finder.indices(names)
    unmatched: list[Unmatched] = []
    for name in dict.fromkeys(names[row] for row in np.flatnonzero(found < 0).tolist()):
        match = finder.find(name)
        choices = list(network.nodes.ids[list(match.nodes)])
        if match.status == "unknown" and len(unmatched) < WITH_NEAR_MATCHES:
            choices = finder.near(name)
        unmatched.append(Unmatched(name, match.status, tuple(choices)))
    return found, unmatched


def resolve_list(network: Network, names: Iterable[str]) -> tuple[np.ndarray, list[Unmatched]]:
    """The distinct nodes of a list, in its order. A list that matches nothing is refused."""
    listed = [str(name) for name in names]
    if not listed:
        raise PsnlError("The list of nodes is empty. Give at least one name.")
    if len(listed) == 1:
        return np.array([finder_for(network.nodes).one(listed[0])], np.int32), []
    found, unmatched = resolve(network, listed)
    if (found < 0).all():
        raise PsnlError(
            f"None of the listed names is a node of this network "
            f"({in_words([str(each) for each in unmatched], 3)}). {example(network)}"
        )
    return np.array(list(dict.fromkeys(found[found >= 0])), np.int32), unmatched


def resolve_pairs(
    network: Network, pairs: Iterable[tuple[str, str]]
) -> tuple[np.ndarray, list[Unmatched], list[str]]:
    """The distinct pairs as they were written, the names not found, and what was left out."""
    names = [str(name) for first, second in pairs for name in (first, second)]
    found, unmatched = resolve(network, names)
    source, target = found[::2], found[1::2]
    usable = (source >= 0) & (target >= 0) & (source != target)
    if not usable.any():
        raise PsnlError(f"No given pair joins two nodes of this network. {example(network)}")
    ends = found.reshape(-1, 2)[usable]
    ends = ends[np.unique(network.pair_keys(*ends.T), return_index=True)[1]]
    known = int((network.rows_of(*ends.T) >= 0).sum())
    left_out = {
        "known edges": known,
        "repeats": int(usable.sum()) - len(ends),
        "not of two nodes of this network": int((~usable).sum()),
    }
    reasons = [f"{why}, {count:,}" for why, count in left_out.items() if count]
    note = f"Left out of the {len(source):,} given pairs: {'; '.join(reasons)}."
    return ends, unmatched, [note] if reasons else []


def example(network: Network) -> str:
    """The fix for names of the wrong kind."""
    like = finder_for(network.nodes).describe(int(network.degree.argmax()))
    return f"Use names like {like}, or train with --names to add other names."
