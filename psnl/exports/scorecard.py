"""The scorecard as a table, for the page, the report and the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from psnl.queries.table import ranking_titles

if TYPE_CHECKING:
    from psnl.screening.scorecard import Scorecard


def scorecard_table(card: Scorecard, low_degree: bool = False) -> pd.DataFrame:
    """A row for each ranking, and a column for each measure."""
    measures = card.low_degree if low_degree else card.overall
    hidden = card.low_degree_hidden if low_degree else card.hidden
    depths = [depth for depth in (10, 100, 1000) if depth <= hidden][-2:]
    titles = ranking_titles(card.method)
    return pd.DataFrame(
        {"Ranking": titles[key]}
        | {f"First {depth:,}": float(each.at(depth)) for depth in depths}
        | {"R-precision": each.r_precision, "Average precision": each.average_precision}
        | {"nDCG": each.ndcg}
        for key, each in measures.items()
    )


def scorecard_notes(card: Scorecard, weighted: bool) -> list[str]:
    """The small print."""
    notes = [
        f"{card.hidden:,} known edges were hidden from every ranking, which then ranked all absent "
        f"pairs; {card.shortlist_recall:.0%} of them were in the pool that the ranker reads.",
        "R-precision is the share of hidden edges among as many top pairs as were hidden.",
    ]
    if weighted and card.weight_rmse is not None:
        notes.append(
            f"The hidden edges' estimated weights were off by {card.weight_rmse:.4g} (RMSE)."
        )
    return notes + card.notes
