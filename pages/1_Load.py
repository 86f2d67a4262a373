"""Was my file read as I meant?"""

import streamlit as st

from psnl.ui import session, shell

with shell.page("Load"):
    from psnl.ui.load import draft, report, sources

    sources.draw()
    welcome = st.empty()  # cleared at once, so that it does not linger while a file is read
    if (pending := draft.current()) is not None:
        with welcome.container():
            draft.settle(pending)
        report.ask(pending)
    elif (folder := session.current_folder()) is not None:
        report.draw(shell.need_network(), folder)
    else:
        with welcome.container():
            sources.explain()
