"""Was my file read as I meant?"""

import streamlit as st

from psnl.ui import session, shell

with shell.page("Load"):
    from psnl.ui import load_choices, load_draft, load_report, load_sources

    load_sources.draw()
    welcome = st.empty()  # cleared at once, so that it does not linger while a file is read
    if (draft := load_draft.current()) is not None:
        draft.read()
        if draft.fault is None:
            load_report.draw(draft.save(), f"{draft.network_id}", draft)
        else:
            load_choices.ask(draft)
    elif (folder := session.current_folder()) is not None:
        load_report.draw(shell.need_network(), folder.id, None)
    else:
        with welcome.container():
            load_sources.explain()
