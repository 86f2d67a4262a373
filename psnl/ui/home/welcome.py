"""The Home page's parts. They import nothing heavy, so that the first page comes at once."""

from __future__ import annotations

import streamlit as st

from psnl import wording
from psnl.io.samples import SAMPLES
from psnl.ui import shell, start


def introduction() -> None:
    words, picture = st.columns([3, 2], gap="large", vertical_alignment="center")
    with words.container(key="hero"):
        st.title("Find the edges that your network is missing", anchor=False)
        st.container(key="hero-text").markdown(
            "psnl draws your network, names its modules and ranks the pairs that should have an "
            "edge. Beside each list, it says what has been measured of it and what has not."
        )
        with st.container(horizontal=True):
            now = st.button(
                "Try it on human proteins", type="primary", icon=":material/play_arrow:"
            )
            explore = st.button("Explore them", icon=":material/hub:")
            own = st.button("Load your own network", icon=":material/upload_file:")
        if now:
            start.screen_sample("human")
            shell.go("Predict")
        if explore:
            start.choose_sample("human")
            shell.go("Explore")
        if own:
            shell.go("Load")
    picture.image(
        shell.asset("hero.svg"),
        width="stretch",
        alt="Three clusters of nodes, with known edges solid and predicted edges dashed",
    )


def samples() -> None:
    st.subheader("Samples", anchor=False)
    grid = st.grid(3, min_column_width=300)
    for name, sample in SAMPLES.items():
        counts = (
            f"{wording.counted(sample.nodes, 'node')} · {wording.counted(sample.edges, 'edge')}"
        )
        with grid.card(sample.title, caption=counts, key=f"sample-{name}"):
            st.markdown(sample.description)
            with st.container(
                horizontal=True, height="stretch", vertical_alignment="bottom", gap="xsmall"
            ):
                screen = st.button("Find edges", key=f"screen-{name}")
                explore = st.button("Explore", key=f"explore-{name}")
                watch = st.button("Watch it learn", key=f"watch-{name}", type="tertiary")
            if screen:
                start.screen_sample(name)
                shell.go("Predict")
            if explore:
                start.choose_sample(name)
                shell.go("Explore")
            if watch:
                start.screen_sample(name, pace=start.WATCHING_PACE)
                shell.go("Train")
    with grid.card(
        "Your own network", caption="A table, a workbook or a graph file", key="sample-own"
    ):
        st.markdown("From STRING, BioGRID, IntAct, Cytoscape or your own experiment.")
        with st.container(height="stretch", vertical_alignment="bottom"):
            if st.button("Load a file", icon=":material/upload_file:"):
                shell.go("Load")
