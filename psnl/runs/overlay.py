"""A run's predictions, as Explore draws them. Nothing else in Explore asks the ranker."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from psnl.graph.paths import Shortcuts
from psnl.runs.run import Run
from psnl.runs.shortlist import Shortlist
from psnl.wording import counted

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates

FOR_A_NODE = 10  # a node's likeliest missing partners that count as predicted
FOR_THE_NETWORK = 1_000  # the whole network's likeliest missing edges that a path may take
_MOST_ROWS = 2_000


@dataclass(frozen=True, eq=False)
class Prediction:
    """A row of a query's answer. The ends are node indices."""

    source: int
    target: int
    standing: str  # where it came in which list, as a sentence
    found: Candidates
    row: int

    @property
    def ends(self) -> frozenset[int]:
        return frozenset((self.source, self.target))


def for_node(run: Run, node: int, owner: str | None = None) -> list[Prediction]:
    """A node's likeliest missing partners. It is the source of each."""
    nodes = run.network.nodes
    found = run.answer(owner, nodes=nodes.ids[node], top=FOR_A_NODE)
    return list(_rows(run, found, f"the missing edges of {nodes.labels[node]}"))


def among(run: Run, nodes: Sequence[int], owner: str | None = None) -> list[Prediction]:
    """Those of the nodes' likeliest missing edges that stay among them, best first.

    The nodes are screened against the whole network, since even unrelated nodes would have a
    best pair among themselves.
    """
    if len(nodes) < 2:
        return []
    ids, top = run.network.nodes.ids[list(nodes)], min(FOR_A_NODE * len(nodes), _MOST_ROWS)
    found, inside = run.answer(owner, nodes=list(ids), top=top, per_node=FOR_A_NODE), set(nodes)
    rows = _rows(
        run, found, f"the missing edges from these {counted(len(nodes), 'node')} to any other"
    )
    return [each for each in rows if each.ends <= inside]


def for_pair(run: Run, source: int, target: int, owner: str | None = None) -> list[Prediction]:
    """A pair that was asked about, whatever its place. Nothing if it is a known edge."""
    if source == target or run.network.rows_of(np.array([source]), np.array([target]))[0] >= 0:
        return []
    found = run.answer(owner, pairs=[tuple(run.network.nodes.ids[[source, target]])])
    return [Prediction(source, target, "The pair that you asked about.", found, 0)]


def for_paths(run: Run, start: int, end: int, owner: str | None = None) -> list[Prediction]:
    """The distinct predicted edges that a path may take: its ends' and the whole network's."""
    whole = _rows(run, run.answer(owner, top=FOR_THE_NETWORK), "the whole network's missing edges")
    every = [*for_node(run, start, owner), *for_node(run, end, owner), *whole]
    return list({each.ends: each for each in every}.values())


def shortcuts(predictions: Sequence[Prediction], strength: float) -> Shortcuts:
    source, target = np.array([(p.source, p.target) for p in predictions], int).reshape(-1, 2).T
    return Shortcuts(source, target, strength)


def reasons(run: Run, source: int, target: int) -> tuple[str, list[str]]:
    """A sentence on why two nodes may be linked, and the names of the partners that they share."""
    evidence = run.explain(*run.network.nodes.ids[[source, target]])
    return evidence.reason, evidence.partner_names


def starred(run: Run, owner: str | None) -> set[frozenset[str]]:
    """The pairs of ids on this person's shortlist."""
    return {pick.pair for pick in Shortlist(run.folder, owner).read()}


def star(run: Run, owner: str | None, prediction: Prediction, keep: bool) -> None:
    """Put a prediction on the shortlist, or take it off."""
    shortlist = Shortlist(run.folder, owner)
    if keep:
        shortlist.keep(prediction.found, [prediction.row + 1], rated=False)
    else:
        shortlist.remove(*prediction.found.pair(prediction.row))


def _rows(run: Run, found: Candidates, among_what: str) -> Iterator[Prediction]:
    count = run.network.n_nodes
    ends = zip(found.rows.source.tolist(), found.rows.target.tolist(), strict=True)
    for row, (source, target) in enumerate(ends):
        if max(source, target) < count:  # a newcomer has no place in a view
            yield Prediction(source, target, f"Number {row + 1:,} among {among_what}.", found, row)
