"""The node table's columns that can colour a picture: the network's own, and any added since."""

from __future__ import annotations

import hashlib
import json
from pathlib import Path

import numpy as np
import streamlit as st

from psnl.network import Network
from psnl.nodes import text_array
from psnl.runs.loading.node_tables import read_upload
from psnl.runs.store.files import write_atomically
from psnl.runs.store.folder import RunFolder
from psnl.ui import faults, session, tables

_LAST = "node-table"

Columns = dict[str, np.ndarray]


def of(folder: RunFolder, network: Network) -> tuple[str, Columns]:
    """A cache key for the table that this visitor has added, or "", and all the columns."""
    file = _file(folder)
    try:
        key = f"{file.stem}-{file.stat().st_mtime_ns}"
        return key, network.nodes.annotations | _added(key, file)
    except (OSError, ValueError):
        return "", network.nodes.annotations


def offer(folder: RunFolder, network: Network) -> list[str]:
    """A popover that takes a table. Gives the titles of its columns if they have only just come."""
    box = st.popover("Node table", icon=":material/table:")
    with box, st.container(width=520), faults.guard():
        upload = st.file_uploader("A column of nodes, with groups or numbers beside it")
        st.caption("Such as fold changes. It replaces the table that you added here before.")
        if upload is None:
            return []
        chosen = st.session_state.setdefault(f"node-table-{upload.file_id}", {})
        asked = (upload.file_id, str(_file(folder)), dict(chosen))
        known, read = st.session_state.get(_LAST, (None, None))
        if fresh := known != asked:
            read = read_upload(network, upload.name, upload.getvalue(), chosen)
            if read.columns:
                plain = {title: values.tolist() for title, values in read.columns.items()}
                write_atomically(_file(folder), json.dumps(plain))
            st.session_state[_LAST] = (asked, read)
        if read.fault:
            faults.show(read.fault)
        for doubt in read.doubts:
            faults.warn(doubt)
        with st.expander("Header row and columns", expanded=bool(read.fault or read.doubts)):
            key = f"node-table-{upload.file_id}"
            tables.choose(read.seen, ["names_column"], chosen, key, used=read.used)
        return list(read.columns) if fresh else []
    return []


def _file(folder: RunFolder) -> Path:
    """Values are kept by node index, so the name says of which network, and also whose."""
    whose = f"{folder.manifest.parts['network'].folder} {session.owner() or ''}"
    return folder.state / f"columns-{hashlib.sha256(whose.encode()).hexdigest()[:24]}.json"


@st.cache_resource(max_entries=40, show_spinner=False)
def _added(key: str, file: Path) -> Columns:
    return {
        title: text_array(values) if isinstance(values[0], str) else np.array(values, float)
        for title, values in json.loads(file.read_bytes()).items()
    }
