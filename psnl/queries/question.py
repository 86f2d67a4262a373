"""A question as the user put it: check it, look its names up, and say it in words."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal

import numpy as np

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.queries import names
from psnl.queries.kinds import COMPLEXES, HINTED, KINDS, PARALOGS
from psnl.queries.names import Account
from psnl.queries.query import Query
from psnl.screening.rankings import PRODUCT, RECOVERY, check_ranking
from psnl.screening.scorecard import in_plain_words
from psnl.wording import counted, in_words, shown

DEFAULT_TOP, DEFAULT_NODE_TOP = 100, 20
MOST_ROWS = 5_000_000  # or twice the network's edges, if that is more
_HIDDEN = {
    PARALOGS: "likely paralogs",
    COMPLEXES: "pairs inside one large complex",
    HINTED: "pairs that a hint network has",
}


@dataclass(frozen=True, eq=False)
class Question:
    """The arguments of `Run.candidates`, which describes them."""

    top: int | None = None
    nodes: Any = None
    within: bool = False
    by: str = "pair"
    pairs: Any = None
    exclude: Any = ()
    against: Any = None
    ranking: str = PRODUCT
    min_weight: float | None = None
    max_weight: float | None = None
    min_degree: int | None = None
    max_degree: int | None = None
    per_node: int | None = None
    hide: Any = ()
    term: Any = ()
    exclude_term: Any = ()
    modules: str | None = None
    detail: Literal["broad", "fine"] = "broad"

    def check(self, edges: int, weighted: bool) -> None:
        """Refuse what is wrong whatever the network's nodes are."""
        for name, count in (("number of rows", self.top), ("cap for each node", self.per_node)):
            if count is not None and not (_is_number(count) and count >= 1 and count % 1 == 0):
                raise PsnlError(f"The {name} is {count}. Choose a whole number, 1 or more.")
        if self.top is not None and self.top > (most := max(MOST_ROWS, 2 * edges)):
            raise PsnlError(f"A list of this network holds {most:,} rows. Give a lower --top.")
        for noun in ("weight", "degree"):
            low, high = getattr(self, f"min_{noun}"), getattr(self, f"max_{noun}")
            if any(
                each is not None and not (_is_number(each) and each >= 0) for each in (low, high)
            ):
                raise PsnlError(
                    f"A bound on the {noun} is not a number from 0 up. Choose one that is."
                )
            if low is not None and high is not None and low > high:
                raise PsnlError(
                    f"The least {noun}, {low:g}, is above the most, {high:g}. Swap them."
                )
        if not weighted and (self.min_weight is not None or self.max_weight is not None):
            raise PsnlError(
                "This network has no weights to filter by. Leave out the weight bounds."
            )
        check_ranking(self.ranking)
        if unknown := [kind for kind in _several(self.hide) if kind not in KINDS]:
            raise PsnlError(
                f"There are no {unknown[0]!r} to hide. Choose from: {', '.join(KINDS)}."
            )
        if self.modules not in (None, "within", "between"):
            raise PsnlError(f"--modules is {self.modules!r}. Choose within or between.")
        if self.detail not in ("broad", "fine"):
            raise PsnlError(f"--detail is {self.detail!r}. Choose broad or fine.")
        if self.by not in ("pair", "partner"):
            raise PsnlError(f"There are no rows by {self.by!r}. Choose pair or partner.")
        if self.nodes is not None and self.pairs is not None:
            raise PsnlError("Both nodes and pairs were given. Screen one or the other.")
        if self.within and self.by == "partner":
            raise PsnlError("Partners lie outside the list. Leave out --within or --by partner.")
        if self.nodes is None and (self.within or self.by == "partner"):
            option = "--within" if self.within else "--by partner"
            raise PsnlError(f"{option} needs a list of nodes. Give one with --nodes or --node.")

    def settle(self, network: Network, account: Account) -> tuple[Query, str]:
        """The query in node indices, and in words. `network` has all that can be asked about."""
        query = Query(
            top=DEFAULT_TOP,
            ranking=self.ranking,
            min_weight=self.min_weight,
            max_weight=self.max_weight,
            min_degree=self.min_degree,
            max_degree=self.max_degree,
            per_node=None if self.per_node is None else int(self.per_node),
            hide=tuple(kind for kind in KINDS if kind in _several(self.hide)),
            same_module=self.modules != "between",
        )
        query = self._with_subject(network, query, account)
        if self.top is not None:
            query = replace(query, top=min(int(self.top), network.n_nodes**2))
        excluded = self._excluded(network, account)
        if len(query.nodes) and excluded[query.nodes].all():
            raise PsnlError("Every node asked about is also excluded. Shorten the exclusion list.")
        query = replace(query, nodes=query.nodes[~excluded[query.nodes]])
        words, allowed = self._words(network, query), ~excluded
        if excluded.any():
            words.append(f"without {in_words(list(network.nodes.labels[excluded]), 20)}")
        for terms, wanted in ((self.term, True), (self.exclude_term, False)):
            if terms := _several(terms):
                holders, titles = _holders(network, terms)
                allowed &= holders == wanted
                words.append(f"{'only' if wanted else 'no'} nodes with {' or '.join(titles)}")
        return replace(query, allowed=None if allowed.all() else allowed), "; ".join(words)

    def _with_subject(self, network: Network, query: Query, account: Account) -> Query:
        if self.pairs is not None:
            ends = names.resolve_pairs(network, self.pairs, account)
            return replace(query, kind="pairs", pairs=ends, top=len(ends))
        if self.nodes is None:
            return query
        listed = names.resolve_list(network, self.nodes, account)
        if self.within and len(listed) < 2:
            raise PsnlError(
                "Only one node of the list was found. Pairs within it need at least two."
            )
        if self.by == "partner":
            return replace(query, kind="partners", nodes=listed, per_node=None)
        if len(listed) == 1:
            return replace(query, kind="node", nodes=listed, top=DEFAULT_NODE_TOP, per_node=None)
        return replace(query, kind="within" if self.within else "list", nodes=listed)

    def _excluded(self, network: Network, account: Account) -> np.ndarray:
        """A mask. An ambiguous name takes all its nodes with it."""
        excluded, strangers = np.zeros(network.n_nodes, bool), []
        for name in dict.fromkeys(names.as_names(network, self.exclude)):
            match = names.find(network, name)
            nodes = list(match.nodes) or names.fitting(network, name).tolist()
            excluded[nodes] = True
            if not nodes and match.status == "unknown":
                strangers.append(name)
            elif match.status == "matched" and match.by == "alias":
                account.aliases[name] = network.nodes.labels[nodes[0]]
        if strangers:
            account.notes.append(f"Not found, so not excluded: {in_words(strangers)}.")
        return excluded

    def _words(self, network: Network, query: Query) -> list[str]:
        named = in_words(list(network.nodes.labels[query.nodes]), 60)
        listed = f"a list of {counted(len(query.nodes), 'node')} ({named})"
        parts = [
            {
                "network": "Missing edges of the whole network",
                "node": f"Missing edges of {named}",
                "list": f"Missing edges from {listed} to any node",
                "within": f"Missing edges within {listed}",
                "partners": f"Partners of {listed}",
                "pairs": f"Missing edges among {counted(len(query.pairs), 'given pair')}",
            }[query.kind]
        ]
        if query.ranking == RECOVERY:
            parts.append("ranked for edges missing at random")
        elif query.ranking != PRODUCT:
            parts.append(f"ranked by {in_plain_words(query.ranking)}")
        for bound in ("min_weight", "max_weight", "min_degree", "max_degree"):
            if (value := getattr(query, bound)) is not None:
                side, noun = bound.split("_")
                parts.append(f"{noun} at {'least' if side == 'min' else 'most'} {value:g}")
        if query.per_node is not None:
            parts.append(f"at most {counted(query.per_node, 'row')} for each node")
        if self.modules:
            parts.append(f"only pairs {self.modules} {self.detail} modules")
        return parts + [f"no {_HIDDEN[kind]}" for kind in query.hide]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and value == value


def _several(given: Any) -> list[str]:
    return [] if given is None else [given] if isinstance(given, str) else list(map(str, given))


def _holders(network: Network, wanted: list[str]) -> tuple[np.ndarray, list[str]]:
    """The mask of nodes that have any of these terms, by id or name, and the terms' names."""
    terms = network.outside.terms if network.outside else None
    if terms is None:
        raise PsnlError("This run has no terms to filter by. Train with --terms to add some.")
    ids, titles = (
        np.array([text.casefold() for text in each], object) for each in (terms.ids, terms.names)
    )
    chosen = np.zeros(len(terms), bool)
    for text in wanted:
        key = text.strip().casefold()
        if not (fits := (ids == key) | (titles == key)).any():
            near = sorted((name for name in terms.names if key in name.casefold()), key=len)[:3]
            hint = f"Did you mean {'; '.join(near)}?" if near else "Give a term's id or its name."
            raise PsnlError(f"No node has the term {shown(text)!r}. {hint}")
        chosen |= fits
    holders = (terms.members @ chosen)[: network.n_nodes]
    return holders, list(dict.fromkeys(terms.names[chosen]))
