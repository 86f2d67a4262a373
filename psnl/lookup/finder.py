"""Find the node that a user means by an id, a name, an alias or a pasted protein header."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, product
from typing import Literal

import numpy as np

from psnl.errors import PsnlError
from psnl.lookup.search import Hit, Searcher
from psnl.lookup.spellings import short_forms, spellings
from psnl.nodes import Nodes

Status = Literal["matched", "ambiguous", "no edges", "unknown"]

By = Literal["id", "name", "alias"]

_EDGELESS = -1
# A level is tried in the exact case and then in any, before the next: FNR is fnr, not fpr's alias.
_LEVELS: dict[By, tuple[str, str]] = {
    "id": ("id", "short id"),
    "name": ("name", "edgeless"),
    "alias": ("alias", "edgeless alias"),
}
_MOST_COMPARED = 3_000


@dataclass(frozen=True)
class Match:
    """What a query found. `nodes` has one index if it matched, and the choices if ambiguous."""

    query: str
    status: Status
    nodes: tuple[int, ...] = ()
    by: By | None = None  # what of the node the query is; None if no node was found


class _Index:
    """Text to nodes. Most texts have one node, so only the others pay for a set."""

    def __init__(self, texts: list[str], nodes: list[int]) -> None:
        self.last = dict(zip(texts, nodes, strict=True))
        self.several: dict[str, set[int]] = {}
        if len(self.last) < len(texts):
            for text, node in zip(texts, nodes, strict=True):
                if node != self.last[text]:
                    self.several.setdefault(text, {self.last[text]}).add(node)

    def get(self, text: str) -> set[int]:
        if text not in self.last:
            return set()
        return self.several.get(text) or {self.last[text]}


class Finder:
    """Resolves by id, then name, then alias. Within each, the exact case comes before any case."""

    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes
        self._indexes: dict[tuple[str, bool], _Index] = {}

    def find(self, query: str) -> Match:
        """Resolve one query. A `;` group matches if its known members are all the same node."""
        text = unicodedata.normalize("NFC", query).strip()
        found, by = self._resolve(text)
        if not found and ";" in text:
            members = [self._resolve(part.strip()) for part in text.split(";")]
            found = set().union(*(nodes for nodes, _ in members))
            by = next((kind for nodes, kind in members if nodes - {_EDGELESS}), None)
        nodes = tuple(sorted(found - {_EDGELESS}))
        if nodes:
            return Match(query, "matched" if len(nodes) == 1 else "ambiguous", nodes, by)
        return Match(query, "no edges" if found else "unknown")

    def one(self, query: str) -> int:
        """The index of the node that a query means, or a PsnlError that says why there is none."""
        match = self.find(query)
        if match.status == "matched":
            return match.nodes[0]
        if match.status == "ambiguous":
            choices = ", ".join(self.describe(node) for node in match.nodes[:8])
            more = ", …" if len(match.nodes) > 8 else ""
            raise PsnlError(f"{query!r} is ambiguous. Give the id of one of: {choices}{more}.")
        if match.status == "no edges":
            raise PsnlError(
                f"{query!r} has no edges in this network. Use a larger one, in which it has some."
            )
        near = self.near(query)
        hint = f"Did you mean {', '.join(near)}?" if near else "Check the spelling, or use its id."
        raise PsnlError(f"Unknown node {query!r}: it is not in this network. {hint}")

    def indices(self, queries: Iterable[str]) -> np.ndarray:
        """Each query's node, or -1 unless it matched exactly one."""
        by_id = self._index("id", False).last
        others: dict[str, int] = {}

        def search(query: str) -> int:
            if query not in others:
                match = self.find(query)
                others[query] = match.nodes[0] if match.status == "matched" else -1
            return others[query]

        return np.array([by_id[q] if q in by_id else search(q) for q in queries], np.int32)

    def search(self, query: str, count: int = 10) -> list[Hit]:
        """The nodes that someone who has typed this much may mean, best first.

        What `find` gives comes first. Then come names, ids and aliases that start with the query,
        names that hold it, and descriptions with all of its words. Failing those, near misses.
        """
        match = self.find(query)
        exact = (Hit(node, match.by or "id", query.strip()) for node in match.nodes)

        def misses() -> Iterator[Hit]:
            for label in self.near(query, count):
                yield from (Hit(node, "near", label) for node in self.find(label).nodes)

        best: dict[int, Hit] = {}
        for hit in chain(exact, self._searcher.hits(query)):
            if len(best) >= count:
                break
            best.setdefault(hit.node, hit)
        return list(best.values()) or list(islice(misses(), count))

    def near(self, query: str, count: int = 3) -> list[str]:
        """The labels that most resemble a query, best first."""
        text = query.strip().casefold()[:100]
        if not text:
            return []
        starts = [label for label in self._folded_labels if label.startswith(text)]
        rivals: Sequence[str] = list(self._folded_labels)
        if len(rivals) > _MOST_COMPARED:
            # One slip leaves the head or the tail of a name intact.
            half = max(len(text) // 2, 1)
            head, tail = text[:half], text[-half:]
            rivals = [
                label
                for label in rivals
                if abs(len(label) - len(text)) <= 2
                and (label.startswith(head) or label.endswith(tail))
            ][:_MOST_COMPARED]
        close = difflib.get_close_matches(text, rivals, count, 0.7)
        best = dict.fromkeys(sorted(starts, key=lambda s: (len(s), s))[:count] + close)
        return [self._folded_labels[label] for label in best][:count]

    def describe(self, node: int) -> str:
        """A node's name with its id, for telling namesakes apart."""
        label, node_id = self.nodes.labels[node], self.nodes.ids[node]
        return node_id if label == node_id else f"{label} ({node_id})"

    @cached_property
    def _searcher(self) -> Searcher:
        return Searcher(self.nodes)

    @cached_property
    def _folded_labels(self) -> dict[str, str]:
        return {label.casefold(): label for label in self.nodes.labels}

    def _resolve(self, text: str) -> tuple[set[int], By | None]:
        for spelling in spellings(text) if text else ():
            for by, folded in product(_LEVELS, (False, True)):
                for kind in _LEVELS[by]:
                    index = self._index(kind, folded)
                    if found := index.get(spelling.casefold() if folded else spelling):
                        return found, by
        return set(), None

    def _index(self, kind: str, folded: bool) -> _Index:
        if (kind, folded) not in self._indexes:
            texts, nodes = self._entries(kind)
            texts = [text.casefold() for text in texts] if folded else texts
            self._indexes[kind, folded] = _Index(texts, nodes)
        return self._indexes[kind, folded]

    def _entries(self, kind: str) -> tuple[list[str], list[int]]:
        nodes = self.nodes
        if kind == "id":
            return nodes.ids.tolist(), list(range(len(nodes)))
        if kind == "short id":
            pairs = [
                (short, at) for at, text in enumerate(nodes.ids) for short in short_forms(text)
            ]
            return [short for short, _ in pairs], [at for _, at in pairs]
        if kind == "name":
            names = [] if nodes.names is None else nodes.names.tolist()
            return names, list(range(len(names)))
        if kind == "alias":
            return nodes.aliases.tolist(), nodes.alias_nodes.tolist()
        if kind == "edgeless":
            texts = [form for text in nodes.edgeless for form in (text, *short_forms(text))]
        else:
            texts = nodes.edgeless_aliases.tolist()
        return texts, [_EDGELESS] * len(texts)


def finder_for(nodes: Nodes) -> Finder:
    """The finder of these nodes. Its indexes are built on first need and live as long as they."""
    return vars(nodes).setdefault("_finder", Finder(nodes))
