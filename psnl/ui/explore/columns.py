"""The node table's columns that can colour a picture: the network's own, and any added since."""

from __future__ import annotations

import hashlib
import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.nodes import text_array
from psnl.runs.store.files import write_atomically
from psnl.runs.store.folder import RunFolder
from psnl.ui import faults, session

_STAND_IN = "uploaded-table"  # for the upload's own name, which may not be a safe one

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
    """A popover that takes a table. Gives the titles of its columns if it has only just come."""
    box = st.popover("Node table", icon=":material/table:")
    with box, st.container(width=380), faults.guard():
        upload = st.file_uploader("A column of nodes, with groups or numbers beside it")
        st.caption("Such as fold changes. It replaces the table that you added here before.")
        if upload is not None and upload.file_id != st.session_state.get("node-table"):
            added = _read(network, upload.name, upload.getvalue())
            plain = {title: values.tolist() for title, values in added.items()}
            write_atomically(_file(folder), json.dumps(plain))
            st.session_state["node-table"] = upload.file_id
            return list(added)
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


def _read(network: Network, name: str, content: bytes) -> Columns:
    from psnl.io.nodes.lists import read_node_table

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / _STAND_IN
        path.write_bytes(content)
        try:
            table = read_node_table(path, network.nodes)
        except PsnlError as error:
            raise PsnlError(
                error.message.replace(str(path), name).replace(_STAND_IN, name)
            ) from None
    rows = table.match(network.nodes)[1]
    if doubt := replace(table, file=name).doubt(network.nodes, rows):
        if (rows < 0).all():
            raise PsnlError(f"{doubt} Use the network's ids or names in one column.")
        faults.warn(doubt)
    return table.for_nodes(network.nodes)
