"""Embeddings: what structure did it find?"""

import streamlit as st

from psnl.ui import libraries, shell

with shell.page("Embeddings"):
    run = shell.need_run(ranker=False)
    libraries.wait(for_exploring=True)

    from psnl.ui.embeddings import factors, node_map

    map_tab, factor_tab = st.tabs(["Map", "Factor communities"], key="view", on_change="rerun")
    if map_tab.open:
        with map_tab:
            node_map.draw(run)
    else:
        with factor_tab:
            factors.draw(run)
