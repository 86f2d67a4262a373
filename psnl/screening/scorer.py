"""From any pairs to their scores and weights: sources, then the ranker, then a formula for each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psnl.screening.features.catalog import FROM_EDGES
from psnl.screening.features.overlap import SUM_OF
from psnl.screening.features.source import Columns, Source, tabulate
from psnl.screening.graph import Graph
from psnl.screening.learning.formula import Formula
from psnl.screening.learning.ranker import Ranker
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work

WEIGHT = "weight"  # over the scale of the graph's edges


@dataclass(frozen=True, eq=False)
class Scorer:
    sources: dict[str, Source]
    ranker: Ranker
    formulas: dict[str, Formula]  # for each learned ranking, and for `WEIGHT` if that was learned

    @cached_property
    def _used(self) -> list[Source]:
        """An added source that no formula reads is kept only to give reasons."""
        readers = [*self.formulas.values(), Formula(dict.fromkeys(self.ranker.names, 1.0))]
        return [
            source
            for key, source in self.sources.items()
            if isinstance(source, FROM_EDGES) or any(each.reads(key) for each in readers)
        ]

    def estimate(self, source: np.ndarray, target: np.ndarray, work: Work) -> Columns:
        """Each formula's value, and the scores of the simple rules that count shared partners."""

        def digest(_: slice, features: Columns) -> Columns:
            features = features | self.ranker.describe(features)
            values = {name: formula(features) for name, formula in self.formulas.items()}
            return values | {key: features[key] for key in SUM_OF}

        return tabulate(self._used, source, target, digest, work)

    def propose(self, nodes: np.ndarray, quota: np.ndarray, known: Graph, work: Work) -> Ranked:
        """Absent pairs worth scoring, with one of the nodes as the source. Some stand twice."""
        return Ranked.join(each.propose(nodes, quota, known, work) for each in self._used)
