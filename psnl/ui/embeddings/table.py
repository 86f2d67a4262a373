"""The node table's columns that can colour a map: the network's own, and any added since."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import streamlit as st

from psnl.errors import PsnlError
from psnl.runs.run import Run
from psnl.ui import shell


def columns(run: Run) -> tuple[str, dict[str, np.ndarray]]:
    """A cache key for what this session has added, and all the columns."""
    key, added = st.session_state.get(_slot(run), ("", {}))
    return key, run.network.nodes.annotations | added


def offer(run: Run) -> None:
    with st.popover("Node table", icon=":material/table:"), st.container(width=380), shell.guard():
        upload = st.file_uploader("A column of nodes, with groups or numbers beside it")
        st.caption("It lasts for this visit. One added on the Load page is kept with every run.")
        if upload is not None and upload.file_id != columns(run)[0]:
            st.session_state[_slot(run)] = (upload.file_id, _read(run, upload.name, upload.read()))


def _slot(run: Run) -> str:
    return f"node-table-{run.id}-{run.folder.manifest.generation}"


def _read(run: Run, name: str, content: bytes) -> dict[str, np.ndarray]:
    from psnl.io.nodes.lists import read_node_table

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "node table"
        path.write_bytes(content)
        try:
            table = read_node_table(path)
        except PsnlError as error:
            raise PsnlError(str(error).replace(str(path), name)) from None
    if (table.match(run.network.nodes)[1] < 0).all():
        raise PsnlError(
            f"{name} names no node of this network. Use its ids or names in one column."
        )
    return table.for_nodes(run.network.nodes)
