"""Plan a batch, and download its files."""

from __future__ import annotations

from typing import Any

import streamlit as st

from psnl.exports.files import File
from psnl.exports.lab.files import files_of
from psnl.exports.lab.structures import SERVER_LENGTH
from psnl.lab.batches.batch import Batch
from psnl.lab.batches.planning import MOST_WELLS, PER_NODE, PLATE
from psnl.runs.lab import findings_of
from psnl.runs.lab.views import shortlisted_pairs
from psnl.runs.run import Run
from psnl.ui import faults, session, shell, text
from psnl.ui.controls import label_of
from psnl.ui.lab import common

NETWORK, SHORTLIST, PREDICT = "The whole network", "My shortlist", "My list on Predict"
_QUERY, _SOURCE, _SHOWN = "lab-query", "lab-source", "lab-batch"
_DOWNLOADS = {"colabfold": "ColabFold", "server": "AlphaFold Server", "structures": "Score sheet"}
_COLUMNS: dict[str, Any] = {
    "well": st.column_config.TextColumn("Well", width=50),
    "source_name": "Protein",
    "target_name": "Partner",
    "role": st.column_config.TextColumn("Role", width=120),
    "reason": st.column_config.TextColumn("Why", width=700),
}


def plan_from(run: Run, options: dict[str, Any], description: str) -> None:
    """Go to the Lab page, to plan a batch from a query. `options` are `Run.candidates`'s."""
    query = {name: value for name, value in options.items() if name != "top"}
    st.session_state[_QUERY], st.session_state[_SOURCE] = (run.id, query, description), PREDICT
    st.session_state["step"] = "Plan a batch"
    shell.go("Lab")


def draw(run: Run) -> None:
    _form(run)
    book = findings_of(run, session.owner()).notebook
    if not (names := [plan.name for plan in reversed(book.plans)]):
        return
    if st.session_state.get(_SHOWN) not in names:
        st.session_state[_SHOWN] = names[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox("Batch", names, key=_SHOWN, label_visibility="collapsed", width=140)
        batch = _batch(common.key_of(run), name, run)
        done = sum(row.batch == name and not row.computed for row in book.results)
        state = f"Results recorded: {done:,}." if done else "It awaits results."
        st.markdown(text.escape(f"{batch.sentence} {state}"), width="stretch")
        if not done:
            st.button("Discard", type="tertiary", on_click=_discard, args=(run, name))
    for note in () if done else batch.plan.notes:
        faults.warn(note)
    _files(batch)
    table = batch.table
    shown = ["plate"] * (len(table) > PLATE) + list(_COLUMNS)
    shown[-1:-1] = ["prediction"] * ("prediction" in table)
    config = _COLUMNS | {"plate": "Plate", "prediction": "Computed result"}
    st.dataframe(table[shown], hide_index=True, column_config=config, alt="The batch's wells")
    st.caption(text.escape(f"{batch.plan.query}."))


def _form(run: Run) -> None:
    of_run, query, description = st.session_state.get(_QUERY, ("", {}, ""))
    sources = [NETWORK, SHORTLIST, *[PREDICT] * (of_run == run.id)]
    if st.session_state.get(_SOURCE) not in sources:
        st.session_state[_SOURCE] = NETWORK
    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = st.selectbox(
            "Take the best untested pairs of",
            sources,
            key=_SOURCE,
            help="For one protein, a list or filters, start from “Plan a batch” on Predict.",
            width=260,
            persist_state="session",
        )
        size = _number("size", 1, MOST_WELLS, "With the controls.", value=PLATE, width=130)
        with st.popover("Limits and controls", icon=":material/tune:"):
            wishes = _limits()
        wanted = st.button("Plan the batch", type="primary", icon=":material/grid_on:")
    if source == PREDICT:
        st.caption(text.escape(f"{description}."))
    if wanted:
        with faults.guard(), st.spinner("Choosing the pairs"):
            query = query if source == PREDICT else {}
            if source == SHORTLIST:
                query = {"pairs": shortlisted_pairs(run, session.owner())}
            given = {name: value for name, value in wishes.items() if value is not None}
            st.session_state[_SHOWN] = common.lab_of(run).batch(size, **query | given).name


def _limits() -> dict[str, Any]:
    limits = {
        "per_node": (1, f"{PER_NODE}", "It is lifted for proteins or pairs that you asked about."),
        "max_proteins": (2, "No limit", "Each must be cloned. Fewer of them means weaker pairs."),
        "positive_controls": (0, "1 in 24 wells", "Known edges, to show that the assay works."),
        "negative_controls": (0, "1 in 24 wells", "Random pairs, to show its background."),
    }
    wishes = {
        name: _number(name, least, 2 * MOST_WELLS, meaning, value=None, placeholder=usual)
        for name, (least, usual, meaning) in limits.items()
    }
    skip = st.checkbox(label_of("skip_waiting"), True, key="lab-skip", persist_state="session")
    return wishes | {"skip_waiting": skip}


def _number(name: str, least: int, most: int, meaning: str, **options: Any) -> Any:
    key = f"lab-{name}"
    return st.number_input(
        label_of(name), least, most, key=key, help=meaning, persist_state="session", **options
    )


def _files(batch: Batch) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        first = st.container(horizontal=True, width="content")
        more = st.popover("Structure prediction", icon=":material/view_in_ar:")
    with more, st.container(width=520):
        meaning = "AlphaFold Server takes 5,000. A 16 GB graphics card holds about 2,000."
        longest = _number("max_length", 10, 100_000, meaning, value=SERVER_LENGTH, step=500)
        files, notes = files_of(batch, longest)
        _structure_files([file for file in files if file.kind in _DOWNLOADS])
        for note in notes:
            faults.warn(note)
    with first:
        common.download("Workbook", files[0].name, files[0].content)
        common.download("CSV", files[1].name, files[1].content)
    st.caption(
        "The workbook has a plate map, accessions and an empty result column. Fill that in, and "
        "upload it under “Record results”."
    )


def _structure_files(files: list[File]) -> None:
    parts = [file for file in files if file.kind == "server"]
    with st.container(horizontal=True):
        for file in sorted(files, key=lambda file: list(_DOWNLOADS).index(file.kind)):
            part = f" {parts.index(file) + 1}" if len(parts) > 1 and file in parts else ""
            common.download(_DOWNLOADS[file.kind] + part, file.name, file.content)
    if files:
        st.caption(
            "The score sheet says which job is which pair. Fill in its ipTM column and upload it "
            "like any results: they are marked as computed, and never count as the lab's."
        )


@faults.guard()
def _discard(run: Run, name: str) -> None:
    common.lab_of(run).discard(name)


@st.cache_resource(max_entries=20, ttl="20m", show_spinner="Finding the reasons")
def _batch(key: str, name: str, _run: Run) -> Batch:
    batch = common.lab_of(_run).planned(name)
    _ = batch.table
    return batch
