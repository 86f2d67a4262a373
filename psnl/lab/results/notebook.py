"""One person's results, batches and set-aside nodes. Nodes are ids, so it outlives its network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Literal

from psnl.errors import PsnlError

Call = Literal["positive", "negative", "unclear"]
Role = Literal["candidate", "positive control", "negative control", "known edge", "self pair"]
MOST_RESULTS, MOST_BATCHES = 200_000, 1_000


@dataclass(frozen=True)
class Result:
    """One test of `source` with `target`, in that direction."""

    source: str
    target: str
    result: Call
    assay: str = ""
    replicate: str = ""
    date: str = ""  # as it was written
    score: float | None = None
    note: str = ""
    computed: bool = False
    role: Role = "candidate"  # when it was recorded: a later release may know the pair
    batch: str = ""

    @property
    def test(self) -> tuple[object, ...]:
        """What tells tests apart. A score that is read with another threshold is the same test."""
        reading = self.result if self.score is None else self.score
        return (
            self.source,
            self.target,
            self.assay,
            self.replicate,
            self.date,
            self.computed,
            reading,
        )


@dataclass(frozen=True)
class Entry:
    """Results that were recorded together, and are undone together."""

    title: str
    time: str
    results: tuple[Result, ...]
    undone: bool = False


@dataclass(frozen=True)
class Well:
    source: str
    target: str
    role: Role = "candidate"


@dataclass(frozen=True)
class Plan:
    """A batch as it was planned."""

    name: str
    time: str
    query: str
    wells: tuple[Well, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Notebook:
    """Entries are only ever added, so an entry's number is its place from 1."""

    entries: tuple[Entry, ...] = ()
    plans: tuple[Plan, ...] = ()
    aside: tuple[str, ...] = ()
    names: dict[str, str] = field(default_factory=dict)  # to find a node again if its id changes

    @cached_property
    def numbered(self) -> list[tuple[int, Result]]:
        """Each test once, as it was last recorded, with the number of that entry.

        Equal rows in one entry are replicates. In another entry they are the same tests again.
        """
        latest: dict[object, tuple[int, Result]] = {}
        for number, entry in enumerate(self.entries, 1):
            repeats: Counter[object] = Counter()
            for row in () if entry.undone else entry.results:
                repeats[test := row.test] += 1
                if (earlier := latest.get((test, repeats[test]))) is not None:
                    row = _updated(earlier[1], row)
                latest[test, repeats[test]] = number, row
        return list(latest.values())

    @cached_property
    def results(self) -> list[Result]:
        return [row for _, row in self.numbered]

    @property
    def ids(self) -> list[str]:
        """Every node that it names."""
        pairs: list[Result | Well] = [row for entry in self.entries for row in entry.results]
        pairs += [well for plan in self.plans for well in plan.wells]
        ends = (end for pair in pairs for end in (pair.source, pair.target))
        return list(dict.fromkeys([*ends, *self.aside]))

    def with_entry(self, entry: Entry) -> Notebook:
        """Unchanged if the entry says nothing new."""
        longer = replace(self, entries=(*self.entries, entry))
        if longer.results == self.results:
            return self
        if sum(len(each.results) for each in longer.entries) > MOST_RESULTS:
            raise PsnlError(
                f"A run holds {MOST_RESULTS:,} results. Give a screen of that size to `psnl train` "
                "as a network instead."
            )
        return longer

    def with_undone(self, number: int, undone: bool) -> Notebook:
        if not 1 <= number <= len(self.entries):
            have = f"Choose 1 to {len(self.entries):,}." if self.entries else "Record some first."
            raise PsnlError(f"There is no entry {number} of results. {have}")
        entries = list(self.entries)
        entries[number - 1] = replace(entries[number - 1], undone=undone)
        return replace(self, entries=tuple(entries))

    def with_plan(self, plan: Plan) -> tuple[Notebook, Plan]:
        """The plan as it is kept: under a free name, or as the one that has the same wells."""
        for each in self.plans:
            if each.wells == plan.wells:
                return self, each
        if len(self.plans) >= MOST_BATCHES:
            raise PsnlError(f"A run holds {MOST_BATCHES:,} batches. Go on in a new run.")
        taken = {each.name for each in self.plans} | {row.batch for row in self.results}
        if not plan.name or plan.name in taken:
            names = (f"Batch {number}" for number in count(len(self.plans) + 1))
            plan = replace(plan, name=next(name for name in names if name not in taken))
        return replace(self, plans=(*self.plans, plan)), plan

    def without_plan(self, plan: Plan) -> Notebook:
        if any(row.batch == plan.name for row in self.results):
            raise PsnlError(f"{plan.name} has results, so it stays. Undo them first.")
        return replace(self, plans=tuple(each for each in self.plans if each.name != plan.name))

    def with_aside(self, ids: Iterable[str]) -> Notebook:
        return replace(self, aside=tuple(dict.fromkeys([*self.aside, *ids])))

    def merged(self, other: Notebook) -> Notebook:
        """With whatever the other has and this one lacks."""
        book, batches = replace(self, names=other.names | self.names).with_aside(other.aside), {}
        for plan in other.plans:
            book, kept = book.with_plan(plan)
            batches[plan.name] = kept.name
        have = {(each.time, each.title) for each in self.entries if not each.undone}
        for entry in other.entries:
            if not entry.undone and (entry.time, entry.title) not in have:
                rows = (replace(r, batch=batches.get(r.batch, r.batch)) for r in entry.results)
                book = book.with_entry(replace(entry, results=tuple(rows)))
        return book

    def renamed(self, ids: Mapping[str, str]) -> Notebook:
        """With other ids for some of its nodes."""

        def ends(pair: Result | Well) -> dict[str, str]:
            return {e: ids.get(getattr(pair, e), getattr(pair, e)) for e in ("source", "target")}

        def moved(pairs: tuple) -> tuple:
            return tuple(replace(pair, **ends(pair)) for pair in pairs)

        return Notebook(
            tuple(replace(entry, results=moved(entry.results)) for entry in self.entries),
            tuple(replace(plan, wells=moved(plan.wells)) for plan in self.plans),
            tuple(ids.get(node, node) for node in self.aside),
            {ids.get(node, node): name for node, name in self.names.items()},
        )


def _updated(old: Result, new: Result) -> Result:
    """A test stays in its batch and its role, and keeps a note that the new row lacks."""
    return replace(new, batch=old.batch or new.batch, role=old.role, note=new.note or old.note)
