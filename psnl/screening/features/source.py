"""The interface behind which every source of features stands."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.screening.graph import Graph
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work

Columns = dict[str, np.ndarray]
Arrays = dict[str, np.ndarray]
Reader = Callable[[slice], Columns]


@dataclass(frozen=True, eq=False)
class Given:
    """What a source may use besides the edges. Outside evidence comes with the graph's network."""

    seed: int = 0
    model: PSNL = field(default_factory=PSNL)
    modelled: Graph | None = None  # the graph for which `model` stands as it is
    memo: dict[str, Any] = field(default_factory=dict)  # for work that does not depend on edges


class Source:
    """Describes pairs of nodes from one graph. A feature's name is `family.detail`."""

    key: ClassVar[str]
    title: ClassVar[str]

    @classmethod
    def fit(cls, graph: Graph, given: Given, work: Work) -> Self | None:
        """None if it has nothing to say about this network."""
        raise NotImplementedError

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        """Do the work that these pairs share. The result gives the features of any run of them."""
        raise NotImplementedError

    def save(self) -> Arrays:
        return {}

    @classmethod
    def load(cls, arrays: Arrays, graph: Graph, given: Given) -> Self:
        raise NotImplementedError

    def propose(self, nodes: np.ndarray, quota: np.ndarray, known: Graph, work: Work) -> Ranked:
        """Partners worth scoring, about `quota` for each node. Their scores mean nothing."""
        return Ranked.join([])


def tabulate(
    sources: Iterable[Source],
    source: np.ndarray,
    target: np.ndarray,
    digest: Callable[[slice, Columns], Columns],
    work: Work,
) -> Columns:
    """Describe pairs block by block, and keep only what `digest` makes of each block's features."""
    sources, count, size = list(sources), len(source), work.budget.pairs_in_a_block
    passes = max(1, -(-count // work.budget.pairs_in_a_pass))
    kept: Columns = {}

    def finish(readers: list[Reader], span: slice, first: int) -> None:
        rows = slice(span.start + first, min(span.start + first + size, span.stop))
        block = slice(first, first + rows.stop - rows.start)
        features = {name: values for read in readers for name, values in read(block).items()}
        for name, values in digest(rows, features).items():
            if name not in kept:
                kept[name] = np.empty((count, *values.shape[1:]), np.float32)
            kept[name][rows] = values

    for number in range(passes):
        span = slice(number * count // passes, (number + 1) * count // passes)
        readers = [each.describe(source[span], target[span], work) for each in sources]
        first, *others = range(0, max(span.stop - span.start, 1), size)
        work.map(partial(finish, readers, span), [first])  # alone, since it makes the columns
        work.map(partial(finish, readers, span), others)
        del readers
    return kept
