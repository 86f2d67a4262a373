"""What the results moved and why, and the proteins to be wary of."""

from __future__ import annotations

import streamlit as st

from psnl.lab.ranking.moves import Move, Moves
from psnl.runs.lab import findings_of
from psnl.runs.run import Run
from psnl.ui import faults, session, shell, text
from psnl.ui.lab import common

MOST_SUSPECTS = 12


def draw(run: Run) -> None:
    moves = _moves(common.key_of(run), run)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(text.escape(moves.sentence), width="stretch")
        shell.link("Predict", "See the list")
    _suspects(run)
    for title, moved in (("Risen into", moves.risen), ("Fallen out of", moves.fallen)):
        if moved:
            st.markdown(f"**{title} the first 100**")
            _table(moved, title)


def _suspects(run: Run) -> None:
    findings, suspects = findings_of(run, session.owner()), common.lab_of(run).suspects()
    caption = "One that you set aside leaves the lists and the learning. Its results are kept."
    with st.card("Proteins to be wary of", caption=caption, height="content"):
        if not suspects:
            st.caption("None was positive with nearly every partner, or with none of many.")
        for each in suspects[:MOST_SUSPECTS]:
            _row(run, each.node, each.sentence, True)
        if len(suspects) > MOST_SUSPECTS:
            rest = ", ".join(each.name for each in suspects[MOST_SUSPECTS:])
            st.caption(text.escape(f"Also: {rest}."))
        for node in findings.notebook.aside:
            _row(run, node, f"{findings.label(node)} is set aside.", False)

        def typed() -> None:
            name, st.session_state["lab-aside"] = st.session_state["lab-aside"].strip(), ""
            if name:
                _set_aside(run, name, True)

        st.text_input("Set aside by name", key="lab-aside", on_change=typed, width=260)


def _row(run: Run, node: str, sentence: str, aside: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(text.escape(sentence), width="stretch")
        label = "Set aside" if aside else "Bring back"
        st.button(label, key=f"lab-{label}-{node}", on_click=_set_aside, args=(run, node, aside))


@faults.guard()
def _set_aside(run: Run, node: str, aside: bool) -> None:
    common.lab_of(run).set_aside(node, aside)


def _table(moves: tuple[Move, ...], title: str) -> None:
    rows = [
        {"Pair": "–".join(move.names), "Was": move.before, "Now": move.now, "Why": move.why}
        for move in moves
    ]
    place = st.column_config.NumberColumn(
        format="localized", width=70, help="Its place among the untested pairs."
    )
    config = {"Was": place, "Now": place, "Why": st.column_config.TextColumn(width=600)}
    height = 38 + 35 * min(len(rows), 7)
    st.dataframe(rows, hide_index=True, height=height, column_config=config, alt=title)


@st.cache_resource(max_entries=20, show_spinner="Comparing the two orders")
def _moves(key: str, _run: Run) -> Moves:
    return common.lab_of(_run).moves()
