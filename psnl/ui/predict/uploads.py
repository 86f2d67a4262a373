"""The page's files: a list, pairs and a second network. Every guess about one can be corrected."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.io.nodes.lists import read_names
from psnl.io.nodes.pairs import read_pair_table
from psnl.io.options import Options
from psnl.io.preview import Preview, preview
from psnl.nodes import Nodes
from psnl.queries.newcomers import everyone
from psnl.queries.trust.confirmation import read_second
from psnl.ui import faults, session, tables, text
from psnl.ui.predict.address import Address
from psnl.wording import counted, listed

LIST, PAIRS, SECOND = "list", "pairs", "second"
_COLUMNS = {LIST: ["column"], PAIRS: ["source", "target"], SECOND: ["source", "target", "label"]}


@dataclass(frozen=True)
class Reading:
    """What was made of a file: its `content`, or else a `fault`."""

    key: str = ""  # differs whenever the file or a choice does
    content: Any = None
    summary: str = ""
    used: dict[str, str] = field(default_factory=dict)
    header_row: int | None = None
    warnings: tuple[str, ...] = ()
    fault: str = ""
    needed: str | None = None
    seen: Preview = field(default_factory=Preview)


def offer(address: Address, slot: str, label: str) -> None:
    """A box for a file. It is emptied at once, since the address keeps what it was given."""
    turn = st.session_state.setdefault("predict-uploads", 0)
    key = f"predict-upload-{slot}-{turn}"

    @faults.guard()
    def take() -> None:
        if (upload := st.session_state[key]) is not None:
            st.session_state["predict-uploads"] = turn + 1
            _replace(address, slot, address.keep(upload.name, upload.getvalue()))

    st.file_uploader(label, key=key, on_change=take)


def read(address: Address, slot: str) -> Reading | None:
    """None if the address names no such file."""
    if not (token := address.get(f"{slot}-file")):
        return None
    try:
        path = address.file(token)
    except PsnlError as error:
        return Reading(fault=error.message)
    nodes = everyone(address.run.screen).nodes
    return _read(session.run_key(address.run), slot, path, _choices(address, slot), nodes)


def show(address: Address, slot: str) -> Reading | None:
    """`read`, with the file's name, what was read, and the pickers to read it otherwise."""
    if (reading := read(address, slot)) is None:
        return None
    row = st.container(horizontal=True, vertical_alignment="top")
    if reading.seen.rows or reading.seen.parts:
        doubt = bool(reading.fault or reading.warnings)
        with row.expander(text.escape(reading.summary), doubt, icon=":material/table:"):
            tables.choose(
                reading.seen,
                _COLUMNS[slot],
                _choices(address, slot),
                f"predict-{slot}",
                used=reading.used,
                optional={"label": "None"},
                needed=reading.needed,
                on_change=lambda option, value: address.change(
                    {f"{slot}-{option}": "" if value is None else str(value)}
                ),
            )
    elif reading.summary:
        row.markdown(text.escape(reading.summary), width="stretch")
    row.button("Remove the file", key=f"remove-{slot}", on_click=_replace, args=(address, slot, ""))
    for warning in reading.warnings:
        faults.warn(warning)
    if reading.fault:
        faults.show(reading.fault)
    return reading


def _options(slot: str) -> list[str]:
    return ["part", "header_row", *_COLUMNS[slot]]


def _replace(address: Address, slot: str, token: str) -> None:
    address.change({f"{slot}-{option}": "" for option in _options(slot)} | {f"{slot}-file": token})


def _choices(address: Address, slot: str) -> dict[str, Any]:
    chosen: dict[str, Any] = {name: address.get(f"{slot}-{name}") for name in _options(slot)}
    row = chosen.pop("header_row")
    chosen = {name: value for name, value in chosen.items() if value}
    return chosen | ({"header_row": int(row[:9])} if row.isdecimal() else {})


@st.cache_resource(max_entries=12, ttl="20m", show_spinner="Reading the file")
def _read(run_key: str, slot: str, path: Path, choices: dict[str, Any], _nodes: Nodes) -> Reading:
    try:
        reading = _READERS[slot](path, _nodes, choices)
    except PsnlError as error:
        fault = error.message.replace(str(path), path.name)
        reading = Reading(summary="not read", fault=fault, needed=getattr(error, "option", None))
    header_row = choices.get("header_row", reading.header_row)
    seen = preview(path, Options.of(part=choices.get("part"), header_row=header_row))
    key = f"{path.parent.name} {sorted(choices.items())}"
    return replace(reading, key=key, seen=seen, summary=f"{path.name}: {reading.summary}")


def _list(path: Path, nodes: Nodes, choices: dict[str, Any]) -> Reading:
    names = read_names(path, nodes, **choices)
    rows = preview(path, Options.of(part=choices.get("part"))).rows
    first = next((number for number, row in rows.items() if names[0] in row), 0)
    header_row = max((number for number in rows if number < first), default=0)
    summary = f"{counted(len(names), 'name')} ({listed(names, 3)})"
    return Reading(content=names, summary=summary, header_row=header_row)


def _pairs(path: Path, nodes: Nodes, choices: dict[str, Any]) -> Reading:
    table = read_pair_table(path, nodes, **choices)
    first = f", the first {listed([' – '.join(table.pairs[0])])}" if table.source else ""
    summary = counted(len(table.source), "pair") + first
    return Reading("", table.pairs, summary, table.columns, table.header_row, tuple(table.warnings))


def _second(path: Path, _: Nodes, choices: dict[str, Any]) -> Reading:
    network = read_second(path, **choices)
    used = dict(network.receipt.columns) if network.receipt else {}
    summary = f"{counted(network.n_edges, 'edge')} between {counted(network.n_nodes, 'node')}"
    return Reading(content=network, summary=summary, used=used)


_READERS: dict[str, Callable[[Path, Nodes, dict[str, Any]], Reading]] = {
    LIST: _list,
    PAIRS: _pairs,
    SECOND: _second,
}
