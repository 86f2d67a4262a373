"""What a screen knows of a pair, on scales that mean the same for any network and any ranker."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from psnl.screening.features.factors import Factorisation
from psnl.screening.rankings import LEARNED, PRODUCT, Ranked
from psnl.screening.screen import Screen

FIRST_PLACES = 50  # the first places of a list differ little, so places are counted from here
KNOTS = 100
# The columns of `Traits.of`, each with the words for more of it and for less.
TRAITS = (
    ("near the top of the original list", "further down the original list"),
    ("that fit the known edges closely", "that fit the known edges loosely"),
    ("of two well-connected nodes", "with a node that has few partners"),
    ("with a hub", "without a hub"),
    ("with many shared partners", "with few shared partners"),
)


@dataclass(frozen=True, eq=False)
class Traits:
    screen: Screen
    _knots: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    @cached_property
    def pool(self) -> Ranked:
        """The pairs that are ranked anew after each result. Others are scored when asked about."""
        screen = self.screen
        if screen.learned is not None and screen.method == PRODUCT:
            return screen.learned.pool.scored(PRODUCT)
        return screen.top(screen.budget.head)

    @cached_property
    def of_pool(self) -> np.ndarray:
        screen, pool = self.screen, self.pool
        if screen.learned is None or screen.method != PRODUCT:
            return self.of(pool.source, pool.target)
        return self._table(pool.source, pool.target, screen.learned.pool.columns)

    @cached_property
    def profiles(self) -> np.ndarray:
        """A unit vector for each node. Nodes with like partners have like vectors."""
        source = self.screen.sources.get(Factorisation.key)
        if not isinstance(source, Factorisation):
            return np.zeros((self.screen.network.n_nodes, 0), np.float32)
        vectors = source.sides[0]
        return np.ascontiguousarray(vectors / (np.linalg.norm(vectors, axis=1)[:, None] + 1e-9))

    def of(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Traits × pairs. The first rows are the standings by the two learned rankings."""
        names = (*LEARNED, "common_neighbours")
        return self._table(
            source, target, {by: self.screen.score(source, target, by) for by in names}
        )

    def _table(
        self, source: np.ndarray, target: np.ndarray, scores: dict[str, np.ndarray]
    ) -> np.ndarray:
        degree = np.log1p(self.screen.network.degree, dtype=np.float32)
        ends = degree[source], degree[target]
        rows = [self._standing(by, scores[by]) for by in LEARNED]
        rows += [np.minimum(*ends), np.maximum(*ends), np.log1p(scores["common_neighbours"])]
        return np.stack(rows, dtype=np.float32)

    def _standing(self, by: str, score: np.ndarray) -> np.ndarray:
        """Minus the logarithm of the place that such a score has in the pool."""
        if by not in self._knots:
            learned = self.screen.learned if self.screen.method == PRODUCT else None
            falling = np.sort(learned.pool.columns[by] if learned else self.pool.score)[::-1]
            falling = falling if len(falling) else np.zeros(1)
            places = np.geomspace(FIRST_PLACES, len(falling) - 1 + FIRST_PLACES, KNOTS).round()
            knots, first = np.unique(falling[places.astype(int) - FIRST_PLACES], return_index=True)
            self._knots[by] = knots.astype(float), -np.log(places[first])
        knots, standings = self._knots[by]
        # Beyond the pool's own scores, the order must still hold.
        beyond = np.arcsinh(score - np.clip(score, knots[0], knots[-1]))
        return np.interp(score, knots, standings) + beyond


def traits_of(screen: Screen) -> Traits:
    """They are worked out on first need, and live as long as the screen."""
    return vars(screen).setdefault("_traits", Traits(screen))
