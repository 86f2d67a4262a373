"""The component that draws a scene. Its scripts set users' text only as text, never as markup."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from psnl.plots import theme

# They are joined into one module, so each may use what the others declare.
_SCRIPTS = (
    "dom",
    *(f"picture/{name}" for name in ("layout", "looks", "drawing", "stage", "selecting")),
    *(f"picture/{name}" for name in ("gestures", "files")),
    *(f"controls/{name}" for name in ("table", "panel", "details", "search", "toolbar")),
    "app",
)
_KEY, _WAITING, _SERIAL = "explore", "explore-request", "explore-serial"
_COLOURS = {
    # Orange is left to predicted edges. Groups also differ in shape, for colour-blind readers.
    "groups": [
        theme.BLUE,
        theme.YELLOW,
        theme.GREEN,
        theme.PINK,
        theme.RED,
        theme.SKY,
        theme.VIOLET,
    ],
    "rest": "#a9b2bf",
    "known": theme.KNOWN,
    "predicted": theme.PREDICTED,
    "route": theme.BLUE,
    "positive": theme.GREEN,
    "negative": theme.RED,
    "unclear": theme.VIOLET,
}


@cache
def sources() -> tuple[str, str]:
    """The style sheet and the script."""
    folder = Path(__file__).parent / "assets"
    scripts = [(folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS]
    return (folder / "explore.css").read_text(encoding="utf-8"), "\n".join(scripts)


def take_request() -> dict[str, Any] | None:
    """What the browser has asked for since the page was last drawn."""
    request = st.session_state.pop(_WAITING, None)
    if request:
        st.session_state[_SERIAL] = request["serial"]
    return request


def mount(**data: Any) -> None:
    css, js = sources()
    component = st.components.v2.component("psnl_explore", css=css, js=js)
    data |= {"colours": _COLOURS, "serial": st.session_state.get(_SERIAL)}
    component(data=data, key=_KEY, on_request_change=_receive)


def _receive() -> None:
    st.session_state[_WAITING] = st.session_state[_KEY].get("request")
