"""The reading rules, the same for every format: from gathered rows to a network and its receipt."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from psnl.errors import PsnlError
from psnl.io.build import ids
from psnl.io.build.collect import Collector, row_text
from psnl.io.build.merging import merge_pairs, pieces, renumber
from psnl.io.options import ChoiceNeeded
from psnl.io.receipt import EXAMPLES, REASONS, Example, Receipt, Tally
from psnl.io.tabular import arrow
from psnl.network import Network
from psnl.nodes import Nodes, text_array
from psnl.wording import counted, shown

_WARNINGS = {
    "ragged": "Skipped {rows} with more fields than the table has columns",
    "header": "Skipped {rows} that repeated the header",
    "not_interacting": "Dropped {rows} marked as shown not to interact",
    "blank_endpoint": "Skipped {rows} with a blank endpoint",
    "bad_weight": "Skipped {rows} with a blank, unreadable or infinite weight",
    "self_loop": "Dropped {rows} with a self-loop",
    "negative": "Dropped {rows} with a negative weight",
    "conflict": "Merged {rows} with a duplicate pair of another weight, taking the {rule} "
    "(--duplicates chooses)",
}


@dataclass
class _Rows:
    """All gathered rows, and which are still in the running."""

    found: Collector
    ids: pa.Array
    source: np.ndarray
    target: np.ndarray
    weight: np.ndarray
    alive: np.ndarray
    earliest: dict[str, np.ndarray] = field(default_factory=dict)  # rows, for each reason

    def example(self, row: int) -> Example:
        ends = [self.ids[int(end[row])].as_py() for end in (self.source, self.target)]
        weight = self.found.unreadable.get(row, f"{self.weight[row]:.10g}")
        cells = [*ends, weight] if "weight" in self.found.columns else ends
        return Example(self.found.line_of(row), row_text(cells))

    def count(self, reason: str, rows: np.ndarray) -> None:
        self.found.counts[reason] += len(rows)
        known = self.earliest.get(reason, rows[:0])
        rows = rows[rows < known[-1]] if len(known) == EXAMPLES else rows
        self.earliest[reason] = np.sort(np.concatenate([known, rows]))[:EXAMPLES]

    def drop(self, reason: str, mask: np.ndarray) -> None:
        rows = np.flatnonzero(mask)
        self.count(reason, rows[self.alive[rows]])
        self.alive[rows] = False

    def give_examples(self) -> None:
        for reason, rows in self.earliest.items():
            self.found.examples[reason] += map(self.example, rows.tolist())

    def code(self, node_id: str) -> int:
        escaped = "".join(f"\\x{{{ord(letter):x}}}" for letter in node_id)
        places = np.flatnonzero(arrow.matches(self.ids, f"^[#% ]*{escaped}$"))
        return int(places[0]) if len(places) else -1


def apply_rules(found: Collector, name: str, sha256: str = "") -> Network:
    """Drop, merge and count. The network's nodes have only their ids so far."""
    written, source, target, weight = found.gathered()
    all_ids, place = ids.canonical(written)
    renumber(place, source, target)
    rows = _Rows(found, all_ids, source, target, weight, np.ones(len(weight), bool))
    total = found.rows + found.counts.total()
    _drop_bad_rows(rows)
    if not rows.alive.any():
        rows.give_examples()
        raise _no_edges(found, total)
    if doubt := found.numbers.verdict():
        found.warnings.append(doubt)
    rule = found.options.duplicates
    low, high, weight = merge_pairs(source, target, weight, rows.alive, rule, rows.count)
    if weight.max() == np.inf:
        raise found.fault("has weights too large to add up. Use --duplicates max.")
    rows.give_examples()
    del rows, source, target

    linked = np.zeros(len(all_ids), bool)
    for part in pieces(len(low)):
        linked[low[part]] = linked[high[part]] = True
    if not linked.all():
        renumber(np.cumsum(linked, dtype=np.int32) - 1, low, high)
    kept = arrow.take(all_ids, linked)
    unlinked = text_array(filter(None, arrow.take(all_ids, ~linked).to_pylist()))
    if found.mirrored and len(weight) > 1000 and 0 < found.counts["repeat"] < len(weight):
        found.warnings.append(
            f"STRING lists each pair in both directions, but {len(weight) * 2 - total:,} pairs "
            "stand here once. The file may be truncated or filtered."
        )
    tallies = _tallies(found)
    receipt = Receipt(
        file=found.name,
        format=found.format,
        sha256=sha256,
        options=replace(found.options, min_weight=None).to_json(),
        rows=total,
        nodes=len(kept),
        edges=len(weight),
        weight_range=(float(weight.min()), float(weight.max())),
        tallies=tallies,
        columns=found.columns,
        weight_choices=tuple(found.weight_choices),
        unit=found.unit,
        notes=tuple(found.notes),
        warnings=[*found.warnings, *_row_warnings(found, tallies), *ids.doubts(kept)],
    )
    nodes = Nodes(text_array(kept.to_pylist()), edgeless=unlinked)
    return Network(nodes, low, high, weight, name, receipt=receipt)


def _drop_bad_rows(rows: _Rows) -> None:
    found, weight = rows.found, rows.weight
    if found.header_ends and all(found.header_ends):
        first, second = map(rows.code, found.header_ends)
        if min(first, second) >= 0:
            again = (rows.source == first) & (rows.target == second)
            rows.drop("header", again & np.isnan(weight) if "weight" in found.columns else again)
    rows.drop("blank_endpoint", (rows.source == 0) | (rows.target == 0))  # "" sorts first
    rows.drop("bad_weight", ~np.isfinite(weight))
    rows.drop("self_loop", rows.source == rows.target)
    negative = (weight < 0) & rows.alive
    if count := int(negative.sum()):
        if found.options.negative == "refuse":
            example = rows.example(int(negative.argmax()))
            raise ChoiceNeeded(
                f"{shown(found.name)} has {counted(count, 'negative weight')} "
                f"({_at(found, example)}), and PSNL needs weights of 0 or more. "
                "Use --negative drop to leave them out, or --negative abs to take their size.",
                "negative",
                ("drop", "abs"),
            )
        if found.options.negative == "drop":
            rows.drop("negative", negative)
        else:
            found.notes.append(f"Took {counted(count, 'negative weight')} by their size.")
    np.abs(weight, out=weight, where=np.signbit(weight) & rows.alive)


def _tallies(found: Collector) -> tuple[Tally, ...]:
    return tuple(
        Tally(reason, found.counts[reason], tuple(found.examples[reason][:EXAMPLES]))
        for reason in REASONS
        if found.counts[reason]
    )


def _at(found: Collector, example: Example) -> str:
    return f"{found.unit} {example.line}: {example.text}" if example.line else example.text


def _row_warnings(found: Collector, tallies: tuple[Tally, ...]) -> list[str]:
    rule = {"max": "largest", "mean": "mean", "sum": "sum"}[found.options.duplicates]
    return [
        _WARNINGS[tally.reason].format(rows=counted(tally.count, "row"), rule=rule)
        + f": {'; '.join(_at(found, example) for example in tally.examples)}"
        + ("; …" if tally.count > EXAMPLES else ".")
        for tally in tallies
        if tally.reason in _WARNINGS
    ]


def _no_edges(found: Collector, total: int) -> PsnlError:
    if not total:
        return found.fault("has no edges: it has no rows of data. Check that it is the right file.")
    most = max(_tallies(found), key=lambda tally: tally.count)
    fix = {
        "bad_weight": "Choose another column with --weight, or none with --weight none.",
        "negative": "Use --negative abs to take their size.",
        "no_evidence": "Choose more --channels.",
        "ragged": "Quote the fields that hold the separator, or save it with tabs.",
    }.get(most.reason, "Check the file, or name its columns with --source and --target.")
    return found.fault(
        f"has no edges: of {counted(total, 'row')}, {most.count:,} "
        f"{'was' if most.count == 1 else 'were'} {most.label} ({_at(found, most.examples[0])}). "
        f"{fix}"
    )
