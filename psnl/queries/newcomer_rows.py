"""The rows of the newcomers that a query asks about."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from psnl.queries.query import Query, capped, sifted
from psnl.screening.graph import blocks
from psnl.screening.rankings import Ranked, node_mask, places
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.screening.screen import Screen


def with_newcomers(screen: Screen, query: Query, rows: Ranked) -> Ranked:
    """`rows` answer the rest of the query. The newcomers get their share of the list, at its end.

    Their scores are on another scale, and are shifted to lie below the others.
    """
    own = query.without_newcomers(screen.network.n_nodes)
    asked, linked = (len(each.nodes) + len(each.pairs) for each in (query, own))
    found = _of_newcomers(screen, query, own.eligible(screen.network.degree))
    new = capped(query, sifted(screen, query, found).best_first())
    count = max(-(-query.top * (asked - linked) // asked), query.top - len(rows))
    # Each newcomer's best row comes before any newcomer's second.
    whose = np.maximum(new.source, new.target)
    order = np.argsort(whose, kind="stable")
    new = new[np.sort(order[np.lexsort((order, places(whose[order])))[:count]])]
    rows = rows[: query.top - len(new)]
    if len(rows) and len(new):
        new = replace(new, score=new.score - new.score[0] + rows.score[-1] - np.float32(1))
    return capped(query, Ranked.join([rows, new]))


def _of_newcomers(screen: Screen, query: Query, eligible: np.ndarray) -> Ranked:
    """Enough of the pairs that join a newcomer to an eligible node, in no order."""
    size, work, newcomers = screen.network.n_nodes, Work(), screen.newcomers
    assert newcomers is not None
    if query.weighed or query.module_of is not None:  # a newcomer has no weights and no module
        return Ranked.join([])
    given = query.pairs[(query.pairs < size).sum(axis=1) == 1]
    given = given[eligible[given.min(axis=1)]]
    nodes = np.unique(np.append(query.nodes[query.nodes >= size], given.max(axis=1)))
    listed = node_mask(size, query.nodes[query.nodes < size])
    eligible = eligible & listed if query.kind == "within" else eligible | listed
    count, parts = min(size, 4 * query.top // max(len(nodes), 1) + 50), []
    for block in blocks(np.full(len(nodes), size), work.budget.cells_in_a_task / 4):
        some = nodes[block]
        table = np.where(eligible, newcomers.scores(some, work), np.float32(-np.inf))
        if query.kind == "pairs":
            ends = given[np.isin(given.max(axis=1), some)].T
        else:
            table[~screen.listable(some[:, None], np.arange(size))] = -np.inf
            best = np.argpartition(table, -count, axis=1)[:, -count:]
            ends = np.stack([np.repeat(some, count), best.ravel()]).astype(np.int32)
        score = table[np.searchsorted(some, ends.max(axis=0)), ends.min(axis=0)]
        parts.append(Ranked(ends[0], ends[1], score)[np.isfinite(score)])
    return Ranked.join(parts)
