"""Choose the pairs of the next batch from any query's list, within what a lab can clone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import PsnlError
from psnl.lab.batches.controls import choose_controls
from psnl.lab.results.notebook import Plan, Well
from psnl.lab.results.outcomes import Findings, sorted_pair
from psnl.lab.results.recording import now
from psnl.screening.rankings import places
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates

PLATE, MOST_WELLS = 96, 4_800
PER_NODE = 8  # unless the query names nodes, whose pairs are the very point
WELLS_FOR_A_CONTROL = 24  # of each kind
DEEPEST = 50_000

Pair = tuple[int, int]


@dataclass(frozen=True)
class Wishes:
    """The arguments of `Lab.batch` that are not the query's."""

    size: int = PLATE
    per_node: int | None = None
    max_proteins: int | None = None
    positive_controls: int | None = None
    negative_controls: int | None = None
    skip_waiting: bool = False

    def __post_init__(self) -> None:
        lowest = {"size": 1, "per_node": 1, "max_proteins": 2}
        for name, least in (lowest | {"positive_controls": 0, "negative_controls": 0}).items():
            value, flag = getattr(self, name), name.replace("_", "-")
            if value is not None and not (isinstance(value, int | np.integer) and value >= least):
                raise PsnlError(f"--{flag} is {value}. Choose a whole number from {least} up.")
        if self.size > MOST_WELLS:
            raise PsnlError(f"A batch holds {MOST_WELLS:,} pairs. Give a lower --size.")
        if sum(self.controls) >= self.size:
            raise PsnlError(
                f"The controls would fill all {counted(self.size, 'well')}. Ask for fewer of them, "
                "or raise --size."
            )

    @property
    def controls(self) -> tuple[int, int]:
        usual, given = usual_controls(self.size), (self.positive_controls, self.negative_controls)
        positive, negative = (usual if count is None else count for count in given)
        return positive, negative


def usual_controls(size: int) -> int:
    return (size + WELLS_FOR_A_CONTROL // 2) // WELLS_FOR_A_CONTROL


def waiting(findings: Findings) -> dict[tuple[str, str], str]:
    """The planned candidates that have no result yet, each with the name of its batch."""
    wells = ((w, plan.name) for plan in findings.notebook.plans for w in plan.wells)
    planned = {sorted_pair(w.source, w.target): name for w, name in wells if w.role == "candidate"}
    return {pair: name for pair, name in planned.items() if pair not in findings.verdicts}


def plan_batch(
    ask: Callable[..., Candidates], findings: Findings, wishes: Wishes, query: dict[str, Any]
) -> Plan:
    """A plan without a name. Pairs that the query gives are taken even if they were tested."""
    ids = findings.nodes.ids
    query = {name: list(v) if hasattr(v, "__next__") else v for name, v in query.items()}
    given = query.get("pairs") is not None
    cap = wishes.per_node or (None if given or query.get("nodes") is not None else PER_NODE)
    busy, count = waiting(findings), wishes.size - sum(wishes.controls)
    barred = {*(() if given else findings.verdicts), *(busy if wishes.skip_waiting else ())}

    depth = count * (40 if wishes.max_proteins else 5 if cap else 1)
    while True:
        found = ask(**query, top=(depth := min(depth, DEEPEST)))
        ends = np.column_stack([found.rows.source, found.rows.target])
        fresh = np.array([sorted_pair(*pair) not in barred for pair in ids[ends]], bool)
        ends = ends[fresh & (found.network.rows_of(*ends.T) < 0)]  # a partner may lack no edge
        ends = ends if given else ends[~findings.aside[ends].any(axis=1)]
        one_node = found.query.kind == "node"
        if most := wishes.max_proteins:
            # So few proteins tend to share partners, and a negative control then needs another.
            most -= min(wishes.controls[1], most // 8)
            ends = _among_few(ends, count, None if one_node else cap, most)
        pairs = _capped(ends, count, None if one_node else cap)
        if len(pairs) == count or len(found.rows) < depth or depth == DEEPEST:
            break
        depth *= 6
    if not pairs:
        raise PsnlError("This query has no untested pair left. Widen it, or loosen its filters.")

    controls, notes = choose_controls(findings, pairs, wishes.controls, cap, wishes.max_proteins)
    wells = [Well(ids[a], ids[b]) for a, b in pairs]
    wells += [Well(ids[a], ids[b], role) for (a, b), role in controls]
    if len(pairs) < count:
        notes.append(
            f"Only {len(pairs):,} of the {count:,} candidates fit the query and the limits. "
            "Loosen --per-node, --max-proteins or the filters for more."
        )
    if again := Counter(filter(None, (busy.get(sorted_pair(w.source, w.target)) for w in wells))):
        notes.append(
            f"{counted(again.total(), 'pair')} of this batch still "
            f"{'awaits' if again.total() == 1 else 'await'} results in "
            f"{in_words(list(again))}. Use --skip-waiting for other pairs."
        )
    limits = [f"at most {counted(cap, 'pair')} for each node"] if cap and not one_node else []
    limits += [f"at most {wishes.max_proteins:,} proteins"] if wishes.max_proteins else []
    told = (*notes, *map(str, found.unmatched[:50]))
    return Plan("", now(), "; ".join([found.description, *limits]), tuple(wells), told)


def _capped(ends: np.ndarray, count: int, cap: int | None) -> list[Pair]:
    used: Counter[int] = Counter()
    pairs: list[Pair] = []
    for a, b in ends.tolist():
        if len(pairs) == count:
            break
        if cap is None or max(used[a], used[b]) < cap:
            used.update((a, b))
            pairs.append((a, b))
    return pairs


def _among_few(ends: np.ndarray, count: int, cap: int | None, most: int) -> np.ndarray:
    """The pairs among at most so many nodes, which are found by dropping the least useful in turn.

    Taking nodes from the top would spend them all on a few pairs that have none in common.
    """
    worth = (np.arange(len(ends)) + count) ** -0.5
    while len(_nodes_of(_capped(ends, count, cap))) > most:
        order = np.argsort(ends.ravel(), kind="stable")
        order = order[places(ends.ravel()[order]) < (cap or count)]
        nodes, node = np.unique(ends.ravel()[order], return_inverse=True)
        use = np.bincount(node, worth[order // 2])
        dropped = nodes[np.argsort(use, kind="stable")[: max((len(nodes) - most) // 8, 1)]]
        stay = ~np.isin(ends, dropped).any(axis=1)
        ends, worth = (
            (ends[stay], worth[stay]) if stay.any() else (ends[: most // 2], worth[: most // 2])
        )
    return ends


def _nodes_of(pairs: Sequence[Pair]) -> set[int]:
    return {node for pair in pairs for node in pair}
