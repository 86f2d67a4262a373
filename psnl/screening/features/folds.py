"""An edge cannot be taken out of a factorisation, so examples get factors that never saw them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.screening.features.source import Columns, Given, Reader, Source
from psnl.screening.graph import Graph
from psnl.screening.rankings import lottery
from psnl.screening.work import Work


@dataclass(frozen=True, eq=False)
class ByFold(Source):
    """Stands in for some sources. It fits them anew for each fold of pairs, without its edges."""

    kinds: tuple[type[Source], ...]
    graph: Graph
    given: Given
    folds: int

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        edges, fold = self.graph.network, self._fold(source, target)

        def blind(number: int) -> Columns:
            kept, own = self._fold(edges.source, edges.target) != number, fold == number
            rest = self.graph.part(kept if kept.any() else None)
            fitted = filter(None, (kind.fit(rest, self.given, work) for kind in self.kinds))
            readers = [each.describe(source[own], target[own], work) for each in fitted]
            return {name: values for read in readers for name, values in read(slice(None)).items()}

        parts, place = (
            work.map(blind, range(self.folds)),
            np.argsort(np.argsort(fold, kind="stable")),
        )
        columns = {name: np.concatenate([part[name] for part in parts])[place] for name in parts[0]}
        return lambda rows: {name: values[rows] for name, values in columns.items()}

    def _fold(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return (lottery(source, target) >> 8) % self.folds
