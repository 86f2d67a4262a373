"""The ways into the Load page: upload, paste, STRING, a local path and the samples."""

from __future__ import annotations

import io
import re

import streamlit as st

from psnl.io.samples import SAMPLES
from psnl.io.string.fetch import RELEASE, fetch
from psnl.io.string.organisms import COMMON
from psnl.ui import session, shell, text
from psnl.ui.load.draft import Draft, begin

_ABOUT_NODES = re.compile(r"protein\.(info|aliases)|(?<![a-z])(nodes?|annotations?)(?![a-z])", re.I)


def draw() -> None:
    ways = {"Upload": _upload, "Paste": _paste, "Fetch from STRING": _string}
    if session.is_local():
        ways["Local path"] = _path
    ways["Samples"] = _samples
    for tab, way in zip(st.tabs(list(ways), key="load-source"), ways.values(), strict=True):
        with tab, shell.guard():
            way()


def explain() -> None:
    """What a page with nothing loaded yet has to say."""
    cards = {
        "Any usual format": "STRING, BioGRID, IntAct, HIPPIE, Cytoscape and Gephi files; CSV, "
        "Excel and Parquet tables; GraphML, GEXF, GML, Pajek and matrices. Plain or compressed.",
        "Gene names for STRING": "Drop the **links** file together with **protein.info** and "
        "**protein.aliases**, or fetch all three, to see and search gene names on every page.",
        "Every row accounted for": "A receipt shows which columns were used, and each row that "
        "was merged or dropped. Where a file is ambiguous, you are asked.",
    }
    for column, (title, body) in zip(st.columns(3), cards.items(), strict=True):
        with column, st.card(title, height="stretch"):
            st.markdown(body)


def _upload() -> None:
    files = st.file_uploader(
        "A network file, as you downloaded or saved it",
        accept_multiple_files=True,
        key="load-upload",
    )
    chosen = [file.file_id for file in files]
    if chosen == st.session_state.get("load-uploaded", []):
        return
    if files:
        network = ([file for file in files if not _ABOUT_NODES.search(file.name)] or files)[-1]
        tables = [f for f in files if f is not network and _ABOUT_NODES.search(f.name)]
        draft = Draft()
        draft.file = draft.keep(network.name, network)
        draft.choose("names", [draft.keep(table.name, table) for table in tables] or None)
        begin(draft)
    st.session_state["load-uploaded"] = chosen


def _paste() -> None:
    with st.form("load-paste", border=False):
        pasted = st.text_area(
            "One edge on each line, or cells copied from a spreadsheet",
            placeholder="TP53  MDM2   0.99\nTP53  EP300  0.85\nMDM2  MDM4   0.70",
        )
        if st.form_submit_button("Read the text"):
            draft = Draft()
            draft.file = draft.keep("Pasted text", io.BytesIO(pasted.encode("utf-8", "replace")))
            begin(draft)


def _string() -> None:
    common = {f"{organism.name} ({organism.other_names[0]})": organism for organism in COMMON[:-1]}
    common[COMMON[-1].name] = COMMON[-1]
    with st.form("load-string", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            organism = st.selectbox(
                "Organism",
                list(common),
                index=None,
                placeholder="Choose one, or type a name or taxon id",
                accept_new_options=True,
            )
            kind = st.segmented_control(
                "Edges",
                ["All associations", "Physical only"],
                default="All associations",
                required=True,
            )
            asked = st.form_submit_button("Fetch", icon=":material/download:")
        detailed = st.checkbox("With evidence channels, to leave out text mining for example")
    st.caption(f"STRING {RELEASE} (CC BY 4.0), with gene names. Each file is downloaded only once.")
    if asked:
        bar = st.empty()
        try:
            path = fetch(
                common[organism].taxon if organism in common else organism or "",
                physical=kind == "Physical only",
                detail="detailed" if detailed else "score",
                progress=lambda name, share: _advance(bar, name, share),
            )
        finally:
            bar.empty()
        begin(Draft(path))


def _advance(bar: st.delta_generator.DeltaGenerator, name: str, share: float) -> None:
    bar.progress(min(share, 1.0), f"Downloading {text.escape(name)}")


def _path() -> None:
    with (
        st.form("load-path", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        path = st.text_input(
            "A file on this machine",
            placeholder="~/Downloads/9606.protein.links.v12.0.txt.gz",
            help="Quicker than an upload for a large file. STRING's protein.info and "
            "protein.aliases files are used if they lie beside it.",
        )
        if st.form_submit_button("Read the file") and path.strip():
            begin(Draft(path.strip().strip("\"'")))


def _samples() -> None:
    for column, (name, sample) in zip(st.columns(len(SAMPLES)), SAMPLES.items(), strict=True):
        with column:
            if st.button(sample.title, width="stretch", help=sample.credit):
                begin(Draft(name))
            st.caption(f"{sample.description} {sample.nodes:,} nodes, {sample.edges:,} edges.")
