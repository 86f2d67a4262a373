"""Users' text made safe for Markdown, and numbers and times put into words."""

from __future__ import annotations

import math
import re
import time

from psnl.io.receipt import counted as count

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


def number(value: float | None, digits: int = 4) -> str:
    """A measurement to a few significant digits, or a dash if there is none."""
    if value is None or not math.isfinite(value):
        return "–"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}" if value else "0"


def ago(timestamp: float) -> str:
    passed = time.time() - timestamp
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if passed >= length:
            return f"{count(int(passed // length), unit)} ago"
    return "just now"
