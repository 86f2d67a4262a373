"""Sentences and tables as a notebook shows them. Users' text stays text."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from psnl.wording import in_figures

if TYPE_CHECKING:
    import pandas as pd


def in_html(title: str, *parts: str | pd.DataFrame) -> str:
    """A title, then a paragraph for each text that is not empty, and each table."""
    body = [f"<p><b>{escape(title)}</b></p>"]
    for part in parts:
        if not isinstance(part, str):
            body.append(part.to_html(index=False, border=0, na_rep="", float_format=in_figures))
        elif part:
            body.append(f"<p>{escape(part)}</p>")
    # These classes keep Jupyter from reading a name with $ in it as TeX.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(body)}</div>'
