"""Train: is it learning, and how well?"""

from functools import partial

import streamlit as st

from psnl.ui import jobs, session, shell

with shell.page("Train"):
    folder, run = shell.need_folder(), session.current_run()

    from psnl.ui import curves, train_form, train_scores

    if run is None:
        with st.card("Settings", caption="The defaults are good. Press Train."):
            train_form.draw(folder)
        st.stop()

    with shell.actions(), st.popover("New run", icon=":material/add:"), st.container(width=680):
        train_form.draw(folder, like=run)
    if not jobs.follow(run.folder, partial(curves.draw_live, run)).active:
        train_scores.verdict(run)
        curves.replay(run)
        train_scores.draw(run)
