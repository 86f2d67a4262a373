"""Make another network's edges known edges, on the main file's scale and with their origin."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.matching import distinct_pairs, own_weights, with_edges
from psnl.io.outside import limits
from psnl.io.outside.networks import Further, distinct_name
from psnl.io.receipt import Tally
from psnl.network import Network
from psnl.outside import Matching
from psnl.wording import counted, shown

_KNOWN = "merged: a pair of a merged network that was an edge already"
_LOST = "skipped: a pair of a merged network with an ambiguous end, or under other names again"


def merge_edges(network: Network, further: Further, nodes: np.ndarray) -> tuple[Network, Matching]:
    """`nodes` is each of the further network's nodes in this one, or -1."""
    other, facts, about = further.network, network.facts, further.about
    origins = facts.origins or (
        network.receipt.file if network.receipt and network.receipt.sha256 else network.name,
    )
    if len(origins) > limits.MAX_MERGED:
        raise PsnlError(
            f"--merge takes at most {limits.MAX_MERGED} networks. Put some of them in one file."
        )
    bit = np.uint16(1 << len(origins))
    own = own_weights(network)
    rows, low, high = distinct_pairs(nodes[other.source], nodes[other.target], other.weight)
    mapped = _by_quantile(other.weight, network.weight[own])[rows]
    known = network.rows_of(low, high)
    new, again = known < 0, known[known >= 0]
    origin = np.ones(network.n_edges, np.uint16) if facts.origin is None else facts.origin.copy()
    origin[again] |= bit
    weight = network.weight.copy()
    weight[again] = np.where(own[again], weight[again], np.maximum(weight[again], mapped[~new]))
    origins = (*origins, distinct_name(about.file, set(origins)))
    marked = replace(network, weight=weight, facts=replace(facts, origin=origin, origins=origins))
    theirs = replace(other.facts[rows[new]], origin=np.full(int(new.sum()), bit))
    whole, _ = with_edges(
        marked, Network(network.nodes, low[new], high[new], mapped[new], facts=theirs)
    )
    if (below := network.below_cutoff) is not None:
        below = below.subset(whole.rows_of(below.source, below.target) < 0)
    notes = [
        f"Added {counted(int(new.sum()), 'edge')}; {len(again):,} of its pairs were edges already."
    ]
    if entered := int(((network.degree == 0) & (whole.degree > 0)).sum()):
        notes.append(f"With them came {counted(entered, 'new node')}.")
    if np.ptp(network.weight[own]) and new.any():
        notes.append(
            "Its weights were mapped onto the main file's by quantile."
            if other.weighted
            else f"It has no weights, so its edges have the main file's median, {mapped[0]:g}."
        )
        notes.append("The main file's edges keep their weights, and only those are scored.")
    receipt = network.receipt
    if receipt is not None:
        counts = {_KNOWN: len(again), _LOST: other.n_edges - len(rows)}
        for tally in receipt.tallies:
            if tally.reason in counts:
                counts[tally.reason] += tally.count
        tallies = [tally for tally in receipt.tallies if tally.reason not in counts]
        tallies += [Tally(reason, count) for reason, count in counts.items() if count]
        note = f"The rows include {counted(other.n_edges, 'pair')} from {shown(about.file, 120)}."
        receipt = replace(
            receipt,
            rows=receipt.rows + other.n_edges,
            nodes=whole.n_nodes,
            edges=whole.n_edges,
            tallies=tuple(tallies),
            notes=(*receipt.notes, note),
        )
    whole = replace(whole, below_cutoff=below, receipt=receipt)
    return whole, replace(about, notes=(*notes, *about.notes))


def _by_quantile(weights: np.ndarray, main: np.ndarray) -> np.ndarray:
    """Equal weights share the middle of their ranks, so if all are equal they get the median."""
    _, which, counts = np.unique(weights, return_inverse=True, return_counts=True)
    shares = (np.cumsum(counts) - counts / 2) / len(weights)
    return np.interp(shares * (len(main) - 1), np.arange(len(main)), np.sort(main))[which]
