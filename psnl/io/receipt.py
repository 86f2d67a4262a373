"""What the reading of a file did: every row is an edge or is counted under one reason."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from psnl.errors import in_python
from psnl.wording import counted, shown

EXAMPLES = 3

# Why a row is no edge of its own, in the order in which the rules apply.
REASONS = {
    "ragged": "skipped: more fields than the table has columns",
    "header": "skipped: the header again",
    "other_table": "skipped: part of another table, below the first",
    "lone": "a node without a partner",
    "not_interacting": "dropped: marked as shown not to interact",
    "organism": "dropped: not within the chosen organisms",
    "interaction_type": "dropped: not of the chosen interaction types",
    "system": "dropped: not from the chosen experimental systems",
    "no_evidence": "dropped: no evidence in the chosen channels",
    "blank_endpoint": "skipped: a blank endpoint",
    "total": "skipped: a total at the foot of the table",
    "bad_weight": "skipped: a blank, unreadable or infinite weight",
    "self_loop": "dropped: a self-loop",
    "negative": "dropped: a negative weight",
    "repeat": "merged: a pair again, in either direction, with the same weight",
    "conflict": "merged: a pair again, with another weight",
    "below_cutoff": "dropped: below the cutoff",
}


@dataclass(frozen=True)
class Example:
    """One row, as it was read. `line` counts from 1, and is 0 where no line can be named."""

    line: int
    text: str


@dataclass(frozen=True)
class Tally:
    """The rows that were merged or dropped for one reason, a key of `REASONS`."""

    reason: str
    count: int
    examples: tuple[Example, ...] = ()

    @property
    def label(self) -> str:
        return REASONS.get(self.reason, self.reason)


@dataclass(frozen=True)
class Receipt:
    """The account of one reading, in which `rows == edges + sum(t.count for t in tallies)`."""

    file: str
    format: str
    sha256: str
    options: dict[str, Any]  # those that differ from the defaults
    rows: int
    nodes: int
    edges: int
    weight_range: tuple[float, float]
    tallies: tuple[Tally, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)  # source, target, weight: the one used
    weight_choices: tuple[str, ...] = ()
    unit: str = "line"  # what an example's number counts: a file's lines, or a table's rows
    notes: tuple[str, ...] = ()
    warnings: list[str] = field(default_factory=list)  # as the command line words them
    # Of BioGRID and MITAB: the rows of each organism, type and system, before any filter.
    kinds: dict[str, dict[str, int]] = field(default_factory=dict)

    def place(self, example: Example) -> str:
        """An example with its place in the file."""
        return f"{self.unit} {example.line}: {example.text}" if example.line else example.text

    def __str__(self) -> str:
        return self.text(tuple(map(in_python, self.notes)))

    def text(self, notes: Sequence[str]) -> str:
        """The account, above the notes in whatever words suit the place."""
        low, high = self.weight_range
        columns = ", ".join(f"{role} = {shown(name, 90)}" for role, name in self.columns.items())
        weights = f"weights from {low:g} to {high:g}" if low < high else f"every weight {low:g}"
        lines = [
            f"File     {shown(self.file, 200)}",
            f"Format   {self.format}",
            *[f"Columns  {columns}"] * bool(columns),
            f"Network  {counted(self.nodes, 'node')}, {counted(self.edges, 'edge')}, {weights}",
            "",
        ]
        width = len(f"{self.rows:,}")
        lines += [f"  {self.rows:,}  rows read", f"= {self.edges:>{width},}  edges kept"]
        for tally in self.tallies:
            lines.append(f"+ {tally.count:>{width},}  {tally.label}")
            lines += [f"{'':{width + 6}}{self.place(example)}" for example in tally.examples]
        lines += [""] * bool(self.kinds)
        for option, counts in self.kinds.items():
            each = [f"{count:,} {shown(kind, 80)}" for kind, count in counts.items()]
            more = f"; {len(each) - 8:,} more" * (len(each) > 8)
            lines.append(f"Rows by {option.replace('_', ' ')}: {'; '.join(each[:8])}{more}")
        return "\n".join(lines + [""] * bool(notes) + list(notes))

    def to_json(self) -> dict[str, Any]:
        """The receipt as plain dictionaries, lists, text and numbers."""
        tallies = [
            {
                "reason": tally.reason,
                "label": tally.label,
                "count": tally.count,
                "examples": [dict(vars(example)) for example in tally.examples],
            }
            for tally in self.tallies
        ]
        plain = {k: list(v) if isinstance(v, tuple) else v for k, v in vars(self).items()}
        return plain | {"tallies": tallies}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Receipt:
        """The inverse of `to_json`. Keys that a later version added are passed over."""
        known = {key: value for key, value in data.items() if key in cls.__dataclass_fields__}
        for key in ("weight_range", "weight_choices", "notes"):
            known[key] = tuple(known[key])
        known["tallies"] = tuple(
            Tally(t["reason"], t["count"], tuple(Example(**e) for e in t["examples"]))
            for t in data["tallies"]
        )
        return cls(**known)
