"""Every source of features. A new one is a file with a `Source`, and a line here."""

from __future__ import annotations

from collections.abc import Iterable

from psnl.screening.features.factors import Factorisation
from psnl.screening.features.outside.hints import HintVotes
from psnl.screening.features.outside.sequences import SequenceVotes
from psnl.screening.features.outside.terms import TermVotes
from psnl.screening.features.sketch import Sketch
from psnl.screening.features.source import Given, Source
from psnl.screening.features.topology import Topology
from psnl.screening.features.weights import PsnlWeights
from psnl.screening.graph import Graph
from psnl.screening.work import Work

# The ranking is learned from these, which need nothing but the edges.
FROM_EDGES: tuple[type[Source], ...] = (Topology, Factorisation)
# On a small weighted network the perceptrons read factors too. They take a fit for each fold.
FACTORED: tuple[type[Source], ...] = (Factorisation, Sketch)
# Each of these is then tried on top of it, and stays if it finds more hidden edges.
ADDED: tuple[type[Source], ...] = (
    PsnlWeights,
    TermVotes,
    SequenceVotes,
    HintVotes,
)
SOURCES = {kind.key: kind for kind in FROM_EDGES + FACTORED + ADDED}


def from_edges(factored: bool) -> list[type[Source]]:
    return list(dict.fromkeys(FROM_EDGES + factored * FACTORED))


def fit_sources(
    kinds: Iterable[type[Source]], graph: Graph, given: Given, work: Work
) -> dict[str, Source]:
    fitted = (kind.fit(graph, given, work) for kind in kinds)
    return {source.key: source for source in fitted if source is not None}
