"""Predict: what should I test next, and can I trust the list?"""

import streamlit as st

from psnl.ui import shell

with shell.page("Predict"):
    run = shell.need_run()

    from psnl.ui.predict import checks, files, query
    from psnl.ui.predict import rows as predict_rows

    checks.verdict(run)
    names = ["Candidates", "Scorecard", "Second network", "Surprising edges", "Shortlist", "Export"]
    rows, scorecard, second, surprising, shortlist, export = st.tabs(
        names, key="predict-view", on_change="rerun"
    )
    # These two hold uploads, which are lost unless their widgets are drawn on every tab.
    with rows:
        question, beside = query.ask(run)
    with second:
        upload = checks.second_file(run)

    for tab, draw in (
        (rows, lambda: predict_rows.draw(run, question, beside)),
        (scorecard, lambda: checks.scorecard(run)),
        (second, lambda: checks.second_network(run, question, upload)),
        (surprising, lambda: checks.surprising(run)),
        (shortlist, lambda: files.shortlist(run)),
        (export, lambda: files.exports(run, question)),
    ):
        if tab.open:
            with tab:
                draw()
