"""Put a sheet's rows into a notebook, and account for each of them."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import count

import numpy as np

from psnl.errors import PsnlError, in_python
from psnl.lab.results.notebook import Entry, Notebook, Result, Role
from psnl.lab.results.outcomes import Findings, sorted_pair
from psnl.lab.results.sheets import Row, Sheet
from psnl.lookup import finder_for
from psnl.nodes import Nodes
from psnl.wording import counted, in_words, listed, shown

MOST_NOTE, MOST_LABEL = 2_000, 200
_WITH_NEAR_MATCHES = 20


@dataclass(frozen=True)
class Receipt:
    """What became of the rows of a table of results."""

    file: str
    entry: int | None  # the number to undo it by; None if all of it was known already
    results: tuple[Result, ...] = field(repr=False)
    new: int  # how many of the results were not recorded before
    untested: int = 0  # rows without a result
    unmatched: dict[str, str] = field(default_factory=dict)  # names, with what is wrong
    left_out: int = 0  # rows with such a name, or with an empty end
    disagreements: tuple[str, ...] = ()  # pairs that are positive in one test and negative in one
    doubts: tuple[str, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)  # the titles of source, target, result

    @property
    def counts(self) -> str:
        calls = Counter(row.result for row in self.results)
        kinds = [f"{calls[c]:,} {c}" for c in ("positive", "negative", "unclear") if calls[c]]
        return f"{counted(len(self.results), 'result')} ({in_words(kinds)})"

    @property
    def sentence(self) -> str:
        if self.entry is None:
            return f"Nothing changed: you had already recorded the {self.counts}."
        again = len(self.results) - self.new
        repeats = f" Of these, {again:,} came before, and count once."
        return f"Recorded {self.counts}." + repeats * bool(again)

    @property
    def notes(self) -> list[str]:
        """What is kept apart from the lab's own results on candidates."""
        roles = Counter("computed result" if row.computed else row.role for row in self.results)
        apart = [counted(rows, role) for role, rows in roles.items() if role != "candidate"]
        notes = [f"Kept out of the hit rate and the learning: {in_words(apart)}."] * bool(apart)
        empty = f"Passed over {counted(self.untested, 'row')} without a result."
        return notes + [empty] * bool(self.untested)

    @property
    def warnings(self) -> list[str]:
        found = list(self.doubts)
        if self.left_out:
            names = [
                f"{shown(name) or 'An empty cell'} {why}" for name, why in self.unmatched.items()
            ]
            more = f"; and {len(names) - 50:,} more" * (len(names) > 50)
            found.append(
                f"Left out {counted(self.left_out, 'result')}: {'; '.join(names[:50])}{more}. "
                "Mend the names and give the file again: the rest will count once."
            )
        if self.disagreements:
            found.append(
                f"Tests disagree on {counted(len(self.disagreements), 'pair')}: "
                f"{listed(self.disagreements, 50)}. One positive makes a pair positive."
            )
        return found

    def __str__(self) -> str:
        return "\n".join(map(in_python, [self.sentence, *self.notes, *self.warnings]))


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def record(findings: Findings, sheet: Sheet, batch: str = "") -> tuple[Notebook, Receipt]:
    """The notebook with the sheet in it. Rows that belong to no planned batch go into `batch`."""
    nodes, before = findings.nodes, findings.notebook
    written = dict.fromkeys(
        end for row in sheet.rows for end in (row.result.source, row.result.target)
    )
    ids, unmatched = _identify(nodes, list(written))
    usable = [row for row in sheet.rows if row.result.source in ids and row.result.target in ids]
    if not usable:
        like = finder_for(nodes).describe(int(findings.network.degree.argmax()))
        strangers = listed([name or "an empty cell" for name in unmatched], 3)
        raise PsnlError(
            f"No row of {shown(sheet.name)} names two nodes of this network (not found: "
            f"{strangers}). Use names like {shown(like)}."
        )
    results = tuple(_placed(findings, usable, ids, batch))
    after = before.with_entry(Entry(sheet.name, now(), results))
    if changed := after is not before:
        labels = zip(ids.values(), finder_for(nodes).indices(ids.values()), strict=True)
        names = {
            node: nodes.labels[at] for node, at in labels if at >= 0 and nodes.labels[at] != node
        }
        after = replace(after, names=after.names | names)
    return after, Receipt(
        sheet.name,
        len(after.entries) if changed else None,
        results,
        len(after.results) - len(before.results),
        sheet.untested,
        unmatched,
        len(sheet.rows) - len(usable),
        tuple(_disagreements(after, results)),
        tuple(sheet.warnings),
        sheet.used,
    )


def _identify(nodes: Nodes, names: list[str]) -> tuple[dict[str, str], dict[str, str]]:
    """Each usable name's id, and what is wrong with each of the others."""
    finder, ids, unmatched = finder_for(nodes), {}, {}
    for name in names:
        match = finder.find(name)
        if match.status == "unknown" and name.startswith("'"):  # as our own CSV files guard it
            match = finder.find(name[1:])
        if match.status == "matched":
            ids[name] = nodes.ids[match.nodes[0]]
        elif match.status == "no edges":  # a lower cutoff, or a later release, may bring it in
            ids[name] = name
        elif match.status == "ambiguous":
            unmatched[name] = f"could be any of {listed(nodes.ids[list(match.nodes)], 4)}"
        else:
            near = finder.near(name, 1) if len(unmatched) < _WITH_NEAR_MATCHES else []
            unmatched[name] = "is unknown" + "".join(f" (did you mean {shown(n)}?)" for n in near)
    return ids, unmatched


def _placed(findings: Findings, rows: list[Row], ids: dict[str, str], batch: str) -> list[Result]:
    """The rows under their ids, each with its role and its batch."""
    network, plans = findings.network, findings.notebook.plans
    planned: dict[tuple[str, str], dict[str, Role]] = defaultdict(dict)
    for plan in plans:
        for well in plan.wells:
            planned[sorted_pair(well.source, well.target)][plan.name] = well.role
    pairs = [(ids[row.result.source], ids[row.result.target]) for row in rows]
    ends = finder_for(findings.nodes).indices(end for pair in pairs for end in pair).reshape(-1, 2)
    inside = ((ends >= 0) & (ends < network.n_nodes)).all(axis=1)
    known = inside & (network.rows_of(*np.where(inside, ends.T, 0)) >= 0)
    # Plans may overlap: a pair goes to the one that the table covers best, and then the latest.
    shared = Counter(name for pair in set(pairs) for name in planned.get(sorted_pair(*pair), ()))
    fit = {plan.name: (shared[plan.name] / len(plan.wells), at) for at, plan in enumerate(plans)}
    placed, batch = [], batch and _own_batch(findings.notebook, batch, pairs)
    for row, (source, target), is_edge in zip(rows, pairs, known, strict=True):
        _check_lengths(row)
        homes = planned.get(sorted_pair(source, target), {})
        home = row.result.batch or max(homes, key=fit.__getitem__, default=batch)
        role = _role(row.control, is_edge, source == target, homes.get(home))
        placed.append(replace(row.result, source=source, target=target, role=role, batch=home))
    return placed


def _own_batch(notebook: Notebook, name: str, pairs: list[tuple[str, str]]) -> str:
    """A file that has grown stays one batch. Another plate under its name is a new one."""
    batches = defaultdict(set)
    for row in notebook.results:
        if row.role == "candidate":
            batches[row.batch].add((row.source, row.target))
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(n for n in names if n not in batches or not batches[n].isdisjoint(pairs))


def _role(control: str, is_edge: bool, alone: bool, planned: Role | None) -> Role:
    if control:
        positive = is_edge if control == "control" else control == "positive"
        return "positive control" if positive else "negative control"
    return planned or ("self pair" if alone else "known edge" if is_edge else "candidate")


def _check_lengths(row: Row) -> None:
    for kind in ("note", "assay", "replicate", "date", "batch"):
        most = MOST_NOTE if kind == "note" else MOST_LABEL
        if len(getattr(row.result, kind)) > most:
            where = f" on line {row.line:,}" * bool(row.line)
            raise PsnlError(f"The {kind}{where} is too long. Keep it to {most:,} characters.")


def _disagreements(notebook: Notebook, results: tuple[Result, ...]) -> list[str]:
    calls = defaultdict(set)
    for row in notebook.results:
        if not row.computed:
            calls[sorted_pair(row.source, row.target)].add(row.result)
    pairs = dict.fromkeys(
        sorted_pair(row.source, row.target) for row in results if not row.computed
    )
    split = (pair for pair in pairs if {"positive", "negative"} <= calls[pair])
    return ["–".join(notebook.names.get(node, node) for node in pair) for pair in split]
