"""A screen that has heard from the lab. It stands wherever the run's own screen does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from psnl.lab.ranking.belief import PRIORS, Belief, Priors, learn
from psnl.lab.ranking.traits import TRAITS, traits_of
from psnl.lab.results.outcomes import Findings, Outcomes
from psnl.screening.newcomers import Newcomers
from psnl.screening.rankings import LEARNED, PRODUCT, Ranked, node_mask, pair_keys
from psnl.screening.screen import Screen
from psnl.screening.work import Work


@dataclass(frozen=True, eq=False, kw_only=True)
class Steered(Screen):
    """Its lists lack tested pairs and set-aside nodes, and its learned rankings follow the results.

    `score` scores any pair, so whoever lists pairs by it asks `listable` first. The scorecard and
    the rehearsal are those of `original`: they know nothing of the results.
    """

    original: Screen
    findings: Findings
    priors: Priors | None = PRIORS  # None keeps the original order
    _learned: dict[str, tuple[Belief, Ranked]] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, screen: Screen, findings: Findings, priors: Priors | None = PRIORS) -> Steered:
        same = {each.name: getattr(screen, each.name) for each in fields(Screen) if each.init}
        steered = cls(**same, original=screen, findings=findings, priors=priors)
        if (own := screen.newcomers) is not None:
            vars(steered)["newcomers"] = _SteeredNewcomers(own.sources, own.formula, own, steered)
        return steered

    @cached_property
    def outcomes(self) -> Outcomes:
        """What it learns from. A set-aside node's results say nothing of its partners."""
        every, aside = self.findings.outcomes, self.findings.aside
        return every[~(aside[every.source] | aside[every.target])]

    def steers(self, by: str) -> bool:
        """Whether this ranking's order differs from the original one."""
        return by in LEARNED and self.priors is not None and len(self.outcomes) > 0

    def belief(self, by: str = PRODUCT) -> Belief:
        return self._learn(by)[0]

    def rescored_pool(self, by: str) -> Ranked:
        """The listable pairs of `Traits.pool`, in its order, with their new scores."""
        return self._learn(by)[1]

    def listable(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """A mask of the pairs that are untested, and have no end that is set aside."""
        aside, (keys, tested) = self.findings.aside, self._tested
        source, target = np.broadcast_arrays(source, target)
        mask, rows = ~(aside[source] | aside[target]), tested[source] & tested[target]
        wanted = pair_keys(source[rows], target[rows])
        mask[rows] &= keys[np.searchsorted(keys, wanted)] != wanted
        return mask

    def score(self, source: np.ndarray, target: np.ndarray, by: str = PRODUCT) -> np.ndarray:
        if not self.steers(by):
            return self.original.score(source, target, by)
        ends = self._pairs(source, target)
        return self.belief(by).score(*ends, traits_of(self.original).of(*ends), LEARNED.index(by))

    def top(self, k: int, by: str = PRODUCT, work: Work | None = None) -> Ranked:
        if self.steers(by):
            pool = self.rescored_pool(by)
            if k <= len(pool) - len(traits_of(self.original).pool) + self.stored_depth(by):
                return pool.best(max(k, 0))
        return self._best(lambda depth: self.original.top(depth, by, work), k, by, None)

    def touching(self, nodes: np.ndarray, k: int, by: str, work: Work | None = None) -> Ranked:
        nodes = nodes[~self.findings.aside[nodes]]
        if not len(nodes):
            return Ranked.join([])
        return self._best(
            lambda depth: self.original.touching(nodes, depth, by, work), k, by, nodes
        )

    def of_nodes(
        self,
        nodes: np.ndarray,
        k: int,
        by: str = PRODUCT,
        distinct: bool = True,
        work: Work | None = None,
    ) -> Ranked:
        nodes = np.unique(self._nodes(nodes))
        nodes = nodes[~self.findings.aside[nodes]]
        found = self._each(
            lambda some, depth: self.original.of_nodes(some, depth, by, False, work), nodes, k
        )
        if self.steers(by):
            pool, chosen = self.rescored_pool(by), node_mask(self.network.n_nodes, nodes)
            turned = Ranked(pool.target, pool.source, pool.score)
            sides = [side[chosen[side.source]] for side in (pool, turned)]
            found = Ranked.join([*sides, self._rescored(found, by)]).distinct(directed=True)
            found = found.best_first()
        found = found.first_of_each(max(k, 0))
        return found.distinct() if distinct else found

    def _best(
        self, listing: Callable[[int], Ranked], k: int, by: str, nodes: np.ndarray | None
    ) -> Ranked:
        """The best k of the pool's pairs that touch the nodes, and of an original list's."""
        depth = k = max(k, 0)
        while len(found := self._open(listed := listing(depth))) < k and len(listed) == depth:
            depth += max(2 * (k - len(found)), depth // 2)
        if not self.steers(by):
            return found[:k]
        pool = self.rescored_pool(by)
        if nodes is not None:
            chosen = node_mask(self.network.n_nodes, nodes)
            pool = pool[chosen[pool.source] | chosen[pool.target]]
        return Ranked.join([pool, self._rescored(found, by)]).distinct().best(k)

    def _each(
        self, listing: Callable[[np.ndarray, int], Ranked], nodes: np.ndarray, k: int
    ) -> Ranked:
        """At least k listable pairs from each node's original list, if it has them; best first."""
        parts, depth, size = [], k, len(self.findings.aside)
        while len(nodes) and k > 0:
            found = self._open(listed := listing(nodes, depth))
            had, left = (np.bincount(each.source, minlength=size) for each in (listed, found))
            again = (had == depth) & (left < k)
            parts.append(found[~again[found.source]])
            nodes, depth = nodes[again[nodes]], 2 * depth + 10
        return parts[0] if len(parts) == 1 else Ranked.join(parts).best_first()

    def _open(self, pairs: Ranked) -> Ranked:
        return pairs[self.listable(pairs.source, pairs.target)]

    def _rescored(self, pairs: Ranked, by: str) -> Ranked:
        return Ranked(pairs.source, pairs.target, self.score(pairs.source, pairs.target, by))

    @cached_property
    def _tested(self) -> tuple[np.ndarray, np.ndarray]:
        """The tested pairs' keys in order, with a last one that no pair has; and a mask of ends."""
        ends = np.array(list(self.findings.tested), np.int32).reshape(-1, 2)
        keys = np.append(np.sort(pair_keys(*ends.T)), np.iinfo(np.int64).max)
        return keys, node_mask(len(self.findings.aside), ends.ravel())

    def _learn(self, by: str) -> tuple[Belief, Ranked]:
        if by not in self._learned:
            assert self.priors is not None
            traits, outcomes, row = traits_of(self.original), self.outcomes, LEARNED.index(by)
            inside = outcomes.target < self.network.n_nodes
            table = np.full((len(TRAITS), len(outcomes)), np.nan, np.float32)
            table[:, inside] = traits.of(outcomes.source[inside], outcomes.target[inside])
            belief = learn(
                outcomes, table, row, traits.profiles, len(self.findings.aside), self.priors
            )
            ends = traits.pool.source, traits.pool.target
            self._learned[by] = (
                belief,
                self._open(Ranked(*ends, belief.score(*ends, traits.of_pool, row))),
            )
        return self._learned[by]


@dataclass(frozen=True, eq=False)
class _SteeredNewcomers(Newcomers):
    """A node without edges has no traits, so only each partner's own record moves its list."""

    original: Newcomers
    steered: Steered

    def scores(self, newcomers: np.ndarray, work: Work) -> np.ndarray:
        table = self.original.scores(newcomers, work)
        if not self.steered.steers(PRODUCT):
            return table
        own = self.steered.belief().own
        return table + own[: table.shape[1]] + own[newcomers, None]
