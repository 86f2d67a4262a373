"""The lab's record: how many tested candidates were positive, and which nodes look suspect."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from psnl.lab.results.notebook import Notebook, Result
from psnl.lab.results.outcomes import Findings, counts, verdicts
from psnl.wording import counted, percent

Z = 1.96
# The correlation of two pairs that share a node. Few nodes, or results of one kind, cannot show
# it, so it is never taken for less than the first figure. It cannot exceed the second.
CORRELATIONS = (0.1, 0.5)
STICKY_TESTS, STICKY_SHARE, NEVER_TESTS = 5, 0.8, 8
UNEXPECTED = 2  # a suspect has at least so many positives more or fewer than the others' rate gives
FEWEST_CONTROLS = 3  # of one kind in a batch, for their failure to be pointed out
NO_ASSAY, NO_BATCH = "Assay not given", "Outside any batch"


@dataclass(frozen=True)
class Rate:
    """Of some pairs with a clear result, how many were positive, with a 95% interval."""

    title: str
    positive: int
    pairs: int
    unclear: int
    low: float
    high: float

    @property
    def share(self) -> float:
        return self.positive / self.pairs if self.pairs else math.nan

    @property
    def interval(self) -> str:
        return f"{percent(round(self.low, 2))} to {percent(round(self.high, 2))}"


@dataclass(frozen=True)
class Record:
    """Controls, known edges and computed results are in none of the first three."""

    overall: Rate
    batches: tuple[Rate, ...]
    assays: tuple[Rate, ...]
    controls: tuple[Rate, ...]
    warnings: tuple[str, ...] = ()  # of batches whose controls failed

    @property
    def sentence(self) -> str:
        """Empty until a candidate has a clear result."""
        rate = self.overall
        if not rate.pairs:
            return ""
        return (
            f"Positive so far: {rate.positive:,} of {counted(rate.pairs, 'tested candidate')}, or "
            f"{self.figure} (95% interval {rate.interval}). That is a record, not a forecast."
        )

    @property
    def figure(self) -> str:
        return percent(self.overall.share)


@dataclass(frozen=True)
class Suspect:
    """A node whose results may say more about the node than about its pairs."""

    node: str  # its id
    name: str
    kind: Literal["sticky", "never"]
    positive: int
    pairs: int
    others: float  # the share of positives among the pairs without it

    @property
    def sentence(self) -> str:
        cause = (
            "be sticky, or turn the assay on alone" if self.kind == "sticky" else "not be expressed"
        )
        return (
            f"{self.name} was positive with {self.positive:,} of {counted(self.pairs, 'partner')}, "
            f"against {percent(self.others)} for the other pairs. It may {cause}."
        )


def record_of(notebook: Notebook) -> Record:
    rows = list(filter(counts, notebook.results))
    controls = [row for row in notebook.results if "control" in row.role and not row.computed]
    return Record(
        rate_of("All candidates", rows),
        _grouped(rows, lambda row: row.batch or NO_BATCH),
        _grouped(rows, lambda row: row.assay or NO_ASSAY),
        _grouped(controls, lambda row: f"{row.role.capitalize()}s"),
        tuple(_failed_controls(controls)),
    )


def _failed_controls(controls: list[Result]) -> Iterator[str]:
    """Known edges that are never positive, or random pairs that are as often as not."""
    for role in ("positive control", "negative control"):
        own = [row for row in controls if row.role == role]
        for rate in _grouped(own, lambda row: row.batch or NO_BATCH):
            told = f"{rate.title}: {rate.positive:,} of {rate.pairs:,} {role}s came out positive"
            if rate.pairs < FEWEST_CONTROLS:
                continue
            if role == "positive control" and not rate.positive:
                yield f"{told}. If the assay failed, that batch's negatives mean little."
            elif role == "negative control" and 2 * rate.positive >= rate.pairs:
                yield f"{told}. If the background is high, that batch's positives mean little."


def rate_of(title: str, results: Iterable[Result]) -> Rate:
    """Wilson's interval, for as many independent pairs as these are worth."""
    calls = verdicts(results)
    clear = {pair: call == "positive" for pair, call in calls.items() if call != "unclear"}
    if not clear:
        return Rate(title, 0, 0, len(calls), math.nan, math.nan)
    positive = sum(clear.values())
    share, worth = positive / len(clear), len(clear) / _design_effect(clear)
    middle = (share + Z**2 / (2 * worth)) / (1 + Z**2 / worth)
    half = Z * math.sqrt(share * (1 - share) / worth + (Z / (2 * worth)) ** 2) / (1 + Z**2 / worth)
    bounds = max(middle - half, 0.0), min(middle + half, 1.0)
    return Rate(title, positive, len(clear), len(calls) - len(clear), *bounds)


def suspects(findings: Findings) -> list[Suspect]:
    """Sticky nodes and then silent ones, the most tested first. None that is set aside."""
    outcomes, nodes = findings.outcomes, findings.nodes
    positive, pairs = outcomes.by_node(len(nodes))
    rest = len(outcomes) - pairs
    others = (outcomes.positive.sum() - positive) / np.maximum(rest, 1)
    excess = np.where((rest >= STICKY_TESTS) & ~findings.aside, positive - others * pairs, 0)
    kinds: dict[Literal["sticky", "never"], np.ndarray] = {
        "sticky": (pairs >= STICKY_TESTS)
        & (positive >= STICKY_SHARE * pairs)
        & (excess >= UNEXPECTED),
        "never": (pairs >= NEVER_TESTS) & (positive == 0) & (excess <= -UNEXPECTED),
    }
    return [
        Suspect(nodes.ids[n], nodes.labels[n], kind, int(positive[n]), int(pairs[n]), others[n])
        for kind, mask in kinds.items()
        for n in sorted(np.flatnonzero(mask), key=lambda node: -pairs[node])
    ]


def _grouped(rows: list[Result], title: Callable[[Result], str]) -> tuple[Rate, ...]:
    groups = defaultdict(list)
    for row in rows:
        groups[title(row)].append(row)
    return tuple(rate_of(*group) for group in groups.items())


def _design_effect(pairs: dict[tuple[str, str], bool]) -> float:
    """How many times the variance of the share exceeds that of independent pairs."""
    share = sum(pairs.values()) / len(pairs)
    tests: Counter[str] = Counter()
    excess: dict[str, float] = defaultdict(float)
    for pair, positive in pairs.items():
        for node in pair:
            tests[node] += 1
            excess[node] += positive - share
    overlaps, spread = sum(n * (n - 1) for n in tests.values()), share * (1 - share)
    together = sum(each**2 for each in excess.values()) - 2 * len(pairs) * spread
    seen = together / (overlaps * spread) if overlaps and spread else 0.0
    return 1 + float(np.clip(seen, *CORRELATIONS)) * overlaps / len(pairs)
