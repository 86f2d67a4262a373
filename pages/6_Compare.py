"""The Compare page: the paper's protocol on the session's network."""

import streamlit as st

from psnl.ui import shell

with shell.page("Compare"):
    from psnl.ui import compare_setup

    if (comparison := compare_setup.chosen()) is not None:
        from psnl.ui import compare_results

        compare_results.draw(comparison)
    else:
        top = st.container()  # filled last: without a network it ends the page
        compare_setup.earlier()
        with st.card("The models", height="content"):
            compare_setup.about()
        with top:
            compare_setup.offer(shell.need_folder())
