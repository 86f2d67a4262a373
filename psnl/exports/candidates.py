"""A table of candidates as CSV or as a workbook."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from psnl.exports.cells import csv_blocks, spreadsheet_csv

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates

WEIGHT_MEANS = (
    "How strong the edge would be if it exists, in the file's units. It is not a probability."
)
HIT_RATE_MEANS = (
    "The share of rows at about this rank that were hidden edges, when some known edges were "
    "hidden and the same kind of query was asked. It is not the probability that an edge is real: "
    "new edges are usually harder to find than hidden ones."
)
_DIGITS = {"hit_rate": 3, "rival_hit_rate": 3, "expected_links": 3, "weight": 5, "psnl_weight": 5}


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Estimates cut to the digits that mean something. Weights from the file stay exact."""
    digits = _DIGITS | {"score": 7}
    return table.assign(
        **{
            name: significant(table[name].to_numpy(float), n)
            for name, n in digits.items()
            if name in table
        }
    )


def significant(values: np.ndarray, digits: int) -> np.ndarray:
    with np.errstate(divide="ignore", invalid="ignore"):
        shift = np.nan_to_num(digits - 1 - np.floor(np.log10(np.abs(values))), posinf=0, neginf=0)
    shift = np.clip(shift, -300, 300)
    up, down = 10.0 ** np.maximum(shift, 0), 10.0 ** np.maximum(-shift, 0)
    return np.round(values * up / down) * down / up


def program_csv(table: pd.DataFrame) -> Iterator[str]:
    """CSV for another program: `source` and `target` are the ids exactly as they were read."""
    return csv_blocks(rounded(table), exact=("source", "target"))


def table_csv(table: pd.DataFrame) -> bytes:
    """CSV for a spreadsheet."""
    return spreadsheet_csv(rounded(table))


def candidates_xlsx(found: Candidates) -> bytes:
    from psnl.exports.workbook import workbook

    return workbook("Candidates", rounded(found.table), about(found))


def about(found: Candidates) -> list[tuple[str, str]]:
    """What a reader needs beside the table."""
    lines = [("Network", found.network.name), ("Query", found.description)]
    lines += [("Measured", found.hit_rates.sentence)]
    if found.recovery is not None:
        lines += [("Second test", str(found.recovery))]
    if found.confirmation is not None:
        check = found.confirmation
        lines += [("Second network", f"{check.overlap.sentence} {check.sentence}")]
    lines += [("Unmatched name", str(each)) for each in found.unmatched]
    lines += [("Note", note) for note in found.notes]
    return [*lines, ("Weight", WEIGHT_MEANS), ("Hit rate", HIT_RATE_MEANS)]
