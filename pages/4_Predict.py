"""Predict: what should I test next, and can I trust the list?"""

import streamlit as st

from psnl.ui import shell

with shell.page("Predict"):
    run = shell.need_run()

    from psnl.ui import predict_checks, predict_files, predict_query, predict_rows

    predict_checks.verdict(run)
    names = ["Candidates", "Scorecard", "Second network", "Surprising edges", "Shortlist", "Export"]
    rows, scorecard, second, surprising, shortlist, export = st.tabs(
        names, key="predict-view", on_change="rerun"
    )
    # These two hold uploads, which are lost unless their widgets are drawn on every tab.
    with rows:
        question, beside = predict_query.ask(run)
    with second:
        upload = predict_checks.second_file(run)

    for tab, draw in (
        (rows, lambda: predict_rows.draw(run, question, beside)),
        (scorecard, lambda: predict_checks.scorecard(run)),
        (second, lambda: predict_checks.second_network(run, question, upload)),
        (surprising, lambda: predict_checks.surprising(run)),
        (shortlist, lambda: predict_files.shortlist(run)),
        (export, lambda: predict_files.exports(run, question)),
    ):
        if tab.open:
            with tab:
                draw()
