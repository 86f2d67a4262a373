"""The pages, and the ways between them that keep the run in the URL."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NoReturn

import streamlit as st

from psnl.ui import session


@dataclass(frozen=True)
class Page:
    file: str
    icon: str
    question: str


PAGES = {
    "Home": Page("app.py", "home", ""),
    "Load": Page("pages/1_Load.py", "upload_file", "Was my file read as I meant?"),
    "Train": Page("pages/2_Train.py", "show_chart", "Is it learning, and how well?"),
    "Tune": Page("pages/3_Tune.py", "tune", "Which settings matter?"),
    "Predict": Page(
        "pages/4_Predict.py", "hub", "What should I test next, and can I trust the list?"
    ),
    "Embeddings": Page("pages/5_Embeddings.py", "scatter_plot", "What structure did it find?"),
    "Compare": Page(
        "pages/6_Compare.py", "leaderboard", "Is PSNL better than its rivals on my network?"
    ),
    "Learn": Page("pages/7_Learn.py", "school", "How does it work?"),
}


def go(name: str, **parameters: str) -> NoReturn:
    """Switch to a page. `parameters` join the current run in its URL."""
    st.switch_page(PAGES[name].file, query_params=session.url_parameters() | parameters)


def link(name: str, label: str | None = None, **options: Any) -> None:
    """A link to a page. `options` go to `st.page_link`."""
    page = PAGES[name]
    options = {
        "icon": f":material/{page.icon}:",
        "query_params": session.url_parameters(),
    } | options
    st.page_link(page.file, label=label or name, **options)
