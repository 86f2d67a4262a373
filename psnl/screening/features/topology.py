"""The source that describes a pair by the known edges around it.

A feature that depends on the direction comes twice: as seen from the pair's end of lower degree,
and from the other. No feature that the perceptrons read depends on the pair's own edge.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from psnl.screening.features import votes as kernels
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.overlap import SHARED_SUMS
from psnl.screening.features.source import Arrays, Columns, Given, Reader, Source
from psnl.screening.graph import Graph, blocks, strongest_edges
from psnl.screening.paths.walk import Walk
from psnl.screening.rankings import HEURISTICS, Ranked
from psnl.screening.work import Work

LIKENESSES = ("partner_votes", "strength_votes", "agreement_votes", "neighbour_votes")
SUPPORT = "shared_partners.ra_2"  # weighted resource allocation, on strengths
TWINS = "twins"  # the cosine of two nodes' partners, in which hubs count for less
# The simple rules' own scores come along under their names; L3 is that of the strongest edges.
NOT_FOR_PERCEPTRONS = (*HEURISTICS, TWINS)
PRIOR = 0.4  # the strength that a mean of next to nothing is drawn towards
LOOK_ALIKES = 30


@dataclass(frozen=True, eq=False)
class Topology(Source):
    key, title = "topology", "Known edges"

    around: Neighbourhoods

    @classmethod
    def fit(cls, graph: Graph, given: Given, work: Work) -> Self:
        return cls(Neighbourhoods(graph, strongest_edges(graph, work.budget)))

    def describe(self, source: np.ndarray, target: np.ndarray, work: Work) -> Reader:
        around = self.around
        ends = around.orient(source, target)
        return partial(_finish, around, ends, around.shared(*ends, work), around.votes(*ends, work))

    def propose(self, nodes: np.ndarray, quota: np.ndarray, known: Graph, work: Work) -> Ranked:
        """Each node's best by shared partners, and by the partners of its look-alikes."""
        graph, core = self.around.graph, self.around.core
        if graph.two_steps[nodes].sum() > work.budget.walk_steps(graph.network):
            graph = core
        share = 1 / np.maximum(self.around.sums[0], 1e-9)
        length = np.sqrt(np.maximum(core.row_sums(np.square(core.strength)), 1e-9))
        walks = (
            Walk(graph, graph.strength, share),
            Walk(core, core.strength, np.sqrt(share), 1 / length, LOOK_ALIKES, sharpen=True),
        )
        quota, size = np.minimum(quota, graph.size), work.budget.steps_in_a_task

        def run(task: tuple[Walk, slice]) -> Ranked:
            walk, rows = task
            return walk.partners(known, nodes[rows], quota[rows], 0.0)

        tasks = [(walk, rows) for walk in walks for rows in blocks(walk.cost(nodes), size)]
        return Ranked.join(work.map(run, tasks))

    def save(self) -> Arrays:
        return {} if self.around.kept is None else {"core": np.packbits(self.around.kept)}

    @classmethod
    def load(cls, arrays: Arrays, graph: Graph, given: Given) -> Self:
        if "core" not in arrays:
            return cls(Neighbourhoods(graph))
        kept = np.unpackbits(arrays["core"], count=graph.network.n_edges).view(bool)
        return cls(Neighbourhoods(graph, kept))


def around_of(sources: dict[str, Source]) -> Neighbourhoods:
    topology = sources[Topology.key]
    assert isinstance(topology, Topology)
    return topology.around


def _finish(
    around: Neighbourhoods,
    ends: tuple[np.ndarray, np.ndarray],
    all_shared: np.ndarray,
    all_votes: np.ndarray,
    rows: slice,
) -> Columns:
    shared = dict(zip(SHARED_SUMS, _columns(all_shared[rows]), strict=True))
    features: Columns = {}
    sizes = []
    for side, end in enumerate(("low", "high")):
        node, other = ends[side][rows], ends[1 - side][rows]
        votes = _columns(all_votes[side, rows])
        size, own = _node_features(around, node, other, shared["own"])
        sizes.append(size)
        own |= _vote_features(around, node, votes)
        own["shared_partners.covered"] = shared["count"] / size[0]
        own["shared_weights.covered"] = shared[f"squares_{end}"] / size[1]
        own["shared_weights.mean"] = (shared[f"sum_{end}"] + PRIOR / 10) / (shared["count"] + 0.1)
        features |= {f"{name}_{end}": values for name, values in own.items()}
    features |= _shared_features(shared, np.sqrt(sizes[0] * sizes[1]))
    return features | {
        "three_steps.l3": _log(votes[kernels.L3], 0.01),
        TWINS: shared["aa"] / np.sqrt(around.rarity[node] * around.rarity[other]),
        "degree_product": sizes[0][0] * sizes[1][0],
        "common_neighbours": shared["count"],
        "resource_allocation": shared["ra"],
        "weighted_resource_allocation": shared["wra"],
        "l3": votes[kernels.L3],
    }


def _log(values: np.ndarray, floor: float) -> np.ndarray:
    return np.log(np.maximum(values, 0) + floor)


def _columns(table: np.ndarray) -> np.ndarray:
    """The transpose, made in pieces that stay in the cache."""
    out = np.empty(table.shape[::-1], table.dtype)
    for first in range(0, len(table), 512):
        out[:, first : first + 512] = table[first : first + 512].T
    return out


def _node_features(
    around: Neighbourhoods, node: np.ndarray, other: np.ndarray, own: np.ndarray
) -> tuple[np.ndarray, Columns]:
    """The node's degree, Σ strength² and Σ strength⁴ without the pair's edge, and its features."""
    degrees, edge, square = around.graph.degree, own > 0, own * own
    others = edge * np.log(np.maximum(degrees[other], 1), dtype=np.float32)
    sums = around.sums.take(node, axis=1) - np.stack([own, square, square * square, others])
    total, second, fourth, logs = np.maximum(sums, 1e-4).astype(np.float32)
    degree = np.maximum(degrees[node] - edge, 1).astype(np.float32)
    return np.stack([degree, second, fourth]), {
        "nodes.degree": np.log(degree),
        "nodes.mean": (total + PRIOR) / (degree + 1),
        "nodes.root_mean_square": np.sqrt((second + PRIOR**2) / (degree + 1)),
        "nodes.strong": _log(fourth, 0.003),
        "nodes.partner_degree": logs / degree,
    }


def _vote_features(around: Neighbourhoods, node: np.ndarray, votes: np.ndarray) -> Columns:
    core, own = around.core, votes[kernels.OWN]
    degree = np.maximum(core.degree[node] - (own > 0), 1).astype(np.float32)
    fourth = np.maximum(core.fourth_powers[node] - np.square(own * own), 1e-4).astype(np.float32)
    features = {
        "nodes.clustering": votes[kernels.TRIANGLES] / (degree * (degree - 1) / 2 + 1),
        "three_steps.weighted": _log(votes[kernels.WEIGHTED_L3], 0.003),
        "three_steps.community": _log(votes[kernels.COMMUNITY], 0.01),
        "three_steps.inner": _log(votes[kernels.INNER_PATHS], 0.003),
    }
    # The kernel leaves out the node's own norm, which is a factor of every likeness.
    norms = degree**-0.5, fourth**-0.5, degree**-0.25, np.ones_like(degree)
    for kind, (family, norm) in enumerate(zip(LIKENESSES, norms, strict=True)):
        sums = votes[kind * kernels.MOMENTS : (kind + 1) * kernels.MOMENTS]
        for step, power in enumerate((1, 2, 4, 8)):
            floor = 0.03**power
            mass = sums[step] * norm + floor
            mean = (sums[4 + step] * norm + floor * PRIOR) / mass
            features[f"{family}.mass{power}"] = np.log(mass)
            features[f"{family}.mean{power}"] = mean
            if power == 4:
                spread = (sums[8] * norm + floor * PRIOR**2) / mass - mean * mean
                features[f"{family}.spread"] = np.sqrt(np.maximum(spread, 0) + 1e-4)
            if power in (2, 8):
                features[f"{family}.gap{power}"] = sums[9 + power // 8] * norm / mass
            if power in (2, 8) and kind < 3:
                everyone = mass + votes[kernels.OUTSIDE + 2 * kind + power // 8] * norm + 1e-8
                features[f"{family}.everyone{power}"] = np.log(everyone)
                features[f"{family}.share{power}"] = (mass - floor) / everyone
            norm = norm * norm
    return features


def _shared_features(shared: Columns, norms: np.ndarray) -> Columns:
    floors = {"count": 0.3, "ra": 1e-3, "aa": 0.03, "ra2": 1e-6, "ra_1": 1e-3, "ra_2": 1e-4}
    features = {f"shared_partners.{name}": _log(shared[name], low) for name, low in floors.items()}
    floors = {"ra_4": 1e-6, "dot": 0.03, "dot2": 1e-3, "weak8": 1e-7}
    features |= {f"shared_weights.{name}": _log(shared[name], low) for name, low in floors.items()}
    count = shared["count"]
    return features | {
        "shared_partners.rarest": shared["rarest"],
        "shared_partners.cosine": count / norms[0],
        "shared_weights.cosine": shared["dot"] / norms[1],
        "shared_weights.cosine2": shared["dot2"] / norms[2],
        "shared_weights.gap": np.sqrt((shared["gaps"] + 0.02) / (count + 0.5)),
        "shared_weights.weakest": shared["weakest"],
        "shared_weights.correlation": shared["covariance"] / (shared["variance"] + 0.05),
        "shared_weights.usual": (shared["usual"] + PRIOR / 10) / (count + 0.1),
    }
