"""Known edges and random pairs to test beside the candidates, of the same proteins if possible."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from psnl.graph.neighbours import shared_partners
from psnl.lab.results.notebook import Role
from psnl.lab.results.outcomes import Findings
from psnl.network import Network
from psnl.screening.rankings import lottery, node_mask
from psnl.wording import counted

DRAWS = 50  # random pairs that are tried for each control

Pair = tuple[int, int]


def choose_controls(
    findings: Findings,
    pairs: Sequence[Pair],
    counts: tuple[int, int],
    cap: int | None,
    most_nodes: int | None,
) -> tuple[list[tuple[Pair, Role]], list[str]]:
    """So many positive and negative controls, and a note on any that could not be found."""
    network, used = findings.network, Counter(node for pair in pairs for node in pair)
    anyone = ~findings.aside[: network.n_nodes] & (network.degree > 0)
    own = node_mask(len(findings.nodes), np.array(list(used)))[: network.n_nodes] & anyone
    rng = np.random.default_rng(np.ravel(pairs[:50]))  # the same batch gets the same controls
    taken = {(min(pair), max(pair)) for pair in pairs}
    chosen: list[tuple[Pair, Role]] = []
    notes = []

    def offers(role: Role, count: int) -> Iterator[Pair]:
        if role == "positive control":
            for nodes in (own, anyone):
                yield from _strongest_edges(network, nodes, DRAWS * count)
        else:
            for sides in ((own, own), (own, anyone), (anyone, anyone)):
                drawn = _random_pairs(network, sides, DRAWS * count, rng)
                yield from (pair for pair in drawn if pair not in findings.tested)

    roles: tuple[Role, Role] = ("positive control", "negative control")
    for role, count in zip(roles, counts, strict=True):
        left, spent = count, set[int]()
        for pair in offers(role, count) if count else ():
            too_many = most_nodes is not None and len(used.keys() | pair) > most_nodes
            full = cap is not None and max(used[node] for node in pair) >= cap
            if pair in taken or too_many or full or spent.issuperset(pair):
                continue
            chosen.append((pair, role))
            for seen in (used, spent):
                seen.update(pair)
            taken.add(pair)
            if not (left := left - 1):
                break
        if left:
            notes.append(f"The limits left no room for {left:,} of {counted(count, role)}.")
    return chosen, notes


def _strongest_edges(network: Network, nodes: np.ndarray, count: int) -> Iterator[Pair]:
    rows = np.flatnonzero(nodes[network.source] & nodes[network.target])
    source, target = network.source[rows], network.target[rows]
    order = np.lexsort((lottery(source, target), -network.weight[rows]))[:count]
    return zip(source[order].tolist(), target[order].tolist(), strict=True)


def _random_pairs(
    network: Network, sides: tuple[np.ndarray, np.ndarray], count: int, rng: np.random.Generator
) -> Iterator[Pair]:
    """Pairs that have no edge, not even below the cutoff, and no partner in common."""
    if not all(nodes.any() for nodes in sides):
        return
    ends = np.sort(np.column_stack([rng.choice(np.flatnonzero(each), count) for each in sides]))
    for edges in filter(None, (network, network.below_cutoff)):
        ends = ends[edges.rows_of(*ends.T) < 0]
    for a, b in ends.tolist():
        if a != b and not len(shared_partners(network, a, b)):
            yield a, b
