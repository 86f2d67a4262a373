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
_LEADERS, _LONGEST = 3, 32  # nodes, and letters, in a name that is made of nodes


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

    def notable(self, most: int) -> int:
        """How many of the largest to draw: no lone nodes, and no specks beside the first."""
        return max(1, min(most, int((self.sizes >= max(2, self.sizes[0] / 100)).sum())))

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
        leaders = network.nodes.labels[modules.members(module)[:_LEADERS]].tolist()
        if uses[title] > 1 and title:
            title = f"{title} ({shown(leaders[0], _LONGEST)})"
        modules.names.append(title or _joined(leaders))
    return modules


def _joined(leaders: list[str]) -> str:
    between = "; " if any("," in name for name in leaders) else ", "
    while len(leaders) > 1 and len(between.join(leaders)) > _LONGEST:
        leaders = leaders[:-1]
    return shown(between.join(leaders), _LONGEST)


def _best_terms(background: Background, of: np.ndarray) -> np.ndarray:
    """The term with the least p, if that stays significant when multiplied by the terms tested."""
    belongs = sp.csr_array((np.ones(len(of), np.int32), (of, np.arange(len(of)))))
    drawn, counts = belongs @ background.annotated, (belongs @ background.members).tocoo()
    expected = drawn[counts.row] * background.sizes[counts.col] / background.annotated.sum()
    fit = (counts.data >= np.maximum(2, _LEAST_SHARE * drawn[counts.row])) & (
        counts.data > expected
    )
    named = background.terms.names != background.terms.ids
    if named.mean() > 0.5:  # then one without a name is obsolete, and its id would say nothing
        fit &= named[counts.col]
    module, term = counts.row[fit], counts.col[fit]
    p, exactly = background.test(counts.data[fit], term, drawn[module])
    order = np.lexsort((term, exactly, p, module))
    order = order[p[order] * np.count_nonzero(background.sizes) <= SIGNIFICANT]
    modules, first = np.unique(module[order], return_index=True)
    best = np.full(len(drawn), -1)
    best[modules] = term[order[first]]
    return best
