"""Train: is it learning, and how well?"""

from functools import partial

import streamlit as st

from psnl.ui import jobs, session, shell

with shell.page("Train"):
    folder, run = shell.need_folder(), session.current_run()

    from psnl.ui.jobs import curves
    from psnl.ui.train import form, scores

    if run is None:
        with st.card("Settings", caption="The defaults are good. Press Train."):
            form.draw(folder)
        st.stop()

    if run.status.diverged:
        jobs.follow(run.folder)
        with st.card("Settings", caption="Change them, and train again."):
            form.draw(folder, like=run, unfolded=True)
        st.stop()

    form.offer(run)
    if not jobs.follow(run.folder, partial(curves.draw_live, run)).active:
        scores.verdict(run)
        curves.replay(run)
        scores.draw(run)
