"""Ask a screen for candidates, for the reasons behind one, and for its least plausible edges."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from psnl.errors import PsnlError
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.queries import evidence
from psnl.queries import table as queries_table
from psnl.queries.confirmation import Confirmation, confirm, match_network, restrict
from psnl.queries.evidence import Evidence
from psnl.queries.names import Unmatched, resolve, resolve_list, resolve_pairs
from psnl.queries.partners import Partners, Recovery, partner_reason, rank_partners, recovery
from psnl.queries.rates import HitRates, measure
from psnl.queries.rows import Query, select
from psnl.screening.rankings import PRODUCT, Ranked, check_ranking
from psnl.screening.scorecard import in_a_sentence
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    import pandas as pd

    from psnl.screening.screen import Screen

DEFAULT_TOP, DEFAULT_NODE_TOP = 100, 20


@dataclass(frozen=True, eq=False)
class Candidates:
    """The answer to one query. docs/candidates.md describes the columns of `table`."""

    description: str  # the query, in words
    table: pd.DataFrame = field(repr=False)
    hit_rates: HitRates = field(repr=False)
    unmatched: tuple[Unmatched, ...]
    notes: tuple[str, ...]  # what else the reader should know
    confirmation: Confirmation | None = field(repr=False)
    recovery: Recovery | None = field(repr=False)  # a second test, of partners
    query: Query = field(repr=False)
    rows: Ranked = field(repr=False)  # the table's pairs, as node indices
    partners: Partners | None = field(repr=False)
    network: Network = field(repr=False)

    def pair(self, row: int) -> tuple[str, str]:
        """The ids of a row (from 0). For a partner, its likeliest missing edge to the list."""
        ids = self.network.nodes.ids
        return ids[self.rows.source[row]], ids[self.rows.target[row]]

    def partner_reason(self, row: int) -> str:
        """One sentence on why a partner is listed; empty if the rows are pairs."""
        if self.partners is None:
            return ""
        return partner_reason(self.network, self.partners, row, self.query.nodes)


def screen(
    engine: Screen,
    *,
    top: int | None = None,
    nodes: str | Iterable[str] | None = None,
    within: bool = False,
    by: Literal["pair", "partner"] = "pair",
    pairs: Iterable[tuple[str, str]] | None = None,
    exclude: Iterable[str] = (),
    against: Network | None = None,
    ranking: str = PRODUCT,
    min_weight: float | None = None,
    max_weight: float | None = None,
    min_degree: int | None = None,
    max_degree: int | None = None,
    per_node: int | None = None,
) -> Candidates:
    """The likeliest missing edges, best first, each with a hit rate measured for this query.

    Of the whole network; of `nodes` (one name or a list) against all others or `within` the list;
    or of the given `pairs`. With `by="partner"` there is one row for each outside node instead.
    `top` defaults to 100 rows, 20 for one node and all of the `pairs`. `exclude` names nodes to
    leave out, `per_node` caps each node's rows, and the weight bounds are on the estimate.
    `against` is a second network, which keeps the pairs that it could confirm and marks them.
    """
    network = engine.network
    query = Query("network", DEFAULT_TOP, check_ranking(ranking), per_node=per_node)
    query = replace(query, min_weight=min_weight, max_weight=max_weight)
    query = replace(query, min_degree=min_degree, max_degree=max_degree)
    _check(network, query, top)
    query, unmatched, notes = _subject(network, query, nodes, within, by, pairs)
    query, strangers = _excluding(network, query, exclude)
    query = query if top is None else replace(query, top=min(top, network.n_nodes**2))
    description = _describe(network, query)
    overlap = None if against is None else match_network(network, against)
    if overlap is not None:
        query = restrict(query, overlap)
        description += f"; both ends also in {overlap.name}"

    partners = rank_partners(engine, query) if query.kind == "partners" else None
    if partners is None:
        rows = select(engine, query)
        rates = measure(engine, query, rows)
        table = queries_table.pair_table(engine, rows, rates)
    else:
        rows = queries_table.likeliest_links(engine, query, partners)
        rates = measure(engine, query, rows)
        table = queries_table.partner_table(engine, query, partners, rows, rates)
    confirmation = None if overlap is None else confirm(engine, query, overlap, rows)
    if confirmation is not None:
        table["confirmed"] = confirmation.hits[query.ranking]

    if strangers:
        notes.append(f"Not found, so not excluded: {in_words([s.query for s in strangers])}.")
    if len(rows) < query.top and query.filtered and query.kind in ("network", "node", "list"):
        notes.append(
            f"Only {len(rows):,} of the better candidates pass the filters. Loosen them for more."
        )
    if not network.weighted:
        notes.append("The network has no weights, so the estimated weights mean nothing.")
    recovered = None if partners is None else recovery(engine, query)
    told = (description, table, rates, tuple(unmatched), tuple(notes))
    return Candidates(*told, confirmation, recovered, query, rows, partners, network)


def explain(engine: Screen, first: str, second: str) -> Evidence:
    """The shared partners, three-step paths and shared factors of two nodes."""
    finder = finder_for(engine.network.nodes)
    source, target = finder.one(first), finder.one(second)
    if source == target:
        raise PsnlError(f"{first!r} and {second!r} are the same node. Name two different ones.")
    return evidence.explain(engine.network, source, target, engine.model.embedding_)


def surprising(engine: Screen, top: int = DEFAULT_TOP) -> pd.DataFrame:
    """The known edges that a model which had not seen them finds least plausible."""
    _check(engine.network, Query(), top)
    if engine.rehearsal is None:
        raise PsnlError(
            "Surprising edges need a ranker that was tested on hidden edges, and this run has "
            "none. If it was stopped, resume it."
        )
    return queries_table.surprising_table(engine, engine.surprising(top))


def _check(network: Network, query: Query, top: int | None) -> None:
    for name, count in (("number of rows", top), ("cap for each node", query.per_node)):
        if count is not None and count < 1:
            raise PsnlError(f"The {name} is {count}. Choose 1 or more.")
    for noun in ("weight", "degree"):
        low, high = getattr(query, f"min_{noun}"), getattr(query, f"max_{noun}")
        if any(each is not None and (math.isnan(each) or each < 0) for each in (low, high)):
            raise PsnlError(f"A bound on the {noun} is not a number from 0 up. Choose one that is.")
        if low is not None and high is not None and low > high:
            raise PsnlError(f"The least {noun}, {low:g}, is above the most, {high:g}. Swap them.")
    if not network.weighted and query.weighed:
        raise PsnlError("This network has no weights to filter by. Leave out the weight bounds.")


def _subject(
    network: Network,
    query: Query,
    nodes: str | Iterable[str] | None,
    within: bool,
    by: str,
    pairs: Iterable[tuple[str, str]] | None,
) -> tuple[Query, list[Unmatched], list[str]]:
    """Settle the kind of query, and the nodes or pairs that it is about."""
    if by not in ("pair", "partner"):
        raise PsnlError(f"There are no rows by {by!r}. Choose pair or partner.")
    if nodes is not None and pairs is not None:
        raise PsnlError("Both nodes and pairs were given. Screen one or the other.")
    if within and by == "partner":
        raise PsnlError("Partners lie outside the list. Leave out --within or --by partner.")
    if nodes is None and (within or by == "partner"):
        option = "--within" if within else "--by partner"
        raise PsnlError(f"{option} needs a list of nodes. Give one with --nodes or --node.")
    if pairs is not None:
        ends, unmatched, notes = resolve_pairs(network, pairs)
        return replace(query, kind="pairs", pairs=ends, top=len(ends)), unmatched, notes
    if nodes is None:
        return query, [], []
    listed, unmatched = resolve_list(network, [nodes] if isinstance(nodes, str) else nodes)
    if within and len(listed) < 2:
        raise PsnlError("Only one node of the list was found. Pairs within it need at least two.")
    if by == "partner":
        query = replace(query, kind="partners", per_node=None)
    elif len(listed) == 1:
        query = replace(query, kind="node", top=DEFAULT_NODE_TOP, per_node=None)
    else:
        query = replace(query, kind="within" if within else "list")
    return replace(query, nodes=listed), unmatched, []


def _excluding(
    network: Network, query: Query, exclude: Iterable[str]
) -> tuple[Query, list[Unmatched]]:
    """An excluded node leaves the list too, and an ambiguous name takes all its nodes with it."""
    names = [exclude] if isinstance(exclude, str) else [str(name) for name in exclude]
    found, unmatched = resolve(network, names)
    allowed = np.ones(network.n_nodes, bool)
    allowed[found[found >= 0]] = False
    for each in unmatched:
        allowed[list(finder_for(network.nodes).find(each.query).nodes)] = False
    strangers = [each for each in unmatched if each.status == "unknown"]
    if allowed.all():
        return query, strangers
    listed = query.nodes[allowed[query.nodes]]
    if len(query.nodes) and not len(listed):
        raise PsnlError("Every node asked about is also excluded. Shorten the exclusion list.")
    return replace(query, nodes=listed, allowed=allowed), strangers


def _describe(network: Network, query: Query) -> str:
    names = in_words(list(network.nodes.labels[query.nodes]), 60)
    listed = f"a list of {counted(len(query.nodes), 'node')} ({names})"
    parts = [
        {
            "network": "Missing edges of the whole network",
            "node": f"Missing edges of {names}",
            "list": f"Missing edges from {listed} to any node",
            "within": f"Missing edges within {listed}",
            "partners": f"Partners of {listed}",
            "pairs": f"Missing edges among {counted(len(query.pairs), 'given pair')}",
        }[query.kind]
    ]
    if query.ranking != PRODUCT:
        parts.append(f"ranked by {in_a_sentence(query.ranking).replace('psnl', 'PSNL')}")
    for bound in ("min_weight", "max_weight", "min_degree", "max_degree"):
        if (value := getattr(query, bound)) is not None:
            side, noun = bound.split("_")
            parts.append(f"{noun} at {'least' if side == 'min' else 'most'} {value:g}")
    if query.per_node is not None:
        parts.append(f"at most {counted(query.per_node, 'row')} for each node")
    if query.allowed is not None:
        parts.append(f"without {in_words(list(network.nodes.labels[~query.allowed]), 20)}")
    return "; ".join(parts)
