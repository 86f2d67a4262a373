"""Add one file's tags to the terms that a network has."""

from __future__ import annotations

import numpy as np

from psnl.io.outside.names.records import Found
from psnl.io.outside.terms.columns import Column, spread
from psnl.io.outside.terms.tags import Tags
from psnl.outside import Terms, marks


def add_tags(terms: Terms | None, tags: Tags, found: Found, nodes: int) -> tuple[Terms, np.ndarray]:
    """The terms of both, of which those with one id are one; and the nodes that gained any."""
    sizes = np.bincount(found.record, minlength=len(tags.records))
    rows, places = spread(np.cumsum(sizes) - sizes, sizes, tags.record)
    tagged = node = found.node[np.argsort(found.record, kind="stable")][places]
    term, ids, names, kinds = tags.term[rows], tags.ids, tags.names, tags.kinds
    if terms is not None:
        old = terms.members.tocoo()
        node, term = np.concatenate([old.row, node]), np.concatenate([old.col, term + len(terms)])
        names = np.concatenate([np.where(terms.names == terms.ids, "", terms.names), names])
        ids, kinds = np.concatenate([terms.ids, ids]), np.concatenate([terms.kinds, kinds])
    distinct = Column.of(ids)
    names, kinds = (Column.of(texts).first_for(distinct) for texts in (names, kinds))
    names = np.where(names == "", distinct.texts, names)
    return compact(distinct.texts, names, kinds, node, distinct.codes[term], nodes), tagged


def compact(
    ids: np.ndarray,
    names: np.ndarray,
    kinds: np.ndarray,
    node: np.ndarray,
    term: np.ndarray,
    nodes: int,
) -> Terms:
    """The terms that some node has, in the order of their ids."""
    used = np.flatnonzero(np.bincount(term, minlength=len(ids)))
    used = used[np.argsort(ids[used])]
    place = np.zeros(len(ids), np.int32)
    place[used] = np.arange(len(used))
    return Terms(ids[used], names[used], kinds[used], marks(node, place[term], (nodes, len(used))))
