"""The Predict page's shortlist, and the files that leave the dashboard."""

from __future__ import annotations

import mimetypes
from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from psnl import wording
from psnl.exports.candidates import WEIGHT_MEANS
from psnl.exports.files import File, files_of
from psnl.exports.shortlist import shortlist_html, shortlist_table, shortlist_xlsx
from psnl.runs.run import Run
from psnl.runs.shortlist import MAX_NOTE, Pick, Shortlist
from psnl.ui import faults, session, text
from psnl.ui.predict.query import Question, answer
from psnl.ui.predict.rows import weight_format

# A download is held in memory, and Cytoscape and Gephi stall long before this.
WHOLE_EDGES = 1_000_000


def shortlist(run: Run) -> None:
    kept = Shortlist(run.folder, session.owner())
    if not (picks := kept.read()):
        st.markdown(
            "Nothing is on the shortlist yet. Click a row's star on the Candidates tab. "
            "The list and your notes are saved with the run."
        )
        return
    screen = run.screen
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{wording.counted(len(picks), 'pair')}**, saved with the run. "
            "Double-click a note to edit it.",
            width="stretch",
        )
        # Read again at the click, which may come before a note's edit has redrawn the page.
        _button("Workbook", "shortlist.xlsx", lambda: shortlist_xlsx(screen, kept.read()))
        _button("Printable page", "shortlist.html", lambda: shortlist_html(screen, kept.read()))

    table = _table(session.run_key(run), repr(picks), screen, picks)
    table = table.assign(remove="Remove")
    key, config = f"predict-picks-{run.id}-{hash(tuple(picks))}", st.column_config

    def annotate() -> None:
        for row, change in st.session_state[key]["edited_rows"].items():
            kept.annotate(picks[int(row)].source, picks[int(row)].target, change["note"] or "")

    def remove() -> None:
        pick = picks[st.session_state[f"{key}-remove"].row]
        kept.remove(pick.source, pick.target)

    weight = weight_format(run.network.scale)
    columns: dict[str, Any] = {
        "source_name": config.TextColumn("Node"),
        "target_name": config.TextColumn("Candidate"),
        "weight": config.NumberColumn("Weight", width=60, format=weight, help=WEIGHT_MEANS),
        "reason": config.TextColumn("Why", width=410),
        "note": config.TextColumn("Note", width=210, max_chars=MAX_NOTE),
        "remove": config.ButtonColumn(
            "", width=70, type="tertiary", key=f"{key}-remove", on_click=faults.guard()(remove)
        ),
    }
    if not run.network.weighted:
        del columns["weight"]
    st.data_editor(
        table[list(columns)],
        hide_index=True,
        height=min(560, 84 * len(picks) + 38),
        row_height=84,
        column_config=columns,
        disabled=[name for name in columns if name not in ("note", "remove")],
        key=key,
        on_change=faults.guard()(annotate),
        placeholder="–",
        alt="The shortlist",
    )


@st.cache_resource(max_entries=20, show_spinner=False)
def _table(run_key: str, key: str, _screen: Any, _picks: list[Pick]) -> pd.DataFrame:
    return shortlist_table(_screen, _picks)


def exports(run: Run, question: Question | None) -> None:
    found = answer(run, question or Question())
    st.caption(text.escape(f"{wording.counted(len(found.table), 'row')}: {found.description}."))
    first, second = st.columns(2), st.columns(2)
    files = files_of(run, found, [])
    with first[0], st.card("Report", caption="The scorecard, candidates, charts and settings."):
        _buttons({"One HTML file": files["report.html"]})
        st.caption("It opens in any browser, with no network.")
    with first[1], st.card("Candidates", caption="Every column, with ids beside the names."):
        _buttons({"CSV": files["candidates.csv"], "Workbook": files["candidates.xlsx"]})
        st.caption("Choose the workbook for Excel, which reads SEPT2 in a CSV file as a date.")
    with second[0], st.card("Network", caption="GraphML, for Cytoscape and Gephi."):
        near = files_of(run, found, [], whole=False)["network.graphml"]
        small = run.network.n_edges <= WHOLE_EDGES
        _buttons({"Candidates' nodes": near} | ({"All nodes": files[near.name]} if small else {}))
        st.caption(
            "An edge's `interaction` is known or predicted."
            + ("" if small else " For all nodes of a network this large, use `psnl export`.")
        )
    with second[1], st.card("Embeddings", caption="Each node's factors, and its strongest one."):
        names = {
            "Vectors": "vectors.tsv",
            "Metadata": "metadata.tsv",
            "Communities": "communities.csv",
        }
        _buttons({label: files[name] for label, name in names.items()})
        st.caption("The Embedding Projector loads the vectors and the metadata together.")


def _buttons(files: dict[str, File]) -> None:
    with st.container(horizontal=True):
        for label, file in files.items():
            _button(label, file.name, file.content)


def _button(label: str, name: str, make: Callable[[], bytes | str]) -> None:
    mime = mimetypes.guess_type(name)[0] or "application/octet-stream"
    st.download_button(label, make, name, mime, icon=":material/download:", on_click="ignore")
