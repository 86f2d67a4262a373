"""The Compare page: the paper's protocol on the session's network."""

import streamlit as st

from psnl.ui import shell

with shell.page("Compare"):
    from psnl.ui.compare import setup

    if (comparison := setup.chosen()) is not None:
        from psnl.ui.compare import results

        results.draw(comparison)
    else:
        top = st.container()  # filled last: without a network it ends the page
        setup.earlier()
        with st.card("The models", height="content"):
            setup.about()
        with top:
            setup.offer(shell.need_folder())
