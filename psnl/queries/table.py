"""The columns that an analyst reads. docs/candidates.md says what each means."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from psnl.network import Network
from psnl.queries import kinds
from psnl.queries.newcomers import everyone
from psnl.queries.partners import Partners, known_links
from psnl.queries.proteins import is_of_proteins
from psnl.queries.query import Query
from psnl.screening.rankings import Ranked

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

ABSENT, BELOW_CUTOFF, KNOWN = "absent", "below cutoff", "known"
NAMES_APART = "; "
_SCORED_FOR_PARTNERS = 20_000


def pair_table(screen: Screen, rows: Ranked) -> pd.DataFrame:
    network = everyone(screen)
    return pd.DataFrame(
        _names(network, rows)
        | _weights(screen, rows)
        | {"shared_partners": _shared(screen, rows), "score": rows.score}
        | file_status(network, rows)
    )


def partner_table(screen: Screen, query: Query, partners: Partners, rows: Ranked) -> pd.DataFrame:
    """`rows` are from `likeliest_links`. A partner that touches the whole list has no source."""
    network, labels = screen.network, screen.network.nodes.labels
    known = [known_links(partners, row, query.nodes) for row in range(len(rows))]
    predicted = predicted_links(partners)
    table = pd.DataFrame(
        _names(network, rows)
        | {
            "known_links": np.array([len(each) for each in known], int),
            "predicted_links": np.array([len(each) for each in predicted], int),
            "expected_links": partners.expected,
            "degree": network.degree[partners.nodes],
            "known_to": [NAMES_APART.join(labels[each]) for each in known],
            "predicted_to": [NAMES_APART.join(labels[each]) for each in predicted],
        }
        | _weights(screen, rows)
        | {"shared_partners": _shared(screen, rows), "score": partners.score}
        | file_status(network, rows)
    )
    complete = table["status"] == KNOWN
    table.loc[complete, ["source", "source_name"]] = ""
    table.loc[complete, ["weight", "psnl_weight", "file_weight"]] = np.nan
    return table


def flag_columns(screen: Screen, rows: Ranked, shared: np.ndarray) -> dict[str, Any]:
    network, ends = everyone(screen), (rows.source, rows.target)
    hints = [hint.name for hint in network.outside.hints] if network.outside else []
    found = kinds.hints_with(network, *ends)
    some, which = np.flatnonzero(found.any(axis=0)), np.zeros(len(rows), int)
    sets, which[some] = np.unique(found[:, some].T, axis=0, return_inverse=True)
    which[some] += 1
    titles = [NAMES_APART.join(compress(hints, each)) for each in sets]
    return {
        "paralogs": kinds.flagged(screen, *ends, shared, kinds.PARALOGS),
        "large_complex": kinds.flagged(screen, *ends, shared, kinds.COMPLEXES),
        "hinted_by": _text(["", *titles], which),
    }


def flags_in_words(table: pd.DataFrame, network: Network) -> list[str]:
    """For each row, a word or two on each kind that it is of."""
    words = ("paralogs", "complex") if is_of_proteins(network) else ("twins", "dense group")
    flags = table["paralogs"], table["large_complex"], table["hinted_by"] != ""
    return [", ".join(compress((*words, "hinted"), row)) for row in zip(*flags, strict=True)]


def with_rates(table: pd.DataFrame, rates: dict[str, Any]) -> pd.DataFrame:
    """The rates on hidden edges stand after the weights."""
    order, after = list(table.columns), list(table.columns).index("psnl_weight") + 1
    return table.assign(**rates)[[*order[:after], *rates, *order[after:]]]


def predicted_links(partners: Partners) -> list[np.ndarray]:
    """For each partner, the listed nodes that it is predicted to touch, likeliest first."""
    order = np.argsort(partners.predicted.target, kind="stable")
    source, target = partners.predicted.source[order], partners.predicted.target[order]
    first, last = (np.searchsorted(target, partners.nodes, side) for side in ("left", "right"))
    return [source[a:b] for a, b in zip(first, last, strict=True)]


def likeliest_links(screen: Screen, query: Query, partners: Partners) -> Ranked:
    """Each partner's likeliest missing edge to the list, or a known one if none is missing."""
    network, count = screen.network, len(partners.nodes)
    if not count:
        return Ranked(partners.nodes, partners.nodes, partners.score)
    listed = query.nodes[np.argsort(-network.degree[query.nodes], kind="stable")]
    options = []
    for row, predicted in enumerate(predicted_links(partners)):
        missing = listed[~np.isin(listed, known_links(partners, row, listed))]
        some = missing[: max(1, _SCORED_FOR_PARTNERS // count)]
        options.append(predicted[:1] if len(predicted) else some if len(some) else listed[:1])
    source = np.concatenate(options).astype(np.int32)
    row_of = np.repeat(np.arange(count), [len(each) for each in options])
    score = screen.score(source, partners.nodes[row_of], by=query.ranking)
    best = np.lexsort((-score, row_of))[np.searchsorted(row_of, np.arange(count))]
    return Ranked(source[best], partners.nodes, partners.score)


def surprising_table(screen: Screen, rows: Ranked) -> pd.DataFrame:
    network = screen.network
    return pd.DataFrame(
        _names(network, rows)
        | {
            "file_weight": network.weight[network.rows_of(rows.source, rows.target)],
            "shared_partners": _shared(screen, rows),
            "source_degree": network.degree[rows.source],
            "target_degree": network.degree[rows.target],
            "score": rows.score,
        }
    )


def file_status(network: Network, rows: Ranked) -> dict[str, Any]:
    """Whether each pair is in the file at all, and its weight there."""
    code, weight = np.zeros(len(rows), np.int8), np.full(len(rows), np.nan)
    for number, edges in enumerate((network.below_cutoff, network), 1):
        if edges is not None:
            at = edges.rows_of(rows.source, rows.target)
            code[at >= 0], weight[at >= 0] = number, edges.weight[at[at >= 0]]
    return {"status": _text([ABSENT, BELOW_CUTOFF, KNOWN], code), "file_weight": weight}


def _text(texts: Any, rows: np.ndarray) -> Any:
    if len(rows) < len(texts):
        return pd.array(np.asarray(texts, object)[rows], dtype="str")
    return pd.array(texts, dtype="str").take(rows)


def _names(network: Network, rows: Ranked) -> dict[str, Any]:
    ids, labels = network.nodes.ids, network.nodes.labels
    return {
        "source": _text(ids, rows.source),
        "target": _text(ids, rows.target),
        "rank": np.arange(1, len(rows) + 1),
        "source_name": _text(labels, rows.source),
        "target_name": _text(labels, rows.target),
    }


def estimated_weights(screen: Screen, rows: Ranked) -> np.ndarray:
    """A newcomer's pairs have none."""
    if not screen.network.weighted:
        return _of_own(screen, rows, lambda *_: screen.network.weight[:1])
    return _of_own(screen, rows, screen.weight)


def _weights(screen: Screen, rows: Ranked) -> dict[str, Any]:
    plain = _of_own(screen, rows, partial(screen.model.predict_indices, kernel=False))
    return {"weight": estimated_weights(screen, rows), "psnl_weight": plain}


def _of_own(screen: Screen, rows: Ranked, estimate: Callable[..., np.ndarray]) -> np.ndarray:
    values = np.full(len(rows), np.nan)
    if (own := np.maximum(rows.source, rows.target) < screen.network.n_nodes).any():
        values[own] = estimate(rows.source[own], rows.target[own])
    return values


def _shared(screen: Screen, rows: Ranked) -> np.ndarray:
    return kinds.shared_counts(screen, rows.source, rows.target)
