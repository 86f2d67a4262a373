"""Was my file read as I meant?"""

import streamlit as st

from psnl.ui import session, shell

with shell.page("Load"):
    from psnl.ui.load import choices, report, sources
    from psnl.ui.load import draft as load_draft

    sources.draw()
    welcome = st.empty()  # cleared at once, so that it does not linger while a file is read
    if (draft := load_draft.current()) is not None:
        draft.read()
        if draft.fault is None:
            report.draw(draft.save(), f"{draft.network_id}", draft)
        else:
            choices.ask(draft)
    elif (folder := session.current_folder()) is not None:
        report.draw(shell.need_network(), folder.id, None)
    else:
        with welcome.container():
            sources.explain()
