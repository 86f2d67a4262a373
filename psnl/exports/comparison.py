"""A comparison's table as JSON, CSV, LaTeX and plain text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from psnl.evaluation.protocol.results import Paired, Row, standing, verdict
from psnl.exports.cells import spreadsheet_csv
from psnl.runs.comparison import Comparison

HEADINGS = ("Model", "Test RMSE", "Unclipped", "Against PSNL", "p", "Tuning (s)", "Training (s)")
_FIGURES = ("rmse", "rmse_sd", "rmse_unclipped", "tuning_seconds", "training_seconds")
_LATEX = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "β": r"$\beta$",
    "±": r"$\pm$",
    "−": "$-$",
    "–": "--",
}


def to_json(comparison: Comparison) -> dict[str, Any]:
    """What `psnl compare --json` prints. A figure that was not measured is null."""

    def describe(row: Row) -> dict[str, Any]:
        folds = [
            {
                "fold": each.fold,
                "rmse": each.rmse if each.starts else None,
                "settings": each.settings,
            }
            for each in row.results
        ]
        paired = row.against_psnl and asdict(row.against_psnl)
        return _record(row) | {"against_psnl": paired, "by_fold": folds}

    return {
        "folder": str(comparison.folder.path),
        "input": asdict(comparison.folder.input),
        "plan": asdict(comparison.plan),
        "complete": not comparison.missing(),
        "models": {row.key: describe(row) for row in comparison.rows()},
    }


def to_csv(comparison: Comparison) -> bytes:
    """One line for each model, with the budget on every line so that it cannot get lost."""
    import pandas as pd

    plan, name = comparison.plan, comparison.folder.manifest.title
    budget = {key: getattr(plan, key) for key in ("starts", "trials", "stop_rule", "seed")}
    table = pd.DataFrame(
        {"model": row.key}
        | _record(row)
        | {
            f"psnl_{key}": getattr(row.against_psnl, key, math.nan)
            for key in ("difference", "margin", "p_value")
        }
        | budget
        | {"network": name}
        for row in comparison.rows()
    )
    return spreadsheet_csv(table.astype(dict.fromkeys(_FIGURES, float)))


def to_latex(comparison: Comparison) -> str:
    """A table for the booktabs package, with the lowest RMSE in bold."""
    rows = comparison.rows()
    most = max(row.folds for row in rows)  # a mean of fewer folds does not compare
    best = min((row.rmse or 0.0 for row in rows if row.folds == most > 0), default=math.nan)
    caption = f"{comparison.folder.manifest.title}: {comparison.plan.description} {legend(rows)}"
    lines = [r"\begin{table}", r"\centering", rf"\caption{{{_latex(caption)}}}"]
    lines += [r"\begin{tabular}{lrrrrrr}", r"\toprule", " & ".join(HEADINGS) + r" \\"]
    section = None
    for row, texts in zip(rows, cells(rows, comparison.plan.folds), strict=True):
        if section != (section := row.group.replace("psnl", "rival")):
            lines.append(r"\midrule")
        line = [_latex(text) for text in texts]
        if row.rmse == best and row.folds == most:
            line[1] = rf"\textbf{{{line[1]}}}"
        lines.append(" & ".join(line) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""])


def to_text(comparison: Comparison) -> str:
    """The table for a terminal, best first, with the ablations after the models."""
    rows, plan = ranked(comparison.rows()), comparison.plan
    table = [HEADINGS, *cells(rows, plan.folds)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in table
    ]
    title = f"{comparison.folder.manifest.title}: {plan.description}"
    return "\n\n".join(filter(None, [title, "\n".join(lines), legend(rows), verdict(rows)]))


def legend(rows: Sequence[Row]) -> str:
    """What the table's figures mean. One fold has no spread, so its ± is another thing."""
    several, single = (
        "its standard deviation across folds",
        "its standard error over the test edges",
    )
    counts = {row.folds for row in rows if row.folds}
    spread = single if counts == {1} else several + f" (with one fold, {single})" * (1 in counts)
    return (
        "Test RMSE is in the file's units, with predictions clipped to the training range, "
        f"± {spread}. Against PSNL is measured on the folds that both have, and p is from a "
        "corrected paired t-test on them. Times are CPU seconds: tuning for one fold, training "
        "for one start."
    )


def ranked(rows: Sequence[Row]) -> list[Row]:
    """Best first, with the ablations after the models, and rows without a score last."""

    uneven = len({row.folds for row in rows if row.folds}) > 1  # then means do not compare

    def place(row: Row) -> tuple[bool, float, float]:
        error = math.inf if row.rmse is None else row.rmse
        return row.group in ("ablation", "rank"), standing(row) if uneven else 0.0, error

    return sorted(rows, key=place)


def cells(rows: Sequence[Row], folds: int) -> list[tuple[str, ...]]:
    """Each row as text under `HEADINGS`. A row says so if it lacks folds or starts."""
    lowest = min((row.rmse for row in rows if row.rmse), default=1.0)
    digits = 3 - math.floor(math.log10(lowest))
    form = f".{max(digits, 0)}f" if -3 <= digits <= 7 else ".3e"

    def line(row: Row) -> tuple[str, ...]:
        if row.rmse is None:
            return (row.title, "diverged" if row.results else "–", *"–" * 5)
        notes = [f"{row.folds} of {folds} folds"] * (row.folds < folds)
        notes += [f"{row.failed_starts} diverged"] * (row.failed_starts > 0)
        return (
            row.title + (f" ({', '.join(notes)})" if notes else ""),
            f"{row.rmse:{form}} ± {row.rmse_sd:{form.replace('3e', '1e')}}",
            "–" if row.rmse_unclipped is None else f"{row.rmse_unclipped:{form}}",
            *_paired(row.against_psnl),
            _seconds(row.tuning_seconds or 0.0),
            _seconds(row.training_seconds or 0.0),
        )

    return [line(row) for row in rows]


def _seconds(seconds: float) -> str:
    if seconds < 0.001:
        return "<0.001" if seconds else "0"
    return f"{seconds:,.{max(0, 1 - math.floor(math.log10(seconds)))}f}"


def _paired(paired: Paired | None) -> tuple[str, str]:
    if paired is None:
        return "–", "–"
    gap = f"{paired.relative:+.1%}".replace("-", "−")
    if paired.p_value is None:
        return gap, "–"
    return gap, "<0.001" if paired.p_value < 0.001 else f"{paired.p_value:.3f}"


def _record(row: Row) -> dict[str, Any]:
    names = ("title", "group", *_FIGURES, "folds", "failed_starts")
    spread = {0: None, 1: "standard error over test edges"}.get(row.folds, "across folds")
    return {name: getattr(row, name) for name in names} | {"rmse_sd_kind": spread}


def _latex(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in " ".join(text.split()))
