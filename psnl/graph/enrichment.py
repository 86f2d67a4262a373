"""Which terms a set of nodes has more often than chance would give it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import scipy.sparse as sp

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.outside import Terms

SIGNIFICANT = 0.05  # the FDR up to which a page shows a term, or names a module by it
_ALIKE = 0.75  # two terms fold into one when they share so much of their joint nodes
_FOLDED = 500  # of the best terms are compared with each other


@dataclass(frozen=True, eq=False)
class Background:
    """The terms of a network's nodes. Only nodes with an edge and a term are counted."""

    terms: Terms
    members: sp.csr_array  # the network's nodes × terms, of ones

    @cached_property
    def by_term(self) -> sp.csr_array:
        return self.members.T.tocsr()

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.members.indices, minlength=len(self.terms))

    @cached_property
    def annotated(self) -> np.ndarray:
        return np.diff(self.members.indptr) > 0

    def find(self, id: str) -> int | None:
        """The number of the term with this id, if a node has it."""
        found = np.flatnonzero((self.terms.ids == id) & (self.sizes > 0))
        return int(found[0]) if len(found) else None

    def nodes_of(self, term: int) -> np.ndarray:
        return self.by_term.indices[self.by_term.indptr[term] : self.by_term.indptr[term + 1]]

    def terms_of(self, node: int) -> np.ndarray:
        """The most specific first."""
        terms = self.members.indices[self.members.indptr[node] : self.members.indptr[node + 1]]
        return terms[np.argsort(self.sizes[terms], kind="stable")]

    def test(
        self, count: np.ndarray, term: np.ndarray, drawn: np.ndarray | int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The chance of `count` or more of a term among `drawn` nodes, and a tie-breaker.

        The second is the log chance of exactly so many, which still differs where p rounds to 0.
        """
        from scipy.stats import hypergeom

        cases = np.stack(np.broadcast_arrays(count, self.sizes[term], drawn))
        (count, size, drawn), case = np.unique(cases, axis=1, return_inverse=True)
        shape = (int(self.annotated.sum()), size, drawn)
        return hypergeom.sf(count - 1, *shape)[case], hypergeom.logpmf(count, *shape)[case]


def background_of(network: Network) -> Background | None:
    """None if no node has a term. It is made once, and lives as long as the network."""
    if "_background" not in vars(network):
        vars(network)["_background"] = _background(network)
    return vars(network)["_background"]


def _background(network: Network) -> Background | None:
    terms = network.outside.terms if network.outside else None
    if terms is None:
        return None
    linked = sp.diags_array(network.degree > 0, dtype=np.int32)
    members = (linked @ terms.members[: network.n_nodes].astype(np.int32)).tocsr()
    members.eliminate_zeros()
    members.sort_indices()
    return Background(terms, members) if members.nnz else None


def enrichment(network: Network, nodes: np.ndarray, fold: bool = True) -> pd.DataFrame:
    """A row for each term that one of the nodes has, best first. The index is the term's number.

    The test is one-sided and hypergeometric. Benjamini and Hochberg's FDR allows for every term
    that the network has, whether or not these nodes have it.
    """
    background = background_of(network)
    if background is None:
        raise PsnlError(
            "No node of this network has a term. Add annotations, such as a GO file, with --terms."
        )
    nodes = np.unique(nodes)
    nodes = nodes[background.annotated[nodes]]
    counts = np.bincount(background.members[nodes].indices, minlength=len(background.terms))
    terms = np.flatnonzero(counts)
    p, exactly = background.test(counts[terms], terms, len(nodes))
    order = np.lexsort((exactly, p))
    terms, p = terms[order], p[order]
    fdr = p * np.count_nonzero(background.sizes) / np.arange(1, len(p) + 1)
    about, sizes = background.terms, background.sizes[terms]
    table = pd.DataFrame(
        {
            "term": about.ids[terms],
            "name": about.names[terms],
            "count": counts[terms],
            "size": sizes,
            "p": p,
            "fdr": np.minimum.accumulate(np.minimum(fdr, 1)[::-1])[::-1],
            "expected": sizes * len(nodes) / background.annotated.sum(),
            "kind": about.kinds[terms],
            "similar": "",
        },
        index=terms,
    )
    return _folded(table, background) if fold else table


def holders(network: Network, nodes: np.ndarray, terms: np.ndarray) -> list[str]:
    """For each term, the names of those of the nodes that have it."""
    background = background_of(network)
    assert background is not None
    nodes = np.unique(nodes)
    have, labels = background.members[nodes][:, terms].tocsc(), network.nodes.labels[nodes]
    ends = zip(have.indptr, have.indptr[1:], strict=False)
    return ["; ".join(sorted(labels[have.indices[first:last]])) for first, last in ends]


def title_of(name: str, similar: str) -> str:
    """A term's name, with that of the best term that was folded into it."""
    return f"{name} / {similar.partition('; ')[0]}" if similar else name


def _folded(table: pd.DataFrame, background: Background) -> pd.DataFrame:
    """Of terms that have nearly the same nodes, keep the best, and name the others beside it."""
    best = table.index.to_numpy()[:_FOLDED]
    sizes, members = background.sizes[best], background.by_term[best]
    names, kept = table["name"].to_numpy(), np.ones(len(table), bool)
    similar = np.full(len(table), "", object)
    shared = (members @ members.T).toarray()
    alike = np.triu(shared >= _ALIKE * (sizes[:, None] + sizes - shared), 1)
    for row in np.flatnonzero(alike.any(axis=1)):
        if kept[row]:
            twins = np.flatnonzero(alike[row] & kept[: len(best)])
            kept[twins], similar[row] = False, "; ".join(names[twins])
    return table.assign(similar=similar)[kept]
