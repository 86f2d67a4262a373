"""The Predict page's controls, and the cached answer to what they ask."""

from __future__ import annotations

import hashlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.uploaded_file_manager import UploadedFile

from psnl.errors import PsnlError
from psnl.io.nodes.lists import parse_names, read_names, read_pairs
from psnl.lookup import finder_for
from psnl.queries import candidates
from psnl.queries.candidates import Candidates
from psnl.queries.question import DEFAULT_NODE_TOP
from psnl.queries.table import ranking_titles
from psnl.runs.run import Run
from psnl.screening.rankings import PRODUCT
from psnl.ui import faults, session, text

T = TypeVar("T")

NETWORK, NODE, LIST, PAIRS = "Whole network", "One node", "A list", "Given pairs"
MOST_ROWS, MOST_CHOICES = 100_000, 12
_SCOPES: dict[str, dict[str, Any]] = {
    "Against all": {},
    "Within the list": {"within": True},
    "Partners of the list": {"by": "partner"},
}


@dataclass(frozen=True)
class Question:
    """The arguments of `candidates.screen`."""

    options: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(repr(sorted(self.options.items())).encode()).hexdigest()[:16]


def answer(run: Run, question: Question) -> Candidates:
    return _answer(session.run_key(run), question.key, run.screen, question)


# An answer holds on to its network, so a large run must not stay in memory for it for long.
@st.cache_resource(max_entries=60, ttl="20m", show_spinner="Ranking, and measuring the hit rate")
def _answer(run_key: str, key: str, _screen: Any, _question: Question) -> Candidates:
    return candidates.screen(_screen, **_question.options)


def read_upload(upload: UploadedFile, reader: Callable[[Path], T]) -> T:
    """What a reader makes of an upload. Each session keeps its own latest for each reader."""
    slot = f"predict-upload-{reader.__name__}"
    if st.session_state.get(slot, (None,))[0] != upload.file_id:
        name = "".join(c if c.isalnum() or c in " ._-" else "_" for c in upload.name)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / (name.strip(". ")[-60:] or "upload")
            path.write_bytes(upload.getbuffer())
            try:
                st.session_state[slot] = (upload.file_id, reader(path))
            except PsnlError as error:
                raise PsnlError(str(error).replace(str(path), upload.name)) from None
    return st.session_state[slot][1]


def ask(run: Run) -> tuple[Question | None, DeltaGenerator]:
    """Draw the controls. Gives the question, once it is complete, and room for a button."""
    bar = st.container(horizontal=True, vertical_alignment="center")
    kind = bar.segmented_control(
        "What to screen",
        [NETWORK, NODE, LIST, PAIRS],
        default=NETWORK,
        required=True,
        label_visibility="collapsed",
        **_kept(run, "kind"),
    )
    subject: dict[str, Any] | None = None
    with faults.guard():
        if kind == NODE:
            subject = _node(run, bar)
        else:
            bar.space("stretch")
            subject = {} if kind == NETWORK else _list(run) if kind == LIST else _pairs(run)
    with bar:
        filters = _filters(run, kind)
    return None if subject is None else Question(subject | filters), bar


def _kept(run: Run, name: str) -> dict[str, Any]:
    """Arguments for a widget that belongs to this run, and outlives a change of tab or page."""
    return {"key": f"predict-{name}-{run.id}", "persist_state": "session"}


def _node(run: Run, bar: DeltaGenerator) -> dict[str, Any] | None:
    nodes, finder = run.network.nodes, finder_for(run.network.nodes)
    best = answer(run, Question()).rows.source
    example = int(best[0]) if len(best) else 0
    kept = _kept(run, "node")
    typed = bar.text_input(
        "Find a node",
        placeholder=f"Find a node, such as {nodes.labels[example]}",
        icon=":material/search:",
        label_visibility="collapsed",
        **kept,
    ).strip()
    match = finder.find(typed or nodes.ids[example])
    if match.status == "ambiguous":
        chosen = _choose(run, typed, match.nodes)
        return None if chosen is None else {"nodes": chosen}
    if match.status == "unknown" and (near := finder.near(typed, 5)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"No node is called **{text.escape(typed)}**. Did you mean", width="content"
            )
            for name in near:
                change = {kept["key"]: name}
                st.button(text.escape(name), on_click=st.session_state.update, args=(change,))
        return None
    return {"nodes": nodes.ids[finder.one(match.query)]}


def _choose(run: Run, name: str, choices: tuple[int, ...]) -> str | None:
    """The id that the user means by an ambiguous name."""
    node = st.selectbox(
        f"Which {text.escape(name)}?",
        choices,
        None,
        finder_for(run.network.nodes).describe,
        placeholder=f"{len(choices)} nodes have this name",
        width=320,
        **_kept(run, f"which-{hashlib.sha256(name.encode()).hexdigest()[:12]}"),
    )
    return None if node is None else run.network.nodes.ids[node]


def _list(run: Run) -> dict[str, Any] | None:
    left, right = st.columns([3, 2], vertical_alignment="top")
    kept = _kept(run, "list")
    pasted = left.text_area(
        "Names",
        placeholder="Paste names, ids or UniProt headers, one to a line or with commas between",
        height=96,
        label_visibility="collapsed",
        **kept,
    )
    scope = right.segmented_control(
        "Rows",
        list(_SCOPES),
        default="Against all",
        required=True,
        label_visibility="collapsed",
        **_kept(run, "scope"),
    )
    with right.container(horizontal=True, vertical_alignment="center"):
        st.button("Screen the list", type="primary")  # a click anywhere sends the text
        with st.popover("From a file"):
            upload = st.file_uploader("A file of names", key=f"predict-names-{run.id}")
        if not pasted.strip() and upload is None:
            st.button("Try an example", type="tertiary", on_click=_example, args=(run, kept["key"]))
    names = parse_names(pasted) if pasted.strip() else []
    names += read_upload(upload, read_names) if upload is not None else []
    if not names:
        st.caption(
            "Screen a list, such as the hits of a pull-down: for its missing edges to any node, "
            "for those within it, or for the outside nodes that belong with it."
        )
        return None
    finder = finder_for(run.network.nodes)
    doubtful = [
        m for name in dict.fromkeys(names) if (m := finder.find(name)).status == "ambiguous"
    ]
    if doubtful:
        with st.container(horizontal=True):
            chosen = {m.query: _choose(run, m.query, m.nodes) for m in doubtful[:MOST_CHOICES]}
        names = [chosen.get(name) or name for name in names]
    return {"nodes": names} | _SCOPES[scope]


def _example(run: Run, key: str) -> None:
    """The strongest partners of the best candidate's first node stand in for a pull-down."""
    from psnl.graph.neighbours import neighbours

    best = answer(run, Question()).rows.source
    others, weight = neighbours(run.network, int(best[0]) if len(best) else 0)
    names = run.network.nodes.labels[others[(-weight).argsort(kind="stable")[:20]]]
    st.session_state[key] = "\n".join(names)


def _pairs(run: Run) -> dict[str, Any] | None:
    upload = st.file_uploader("A table with two nodes in each row", key=f"predict-pairs-{run.id}")
    if upload is None:
        st.caption("Its pairs are put in order, the likeliest first. Known edges are left out.")
        return None

    def pairs(path: Path) -> list[tuple[str, str]]:
        return list(zip(*read_pairs(path, run.network.nodes), strict=True))

    return {"pairs": read_upload(upload, pairs)}


def _filters(run: Run, kind: str) -> dict[str, Any]:
    network, titles = run.network, ranking_titles(run.screen.method)
    fields = ("min_weight", "max_weight", "min_degree", "max_degree", "per_node", "exclude")
    active = sum(st.session_state.get(_kept(run, name)["key"]) not in (None, "") for name in fields)
    chosen: dict[str, Any] = {}

    def number(place: Any, name: str, label: str, least: float, **more: Any) -> None:
        more = {"placeholder": "Any"} | more | _kept(run, name)
        chosen[name] = place.number_input(label, least, value=None, **more)

    label = f"Filters ({active})" if active else "Filters"
    with st.popover(label, icon=":material/tune:", key="predict-filters"), st.container(width=420):
        left, right = st.columns(2)
        ranking = left.selectbox("Rank by", titles, 0, titles.__getitem__, **_kept(run, "ranking"))
        usual = {NODE: DEFAULT_NODE_TOP, PAIRS: "All"}.get(kind, candidates.DEFAULT_TOP)
        number(right, "top", "Rows", 1, max_value=MOST_ROWS, step=50, placeholder=str(usual))
        if network.weighted:
            step = float(f"{network.scale / 20:.1g}")
            number(left, "min_weight", "Least estimated weight", 0.0, step=step, format="%g")
            number(right, "max_weight", "Largest estimated weight", 0.0, step=step, format="%g")
        number(left, "min_degree", "Fewest edges of a node", 1)
        number(right, "max_degree", "Most edges of a node", 1, help="Leaves hubs out.")
        crowd = "So that one complex does not fill the list."
        number(st, "per_node", "Most rows for each node", 1, help=crowd)
        excluded = st.text_area(
            "Leave out",
            placeholder="Names, such as contaminants",
            height=68,
            **_kept(run, "exclude"),
        )
        st.caption("The hit rate is measured again for whatever you choose here.")
    chosen["exclude"] = parse_names(excluded) if excluded.strip() else None
    chosen["ranking"] = None if ranking == PRODUCT else ranking
    return {name: value for name, value in chosen.items() if value is not None}
