"""The question that the page's controls ask, and its cached answer."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from psnl.queries.candidates import Candidates
from psnl.queries.question import DEFAULT_NODE_TOP, DEFAULT_TOP
from psnl.runs.run import Run
from psnl.ui import faults, session
from psnl.ui.explore import modules
from psnl.ui.lab import predict as lab
from psnl.ui.lab.common import key_of
from psnl.ui.predict import filters, subjects
from psnl.ui.predict.address import Address

NETWORK, NODE, LIST, PAIRS = "network", "node", "list", "pairs"
_KINDS = {NETWORK: "Whole network", NODE: "One node", LIST: "A list", PAIRS: "Given pairs"}
_SUBJECTS = {NODE: subjects.one_node, LIST: subjects.a_list, PAIRS: subjects.given_pairs}
_IMPLIED_BY = {"nodes": LIST, "names": LIST, "node": NODE, "pairs": PAIRS}  # in a link
_WAITING = {
    NETWORK: "",
    NODE: "Choose a node to see its likeliest missing edges.",
    LIST: "Give a list, such as the hits of a pull-down, to see its missing edges or the outside "
    "nodes that belong with it.",
    PAIRS: "Give some pairs to have them put in order, the likeliest first.",
}


@dataclass(frozen=True)
class Question:
    """The arguments of `Run.candidates`."""

    options: dict[str, Any] = field(default_factory=dict)
    second: str = ""  # what tells the network in `against` from any other

    @cached_property
    def key(self) -> str:
        options = sorted(each for each in self.options.items() if each[0] != "against")
        return hashlib.sha256(repr((options, self.second)).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Asked:
    question: Question | None  # None until it is complete
    waiting: str  # what is missing then, as a sentence
    bar: DeltaGenerator  # room for a button


def answer(run: Run, question: Question) -> Candidates:
    return _answer(key_of(run), session.owner(), question.key, run, question)


# An answer holds on to its network, so a large run must not stay in memory for it for long.
@st.cache_resource(max_entries=60, ttl="20m", show_spinner="Ranking")
def _answer(
    run_key: str, owner: str | None, key: str, _run: Run, _question: Question
) -> Candidates:
    return _run.answer(owner, **_question.options)


def ask(address: Address) -> Asked:
    """Draw the controls."""
    implied = next((kind for name, kind in _IMPLIED_BY.items() if address.get(name)), NETWORK)
    kind = address.get("ask") if address.get("ask") in _KINDS else implied
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        st.segmented_control(
            "What to screen",
            _KINDS,
            format_func=_KINDS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **address.bind("ask", kind),
        )
        st.space("stretch")
        usual = {NODE: DEFAULT_NODE_TOP, PAIRS: "All"}.get(kind, DEFAULT_TOP)
        options = filters.ranking(address) | filters.filters(address, str(usual))
    original = bool(address.get("order"))
    options |= lab.order(
        address.run, address.bind("order", original, lambda on: {"order": "original" * on})
    )
    subject: dict[str, Any] | None = None
    with st.container(), faults.guard():
        subject = {} if kind == NETWORK else _SUBJECTS[kind](address)
    if subject is None:
        return Asked(None, _WAITING[kind], bar)
    if "modules" in options and modules.ready(address.run.folder, address.run.network) is None:
        return Asked(None, "The list follows as soon as the modules are found.", bar)
    return Asked(Question(subject | options), "", bar)
