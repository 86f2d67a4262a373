"""Stars and notes, beside a candidate and on the Shortlist tab. Each pair has its own box."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from psnl.exports.shortlist import shortlist_html, shortlist_table, shortlist_xlsx
from psnl.queries.candidates import Candidates
from psnl.runs.run import Run
from psnl.runs.shortlist import MAX_NOTE, Pick, Shortlist
from psnl.ui import faults, session, text
from psnl.ui.predict.address import follow, taken
from psnl.ui.predict.files import button
from psnl.wording import counted

ON_A_PAGE = 20
_NOTE_ARRIVES = 0.6  # seconds: a click on a download is answered beside the saving of a note


def of(run: Run) -> Shortlist:
    return Shortlist(run.folder, session.owner())


def star(run: Run, found: Candidates, row: int, on: bool) -> None:
    kept, pair = of(run), found.pair(row)
    if on:
        kept.keep(found, [row + 1], rated=False)
    elif any(pick.note for pick in kept.read() if pick.pair == set(pair)):
        st.toast("This pair stays, since it has a note. The Shortlist tab can remove it.")
    else:
        kept.remove(*pair)


def beside(run: Run, found: Candidates, row: int, note: str | None) -> None:
    """A row's tick and its note, which is None unless it is on the shortlist."""
    pair, labels = found.pair(row), found.network.nodes.labels
    name = f"{labels[found.rows.source[row]]} – {labels[found.rows.target[row]]}"
    tick = _key(run, "tick", pair)
    follow(tick, note is not None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _note(
            _key(run, "note", pair),
            name,
            note or "",
            lambda new: of(run).keep(found, [row + 1], new, rated=False),
        )
        st.checkbox(
            "On the shortlist",
            key=tick,
            on_change=faults.guard()(lambda: star(run, found, row, taken(tick))),
            disabled=bool(note),
        )


def draw(run: Run) -> None:
    picks = of(run).read()
    with st.container():
        _undo(run)
    if not picks:
        st.markdown(
            "Nothing is on the shortlist yet. Click a row's star on the Candidates tab. "
            "The list and your notes are saved with the run."
        )
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{counted(len(picks), 'pair')}**, saved with the run.", width="stretch")
        first = 0
        if len(picks) > ON_A_PAGE:
            first = st.selectbox(
                "Pairs shown",
                range(0, len(picks), ON_A_PAGE),
                format_func=lambda at: f"From {at + 1:,}",
                label_visibility="collapsed",
                width=140,
                key="predict-shortlist-page",
            )
        downloads(run, "Workbook", "Printable page")
    shown = picks[first : first + ON_A_PAGE]
    table = _table(session.run_key(run), [(p.source, p.target) for p in shown], run.screen, shown)
    for place, (pick, line) in enumerate(zip(shown, table.itertuples(), strict=True), first):
        pair, name = (pick.source, pick.target), f"{line.source_name} – {line.target_name}"
        with st.container(border=True, key=_key(run, "pick", pair)):
            why, note, end = st.columns([6, 4, 1], vertical_alignment="center")
            why.markdown(f"**{text.escape(name)}**  \n:small[{text.escape(line.reason)}]")
            with note:
                _own_note(run, pick, name)
            remove = partial(_remove, run, pick, place, name)
            end.button("Remove", key=_key(run, "remove", pair), type="tertiary", on_click=remove)


def downloads(run: Run, workbook: str, page: str) -> None:
    kept, screen = of(run), run.screen

    def latest() -> list[Pick]:
        time.sleep(_NOTE_ARRIVES)
        return kept.read()

    button(workbook, "shortlist.xlsx", lambda: shortlist_xlsx(screen, latest()))
    button(page, "shortlist.html", lambda: shortlist_html(screen, latest()))


@faults.fragment
def _own_note(run: Run, pick: Pick, name: str) -> None:
    """It is saved without redrawing the page, so a click that leaves the box finds its button."""
    kept, pair = of(run), (pick.source, pick.target)
    saved = next((each.note for each in kept.read() if each.pair == pick.pair), "")
    _note(_key(run, "listed", pair), name, saved, lambda new: kept.annotate(*pair, new))


def _note(key: str, name: str, saved: str, save: Callable[[str], None]) -> None:
    follow(key, saved)
    st.text_input(
        f"Note on {text.escape(name)}",
        max_chars=MAX_NOTE,
        placeholder="Saved as you type",
        live="400ms",
        key=key,
        on_change=faults.guard()(lambda: save(taken(key))),
    )


def _key(run: Run, what: str, pair: tuple[str, str]) -> str:
    digest = hashlib.sha256(repr((run.id, sorted(pair))).encode()).hexdigest()
    return f"predict-{what}-{digest[:16]}"


def _removed(run: Run) -> list[tuple[Pick, int, str]]:
    return st.session_state.setdefault(f"predict-removed-{run.id}", [])


@faults.guard()
def _remove(run: Run, pick: Pick, place: int, name: str) -> None:
    latest = next((each for each in of(run).read() if each.pair == pick.pair), pick)
    of(run).remove(pick.source, pick.target)
    _removed(run).append((latest, place, name))


def _undo(run: Run) -> None:
    @faults.guard()
    def undo() -> None:
        if removed:
            of(run).restore(*removed[-1][:2])
            removed.pop()

    if removed := _removed(run):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Removed {text.escape(removed[-1][2])}.", width="content")
            st.button("Undo", icon=":material/undo:", on_click=undo)


@st.cache_resource(max_entries=20, show_spinner=False)
def _table(run_key: str, pairs: list[Any], _screen: Any, _picks: list[Pick]) -> pd.DataFrame:
    return shortlist_table(_screen, _picks, 0)
