"""Check candidates against a second network, such as a later release or an experiment."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.matching import match_nodes, onto_nodes
from psnl.network import Network
from psnl.queries.names import example
from psnl.queries.query import Query
from psnl.queries.rows import select
from psnl.screening.rankings import HEURISTICS, RANKINGS, Ranked
from psnl.screening.scorecard import Measures, in_plain_words, ranking_titles
from psnl.wording import counted, in_figures, percent

if TYPE_CHECKING:
    import pandas as pd

    from psnl.screening.screen import Screen


@dataclass(frozen=True, eq=False)
class Overlap:
    """A second network, put on the nodes of the first."""

    name: str
    their_nodes: int
    common: np.ndarray  # the mask of our nodes that both files have
    edges: Network  # its edges between those
    new_edges: int  # those that our file lacks: all that a candidate could be confirmed by
    chance: float  # their share of our absent pairs between common nodes
    negatives: int  # its rows that say that a pair does not interact

    @property
    def sentence(self) -> str:
        return (
            f"{int(self.common.sum()):,} of the {self.their_nodes:,} nodes of {self.name} are in "
            f"this network. Between them it has {counted(self.edges.n_edges, 'edge')}, of which "
            f"this network lacks {self.new_edges:,}. Only pairs of those nodes are ranked."
            + f" It marks {counted(self.negatives, 'pair')} as negative, which confirms nothing."
            * bool(self.negatives)
        )


@dataclass(frozen=True, eq=False)
class Confirmation:
    """How many of each ranking's candidates the second network has."""

    overlap: Overlap
    ranking: str
    titles: dict[str, str]
    hits: dict[str, np.ndarray]  # for each ranking, which of its rows are confirmed
    chance: float | None  # only for the whole network's list

    @property
    def curves(self) -> dict[str, Measures]:
        return {key: Measures.of(hits, self.overlap.new_edges) for key, hits in self.hits.items()}

    @property
    def table(self) -> pd.DataFrame:
        """The share confirmed of the first 10, 100, … and of all rows, for each ranking."""
        import pandas as pd

        count = len(self.hits[self.ranking])
        depths = [*(10**power for power in range(1, 9) if 10**power < count), count]
        columns = {
            f"First {depth:,}": [hits[:depth].sum() / max(depth, 1) for hits in self.hits.values()]
            for depth in depths
        }
        return pd.DataFrame({"Ranking": [self.titles[key] for key in self.hits]} | columns)

    @property
    def sentence(self) -> str:
        mine = self.hits[self.ranking]
        if not len(mine):
            return "No candidate has both ends in both networks."
        rules = [key for key in HEURISTICS if key != self.ranking]
        best = max(rules, key=lambda key: self.hits[key].sum())
        chance = (
            "" if self.chance is None else f" and {in_figures(self.chance * len(mine))} by chance"
        )
        return (
            f"{self.overlap.name} confirms {int(mine.sum()):,} of the first "
            f"{counted(len(mine), 'candidate')} ({percent(mine.mean())}), against "
            f"{int(self.hits[best].sum()):,} for the best simple rule "
            f"({in_plain_words(best)}){chance}."
        )


def read_second(file: Any, **choices: Any) -> Network:
    """Read a second network. Only its pairs matter, so no doubt about weights may refuse it."""
    from psnl.io.options import NO_WEIGHT
    from psnl.io.read import read_quietly

    return file if isinstance(file, Network) else read_quietly(file, weight=NO_WEIGHT, **choices)


def match_network(network: Network, other: Network) -> Overlap:
    """Find each of the other's nodes by its id, or else its name. No overlap is refused."""
    ours = match_nodes(network.nodes, other.nodes)
    common = np.zeros(network.n_nodes, bool)
    common[ours[ours >= 0]] = True
    count = int(common.sum())
    if count < 2:
        raise PsnlError(
            f"{other.name} has {'only one node' if count else 'no node'} in common with this "
            f"network: its nodes are named like {other.nodes.ids[0]}. {example(network)}"
        )
    edges = onto_nodes(other, network.nodes, ours)
    new = int((network.rows_of(edges.source, edges.target) < 0).sum())
    absent = count * (count - 1) // 2 - int((common[network.source] & common[network.target]).sum())
    tallies = other.receipt.tallies if other.receipt else ()
    negatives = sum(each.count for each in tallies if each.reason == "not_interacting")
    return Overlap(other.name, other.n_nodes, common, edges, new, new / max(absent, 1), negatives)


def restrict(query: Query, overlap: Overlap) -> Query:
    """The query, for pairs with both ends in both networks."""
    if query.kind == "partners":
        raise PsnlError("A second network checks pairs, not partners. Leave out --by partner.")
    asked, query = len(query.nodes), query.without_newcomers(len(overlap.common))
    nodes = query.nodes[overlap.common[query.nodes]]
    if asked and not len(nodes):
        raise PsnlError(
            f"{overlap.name} has none of the nodes asked about, so it can confirm nothing. "
            "Check other nodes, or the whole network."
        )
    allowed = overlap.common if query.allowed is None else overlap.common & query.allowed
    return replace(query, nodes=nodes, allowed=allowed)


def confirm(screen: Screen, query: Query, overlap: Overlap, rows: Ranked) -> Confirmation:
    """Ask a restricted query with every ranking. `rows` are those of its own."""
    hits = {}
    for key in RANKINGS:
        found = rows if key == query.ranking else select(screen, replace(query, ranking=key))
        hits[key] = overlap.edges.rows_of(found.source, found.target)[: len(rows)] >= 0
    chance = overlap.chance if query.kind == "network" else None
    return Confirmation(overlap, query.ranking, ranking_titles(screen.method), hits, chance)
