"""Search by part of a name, or by the words of a description."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np

from psnl.lookup.spellings import short_forms
from psnl.nodes import Nodes

Where = Literal["id", "name", "alias", "description", "near"]

_MOST_SORTED = 20_000


@dataclass(frozen=True)
class Hit:
    """A node that a search found, and the text of it that fitted."""

    node: int
    by: Where
    text: str


class _Texts:
    """Texts folded and joined by line ends, so that one scan goes through millions of them."""

    def __init__(self, texts: list[str], nodes: np.ndarray, by: Where) -> None:
        self.texts, self.nodes, self.by = texts, nodes, by
        folded = [text.casefold() for text in texts]
        self.joined = "\n" + "\n".join(folded)
        self.ends = np.cumsum(np.fromiter(map(len, folded), np.int64, len(folded)) + 1)

    def rows_with(self, part: str) -> list[int]:
        found = islice(re.finditer(re.escape(part), self.joined), _MOST_SORTED)
        places = [each.start() for each in found]
        return np.unique(np.searchsorted(self.ends, places, "right")).tolist()

    def hit(self, row: int) -> Hit:
        return Hit(int(self.nodes[row]), self.by, self.texts[row])

    def shortest_with(self, part: str) -> Iterator[Hit]:
        rows = self.rows_with(part)
        rows.sort(key=lambda row: (len(self.texts[row]), self.texts[row].casefold()))
        return map(self.hit, rows)


class Searcher:
    """Each kind of text is indexed when a search first gets as far as it."""

    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes

    def hits(self, query: str) -> Iterator[Hit]:
        """Best first. A node may come more than once."""
        text = " ".join(unicodedata.normalize("NFC", query[:200]).casefold().split())
        if not text:
            return
        yield from self._names.shortest_with("\n" + text)
        yield from self._ids.shortest_with("\n" + text)
        yield from self._aliases.shortest_with("\n" + text)
        yield from self._names.shortest_with(text)
        yield from self._described(text)

    def _described(self, text: str) -> Iterator[Hit]:
        """Descriptions in which each word starts one of theirs; the earlier, the better."""
        words, texts = re.findall(r"\w+", text), self._descriptions
        starts = [re.compile(rf"(?<!\w){word}") for word in words]
        ranked = []
        for row in texts.rows_with(max(words, key=len)) if words else ():
            description = texts.texts[row].casefold()
            places = [found.start() for start in starts if (found := start.search(description))]
            if len(places) == len(words):
                ranked.append((text not in description, max(places), row))
        return (texts.hit(row) for *_, row in sorted(ranked))

    @cached_property
    def _names(self) -> _Texts:
        by: Where = "id" if self.nodes.names is None else "name"
        return _Texts(self.nodes.labels.tolist(), np.arange(len(self.nodes)), by)

    @cached_property
    def _ids(self) -> _Texts:
        ids = enumerate(self.nodes.ids)
        forms = [(at, form) for at, node in ids for form in (node, *short_forms(node))]
        return _Texts([form for _, form in forms], np.array([at for at, _ in forms]), "id")

    @cached_property
    def _aliases(self) -> _Texts:
        return _Texts(self.nodes.aliases.tolist(), self.nodes.alias_nodes, "alias")

    @cached_property
    def _descriptions(self) -> _Texts:
        texts = [] if self.nodes.descriptions is None else self.nodes.descriptions.tolist()
        return _Texts(texts, np.arange(len(texts)), "description")
