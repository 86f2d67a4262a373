"""Lab: what goes to the bench, and what came back?"""

import streamlit as st

from psnl.ui import shell

with shell.page("Lab"):
    run = shell.need_run()

    from psnl.ui.lab import carrying, common, learning, planning, rates, recording

    with shell.actions():
        carrying.popover(run)
    with st.container():  # one slot, so that the tabs keep their place
        rates.verdict(run)
        carrying.offer(run)
        common.show_news(run)
    views = {
        "Plan a batch": planning.draw,
        "Record results": recording.draw,
        "Hit rate": rates.draw,
        "What changed": learning.draw,
    }
    tabs = st.tabs(list(views), key="step", on_change="rerun", bind="query-params")
    for tab, draw in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                draw(run)
