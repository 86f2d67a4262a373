"""Users' text made safe for Markdown."""

from __future__ import annotations

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# After parsing, Streamlit still finds links, emoji and arrows in plain text, whatever was escaped.
# An empty directive cuts the text in two where one would start, and shows nothing.
_CUT = ":small[]"
_STILL_LIVE = re.compile(
    r"(?<=www)\.|:(?=\S)|:(?<=\w:)(?=\s|$)|@|(?<=<)[-=]|(?<=-)[->]|(?<=[>~])=", re.I
)


def escape(text: object) -> str:
    """Text to be shown as typed where Markdown is live: labels, captions, metrics and alerts.

    Table cells, select box options and `st.text` are literal already.
    """
    line = " ".join(str(text).splitlines()).strip()
    cuts = {found.start() for found in _STILL_LIVE.finditer(line)}
    return _PUNCTUATION.sub(lambda mark: _CUT * (mark.start() in cuts) + "\\" + mark[0], line)
