"""Does the edge exist, and how strong is it? One committee learns both from the known edges.

Each known edge is described as if it were hidden. Some absent pairs are edges too: where every pair
is truly an edge, known ones outnumber absent ones only by some ceiling, which depends on how much
the file misses. So the odds of "known" are modelled as ceiling × σ(z), and z is the log odds of a
true edge. A plain classifier would fit noise among the surest pairs instead.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.graph.matching import own_weights
from psnl.network import Network
from psnl.screening.features.catalog import FACTORED
from psnl.screening.features.folds import ByFold
from psnl.screening.features.sketch import Sketch
from psnl.screening.features.source import Columns, Given, Source
from psnl.screening.features.topology import NOT_FOR_PERCEPTRONS, Topology, around_of
from psnl.screening.learning.examples import Examples, make_examples, sample_edges
from psnl.screening.learning.formula import Formula
from psnl.screening.learning.perceptron import Committee, Slope, train
from psnl.screening.rankings import Ranked, lottery
from psnl.screening.work import Work

# The columns that a ranker adds: z, log σ(z), and the weight in deviations from the mean.
LOG_ODDS, SURETY, STRENGTH = "ranker.log_odds", "ranker.surety", "ranker.weight"
FEWEST_EDGES = 30
CEILINGS = (0.25, 4.0)
BATCH, EPOCHS, STEPS = 256, 12, (250, 2400)
WEIGHT_LOSS = 4  # beside the loss on whether an edge exists
THREE_MEMBERS = 40_000  # past so many edges, half of them are enough for a member


@dataclass(frozen=True, eq=False)
class Ranker:
    """The committees' outputs, side by side, are z and the weight."""

    names: list[str]  # the features that they read, in order
    committees: tuple[Committee, ...]

    @property
    def factored(self) -> bool:
        return any(name.startswith(f"{Sketch.key}.") for name in self.names)

    def describe(
        self, features: Columns, ends: tuple[np.ndarray, np.ndarray] | None = None
    ) -> Columns:
        """Given the pairs' `ends`, each is judged by the member that never saw it."""
        inputs = np.stack([features[name] for name in self.names], dtype=np.float32).T
        if ends is None:
            parts = [each.answers(inputs).mean(axis=0) for each in self.committees]
        else:
            parts = [each.held_out(inputs, _fold(*ends, each)) for each in self.committees]
        z, weight = np.concatenate(parts, axis=1).T
        return {LOG_ODDS: z, SURETY: -np.logaddexp(np.float32(0), -z), STRENGTH: weight}


@dataclass(frozen=True, eq=False)
class Trained:
    """A ranker, and what its members said of the edges that they had not seen."""

    ranker: Ranker
    weight: Formula | None  # over the scale of the graph's edges; None if the weights are equal
    doubted: Ranked  # from the least plausible up
    guessed: Ranked  # edges with weights of their own, scored by the estimate of that weight
    closure: float  # the share of the edges whose ends have a partner in common


def fit_ranker(
    sources: dict[str, Source],
    known: Network,
    earlier: Ranker | None,
    seed: int,
    work: Work,
    share: float = 1.0,
) -> Trained | None:
    """Train on from `earlier`, on a `share` of the budget's examples. None for too few edges.

    `known` may have edges beyond the graph's: they are examples too, but feed no feature.
    """
    if known.n_edges < FEWEST_EDGES:
        return None
    graph, rng, budget = around_of(sources).graph, np.random.default_rng([seed, 0]), work.budget
    edges = sample_edges(known, int(share * budget.example_edges), rng)
    draws = int(np.clip(3 * known.n_edges, 5000, share * budget.example_pairs))
    names: list[str] = []

    def digest(_: np.ndarray, __: np.ndarray, features: Columns) -> Columns:
        if not names:
            names.extend(name for name in features if name not in NOT_FOR_PERCEPTRONS)
        inputs = np.stack([features[name] for name in names], dtype=np.float32).T
        return {"inputs": inputs, "shared": features["common_neighbours"]}

    read = {Topology.key: sources[Topology.key]}
    if Sketch.key in sources:
        folds = max(round(share * budget.folds(graph.network)), 4)
        read["folds"] = ByFold(FACTORED, graph, Given(seed), folds)
    drawn = edges.n_edges / known.n_edges
    examples = make_examples(read, edges, known, draws, digest, rng, work, drawn)
    inputs, ends = examples.columns["inputs"], (edges.source, edges.target)

    # A node's only edge cannot be found again once it is hidden, but its weight can be learned.
    left = np.minimum(*graph.degree[list(ends)]) - (graph.network.rows_of(*ends) >= 0)
    own, weight = own_weights(edges), edges.weight / graph.network.scale
    mean, deviation = (float(of(weight[own])) if own.any() else 0.0 for of in (np.mean, np.std))
    own &= deviation > 1e-12
    truth = ((weight - mean) / (deviation or 1)).astype(np.float32)

    first = float(np.clip(-np.median(examples.offset) - 2, -12, 0))
    members = 3 if known.n_edges < THREE_MEMBERS else 2
    start = Committee.untrained(inputs, members, [first, 0], seed)
    start = earlier.committees[0] if earlier else start
    fold = _fold(examples.source, examples.target, start)
    useful = np.append((left > 0) | own, np.ones(len(fold) - edges.n_edges, bool))
    lessons = [
        _lesson(examples, useful & (fold != member), left > 0, own, truth, share, rng)
        for member in range(start.members)
    ]
    # Noise on the inputs keeps a committee from memorising a few edges.
    noise = min(15 / edges.n_edges**0.5, 1.0) if edges.n_edges < 30_000 else 0.0
    committee = train(start, inputs, lessons, noise, work)

    rows = slice(edges.n_edges)
    z, output = work.alone(lambda: committee.held_out(inputs[rows], fold[rows])).T
    trust = np.clip(output[own] @ truth[own] / (output[own] @ output[own] + 1e-9), 0, 1)
    formula = Formula({STRENGTH: float(trust) * deviation}, mean)
    return Trained(
        Ranker(names, (committee,)),
        formula if own.any() else None,
        Ranked(*ends, z.copy())[left > 0].best_first()[::-1],
        Ranked(*ends, formula({STRENGTH: output}))[own],
        float(np.mean(examples.columns["shared"][rows] > 0)),
    )


def _fold(source: np.ndarray, target: np.ndarray, committee: Committee) -> np.ndarray:
    return lottery(source, target) % committee.members


def _lesson(
    examples: Examples,
    allowed: np.ndarray,
    findable: np.ndarray,
    weighed: np.ndarray,
    truth: np.ndarray,
    share: float,
    rng: np.random.Generator,
) -> tuple[np.ndarray, Slope]:
    """One member's batches, of which the first half are edges, and the slope of its loss."""
    edges, absent = (np.flatnonzero(allowed & (examples.is_edge == kind)) for kind in (1, 0))
    half = min(BATCH // 2, max(len(edges) // 4, 8))
    steps = int(np.clip(EPOCHS * len(edges) / half, STEPS[0], share * STEPS[1]))
    parts = [_shuffled(rows, steps * half, rng).reshape(steps, -1) for rows in (edges, absent)]
    offset = examples.offset + np.float32(np.log(max(len(absent), 1) / max(len(edges), 1)))
    bounds = np.log(CEILINGS).tolist()
    ceiling, clock = bounds[1], iter(range(-steps // 4, steps))

    def slope(rows: np.ndarray, output: np.ndarray) -> np.ndarray:
        nonlocal ceiling
        known, exists = rows[:half], -np.logaddexp(np.float32(0), -output[:, 0])
        error = 0.5 + 0.5 * np.tanh((exists + ceiling + offset[rows]) / 2)
        error[:half] = (error[:half] - 1) * findable[known]
        if next(clock) > 0:  # the ceiling waits until the surest pairs stand out
            ceiling = min(max(ceiling - 0.3 * float(error.mean()), bounds[0]), bounds[1])
        out = np.zeros_like(output)
        out[:, 0] = error * -np.expm1(exists)
        out[:half, 1] = (output[:half, 1] - truth[known]) * weighed[known] * WEIGHT_LOSS
        return out

    return np.hstack(parts)[: steps * bool(len(edges))], slope


def _shuffled(rows: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    epochs = np.tile(rows.astype(np.int32), (-(-count // max(len(rows), 1)), 1))
    return rng.permuted(epochs, axis=1).ravel()[:count]
