"""The choice of a ranking, and the filters. Both give arguments for `Run.candidates`."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

import numpy as np
import streamlit as st

from psnl.graph.enrichment import background_of
from psnl.io.nodes.lists import parse_names
from psnl.network import Network
from psnl.queries import kinds
from psnl.queries.newcomers import everyone
from psnl.queries.reasons import kind_titles
from psnl.queries.trust.outlook import of_kind
from psnl.screening.rankings import PRODUCT, RECOVERY, RULES
from psnl.screening.scorecard import in_plain_words
from psnl.ui import session, text
from psnl.ui.controls import label_of
from psnl.ui.predict.address import Address

MOST_ROWS, MOST_PARTNERS = 100_000, 10**9
_RANKINGS = {
    "": "Rank for the next experiment",
    RECOVERY: "Rank for edges missing at random",
    **{rule: f"Rank by {in_plain_words(rule)}" for rule in RULES},
}
_WHICH_RANKING = (
    "The first looks for what later experiments tend to add, and is the one to take to the lab. "
    "The second is for a file that has lost edges at random. The others are simple rules."
)
_MODULES = {
    "": "Any pair",
    "within-broad": "Within a broad module",
    "between-broad": "Between broad modules",
    "within-fine": "Within a fine module",
    "between-fine": "Between fine modules",
}
_KINDS_MEAN = {
    kinds.PARALOGS: "Pairs with related sequences, or with nearly the same partners. Without "
    "sequences psnl goes by descriptions, and misses more.",
    kinds.COMPLEXES: "Pairs amid one large dense group, which need not touch to belong to it.",
    kinds.HINTED: "Pairs that one of your hint networks already has.",
}
_NUMBERS = ("min-weight", "max-weight", "min-degree", "max-degree", "per-node")
_HIDING = {kind: f"hide-{kind}" for kind in kinds.KINDS}
_TERMS = ("term", "exclude-term")
_FILTERS = (*_NUMBERS, *_HIDING.values(), *_TERMS, "exclude", "exclude-kept", "modules")


def ranking(address: Address) -> dict[str, Any]:
    st.selectbox(
        label_of("ranking"),
        list(_RANKINGS.values()),
        label_visibility="collapsed",
        width=270,
        **address.bind_choice("ranking", _RANKINGS),
    )
    chosen = address.get("ranking")
    return {"ranking": chosen} if chosen in _RANKINGS and chosen not in ("", PRODUCT) else {}


def filters(address: Address, usual_rows: str) -> dict[str, Any]:
    active = sum(bool(address.get(name)) for name in _FILTERS)
    label = f"Filters ({active})" if active else "Filters"
    with st.popover(label, icon=":material/tune:", key="predict-filters"), st.container(width=680):
        left, right = st.columns(2, gap="medium")
        with left:
            chosen = _of_biology(address)
        with right:
            chosen |= _of_numbers(address, usual_rows)
            cleared = dict.fromkeys(_FILTERS, "")
            st.button(
                "Clear filters", on_click=address.change, args=(cleared,), disabled=not active
            )
        st.caption(f"**Which ranking?** {_WHICH_RANKING}")
    return {name: value for name, value in chosen.items() if value is not None and value != []}


def _of_biology(address: Address) -> dict[str, Any]:
    network, screen = address.run.network, address.run.screen
    chosen: dict[str, Any] = {"hide": []}
    for kind, title in kind_titles(network).items():
        if kind == kinds.HINTED and not (network.outside and network.outside.hints):
            continue
        means = text.escape(f"{_KINDS_MEAN[kind]} {of_kind(screen, kind)}")
        if _ticked(address, _HIDING[kind], f"Hide: {title.lower()}", means):
            chosen["hide"].append(kind)
    excluded = st.text_area(
        label_of("exclude"),
        placeholder="Names, or patterns such as rp*",
        height=68,
        **address.bind(
            "exclude", address.text("exclude"), lambda new: address.with_text("exclude", new)
        ),
    )
    chosen["exclude"] = parse_names(excluded, everyone(screen).nodes) if excluded.strip() else []
    if terms := _terms(session.run_key(address.run), network):
        chosen |= {name.replace("-", "_"): _some(address, name, terms) for name in _TERMS}
    st.selectbox(
        label_of("modules"),
        list(_MODULES.values()),
        help="Modules are the groups that Explore draws. Fine ones are the size of complexes.",
        **address.bind_choice("modules", _MODULES),
    )
    if (modules := address.get("modules")) and modules in _MODULES:
        chosen["modules"], chosen["detail"] = modules.split("-")
    return chosen


def _ticked(address: Address, name: str, label: str, means: str) -> bool:
    bound = address.bind(name, bool(address.get(name)), lambda on: {name: "yes" * on})
    return st.checkbox(label, help=means, **bound)


def _some(address: Address, name: str, terms: list[str]) -> list[str]:
    given = list(filter(None, address.get(name).split("\n")))
    return st.multiselect(
        label_of(name),
        terms + [each for each in given if each not in terms],  # a link may give a term's id
        placeholder="Type part of a term",
        filter_mode="contains",
        select_all=False,
        **address.bind(name, given, lambda new: {name: "\n".join(new)}),
    )


@st.cache_resource(max_entries=10, show_spinner=False)
def _terms(run_key: str, _network: Network) -> list[str]:
    """The commonest first, so that typing a word brings up its broadest term."""
    if (background := background_of(_network)) is None:
        return []
    order = np.argsort(-background.sizes, kind="stable")[: np.count_nonzero(background.sizes > 1)]
    return list(dict.fromkeys(background.terms.names[order]))


def _of_numbers(address: Address, usual_rows: str) -> dict[str, Any]:
    network, chosen = address.run.network, {}

    def number(place: Any, name: str, label: str, least: float, most: float, **more: Any) -> None:
        value = None
        with suppress(ValueError):
            if math.isfinite(given := float(address.get(name))):
                value = type(least)(min(max(given, least), most))
        more = {"placeholder": "Any"} | more | address.bind(name, value)
        chosen[name.replace("-", "_")] = place.number_input(label, least, most, None, **more)

    number(st, "max-degree", label_of("max-degree"), 1, MOST_PARTNERS, step=10)
    number(st, "min-degree", label_of("min-degree"), 1, MOST_PARTNERS)
    if network.weighted:
        least, largest = st.columns(2)
        more = {"step": float(f"{network.scale / 20:.1g}"), "format": "%g"}
        number(least, "min-weight", "Least estimated weight", 0.0, 1e300, **more)
        number(largest, "max-weight", label_of("max-weight"), 0.0, 1e300, **more)
    left, right = st.columns(2)
    number(left, "per-node", label_of("per-node"), 1, MOST_ROWS)
    number(right, "top", label_of("top"), 1, MOST_ROWS, step=50, placeholder=usual_rows)
    return chosen
