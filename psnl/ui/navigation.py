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
    group: str = ""  # its heading in the sidebar


NETWORK, MODEL = "Your network", "The model"
PAGES = {
    "Home": Page("app.py", "home", ""),
    "Load": Page("pages/1_Load.py", "upload_file", "Was my file read as I meant?", NETWORK),
    "Explore": Page("pages/8_Explore.py", "hub", "What is in my network?", NETWORK),
    "Predict": Page(
        "pages/4_Predict.py",
        "format_list_numbered",
        "What should I test next, and can I trust the list?",
        NETWORK,
    ),
    "Lab": Page(
        "pages/9_Lab.py", "science", "What goes to the bench, and what came back?", NETWORK
    ),
    "Train": Page("pages/2_Train.py", "show_chart", "Is it learning, and how well?", MODEL),
    "Tune": Page("pages/3_Tune.py", "tune", "Which settings matter?", MODEL),
    "Embeddings": Page(
        "pages/5_Embeddings.py", "scatter_plot", "What structure did it find?", MODEL
    ),
    "Compare": Page(
        "pages/6_Compare.py", "leaderboard", "Is PSNL better than its rivals on my network?", MODEL
    ),
    "Learn": Page("pages/7_Learn.py", "school", "How does it work?", MODEL),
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


def remember(name: str, parameters: dict[str, str]) -> None:
    """Make the sidebar lead back to this state of a page, while the network or run is the same."""
    st.session_state[f"place-{name}"] = (session.url_parameters(), parameters)


def last_place(name: str) -> dict[str, str]:
    """The parameters of the sidebar's link to a page."""
    chosen, parameters = st.session_state.get(f"place-{name}", (None, {}))
    return session.url_parameters() | (parameters if chosen == session.url_parameters() else {})
