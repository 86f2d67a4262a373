"""The Load page's controls for how a file is read: columns, rules, channels and node tables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from psnl import wording
from psnl.io.options import NO_WEIGHT, ChoiceNeeded
from psnl.io.preview import Preview
from psnl.ui import faults, shell, text
from psnl.ui.load.draft import Draft

_RULES: dict[str, tuple[str, dict[Any, str]]] = {
    "duplicates": ("Duplicate pairs", {None: "Take the largest", "mean": "Mean", "sum": "Sum"}),
    "negative": ("Negative weights", {None: "Refuse", "drop": "Drop", "abs": "Take their size"}),
    "decimal": ("Decimal mark", {None: "Detect", "point": "Point", "comma": "Comma"}),
    "header": ("First row", {None: "Detect", True: "Names the columns", False: "Is data"}),
    "layout": (
        "Each row is",
        {
            None: "Detect",
            "edges": "One edge",
            "matrix": "A row of a matrix",
            "sif": "Node, relation, partners",
            "neighbours": "A node and its neighbours",
        },
    ),
    "encoding": (
        "Encoding",
        {None: "Detect"}
        | {
            name: name
            for name in ("cp1250", "cp1251", "mac-roman", "gbk", "big5", "cp932", "cp949")
        },
    ),
}
_CHANNEL_TITLES = {"textmining": "Text mining", "cooccurrence": "Co-occurrence"}
_FLAG = re.compile(r"(?<![\w-])--[a-z]")


def ask(draft: Draft) -> None:
    """Say why the file is not read yet, and offer every choice that could mend that."""
    _explain_fault(draft)
    if draft.seen != Preview() or draft.options or isinstance(draft.fault, ChoiceNeeded):
        draw(draft)
        channels(draft)
    if draft.options.get("names"):
        node_tables(draft)


def _explain_fault(draft: Draft) -> None:
    """Where a picker below settles it, point there, not at a flag."""
    assert draft.fault is not None
    message = draft.fault.message
    if not isinstance(draft.fault, ChoiceNeeded):
        faults.show(message)
        return
    *cause, fix = message.split(". ")
    cause_alone = ". ".join(cause) + "." if cause and _FLAG.search(fix) else message
    st.info(f"{text.escape(cause_alone)} **Choose below.**", icon=":material/help:")


def draw(draft: Draft) -> None:
    """The pickers, over the first rows of the file."""
    seen = draft.seen
    receipt = draft.whole.receipt if draft.whole else None
    used = receipt.columns if receipt else {}
    needed = draft.fault if isinstance(draft.fault, ChoiceNeeded) else None
    with st.container(horizontal=True):
        if len(seen.parts) > 1:
            _picker(draft, "part", "Sheet or file", _with_default(seen.parts, None))
        if seen.columns and (not receipt or "source" in used):
            for option, label in (("source", "Source column"), ("target", "Target column")):
                _picker(draft, option, label, _with_default(seen.columns, used.get(option)))
        weights = receipt.weight_choices if receipt else seen.columns
        if needed and needed.option == "weight":
            weights = needed.choices
        choices = _with_default(weights, used.get("weight")) | {NO_WEIGHT: "No weight"}
        _picker(draft, "weight", "Weight column", choices)
    with st.container(horizontal=True):
        for option, (label, choices) in _RULES.items():
            if seen.columns or option not in ("header", "layout"):
                _picker(draft, option, label, choices)
    if seen.rows:
        titles = [
            name + " " * seen.columns[:at].count(name) for at, name in enumerate(seen.columns)
        ]
        table = dict(zip(titles, map(list, zip(*seen.rows, strict=True)), strict=True))
        st.dataframe(table, hide_index=True, height=min(38 + 35 * len(seen.rows), 283))
        st.caption(f"The first {wording.counted(len(seen.rows), 'row')}, as the file has them.")
    elif seen.text:
        st.code(seen.text, language=None, height=280)


def _with_default(names: Sequence[str], detected: str | None) -> dict[Any, str]:
    return {None: f"Detect ({detected})" if detected else "Detect"} | {name: name for name in names}


def _picker(draft: Draft, option: str, label: str, choices: Mapping[Any, str]) -> None:
    chosen = draft.options.get(option)
    if chosen is not None:
        choices = {**choices, None: "Detect"} if choices[None].startswith("Detect") else choices
        choices = {chosen: str(chosen)} | dict(choices) if chosen not in choices else choices
    if isinstance(draft.fault, ChoiceNeeded) and draft.fault.option == option:
        label = f":primary[**{label}**]"
        choices = {**choices, None: "Choose…"}
    values = list(choices)
    key = f"load-{draft.key}-{option}"
    st.session_state[key] = values.index(chosen)
    st.selectbox(
        label,
        range(len(values)),
        format_func=lambda at: choices[values[at]],
        key=key,
        on_change=lambda: draft.choose(option, values[st.session_state[key]]),
        help=f"`--{option}` on the command line.",
    )


def channels(draft: Draft) -> None:
    """STRING's evidence. With every channel on, the weight is the file's own score."""
    present, key = draft.seen.channels, f"load-{draft.key}-channels"
    if not present:
        return

    def changed() -> None:
        chosen = st.session_state[key]
        draft.choose("channels", chosen if 0 < len(chosen) < len(present) else None)

    st.session_state[key] = draft.options.get("channels", present)
    st.pills(
        "Evidence to use",
        present,
        selection_mode="multi",
        format_func=lambda name: _CHANNEL_TITLES.get(name, name.capitalize()),
        key=key,
        on_change=changed,
        help="Leave a channel out, and the combined score is computed again without it. "
        "A pair with no other evidence is dropped.",
    )


def node_tables(draft: Draft) -> None:
    """Add files about the nodes, or take them away again."""
    tables = draft.options.get("names", [])
    key = f"load-{draft.key}-names-{'-'.join(path.parent.name for path in tables)}"

    @shell.guard()
    def added() -> None:
        more = [draft.keep(file.name, file) for file in st.session_state[key]]
        draft.choose("names", tables + more or None)

    st.file_uploader(
        "Add names, aliases or a node table",
        accept_multiple_files=True,
        key=key,
        on_change=added,
        help="Any table with a column of nodes, such as STRING's protein.info or protein.aliases. "
        "Names are shown and searched on every page; other columns can colour the maps.",
    )
    with st.container(horizontal=True):
        for path in tables:
            st.button(
                f"Remove {text.escape(path.name)}",
                icon=":material/close:",
                key=f"load-remove-{path.parent.name}",
                on_click=draft.choose,
                args=("names", [other for other in tables if other != path] or None),
            )
