"""Match what a file says about each of its nodes: an id, and perhaps a symbol and synonyms.

The strongest key decides. A weaker one never takes a node that a stronger one has found, since
one gene's old synonym is often another's symbol.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np

from psnl.io.outside.names.accessions import accession_in
from psnl.io.outside.names.directory import Directory
from psnl.io.outside.names.newcomers import Key, add_newcomers
from psnl.lookup import Match
from psnl.nodes import Nodes


@dataclass(frozen=True, eq=False)
class Found:
    """Which node of the directory each of a file's records is, the surest first.

    A record stands twice if it is a protein that two genes make, and not at all if it is ambiguous.
    """

    records: Nodes
    record: np.ndarray
    node: np.ndarray
    sureness: np.ndarray  # lower is surer
    by: Counter[str]  # the records that are the network's own, by what of the node they named
    ambiguous: list[str]
    shared: list[str]  # the accessions of several nodes
    inexact: list[str]  # "name → node", where an alias or another letter case made the match

    def one_each(self) -> np.ndarray:
        """Each record's node, or -1 unless it has exactly one."""
        nodes = np.full(len(self.records), -1, np.int32)
        nodes[self.record] = self.node
        nodes[np.bincount(self.record, minlength=len(nodes)) > 1] = -1
        return nodes


def match_records(records: Nodes, directory: Directory, *, case_apart: bool = False) -> Found:
    """Find each record's node. One that has none is added to the directory.

    With `case_apart`, two of the file's ids that differ only in case are two nodes.
    """
    matcher = _Matcher(records, directory)
    matcher.by_ids(case_apart)
    matcher.drop_contradicted()
    matcher.by_symbols()
    matcher.by_shared_accessions()
    matcher.by_synonyms()
    return matcher.finish()


class _Matcher:
    def __init__(self, records: Nodes, directory: Directory) -> None:
        self.records, self.directory = records, directory
        self.ids, self.symbols = records.ids.tolist(), records.labels.tolist()
        self.synonyms = _exclusive_synonyms(records)
        self.taken: dict[int, tuple[Key, Match]] = {}  # each record's key and what it found
        self.choices: dict[int, tuple[int, ...]] = {}  # of the records that are ambiguous so far
        self.apart: set[int] = set()  # records that are none of the nodes for certain

    def waiting(self) -> list[int]:
        return [at for at in range(len(self.ids)) if at not in self.taken and at not in self.apart]

    def claimed(self) -> set[int]:
        return {node for _, match in self.taken.values() for node in match.nodes}

    def by_ids(self, case_apart: bool) -> None:
        written = set(self.ids) if case_apart else ()
        for at, text in enumerate(self.ids):
            match = self.directory.find(text)
            if match.status == "ambiguous":
                self.choices[at] = match.nodes
            elif match.status == "no edges":
                self.apart.add(at)
            elif match.nodes:
                ours = self.directory.nodes.ids[match.nodes[0]]
                if ours != text and ours in written and ours.casefold() == text.casefold():
                    self.apart.add(at)
                else:
                    self.taken[at] = Key.ID, match

    def drop_contradicted(self) -> None:
        """STRING's aliases give some proteins a neighbour's accession. The symbols show which."""
        uses = Counter(match.nodes for _, match in self.taken.values())
        rivals = {
            at: match
            for at, (_, match) in self.taken.items()
            if uses[match.nodes] > 1 and self.symbols[at] != self.ids[at]
        }
        by_symbol = {at: self.directory.find(self.symbols[at]).nodes for at in rivals}
        borne_out = {at for at in rivals if rivals[at].nodes[0] in by_symbol[at]}
        settled = {rivals[at].nodes for at in borne_out}
        for at in rivals.keys() - borne_out:
            if rivals[at].by == "alias" and rivals[at].nodes in settled:
                del self.taken[at]

    def by_symbols(self) -> None:
        by_id = {match.nodes[0] for _, match in self.taken.values() if match.by == "id"}
        for at, symbol in enumerate(self.symbols):
            if symbol == self.ids[at] or at in self.apart:
                continue
            match = self.directory.find(symbol)
            proper = match.status == "matched" and match.by != "alias"
            if at in self.taken:
                if proper and self.directory.unite(self.taken[at][1].nodes[0], match.nodes[0]):
                    self.taken[at] = Key.SYMBOL, match
            elif at in self.choices:
                continue
            elif match.status == "no edges":
                self.apart.add(at)
            elif proper and match.nodes[0] not in by_id:
                self.taken[at] = Key.SYMBOL, match
            elif match.status == "ambiguous" and not by_id.issuperset(match.nodes):
                self.choices[at] = match.nodes

    def by_shared_accessions(self) -> None:
        """An accession names a protein, and so every node that has no other record of its own."""
        claimed = self.claimed()
        for at, choices in self.choices.items():
            match = self.directory.find(self.ids[at])
            free = tuple(node for node in choices if node not in claimed)
            if free and match.by == "alias" and accession_in(self.ids[at]):
                self.taken[at] = Key.ID, Match(match.query, "matched", free, "alias")

    def by_synonyms(self) -> None:
        claimed, wanted = self.claimed(), defaultdict(list)
        for at in self.waiting():
            symbol = [self.symbols[at]] * (self.symbols[at] != self.ids[at])
            matches = map(self.directory.find, symbol + self.synonyms.get(at, []))
            free = [m for m in matches if m.status == "matched" and m.nodes[0] not in claimed]
            free = [m for m in free if m.nodes[0] in self.choices.get(at, m.nodes)]
            proper = [m for m in free if m.by != "alias"]
            if best := proper or [m for m in free if m.query in symbol]:
                nodes = tuple(sorted({match.nodes[0] for match in best}))
                wanted[nodes].append((at, replace(best[0], nodes=nodes)))
        # In a network of locus tags, two of them among a protein's synonyms are its two genes.
        by_locus = len(wanted) > len(self.taken)
        for nodes, rivals in wanted.items():
            one_gene = len({self.symbols[at] for at, _ in rivals}) == 1
            for at, match in rivals:
                if one_gene and (len(nodes) == 1 or (by_locus and accession_in(self.ids[at]))):
                    self.taken[at] = Key.SYNONYM, match
                else:
                    self.choices[at] = nodes

    def finish(self) -> Found:
        own, known = self.directory.own, self.directory.nodes
        sureness = {at: _sureness(key, match, known) for at, (key, match) in self.taken.items()}
        taken = sorted(self.taken.items(), key=lambda item: sureness[item[0]])
        pairs = [(at, node) for at, (_, match) in taken for node in match.nodes]
        ours = [match for _, (_, match) in taken if match.nodes[0] < own]
        ambiguous = [self.ids[at] for at in self.choices if at not in self.taken]
        unnamed = self._unknown_names(pairs)
        pairs += self._add_newcomers()
        notes = self.records.descriptions
        told = {} if notes is None else {node: notes[at] for at, node in pairs[::-1] if notes[at]}
        self.directory.learn(unnamed, told)
        record, node = np.array(pairs, np.int32).reshape(-1, 2).T
        return Found(
            self.records,
            record,
            node,
            np.array([sureness.get(at, 0) for at, _ in pairs], np.int8),
            Counter(match.by or "id" for match in ours),
            ambiguous,
            [self.ids[at] for at, (_, match) in taken if match.nodes[1:] and match.nodes[0] < own],
            [
                f"{match.query} → {known.labels[match.nodes[0]]}"
                for match in ours
                if _inexact(match, known)
            ],
        )

    def _keys(self, at: int) -> list[str]:
        return [self.ids[at], self.symbols[at], *self.synonyms.get(at, ())]

    def _unknown_names(self, pairs: list[tuple[int, int]]) -> list[tuple[str, int]]:
        """What this file calls the nodes that it found, by which the next file may find them."""
        found = {match.query for _, match in self.taken.values()}
        names = [(name, node) for at, node in pairs for name in self._keys(at) if name not in found]
        return [
            (name, node) for name, node in dict.fromkeys(names) if not self.directory.knows(name)
        ]

    def _add_newcomers(self) -> list[tuple[int, int]]:
        keys = Counter(key for key, _ in self.taken.values())
        rest = [
            at for at in range(len(self.ids)) if at not in self.taken and at not in self.choices
        ]
        return add_newcomers(
            {at: self._keys(at) for at in rest},
            max(keys, key=keys.__getitem__, default=Key.ID),
            {self.symbols[at] for at in self.taken},
            self.directory,
        )


def _exclusive_synonyms(records: Nodes) -> dict[int, list[str]]:
    """Each record's synonyms, without those that the file also gives to another gene."""
    if not len(records.aliases):
        return {}
    symbols = records.labels.tolist()
    owners = defaultdict(set)
    pairs = list(zip(records.alias_nodes.tolist(), records.aliases.tolist(), strict=True))
    for at, text in (*enumerate(records.ids), *enumerate(symbols), *pairs):
        owners[text.casefold()].add(symbols[at])
    synonyms = defaultdict(list)
    for at, text in pairs:
        if len(owners[text.casefold()]) == 1:
            synonyms[at].append(text)
    return synonyms


def _sureness(key: Key, match: Match, nodes: Nodes) -> int:
    exact = match.query == nodes.ids[match.nodes[0]]
    return 4 * key + (0 if exact else {"id": 1, "name": 2}.get(match.by or "", 3))


def _inexact(match: Match, nodes: Nodes) -> bool:
    spellings = nodes.ids[match.nodes[0]], nodes.labels[match.nodes[0]]
    recased = match.query.casefold() in map(str.casefold, spellings)
    aliased = match.by == "alias" and not accession_in(match.query)
    return aliased or (recased and match.query not in spellings)
