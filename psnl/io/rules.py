"""The reading rules, the same for every format: from gathered rows to a network and its receipt."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from psnl import limits
from psnl.errors import PsnlError
from psnl.io import arrow, ids
from psnl.io.collect import Collector, row_text
from psnl.io.options import ChoiceNeeded
from psnl.io.receipt import EXAMPLES, REASONS, Example, Receipt, Tally, counted, shown
from psnl.network import Network, Nodes, text_array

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

    def example(self, row: int) -> Example:
        ends = [self.ids[int(end[row])].as_py() for end in (self.source, self.target)]
        weight = self.found.unreadable.get(row, f"{self.weight[row]:.10g}")
        cells = [*ends, weight] if "weight" in self.found.columns else ends
        return Example(self.found.line_of(row), row_text(cells))

    def count(self, reason: str, total: int, rows: np.ndarray) -> None:
        self.found.counts[reason] += total
        self.found.examples[reason] += map(self.example, np.sort(rows)[:EXAMPLES].tolist())

    def drop(self, reason: str, mask: np.ndarray) -> None:
        rows = np.flatnonzero(mask & self.alive)
        self.alive[rows] = False
        self.count(reason, len(rows), rows[:EXAMPLES])

    def code(self, node_id: str) -> int:
        escaped = "".join(f"\\x{{{ord(letter):x}}}" for letter in node_id)
        places = np.flatnonzero(arrow.matches(self.ids, f"^[#% ]*{escaped}$"))
        return int(places[0]) if len(places) else -1


def apply_rules(found: Collector, name: str, sha256: str = "") -> Network:
    """Drop, merge and count. The network's nodes have only their ids so far."""
    written, source, target, weight = found.gathered()
    all_ids, place = ids.canonical(written)
    rows = _Rows(found, all_ids, place[source], place[target], weight, np.ones(len(weight), bool))
    del source, target
    total = found.rows + found.counts.total()
    _drop_bad_rows(rows)
    if not rows.alive.any():
        raise _no_edges(found, total)
    if doubt := found.numbers.verdict():
        found.warnings.append(doubt)
    low, high, weight = _merge(rows)

    linked = np.zeros(len(all_ids), bool)
    linked[low] = linked[high] = True
    if linked.sum() > limits.MAX_NODES:
        raise found.fault(
            f"has over {limits.MAX_NODES:,} nodes, which is the limit. Use a part of it."
        )
    if not linked.all():
        renumbered = np.cumsum(linked, dtype=np.int32) - 1
        low, high = renumbered[low], renumbered[high]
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
    if len(rows.ids) and not rows.ids[0].as_py():
        rows.drop("blank_endpoint", (rows.source == 0) | (rows.target == 0))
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
    np.abs(weight, out=weight, where=rows.alive)


def _merge(rows: _Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One edge for each pair, ordered by its lower node and then its higher."""
    node_bits, row_bits = len(rows.ids).bit_length(), len(rows.weight).bit_length()
    keys = np.minimum(rows.source, rows.target).astype(np.int64)
    keys <<= node_bits
    keys |= np.maximum(rows.source, rows.target)
    order = np.flatnonzero(rows.alive).astype(np.int32)
    if len(order) < len(keys):
        keys = keys[order]
    if 2 * node_bits + row_bits <= 64:
        # Sorting pair and row as one number is several times quicker than a stable argsort.
        keys <<= row_bits
        keys |= order
        packed = keys.view(np.uint64)
        packed.sort()
        np.bitwise_and(keys, (1 << row_bits) - 1, out=order, casting="unsafe")
        packed >>= np.uint64(row_bits)
    else:
        by_key = np.argsort(keys, kind="stable")
        keys, order = keys[by_key], order[by_key]
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    keys = keys[first]
    weight = rows.weight[order]
    merged, rule = weight[first], rows.found.options.duplicates
    conflict = np.zeros(len(weight), bool)
    if rule == "sum" or ((weight[1:] != weight[:-1]) & ~first[1:]).any():
        starts = np.flatnonzero(first)
        sizes = np.diff(starts, append=len(weight))
        # The two halves of a computed matrix may differ in their last digits.
        conflict = np.abs(weight - np.repeat(merged, sizes)) > 1e-9 * weight
        merged = np.maximum.reduceat(weight, starts)
        with np.errstate(over="ignore"):
            if rule == "sum":
                merged = np.add.reduceat(weight, starts)
            elif rule == "mean":
                mean = np.add.reduceat(weight, starts) / sizes
                merged = np.where(np.logical_or.reduceat(conflict, starts), mean, merged)
        if not np.isfinite(merged).all():
            raise rows.found.fault("has weights too large to add up. Use --duplicates max.")
    for reason, mask in (("repeat", ~first & ~conflict), ("conflict", conflict)):
        chosen = order[mask]
        earliest = np.partition(chosen, EXAMPLES)[:EXAMPLES] if len(chosen) > EXAMPLES else chosen
        rows.count(reason, len(chosen), earliest)
    high = (keys & ((1 << node_bits) - 1)).astype(np.int32)
    keys >>= node_bits
    return keys.astype(np.int32), high, merged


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
