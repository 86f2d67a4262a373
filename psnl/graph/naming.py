"""Modules with their names: each one's best term, or else its leading nodes."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from psnl.graph.enrichment import SIGNIFICANT, Background, background_of
from psnl.network import Network
from psnl.wording import shown

_LEAST_SHARE = 0.2  # of a module's annotated nodes have the term that names it
_LEADERS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Modules:
    """A network's modules at one detail, numbered from 0 for the largest."""

    of: np.ndarray  # each node's module
    order: np.ndarray  # the nodes by module, and within it by the weight of their edges inside it
    names: list[str]
    terms: np.ndarray  # the number of the term that names each module, or -1

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.of)

    @cached_property
    def _starts(self) -> np.ndarray:
        return np.r_[0, np.cumsum(self.sizes)]

    def members(self, module: int) -> np.ndarray:
        """The leading nodes first."""
        return self.order[self._starts[module] : self._starts[module + 1]]


def name_modules(network: Network, of: np.ndarray) -> Modules:
    """Two modules with the same best term are told apart by their leading nodes."""
    inside = np.flatnonzero(of[network.source] == of[network.target])
    weight = network.weight[inside] / network.scale
    ends = (network.source[inside], network.target[inside])
    strength = np.add(*(np.bincount(end, weight, network.n_nodes) for end in ends))
    background, count = background_of(network), int(of.max()) + 1
    terms = np.full(count, -1) if background is None else _best_terms(background, of)
    modules = Modules(of, np.lexsort((-network.degree, -strength, of)), [], terms)
    titles = [background.terms.names[term] if background and term >= 0 else "" for term in terms]
    uses = Counter(titles)
    for module, title in enumerate(titles):
        leaders = [
            shown(name, 30) for name in network.nodes.labels[modules.members(module)[:_LEADERS]]
        ]
        if uses[title] > 1 and title:
            title = f"{title} ({leaders[0]})"
        modules.names.append(title or ", ".join(leaders))
    return modules


def _best_terms(background: Background, of: np.ndarray) -> np.ndarray:
    """The term with the least p, if that stays significant when multiplied by the terms tested."""
    belongs = sp.csr_array((np.ones(len(of), np.int32), (of, np.arange(len(of)))))
    drawn, counts = belongs @ background.annotated, (belongs @ background.members).tocoo()
    expected = drawn[counts.row] * background.sizes[counts.col] / background.annotated.sum()
    fit = (counts.data >= np.maximum(2, _LEAST_SHARE * drawn[counts.row])) & (
        counts.data > expected
    )
    module, term = counts.row[fit], counts.col[fit]
    p, exactly = background.test(counts.data[fit], term, drawn[module])
    order = np.lexsort((term, exactly, p, module))
    order = order[p[order] * np.count_nonzero(background.sizes) <= SIGNIFICANT]
    named, first = np.unique(module[order], return_index=True)
    best = np.full(len(drawn), -1)
    best[named] = term[order[first]]
    return best
