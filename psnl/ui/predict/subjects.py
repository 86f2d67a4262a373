"""The controls for what is screened: one node, a list, or given pairs.

Each gives arguments for `Run.candidates`, or None while something is missing.
"""

from __future__ import annotations

import csv
import hashlib
import io
from typing import Any

import streamlit as st

from psnl.graph.neighbours import neighbours
from psnl.io.nodes.lists import parse_names
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.queries import names
from psnl.queries.evidence import brief
from psnl.queries.newcomers import everyone
from psnl.ui import addresses, faults, text
from psnl.ui.predict import uploads
from psnl.ui.predict.address import Address
from psnl.wording import shown

MOST_CHOICES, MOST_SUGGESTED, EXAMPLE_NAMES = 12, 8, 20
_SCOPES = {"": "Against all", "within": "Within the list", "partners": "Partners of the list"}
_ARGUMENTS: dict[str, dict[str, Any]] = {"within": {"within": True}, "partners": {"by": "partner"}}


def one_node(address: Address) -> dict[str, Any] | None:
    network, example = everyone(address.run.screen), _example(address)
    typed = st.text_input(
        "Find a node",
        placeholder=f"A name such as {network.nodes.labels[example]}, or part of one"
        + ", or a word of its description" * (network.nodes.descriptions is not None),
        icon=":material/search:",
        label_visibility="collapsed",
        **address.bind("node", address.get("node")),
    ).strip()
    if not typed:
        return {"nodes": network.nodes.ids[example]}
    match = names.find(network, typed)
    if match.status == "ambiguous":
        chosen = _which(address, network, typed, match.nodes)
        return None if chosen is None else {"nodes": chosen}
    if len(names.fitting(network, typed)):
        return {"nodes": typed}
    if match.status == "unknown" and _suggest(address, network, typed):
        return None
    names.one(network, typed)  # which says what is wrong with it
    return {"nodes": typed}


def a_list(address: Address) -> dict[str, Any] | None:
    network = everyone(address.run.screen)
    left, right = st.columns([3, 2], vertical_alignment="top")

    def written(pasted: str) -> dict[str, str]:
        return address.with_text("names", pasted) | {"nodes": "", "ask": "list"}

    def try_example() -> None:
        """The strongest partners of one node stand in for a pull-down."""
        others, weight = neighbours(network, _example(address))
        strongest = others[(-weight).argsort(kind="stable")[:EXAMPLE_NAMES]]
        address.change(written(_as_text(_names_of(network, strongest.tolist()))))

    own = address.text("names")
    sent = [] if own else _sent(address, network)
    pasted = left.text_area(
        "Names",
        placeholder="Paste names, ids or UniProt headers, one to a line or with commas between",
        height=96,
        label_visibility="collapsed",
        **address.bind("names", own or _as_text(sent), written),
    )
    right.segmented_control(
        "Rows",
        list(_SCOPES.values()),
        required=True,
        label_visibility="collapsed",
        **address.bind_choice("scope", _SCOPES),
    )
    with right.container(horizontal=True, vertical_alignment="center"):
        st.button("Screen the list", type="primary")  # a click anywhere sends the text
        with st.popover("From a file", key=f"predict-from-{address.get('list-file')}"):
            uploads.offer(address, uploads.LIST, "A file of names")
        if not pasted.strip() and not address.get("list-file"):
            st.button("Try an example", type="tertiary", on_click=try_example)
    listed = sent or (parse_names(pasted, network.nodes) if pasted.strip() else [])
    if (file := uploads.show(address, uploads.LIST)) is not None:
        if file.fault:
            return None
        listed = [*listed, *file.content]
    if not listed:
        return None
    return {"nodes": _settled(address, network, listed)} | _ARGUMENTS.get(address.get("scope"), {})


def given_pairs(address: Address) -> dict[str, Any] | None:
    network = everyone(address.run.screen)
    left, right = st.columns([3, 2], vertical_alignment="top")
    typed = left.text_area(
        "Pairs",
        placeholder="Type or paste two names on each line",
        height=96,
        label_visibility="collapsed",
        **address.bind("pairs", address.text("pairs"), lambda new: address.with_text("pairs", new)),
    )
    with right.container(horizontal=True, vertical_alignment="center"):
        st.button("Rank the pairs", type="primary")
        with st.popover("From a file", key=f"predict-from-{address.get('pairs-file')}"):
            uploads.offer(address, uploads.PAIRS, "A table with two nodes in each row")
    pairs, odd = names.typed_pairs(network, typed)
    if odd:
        more = f", nor are {len(odd) - 1:,} more lines" * (len(odd) > 1)
        faults.warn(f"“{shown(odd[0])}” is not a pair{more}. Put two names on each line.")
    if (file := uploads.show(address, uploads.PAIRS)) is not None:
        if file.fault:
            return None
        pairs = [*pairs, *file.content]
    if not pairs:
        return None
    ends = _settled(address, network, [name for pair in pairs for name in pair])
    return {"pairs": list(zip(ends[::2], ends[1::2], strict=True))}


def _example(address: Address) -> int:
    best = address.run.screen.top(1).source
    return int(best[0]) if len(best) else 0


def _sent(address: Address, network: Network) -> list[str]:
    """The nodes that another page has sent."""
    with faults.guard():
        sent = addresses.decode(address.run.network.nodes, address.get("nodes"))
        found = finder_for(network.nodes).indices(sent).tolist()
        return _names_of(network, found) if min(found, default=-1) >= 0 else sent
    return []


def _names_of(network: Network, nodes: list[int]) -> list[str]:
    """Names that find these very nodes again: each one's own, or else its id."""
    labels, ids = network.nodes.labels[nodes], network.nodes.ids[nodes]
    same = finder_for(network.nodes).indices(labels) == nodes
    return [label if fits else id for label, id, fits in zip(labels, ids, same, strict=True)]


def _as_text(listed: list[str]) -> str:
    """One name on each line, in quotes if it has a comma."""
    csv.writer(lines := io.StringIO(), lineterminator="\n").writerows([name] for name in listed)
    return lines.getvalue()


def _suggest(address: Address, network: Network, typed: str) -> bool:
    """Offer the nodes that may be meant, if there are any."""
    hits = finder_for(network.nodes).search(typed, MOST_SUGGESTED)
    if hits:
        st.markdown(f"No node is called **{text.escape(typed)}**. Did you mean one of these?")
    for hit in hits:
        about = [f"also called {hit.text}"] * (hit.by == "alias") + [brief(network, hit.node)]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                text.escape(network.nodes.labels[hit.node]),
                key=f"predict-suggested-{hit.node}",
                on_click=address.change,
                args=({"node": _names_of(network, [hit.node])[0]},),
            )
            st.caption(text.escape("; ".join(filter(None, about))))
    return bool(hits)


def _settled(address: Address, network: Network, listed: list[str]) -> list[str]:
    """The names, with the user's choice for each of the first ambiguous ones."""
    distinct = list(dict.fromkeys(listed))
    found = finder_for(network.nodes).indices(distinct)
    matches = (
        names.find(network, name) for name, at in zip(distinct, found, strict=True) if at < 0
    )
    if not (doubtful := [each for each in matches if each.status == "ambiguous"][:MOST_CHOICES]):
        return listed
    with st.container(horizontal=True):
        chosen = {each.query: _which(address, network, each.query, each.nodes) for each in doubtful}
    return [chosen.get(name) or name for name in listed]


def _which(address: Address, network: Network, name: str, choices: tuple[int, ...]) -> str | None:
    """The id that the user means by an ambiguous name."""
    parameter = f"which-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    titles = {network.nodes.ids[node]: finder_for(network.nodes).describe(node) for node in choices}
    chosen = address.get(parameter)
    return st.selectbox(
        f"Which {text.escape(name)}?",
        titles,
        None,
        titles.__getitem__,
        placeholder=f"{len(choices)} nodes have this name",
        width=320,
        **address.bind(parameter, chosen if chosen in titles else None),
    )
