"""The results as a table that can be given back as it is."""

from __future__ import annotations

from typing import TYPE_CHECKING

from psnl.lab.results.outcomes import Findings

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = [
    *("source", "target", "result", "source_name", "target_name", "assay", "replicate", "date"),
    *("score", "note", "computed", "role", "batch", "entry"),
]


def results_table(findings: Findings) -> pd.DataFrame:
    import pandas as pd

    rows = [
        vars(row)
        | {"source_name": findings.label(row.source), "target_name": findings.label(row.target)}
        | {"entry": number}
        for number, row in findings.notebook.numbered
    ]
    kinds = dict.fromkeys(COLUMNS, "str") | {"score": float, "computed": bool, "entry": int}
    return pd.DataFrame(rows, columns=COLUMNS).astype(kinds)
