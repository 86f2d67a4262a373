"""A fitted screen: which absent edges exist, and how strong they would be."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from psnl.network import Network
from psnl.screening.graph import Graph
from psnl.screening.rankings import PRODUCT, RANKINGS, Ranked, check_ranking
from psnl.screening.rivals import Rival, make_rival
from psnl.screening.scorecard import Scorecard
from psnl.screening.work import Work

if TYPE_CHECKING:
    from psnl.models.psnl import PSNL

__all__ = ["RANKINGS", "Ranked", "Rehearsal", "Screen"]


@dataclass(frozen=True, eq=False)
class Rehearsal:
    """A screen that never saw the `hidden` edges. Ask it any query to measure that query.

    It covers the whole network at every size, so `nodes` is always None.
    """

    screen: Screen
    hidden: Network
    nodes: None = None


class Screen:
    """Nodes are int32 indices. `by` is a key of `RANKINGS`. No list holds an edge of `network`."""

    def __init__(self, network: Network, model: PSNL) -> None:
        self.network, self.model = network, model
        self.method = "weighted_resource_allocation"
        self.scorecard: Scorecard | None = None
        self.rehearsal: Rehearsal | None = None
        self._rivals: dict[str, Rival] = {}

    @classmethod
    def plain(cls, network: Network, final: PSNL) -> Screen:
        return cls(network, final)

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.network)

    def _rival(self, by: str) -> Rival:
        by = self.method if check_ranking(by) == PRODUCT else by
        if by not in self._rivals:
            self._rivals[by] = make_rival(by, self.graph, self.graph, self.model)
        return self._rivals[by]

    def score(self, source: np.ndarray, target: np.ndarray, by: str = PRODUCT) -> np.ndarray:
        source, target = np.asarray(source, np.int32), np.asarray(target, np.int32)
        return self._rival(by).score(source, target, Work())

    def weight(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self.model.predict_indices(source, target)

    def shared_partners(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self.score(source, target, "common_neighbours").astype(np.int32)

    def touching(self, nodes: np.ndarray, k: int, by: str, work: Work) -> Ranked:
        return self._rival(by).best(nodes, k, work)

    def top(self, k: int, by: str = PRODUCT) -> Ranked:
        return self.touching(np.arange(self.network.n_nodes, dtype=np.int32), k, by, Work())

    def of_nodes(
        self, nodes: np.ndarray, k: int, by: str = PRODUCT, distinct: bool = True
    ) -> Ranked:
        found = self._rival(by).each(np.unique(np.asarray(nodes, np.int32)), k, Work()).best_first()
        return found.distinct() if distinct else found

    def surprising(self, k: int) -> Ranked:
        ends = self.network.source, self.network.target
        return Ranked(*ends, self.score(*ends)).best_first()[::-1][:k]

    def hit_rate(
        self, kind: Literal["network", "node"], ranks: np.ndarray, by: str = PRODUCT
    ) -> np.ndarray:
        if self.scorecard is None:
            return np.full(np.shape(ranks), np.nan)
        return self.scorecard.hit_rate(kind, ranks, by)

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if self.scorecard and self.rehearsal:
            (folder / "scorecard.json").write_text(json.dumps(self.scorecard.to_json()))
            hidden = self.rehearsal.hidden
            np.save(folder / "hidden.npy", self.network.rows_of(hidden.source, hidden.target))

    @classmethod
    def load(cls, folder: Path, network: Network, final: PSNL) -> Screen:
        screen = cls(network, final)
        if (folder / "scorecard.json").exists():
            stored = json.loads((folder / "scorecard.json").read_text())
            screen.scorecard = Scorecard.from_json(stored)
            hidden = np.zeros(network.n_edges, bool)
            hidden[np.load(folder / "hidden.npy")] = True
            screen.rehearsal = Rehearsal(
                cls(network.subset(~hidden), final), network.subset(hidden)
            )
        return screen
