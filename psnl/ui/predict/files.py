"""The files that leave the dashboard. Each is made only when its button is pressed."""

from __future__ import annotations

import mimetypes
from collections.abc import Callable

import streamlit as st

from psnl.exports.files import File, files_of
from psnl.queries.candidates import Candidates
from psnl.runs.run import Run
from psnl.ui import text
from psnl.wording import counted

# A download is held in memory, and Cytoscape and Gephi stall long before this.
WHOLE_EDGES = 1_000_000


def of_query(run: Run, found: Candidates) -> None:
    st.caption(text.escape(f"{counted(len(found.rows), 'row')}: {found.description}."))
    first, second = st.columns(2), st.columns(2)
    files = files_of(run, found, [])
    with first[0], st.card("Report", caption="Candidates, reasons, methods and the scorecard."):
        _buttons({"One HTML file": files["report.html"]})
        st.caption("It opens in any browser, even offline.")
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


def of_check(run: Run, checked: Candidates) -> None:
    """The list that a second network has checked, with what it confirms marked."""
    files = files_of(run, checked, [])
    with st.container(horizontal=True):
        for label, name in {"CSV": "candidates.csv", "workbook": "candidates.xlsx"}.items():
            button(f"Checked {label}", name.replace("candidates", "checked"), files[name].content)
        button("Checked report", "checked.html", files["report.html"].content)


def button(label: str, name: str, make: Callable[[], bytes | str]) -> None:
    mime = mimetypes.guess_type(name)[0] or "application/octet-stream"
    st.download_button(label, make, name, mime, icon=":material/download:", on_click="ignore")


def _buttons(files: dict[str, File]) -> None:
    with st.container(horizontal=True):
        for label, file in files.items():
            button(label, file.name, file.content)
