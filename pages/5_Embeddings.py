"""Embeddings: what structure did it find?"""

import streamlit as st

from psnl.ui import shell

with shell.page("Embeddings"):
    run = shell.need_run(ranker=False)

    from psnl.ui import embedding_factors, embedding_map

    map_tab, factor_tab = st.tabs(["Map", "Factor communities"], key="view", on_change="rerun")
    if map_tab.open:
        with map_tab:
            embedding_map.draw(run)
    else:
        with factor_tab:
            embedding_factors.draw(run)
