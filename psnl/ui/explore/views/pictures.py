"""A view worked out in full. Its start is remembered, since every click draws it again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from psnl.ui.explore.views.contents import Contents, contents_of, start_of
from psnl.ui.explore.views.overview import map_of
from psnl.ui.explore.views.scene import scene_of
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import View


@dataclass(frozen=True, eq=False)
class Picture:
    view: View
    contents: Contents | None  # None for a map of modules
    scene: dict[str, Any]


def picture_of(subject: Subject, view: View) -> Picture:
    """Until there are modules for a map, it shows the node with the most partners."""
    if view.start == "map" and subject.modules is None:
        hub = subject.network.nodes.ids[subject.network.degree.argmax()]
        return picture_of(subject, replace(view, start="node", about=hub))
    if view.start == "map":
        detail = "fine" if view.about == "fine" else "broad"
        return Picture(view, None, _map(subject.key, detail, subject))
    run = subject.predictions and subject.predictions.key
    known = (subject.key, run, subject.modules is None)
    plain = replace(view, added=(), hidden=(), probed=(), least=None, colour="", size="")
    contents = contents_of(subject, view, _start(repr((known, plain)), subject, plain))
    return Picture(view, contents, scene_of(subject, view, contents))


@st.cache_resource(max_entries=40, show_spinner=False)
def _map(key: str, detail: Any, _subject: Subject) -> dict[str, Any]:
    return map_of(_subject, detail)


# Predictions hold on to their network, so a large run must not stay in memory for them for long.
@st.cache_resource(max_entries=200, ttl="20m", show_spinner=False)
def _start(key: str, _subject: Subject, _view: View) -> Contents:
    return start_of(_subject, _view)
