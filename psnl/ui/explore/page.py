"""The Explore page. The browser lays out, draws and drags; each other gesture is a request."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import streamlit as st

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.runs.store.folder import RunFolder
from psnl.ui import navigation, session, shell
from psnl.ui.controls import in_controls
from psnl.ui.explore import canvas, columns, enrichment, modules, requests, tables
from psnl.ui.explore.predictions import Predictions
from psnl.ui.explore.views import styles
from psnl.ui.explore.views.contents import Contents
from psnl.ui.explore.views.details import Selection, details_of, first_selection
from psnl.ui.explore.views.pictures import Picture, picture_of
from psnl.ui.explore.views.subject import Subject, Tested
from psnl.ui.explore.views.view import PARAMETERS, View, view_of


def draw(folder: RunFolder, network: Network, tested: Tested | None = None) -> None:
    """`tested` has the lab's result for pairs of node indices, which every view then marks."""
    with shell.actions():
        if tested and not st.toggle("Mark tested pairs", True, key="explore-tested"):
            tested = None
        new_columns = columns.offer(folder, network)
    annotations = columns.of(folder, network)[1]
    with st.container():  # one slot, whether or not it holds a job, so that the picture stays put
        found = modules.ready(folder, network)
    run = session.current_run()
    training = run is not None and run.status.active
    ready = run is not None and not training and run.folder.has("model")
    predictions = Predictions(run, session.owner()) if run and ready else None
    subject = Subject(str(folder.cache), network, found, annotations, predictions, tested or {})

    reply = _from_address(subject)
    if request := canvas.take_request():
        try:
            reply = requests.answer(subject, reply.picture, request)
        except PsnlError as error:
            reply = replace(reply, notice=error.message)
    if new_columns:
        view = replace(reply.picture.view, colour=styles.COLUMN + new_columns[0])
        reply = replace(reply, picture=picture_of(subject, view), moved=True)
    picture = reply.picture
    address = picture.view.parameters(network.nodes)
    if reply.moved:
        _write_address(address)
    navigation.remember("Explore", address)
    selection = _selection(picture, address, reply.selection)

    details = None
    if picture.contents is not None:
        try:
            details = details_of(subject, picture.view, picture.contents, selection)
        except PsnlError as error:  # such as a shortlist that cannot be read
            reply, selection = replace(reply, notice=error.message), Selection()
            details = details_of(subject, picture.view, picture.contents, selection)

    canvas.mount(
        network=folder.manifest.parts["network"].folder,
        address=address,
        scene=picture.scene,
        details=details,
        styles=styles.choices(subject, picture.view.colour),
        predictions="ready" if ready else "training" if training else "none",
        example=network.nodes.labels[network.degree.argmax()],
        notice=in_controls(reply.notice, "Explore"),
        choices=reply.choices,
        suggestions=reply.suggestions,
    )
    if picture.contents is not None:
        _below(subject, picture.contents, selection)


def _from_address(subject: Subject) -> requests.Reply:
    """An address that cannot be drawn is left as it is, and the page shows the map and why."""
    try:
        view = view_of(st.query_params, subject.network.nodes)
        return requests.Reply(picture_of(subject, view))
    except PsnlError as error:
        return requests.Reply(picture_of(subject, View()), notice=error.message)


def _write_address(address: dict[str, str]) -> None:
    """In one step, so that Back takes one step too."""
    others = {name: value for name, value in st.query_params.items() if name not in PARAMETERS}
    st.query_params.from_dict(others | address)


def _selection(picture: Picture, address: dict[str, str], asked: Selection | None) -> Selection:
    """A selection lasts until the address changes under it, as by Back or a link."""
    if picture.contents is None:
        return Selection()
    made_at, kept = st.session_state.get("explore-selection", (None, None))
    first = first_selection(picture.view, picture.contents)
    selection = (asked or (kept if made_at == address else first)).within(picture.contents)
    st.session_state["explore-selection"] = (address, selection)
    return selection


def _below(subject: Subject, contents: Contents, selection: Selection) -> None:
    nodes = selection.group(contents)
    which = "the selected nodes" if len(nodes) < len(contents.members) else "these nodes"
    enrichment.draw(subject.key, subject.network, nodes, f"What {which} do")
    tables.offer(subject, np.array(contents.members))
