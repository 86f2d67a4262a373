"""Upload results, see how they were read, record them, and take them back."""

from __future__ import annotations

import io
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.exports.cells import spreadsheet_csv
from psnl.io.options import ChoiceNeeded, Options
from psnl.io.preview import preview
from psnl.lab.batches.practice import NOTE, has_practice, practice_sheet
from psnl.lab.results.recording import Receipt
from psnl.runs.lab import findings_of
from psnl.runs.lab.carrying import is_saved
from psnl.runs.run import Run
from psnl.ui import faults, session, tables, text
from psnl.ui.lab import carrying, common, one_pair
from psnl.ui.load.draft import save_upload
from psnl.wording import counted

_PENDING = "lab-pending"
_COLUMNS = {
    "source_name": "Protein",
    "target_name": "Partner",
    **{name: name.capitalize() for name in ("result", "assay", "replicate", "date", "score")},
    **{name: name.capitalize() for name in ("role", "batch", "computed", "note")},
}


@dataclass(frozen=True)
class Pending:
    """A file that is not recorded yet, and what the user has said of its layout."""

    run: str
    file: Path
    layout: dict[str, Any] = field(default_factory=dict)
    practice: bool = False


def draw(run: Run) -> None:
    pending = st.session_state.get(_PENDING)
    if pending is not None and pending.run == run.id:
        _review(run, pending)
    else:
        _intake(run)
    _history(run)


def _intake(run: Run) -> None:
    def take(file: Path) -> None:
        if is_saved(file):
            carrying.restore(run, file)
        else:
            st.session_state[_PENDING] = Pending(run.id, file)

    @faults.guard()
    def practise() -> None:
        name, content = practice_sheet(findings_of(run, session.owner()))
        file = save_upload(name, io.BytesIO(content))
        st.session_state[_PENDING] = Pending(run.id, file, practice=True)

    label = "A batch's workbook filled in, or any table with two proteins and a result in each row"
    common.uploader(label, "lab-upload", take)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Enter one result", icon=":material/edit:"), st.container(width=460):
            one_pair.form(run)
        if has_practice(run.input.name):
            meaning = "No experiment is done: a pair is positive if a later release has it."
            st.button("Use practice results", help=meaning, on_click=practise)
        st.caption(
            "Write positive, negative or unclear; 1/0, yes/no and +/- work too, as do scores."
        )


def _review(run: Run, pending: Pending) -> None:
    """Nothing is recorded until the user has seen how the file was read."""
    key = f"lab-{pending.file.parent.name}"
    with st.card(text.escape(pending.file.name), height="content"):
        if pending.practice:
            st.caption(f"For practice. {NOTE}.")
        outcome, columns = st.container(), st.container()
        options = _facts(key) | {k: v for k, v in pending.layout.items() if v is not None}
        receipt, needed = None, None
        with outcome:
            try:
                receipt = common.lab_of(run).record(pending.file, dry_run=True, **options)
                _foretell(receipt)
            except PsnlError as error:
                needed = error.option if isinstance(error, ChoiceNeeded) else None
                (faults.warn if needed else faults.show)(error.message)
        puzzled = receipt is None and needed != "threshold"
        with columns.expander("Columns and first rows", expanded=puzzled or bool(pending.layout)):
            layout = Options.of(**{k: pending.layout.get(k) for k in ("part", "header_row")})
            tables.choose(
                preview(pending.file, layout),
                ("source", "target", "result"),
                pending.layout,
                key,
                used=receipt.columns if receipt else None,
                needed=needed,
            )
        with st.container(horizontal=True):
            idle = receipt is None or receipt.entry is None
            about = run, pending.file, options
            st.button("Record them", type="primary", disabled=idle, on_click=_record, args=about)
            st.button("Cancel", on_click=lambda: st.session_state.pop(_PENDING, None))


def _facts(key: str) -> dict[str, Any]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        assay = st.text_input("Assay", key=f"{key}-assay", placeholder="If the file names none")
        date = st.date_input("Date", None, key=f"{key}-date", format="YYYY-MM-DD")
        threshold = st.number_input(
            "Threshold", value=None, format="%g", key=f"{key}-cut", placeholder="For scores"
        )
        sides = {"At or above it": False, "At or below it": True}
        side = st.selectbox("Positive is", sides, key=f"{key}-side", disabled=threshold is None)
        computed = st.checkbox(
            "Computed",
            key=f"{key}-computed",
            help="A program such as AlphaFold gave these. They never count as the lab's.",
        )
    facts = {"assay": assay.strip(), "date": str(date or ""), "computed": computed}
    return facts | {"threshold": threshold, "below": threshold is not None and sides[side]}


def _foretell(receipt: Receipt) -> None:
    old = len(receipt.results) - receipt.new
    again = f" You have recorded {old:,} of them before, and they count once." * bool(old)
    st.markdown(f"It has **{receipt.counts}**.{again}")
    if receipt.notes:
        st.caption(text.escape(" ".join(receipt.notes)))
    for warning in receipt.warnings:
        faults.warn(warning)


@faults.guard()
def _record(run: Run, file: Path, options: dict[str, Any]) -> None:
    receipt = common.lab_of(run).record(file, **options)
    st.session_state.pop(_PENDING, None)
    common.tell_receipt(run, replace(receipt, doubts=()))


def _history(run: Run) -> None:
    entries = findings_of(run, session.owner()).notebook.entries
    if not entries:
        return
    table = common.lab_of(run).results()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{counted(len(table), 'result')}** on record", width="stretch")
        with st.popover("History", icon=":material/history:"), st.container(width=520):
            titles = {
                f"{number}. {each.title}: {counted(len(each.results), 'result')}, "
                f"{each.time[:10]}{' (taken back)' * each.undone}": number
                for number, each in reversed(list(enumerate(entries, 1)))
            }
            number = titles[st.selectbox("Recorded together", titles)]
            redo = entries[number - 1].undone
            label = "Bring them back" if redo else "Take them back"
            st.button(label, on_click=common.undo, args=(run, number, redo))
        common.download("Download CSV", "results.csv", lambda: spreadsheet_csv(table))
    filled = [name for name in _COLUMNS if table[name].fillna(0).astype(bool).any()]
    if filled:
        newest = table.sort_values("entry", ascending=False, kind="stable")[filled]
        st.dataframe(newest, hide_index=True, column_config=_COLUMNS, placeholder="", alt="Results")
