"""Apply a minimum weight to a network that has been read."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psnl.io.options import ChoiceNeeded
from psnl.io.receipt import EXAMPLES, Example, Tally
from psnl.network import Network
from psnl.wording import shown


def cut(network: Network, min_weight: float | None) -> Network:
    """The edges that weigh at least this much. The rest stay known, as `below_cutoff`."""
    if min_weight is None:
        return network
    low, high = network.weight_range
    if min_weight > high:
        raise ChoiceNeeded(
            f"The cutoff {min_weight:g} leaves no edges: the weights run from {low:g} to {high:g}. "
            "Give a lower --min-weight, in those units.",
            "min_weight",
        )
    strong = network.weight >= min_weight
    linked = np.zeros(network.n_nodes, bool)
    linked[network.source[strong]] = linked[network.target[strong]] = True
    nodes, place = network.nodes.only(linked), np.cumsum(linked, dtype=np.int32) - 1

    def part(rows: np.ndarray) -> Network:
        source, target = place[network.source[rows]], place[network.target[rows]]
        return Network(
            nodes, source, target, network.weight[rows], network.name, facts=network.facts[rows]
        )

    kept = part(strong)
    weak = np.flatnonzero(~strong)
    below = part(weak[linked[network.source[weak]] & linked[network.target[weak]]])
    receipt, ids = network.receipt, network.nodes.ids
    if receipt is not None:
        ends = [(ids[network.source[row]], ids[network.target[row]]) for row in weak[:EXAMPLES]]
        examples = tuple(
            Example(0, shown(f"{a}, {b}, {weight:.10g}", 100))
            for (a, b), weight in zip(ends, network.weight[weak[:EXAMPLES]], strict=True)
        )
        doubt = (
            f"The cutoff {min_weight:g} removes nothing, as the weights run from {low:g} to "
            f"{high:g}. It is in the file's own units."
        )
        receipt = replace(
            receipt,
            options=receipt.options | {"min_weight": float(min_weight)},
            nodes=kept.n_nodes,
            edges=kept.n_edges,
            weight_range=kept.weight_range,
            tallies=receipt.tallies + (Tally("below_cutoff", len(weak), examples),) * any(ends),
            warnings=receipt.warnings + [doubt] * (0 < min_weight < low / 10),
            notes=receipt.notes + (doubt,) * (low / 10 <= min_weight < low),
        )
    return replace(kept, below_cutoff=below if len(weak) else None, receipt=receipt)
