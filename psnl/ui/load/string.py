"""Fetch a network, or evidence for one, from STRING."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import streamlit as st

from psnl.io.string.fetch import RELEASE, fetch
from psnl.io.string.organisms import COMMON
from psnl.runs.loading import roles
from psnl.ui import text
from psnl.ui.load import draft


def draw() -> None:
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
        evidence = st.checkbox("With terms and sequences, as further evidence for candidates")
    st.caption(f"STRING {RELEASE} (CC BY 4.0), with gene names. Each file is downloaded only once.")
    if asked:
        path = download(
            common[organism].taxon if organism in common else organism or "",
            physical=kind == "Physical only",
            detail="detailed" if detailed else "score",
            terms=evidence,
            sequences=evidence,
        )
        draft.begin(roles.of_path(path))


def download(organism: str | int, **options: Any) -> Path:
    """`fetch`, with a progress bar."""
    bar = st.empty()

    def advance(name: str, share: float) -> None:
        bar.progress(min(share, 1.0), f"Downloading {text.escape(name)}")

    try:
        return fetch(organism, progress=advance, **options)
    finally:
        bar.empty()
