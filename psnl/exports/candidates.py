"""A table of candidates as CSV or as a workbook."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from psnl.exports.cells import csv_blocks, spreadsheet_csv

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates
    from psnl.queries.evidence import Evidence
    from psnl.queries.trust.outlook import Outlook

WEIGHT_MEANS = (
    "How strong the edge would be if it exists, in the file's units. It says nothing of whether it "
    "does: an unlikely pair can have a high weight."
)
_COLUMNS_MEAN = [
    ("weight", WEIGHT_MEANS),
    (
        "replay_rate",
        "The share of candidates at this place in the whole network's list that were recorded "
        "later, when the job was repeated on the network's own past.",
    ),
    ("public_low, public_high", "The range of the same on public protein networks."),
    (
        "hit_rate, rival_hit_rate",
        "How well psnl and the best simple rule put back edges that were hidden at random. That "
        "compares methods. It is not what a lab will find, which is far less.",
    ),
]
_RATES = ("hit_rate", "rival_hit_rate", "replay_rate", "public_low", "public_high")
_DIGITS = dict.fromkeys(_RATES, 3) | {"expected_links": 3, "weight": 5, "psnl_weight": 5}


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

    return workbook("Candidates", rounded(found.table), about(found) + _COLUMNS_MEAN)


def about(found: Candidates) -> list[tuple[str, str]]:
    """What a reader needs beside the table."""
    lines = [("Network", found.network.name), ("Query", found.description)]
    lines += [("What to expect", in_print(found.outlook))]
    if found.recovery is not None:
        lines += [("Second test", str(found.recovery))]
    if found.confirmation is not None:
        check = found.confirmation
        lines += [("Second network", f"{check.overlap.sentence} {check.sentence}")]
    lines += [("Unmatched name", str(each)) for each in found.unmatched]
    lines += [("Aliases", found.alias_note)] * bool(found.aliases)
    return lines + [("Note", note) for note in found.notes]


def in_print(outlook: Outlook) -> str:
    return " ".join([*outlook.warnings, outlook.sentence, *outlook.details])


def descriptions(evidence: Evidence) -> list[tuple[str, str]]:
    """The name and the whole description of each end that has one."""
    nodes = evidence.network.nodes
    if nodes.descriptions is None:
        return []
    ends = (evidence.source, evidence.target)
    return [(nodes.labels[end], nodes.descriptions[end]) for end in ends if nodes.descriptions[end]]
