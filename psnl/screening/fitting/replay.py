"""Repeat the job on a network's own past, and count the candidates that were recorded later.

Today's terms and further networks know the answers, so the replay goes without them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.graph.matching import onto_nodes, own_weights
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.nodes import Nodes
from psnl.screening.fitting.teaching import teach, top_up
from psnl.screening.rankings import HEURISTICS, LEARNED
from psnl.screening.scorecard import Replay
from psnl.screening.screen import Screen
from psnl.screening.work import Work

DEPTHS = (100, 1000)
FEWEST_EDGES = 20  # in the past, and added since
LATER_SHARE = 0.2  # of the dated edges, at least, fall after the year that is chosen


@dataclass(frozen=True, eq=False)
class Past:
    """All three networks are over the past's nodes."""

    words: str
    edges: Network
    later: Network
    undecided: Network  # edges without a year, which count neither way
    present: np.ndarray  # the mask of nodes that are in both, and so could have gained an edge


def past_of(network: Network) -> Past | None:
    """From an earlier release, or else from the edges' years. None if too little is left."""
    now = network.subset(own_weights(network))
    if network.outside is not None and (earlier := network.outside.earlier) is not None:
        links, there = earlier.links, np.full(network.n_nodes, -1, np.int32)
        there[earlier.ours[earlier.ours >= 0]] = np.flatnonzero(earlier.ours >= 0)
        nodes = Nodes(np.arange(len(earlier.ours)).astype(str).astype(object))
        edges = Network(nodes, links.source, links.target, links.weight, links.name)
        later = onto_nodes(now, nodes, there)
        later = later.subset(edges.rows_of(later.source, later.target) < 0)
        present = np.isin(np.arange(len(nodes)), there) & (edges.degree > 0)
        past = Past(links.name, edges, later, edges.subset(np.arange(0)), present)
    elif (year := now.facts.year) is not None and len(np.unique(year[year > 0])) > 1:
        dated = np.sort(year[year > 0])
        first = max(dated[int((1 - LATER_SHARE) * len(dated))], dated[dated > dated[0]][0])
        bare = Network(now.nodes, now.source, now.target, now.weight, now.name)
        edges, words = bare.subset((year > 0) & (year < first)), f"the edges known before {first}"
        past = Past(
            words, edges, bare.subset(year >= first), bare.subset(year == 0), edges.degree > 0
        )
    else:
        return None
    added = past.present[past.later.source] & past.present[past.later.target]
    if min(past.edges.n_edges, added.sum()) < FEWEST_EDGES:
        return None
    return Past(past.words, past.edges, past.later.subset(added), past.undecided, past.present)


def replay_past(past: Past, seed: int, work: Work) -> Replay:
    work.stage("Repeating the job on the past", 1.0)
    most = past.edges.subset(np.random.default_rng([seed, 7]).random(past.edges.n_edges) < 0.8)
    screen = Screen.plain(past.edges, PSNL(), budget=work.budget)
    taught = teach(Screen.plain(most, PSNL(), budget=work.budget), seed, work, final=False)
    if taught is not None:
        screen = top_up(taught, screen, seed, work).screen(screen, work)

    count = int(past.present.sum())
    closed = (past.present[e.source] & past.present[e.target] for e in (past.edges, past.undecided))
    absent = count * (count - 1) // 2 - sum(int(each.sum()) for each in closed)
    hits = {by: _hits(screen, past, by, work) for by in (*LEARNED, *HEURISTICS)}
    depths = sorted({min(depth, *map(len, hits.values())) for depth in DEPTHS})
    found = {by: [int(each[:depth].sum()) for depth in depths] for by, each in hits.items()}
    counts = past.edges.n_edges, past.later.n_edges
    return Replay(past.words, *counts, past.later.n_edges / absent, depths, found)


def _hits(screen: Screen, past: Past, by: str, work: Work) -> np.ndarray:
    """Which of a ranking's first pairs were added, among those that could have been."""
    for depth in (3 * DEPTHS[-1], 100 * DEPTHS[-1]):
        rows = screen.top(depth, by, work)
        rows = rows[past.present[rows.source] & past.present[rows.target]]
        rows = rows[past.undecided.rows_of(rows.source, rows.target) < 0]
        if len(rows) >= DEPTHS[-1]:
            break
    return past.later.rows_of(rows.source, rows.target) >= 0
