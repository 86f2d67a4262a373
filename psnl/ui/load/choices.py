"""The Load page's controls for how each file is read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.io.nodes.node_table import read_node_table
from psnl.io.options import FILTERS, NO_WEIGHT, ChoiceNeeded, Options
from psnl.io.preview import Preview, preview
from psnl.io.receipt import Receipt
from psnl.runs.loading.building import names_file
from psnl.runs.loading.recipe import NETWORKS, Entry, Recipe, under_its_name
from psnl.ui import session, tables
from psnl.ui.controls import OPTIONS, label_of
from psnl.ui.load import draft

_ENCODINGS = ("cp1250", "cp1251", "mac-roman", "gbk", "big5", "cp932", "cp949")
_COLUMNS = ("source", "target", "weight", "year", "label")
_DEFAULTS = {"duplicates": "max", "negative": "refuse"}
_NO_COLUMN = {"weight": "No weight", "year": "None", "label": "None", "names_shown": "None"}
_SHAPING = ("part", "header_row", "encoding", "layout", "source", "target")
_CHANNEL_TITLES = {"textmining": "Text mining", "cooccurrence": "Co-occurrence"}
_FILTER_HELP = {
    "organism": "A pair stays if both of its ends are of these organisms.",
    "interaction_type": "An expanded pair was inferred from a complex, and may not touch.",
    "system": "The methods by which the pairs were found.",
}


def draw(
    recipe: Recipe,
    receipt: Receipt | None,
    fault: Exception | None = None,
    blamed: str | None = None,
) -> None:
    """The pickers of one file, over its first rows. The `receipt` is the main file's."""
    entries = {e.id: e for e in recipe.entries if e.role in (*NETWORKS, "names")}
    if not entries:
        return
    chosen = blamed if blamed in entries else recipe.main.id if recipe.main else next(iter(entries))
    if len(entries) > 1:
        ids = list(entries)
        chosen = st.selectbox(
            "File",
            ids,
            ids.index(chosen),
            lambda id: f"{ids.index(id) + 1}. {entries[id].name}",
            key=f"load-file-{blamed}-{'-'.join(ids)}",
            width=460,
        )
    entry = entries[chosen]
    asked = fault if isinstance(fault, ChoiceNeeded) and blamed == chosen else None
    if entry.role == "names":
        _names(entry, asked)
    else:
        _edges(entry, receipt if entry.role == "network" else None, asked)


def _table(
    entry: Entry, seen: Preview, columns: Sequence[str], used: Mapping[str, str], needed: str | None
) -> None:
    key, change = f"load-{entry.id}", draft.chooser(entry)
    tables.choose(
        seen,
        columns,
        entry.choices,
        key,
        used=used,
        optional=_NO_COLUMN,
        needed=needed,
        on_change=change,
    )


def _names(entry: Entry, asked: ChoiceNeeded | None) -> None:
    """A table about nodes has its own way to find its header, so that is what must be shown."""
    seen, used, network = seen_of(entry), {}, session.current_network()
    with suppress(PsnlError), under_its_name(entry) as path:
        table = read_node_table(names_file(entry, path), network.nodes if network else None)
        seen = replace(seen, header_row=table.header_row, columns=table.titles)
        key = table.match(network.nodes)[0] if network else 0
        used = {"names_column": table.titles[key]}
        for at, role in table.roles(key).items():
            used |= {"names_shown": table.titles[at]} if role == "name" else {}
    _table(entry, seen, ["names_column", "names_shown"], used, asked.option if asked else None)


def _edges(entry: Entry, receipt: Receipt | None, asked: ChoiceNeeded | None) -> None:
    seen, needed = seen_of(entry), asked.option if asked else None
    # A choice that has been made stays in sight, so that it can be taken back.
    offered = {*seen.takes, *entry.choices.keys() - {"weight"}}
    columns = [option for option in _COLUMNS if option in offered]
    _table(entry, seen, columns, receipt.columns if receipt else {}, needed)

    def pick(option: str, choices: Mapping[Any, str]) -> None:
        key, change = f"load-{entry.id}", draft.chooser(entry)
        tables.picker(
            option, {None: "Detect", **choices}, entry.choices, key, change, needed == option
        )

    with st.container(horizontal=True):
        if "weight" not in columns:  # an attribute or a kind of score, which has no position
            names = receipt.weight_choices if receipt else ()
            names = asked.choices if asked and needed == "weight" else names
            pick("weight", {name: name for name in names} | {NO_WEIGHT: "No weight"})
        for option in ["duplicates", "negative", "decimal"] + ["layout"] * bool(seen.rows):
            default = _DEFAULTS.get(option)
            pick(option, {None if k == default else k: v for k, v in OPTIONS[option].items()})
        pick("encoding", {name: name for name in _ENCODINGS})
        if entry.role != "network":
            cutoff_box(entry, "Cutoff")


def seen_of(entry: Entry) -> Preview:
    shaping = {option: entry.choices[option] for option in _SHAPING if option in entry.choices}
    return _preview(entry.id, entry.name, shaping, entry)


@st.cache_resource(max_entries=40, ttl=1800, show_spinner=False)
def _preview(id: str, name: str, shaping: dict[str, Any], _entry: Entry) -> Preview:
    with under_its_name(_entry) as path:
        return preview(path, Options.of(**shaping))


def cutoff_box(entry: Entry, label: str) -> None:
    key = f"load-{entry.id}-cutoff"
    st.session_state[key] = entry.choices.get("min_weight")
    st.number_input(
        label,
        value=None,
        format="%g",
        placeholder="None",
        key=key,
        on_change=lambda: draft.chooser(entry)("min_weight", st.session_state[key]),
        width=110,
    )


def channels(entry: Entry) -> None:
    """STRING's evidence. With every channel on, the weight is the file's own score."""
    chosen, key = entry.choices.get("channels"), f"load-{entry.id}-channels"
    present = seen_of(entry).channels or chosen
    if not present:
        return

    def changed() -> None:
        now = st.session_state[key]
        draft.chooser(entry)("channels", now if 0 < len(now) < len(present) else None)

    st.session_state[key] = [name for name in present if name in (chosen or present)]
    st.pills(
        label_of("channels"),
        present,
        selection_mode="multi",
        format_func=lambda name: _CHANNEL_TITLES.get(name, name.capitalize()),
        key=key,
        on_change=changed,
        help="Leave a channel out, and the combined score is computed again without it. "
        "A pair with no other evidence is dropped.",
    )


def filters(entry: Entry, kinds: Mapping[str, Mapping[str, int]]) -> None:
    """BioGRID's and MITAB's organisms, types and systems, each with its number of rows."""
    options = [option for option in FILTERS if option in kinds or option in entry.choices]
    if options:
        caption = "Choose what to keep, or what to leave out."
        with st.card("Evidence", caption=caption), st.container(horizontal=True):
            for option in options:
                _filter(entry, option, kinds.get(option, {}))


def _filter(entry: Entry, option: str, counts: Mapping[str, int]) -> None:
    key, chosen = f"load-{entry.id}-{option}", entry.choices.get(option, [])
    words = {kind: f"{kind}: {count:,}" for kind, count in counts.items()}
    words |= {f"-{kind}": f"Not {kind}" for kind in counts}
    st.session_state[key] = chosen
    st.multiselect(
        label_of(option),
        list(dict.fromkeys([*words, *chosen])),
        format_func=lambda word: words.get(word, word),
        placeholder="All",
        key=key,
        on_change=lambda: draft.chooser(entry)(option, st.session_state[key] or None),
        help=_FILTER_HELP[option],
    )
