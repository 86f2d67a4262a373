"""What the Predict page shows of the lab."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import streamlit as st

from psnl.lab.ranking.moves import why_moved
from psnl.lab.ranking.steering import Steered
from psnl.runs.lab import findings_of
from psnl.runs.run import Run
from psnl.ui import session, shell, text
from psnl.ui.lab import carrying, common, one_pair, planning

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

    from psnl.queries.candidates import Candidates

MOST_TOLD = 4


def order(run: Run, binding: dict[str, Any]) -> dict[str, Any]:
    """A switch, once there are results, and the argument of `Run.candidates` that it gives."""
    if not len(findings_of(run, session.owner()).outcomes):
        return {}
    meaning = "Rank as if there were no lab results. Tested pairs stay out."
    with shell.actions():
        return (
            {"original_order": True} if st.toggle("Original order", help=meaning, **binding) else {}
        )


def above(run: Run, found: Candidates | None, options: dict[str, Any]) -> None:
    """The way to a batch of this query, and news of the last result."""
    with shell.actions():
        empty = found is None or not len(found.rows)
        if st.button("Plan a batch", icon=":material/grid_on:", disabled=empty) and found:
            planning.plan_from(run, options, found.description)
    carrying.offer(run)
    common.show_news(run)


def beside(run: Run, found: Candidates, row: int, place: DeltaGenerator) -> None:
    """What the results say of a row's pair, and in `place` the way to add one."""
    pair, ends = found.pair(row), found.rows[row : row + 1]
    labels = found.network.nodes.labels[[*ends.source, *ends.target]]
    results = findings_of(run, session.owner()).notebook.results
    said = [
        " ".join([each.result, *[f"by {each.assay}"] * bool(each.assay)])
        + " (computed)" * each.computed
        for each in results
        if {each.source, each.target} == set(pair)
    ]
    told = f"Results: {'; '.join(said[-MOST_TOLD:])}." if said else _moved(found, row)
    # A new key closes the box, which would else stay open on the pair that takes this row.
    with place.popover("Result", key=f"lab-enter-{one_pair.turn()}"), st.container(width=460):
        st.markdown(f"What did the lab find for **{text.escape(' – '.join(labels))}**?")
        one_pair.form(run, pair)
    if told:
        st.caption(text.escape(told))


def _moved(found: Candidates, row: int) -> str:
    screen, ends = found.screen, found.rows[row : row + 1]
    if not (isinstance(screen, Steered) and screen.steers(by := found.query.ranking)):
        return ""
    if max(ends.source[0], ends.target[0]) >= screen.network.n_nodes:
        return ""
    return why_moved(screen, ends.source, ends.target, np.array([True]), by)[0]
