"""The ways into the Load page: upload, paste, STRING, a local path and the samples."""

from __future__ import annotations

import io
from dataclasses import replace
from pathlib import Path

import streamlit as st

from psnl.io.samples import SAMPLES
from psnl.runs.loading import roles
from psnl.runs.loading.recipe import Entry, Recipe
from psnl.ui import session, shell, start
from psnl.ui.load import draft, files, string


def draw() -> None:
    ways = {"Upload": _upload, "Paste": _paste, "Fetch from STRING": string.draw}
    if session.is_local():
        ways["Local path"] = _path
    ways["Samples"] = _samples
    for tab, way in zip(st.tabs(list(ways), key="load-source"), ways.values(), strict=True):
        with tab, shell.guard():
            way()


def explain() -> None:
    """What a page with nothing loaded yet has to say."""
    cards = {
        "Any usual format": "STRING, BioGRID, IntAct, HIPPIE, NDEx, Cytoscape and Gephi files; "
        "CSV, Excel and Parquet; GraphML, JSON, GML, Pajek and matrices. Plain or compressed.",
        "Gene names for STRING": "Drop the **links** file together with **protein.info** and "
        "**protein.aliases**, or fetch all three, to see and search gene names on every page.",
        "Every row accounted for": "A receipt shows which columns were used, and each row that "
        "was merged or dropped. Where a file is ambiguous, you are asked.",
    }
    for column, (title, body) in zip(st.columns(3), cards.items(), strict=True):
        with column, st.card(title, height="stretch"):
            st.markdown(body)


def _upload() -> None:
    label = "A network file, as you downloaded or saved it, with any others about its nodes"
    files.uploader(label, "load-upload", _uploaded)


def _uploaded(paths: list[Path]) -> None:
    """Files with a network among them start anew. Others join the network on the page."""
    entries = roles.of_files(paths)
    if entries[0].role != "network" and draft.recipe() is not None:
        draft.change(lambda recipe: recipe.adding(entries))
    elif [entry.role for entry in entries] == ["names"]:  # a few edges can look like names
        draft.begin(Recipe((replace(entries[0], role="network"),)))
    else:
        draft.begin(Recipe().adding(entries))


def _paste() -> None:
    with st.form("load-paste", border=False):
        pasted = st.text_area(
            "One edge on each line, or cells copied from a spreadsheet",
            placeholder="TP53  MDM2   0.99\nTP53  EP300  0.85\nMDM2  MDM4   0.70",
        )
        if st.form_submit_button("Read the text"):
            path = draft.save_upload("Pasted text", io.BytesIO(pasted.encode("utf-8", "replace")))
            draft.begin(Recipe((Entry(path, path.name, "network"),)))


def _path() -> None:
    with (
        st.form("load-path", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        path = st.text_input(
            "A file on this machine",
            placeholder="~/Downloads/9606.protein.links.v12.0.txt.gz",
            help="Quicker than an upload for a large file. STRING's other files of the same "
            "release are used if they lie beside it.",
        )
        if st.form_submit_button("Read the file") and path.strip():
            draft.begin(roles.of_path(path.strip().strip("\"'")))


def _samples() -> None:
    for column, (name, sample) in zip(st.columns(len(SAMPLES)), SAMPLES.items(), strict=True):
        with column:
            if st.button(sample.title, width="stretch", help=sample.credit):
                start.choose_sample(name)
                draft.discard()
                st.rerun()
            st.caption(f"{sample.description} {sample.nodes:,} nodes, {sample.edges:,} edges.")
