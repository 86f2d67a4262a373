"""What the protocol measured in each fold, and the table that sums it up."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import mean, stdev
from typing import Any, Literal

from psnl.evaluation.protocol.plan import Entry, Group, Plan
from psnl.wording import counted

Cell = tuple[str, int]  # a row's key, and a fold
Curve = tuple[tuple[float, float], ...]  # CPU seconds, and validation RMSE

TEST_OVER_TRAIN = 2 / 7
LEVEL = 0.05


@dataclass(frozen=True)
class Start:
    """One fit, scored on the test edges in the file's units."""

    rmse: float  # with predictions clipped to the training range
    unclipped: float | None
    noise: float  # the standard error of `rmse` that comes from the choice of test edges
    seconds: float
    best_iteration: int
    curve: Curve = ()


@dataclass(frozen=True)
class Result:
    """One row in one fold. It has no starts if all of them diverged."""

    key: str
    fold: int
    settings: dict[str, Any]
    tuning_seconds: float
    failed_trials: int
    failed_starts: int
    starts: tuple[Start, ...]

    @property
    def rmse(self) -> float:
        return mean(start.rmse for start in self.starts)

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Result:
        starts = (
            Start(**each | {"curve": tuple(map(tuple, each["curve"]))}) for each in record["starts"]
        )
        return replace(cls(**record), starts=tuple(starts))


@dataclass(frozen=True)
class Paired:
    """A row's RMSE minus PSNL's, over the folds that both have. Below zero, it beats PSNL."""

    difference: float
    relative: float  # as a share of PSNL's RMSE
    margin: float | None  # half the 95% interval; like `p_value`, None with a single fold
    p_value: float | None
    wins: int
    folds: int

    @property
    def verdict(self) -> Literal["better", "worse", "unclear"]:
        if self.p_value is None or self.p_value >= LEVEL:
            return "unclear"
        return "better" if self.difference < 0 else "worse"


@dataclass(frozen=True)
class Row:
    """One model over the folds finished so far. Its figures are None until one has a score."""

    key: str
    title: str
    group: Group
    results: tuple[Result, ...]
    rmse: float | None = None
    rmse_sd: float | None = None  # across folds; with one fold, the standard error over its edges
    rmse_unclipped: float | None = None
    tuning_seconds: float | None = None  # for one fold
    training_seconds: float | None = None  # for one start
    against_psnl: Paired | None = None

    @property
    def folds(self) -> int:
        return sum(bool(result.starts) for result in self.results)

    @property
    def failed_starts(self) -> int:
        return sum(result.failed_starts for result in self.results)

    @property
    def curve(self) -> Curve:
        """The first start of the first fold."""
        return next((each.starts[0].curve for each in self.results if each.starts), ())


def summarise(plan: Plan, results: Iterable[Result]) -> list[Row]:
    """A row for each of the plan's models, in its order."""
    cells = {(result.key, result.fold): result for result in results}

    def of(key: str) -> tuple[Result, ...]:
        return tuple(cells[key, fold] for fold in range(plan.folds) if (key, fold) in cells)

    reference = {each.fold: each.rmse for each in of("psnl") if each.starts}
    return [_row(entry, of(entry.key), reference) for entry in plan.entries]


def _row(entry: Entry, results: tuple[Result, ...], reference: dict[int, float]) -> Row:
    scored = [result for result in results if result.starts]
    if not scored:
        return Row(entry.key, entry.title, entry.group, results)
    errors = [result.rmse for result in scored]
    starts = [start for result in scored for start in result.starts]
    unclipped = [start.unclipped for start in starts if start.unclipped is not None]
    pairs = [(each.rmse, reference[each.fold]) for each in scored if each.fold in reference]
    return Row(
        entry.key,
        entry.title,
        entry.group,
        results,
        rmse=mean(errors),
        rmse_sd=stdev(errors) if len(errors) > 1 else mean(start.noise for start in starts),
        rmse_unclipped=mean(unclipped) if unclipped else None,
        tuning_seconds=mean(result.tuning_seconds for result in scored),
        training_seconds=mean(start.seconds for start in starts),
        against_psnl=paired_test(pairs) if pairs and entry.key != "psnl" else None,
    )


def paired_test(pairs: Sequence[tuple[float, float]]) -> Paired:
    """The corrected resampled t-test (Nadeau and Bengio, 2003) on each fold's (row, PSNL) RMSE.

    Folds share most of their training edges, so the plain paired t-test would be too sure.
    """
    from scipy.special import stdtr, stdtrit

    gaps, count = [own - theirs for own, theirs in pairs], len(pairs)
    gap, level = mean(gaps), mean(theirs for _, theirs in pairs)
    margin = p_value = None
    if count > 1:
        error = stdev(gaps) * math.sqrt(1 / count + TEST_OVER_TRAIN)
        margin = float(stdtrit(count - 1, 1 - LEVEL / 2)) * error
        p_value = float(2 * stdtr(count - 1, -abs(gap) / error)) if error else float(gap == 0)
    wins = sum(each < 0 for each in gaps)
    return Paired(gap, gap / level if level else float(gap > 0), margin, p_value, wins, count)


def verdict(rows: Sequence[Row]) -> str:
    """A few plain sentences on where PSNL stands among its rivals and the floors.

    Rows that have finished different folds cannot be ordered by their means, since some folds are
    harder. So each is placed by its difference from PSNL on the folds that both have.
    """
    field = [row for row in rows if row.group in ("psnl", "rival", "floor") and row.folds]
    if not (paired := sorted((row for row in field if row.against_psnl), key=standing)):
        return _lowest(field or [row for row in rows if row.folds])
    ahead, count = [row for row in paired if standing(row) < 0], len(paired) + 1
    if ahead:
        leads = ", ".join(f"{row.title} ({_gap(row)})" for row in ahead)
        text = f"PSNL is number {len(ahead) + 1} of {count} here, behind {leads}."
    else:
        text = f"PSNL has the lowest error of the {count} models; next is {paired[0].title}"
        text += f" ({_gap(paired[0])})."
    for row in rows:
        if row.group == "ours" and row.against_psnl:
            text += f" Our refined estimate, which is not PSNL alone, has {_gap(row)}."
    return text


def standing(row: Row) -> float:
    """A row's error against PSNL's on the same folds, as a share. Below zero, it is ahead."""
    if row.against_psnl is not None:
        return row.against_psnl.relative
    return 0.0 if row.key == "psnl" and row.folds else math.inf


def _lowest(rows: Sequence[Row]) -> str:
    """Without PSNL to measure by, the best on the folds that all rows have."""
    errors = [{each.fold: each.rmse for each in row.results if each.starts} for row in rows]
    common = set.intersection(*map(set, errors)) if rows else set()
    if not common:
        return ""
    means = [mean(own[fold] for fold in common) for own in errors]
    uneven = any(len(own) > len(common) for own in errors)
    where = f" on the {counted(len(common), 'fold')} that all have finished" * uneven
    best = rows[means.index(min(means))]
    return f"{best.title} has the lowest test RMSE{where}, {min(means):.4g}."


def _gap(row: Row) -> str:
    paired = row.against_psnl
    assert paired is not None
    size = f"{abs(paired.relative):.1%} {'less' if paired.difference < 0 else 'more'} error"
    return size + (", which may be chance" if paired.verdict == "unclear" else "")
