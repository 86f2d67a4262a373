"""The reading rules, the same for every format: from gathered rows to a network and its receipt."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from psnl import limits
from psnl.io.build import ids
from psnl.io.build.account import no_edges, place_of, row_warnings, tallies_of
from psnl.io.build.collect import Collector, row_text
from psnl.io.build.merging import merge_pairs, pieces, renumber
from psnl.io.options import ChoiceNeeded
from psnl.io.receipt import EXAMPLES, Example, Receipt
from psnl.io.tabular import arrow
from psnl.network import EdgeFacts, Network
from psnl.nodes import Nodes, text_array
from psnl.wording import counted, shown

_TOTAL = re.compile(r"(?i)(grand |sub-?)?(totals?|sum|mean|average|median)( .*|:)?")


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
        raise no_edges(found, total)
    if doubt := found.numbers.verdict():
        found.warnings.append(doubt)
    rule = found.options.duplicates
    facts = found.gathered_facts()
    if "year" in facts:  # negated, the earliest is the largest, and an unknown one stays 0
        facts["year"] = -facts["year"]
    low, high, weight, *merged = merge_pairs(
        source, target, weight, rows.alive, rule, rows.count, list(facts.values())
    )
    facts = dict(zip(facts, merged, strict=True))
    year = _years(-facts.pop("year"), found) if "year" in facts else None
    _check_weights(weight, found)
    rows.give_examples()
    del rows, source, target

    linked = np.zeros(len(all_ids), bool)
    for part in pieces(len(low)):
        linked[low[part]] = linked[high[part]] = True
    if not linked.all():
        renumber(np.cumsum(linked, dtype=np.int32) - 1, low, high)
    kept = arrow.take(all_ids, linked)
    unlinked = text_array(filter(None, arrow.take(all_ids, ~linked).to_pylist()))
    repeats = found.counts["repeat"] + found.counts["conflict"]
    if found.mirrored and len(weight) > 1000 and 0 < repeats < len(weight):
        found.warnings.append(
            f"STRING lists each pair in both directions, but here at least "
            f"{counted(len(weight) - repeats, 'pair')} lack one. Rows were added, filtered out "
            "or lost, as in a truncated file."
        )
    tallies = tallies_of(found)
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
        warnings=[*found.warnings, *row_warnings(found, tallies), *ids.doubts(kept)],
        kinds={option: dict(counts.most_common()) for option, counts in found.kinds.items()},
    )
    nodes = Nodes(text_array(kept.to_pylist()), edgeless=unlinked)
    return Network(nodes, low, high, weight, name, receipt=receipt, facts=EdgeFacts(year, facts))


def _years(years: np.ndarray, found: Collector) -> np.ndarray | None:
    known, column = years[years > 0], shown(found.columns["year"])
    if not len(known):
        del found.columns["year"]
        if found.options.year is not None:
            raise ChoiceNeeded(
                f"{shown(found.name)} has no years in {column}. Give --year a column of years, or "
                "of dates whose year has four digits.",
                "year",
            )
        return None
    found.notes.append(
        f"{len(known):,} of the {counted(len(years), 'pair')} have a year in {column}, from "
        f"{known.min()} to {known.max()}. A pair's earliest counts."
    )
    return years.astype(np.int16)


def _check_weights(weight: np.ndarray, found: Collector) -> None:
    largest = weight.max()
    if largest > limits.MAX_WEIGHT:
        raise found.fault(
            f"has weights as large as {largest:.3g}, and the limit is {limits.MAX_WEIGHT:g}. "
            "Divide them by a constant or take their logarithm, or use --weight none."
        )
    if (
        largest == 1
        and weight.min() == 0
        and found.options.weight is None
        and ((weight == 0) | (weight == 1)).all()
    ):
        found.warnings.append(
            "Every weight is 0 or 1, and a pair of weight 0 counts as a known edge. If 0 means "
            "that the two do not interact, use --min-weight 1."
        )


def _drop_bad_rows(rows: _Rows) -> None:
    found, weight = rows.found, rows.weight
    if found.header_ends and all(found.header_ends):
        first, second = map(rows.code, found.header_ends)
        if min(first, second) >= 0:
            again = (rows.source == first) & (rows.target == second)
            rows.drop("header", again & np.isnan(weight) if "weight" in found.columns else again)
    rows.drop("blank_endpoint", (rows.source == 0) | (rows.target == 0))  # "" sorts first
    if found.may_have_totals:
        _drop_totals(rows)
    rows.drop("bad_weight", ~np.isfinite(weight))
    rows.drop("self_loop", rows.source == rows.target)
    negative = (weight < 0) & rows.alive
    if count := int(negative.sum()):
        if found.options.negative == "refuse":
            example = rows.example(int(negative.argmax()))
            raise ChoiceNeeded(
                f"{shown(found.name)} has {counted(count, 'negative weight')} "
                f"({place_of(found, example)}), and PSNL needs weights of 0 or more. "
                "Use --negative drop to leave them out, or --negative abs to take their size.",
                "negative",
                ("drop", "abs"),
            )
        if found.options.negative == "drop":
            rows.drop("negative", negative)
        else:
            found.notes.append(f"Took {counted(count, 'negative weight')} by their size.")
    np.abs(weight, out=weight, where=np.signbit(weight) & rows.alive)


def _drop_totals(rows: _Rows) -> None:
    """Last rows that start with Total or Mean, which no row above them names."""
    first = len(rows.source)
    while first > max(len(rows.source) - 12, 2):
        name = rows.ids[int(rows.source[first - 1])].as_py()
        if rows.alive[first - 1] and not (name[:1].isupper() and _TOTAL.fullmatch(name)):
            break
        first -= 1
    for row in range(first, len(rows.source)):
        node = rows.source[row]
        if rows.alive[row] and node not in rows.source[:first] and node not in rows.target[:first]:
            rows.count("total", np.array([row]))
            rows.alive[row] = False
