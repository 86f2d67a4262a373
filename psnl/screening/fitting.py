"""Fit a screen twice: without some edges, to measure it, and then for use."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.screening.assessment import assess
from psnl.screening.features.latent import refit as refitted
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.graph import Graph, strongest_edges
from psnl.screening.learned import Learned
from psnl.screening.learning.examples import make_examples
from psnl.screening.learning.ranker import DEFAULT
from psnl.screening.learning.refiner import fit_refiner
from psnl.screening.learning.stack import Stack, fit_stack
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.work import Progress, Work
from psnl.splits import TEST, TRAIN, Split

DOUBTED = 20_000  # the surprising edges that a run keeps


def fit_screen(
    split: Split,
    model: PSNL,
    final: PSNL,
    *,
    refit: bool,
    seed: int,
    threads: int,
    progress: Progress,
) -> Screen:
    """`model` saw the training edges; `final` saw all edges if `refit`, or else is `model`."""
    work, network = Work(threads, progress), split.network
    work.stage("Hiding edges for a test", 0.0)
    training, hidden = split.part == TRAIN, split.part == TEST
    tested = bool(hidden.any())
    if not tested:
        # The validation edges chose the model's settings, so a fifth of the others is hidden.
        rows = np.random.default_rng([seed, 4]).permutation(np.flatnonzero(training))
        hidden[rows[: len(rows) // 5]] = True
        model = refitted(model, network.subset(training & ~hidden), work, threads)
    blind = Screen(network.subset(~hidden), model, None if refit else training[~hidden])
    _learn(blind, seed, work, "without the test edges", (0.02, 0.42))
    assert blind.learned is not None

    screen = Screen(network, final, None if refit else training)
    if tested and not refit:
        _adopt(screen, blind)
    else:
        _learn(
            screen,
            seed,
            work,
            "on all edges" if refit else "on the training edges",
            (0.42, 0.82),
            blind.learned.stack,
        )
    work.stage("Ranking by the simple rules", 0.82)
    screen.keep_heads(work)

    work.stage("Measuring hit rates", 0.88)
    screen.rehearsal = Rehearsal(blind, network.subset(hidden))
    screen.scorecard = assess(screen.rehearsal, screen, seed, work)
    blind.doubted = None
    blind.keep_heads(work)
    work.stage("Measuring hit rates", 1.0)
    return screen


def _learn(
    screen: Screen,
    seed: int,
    work: Work,
    on: str,
    span: tuple[float, float],
    earlier: Stack | None = None,
) -> None:
    marks = np.linspace(*span, 4).tolist()
    work.stage(f"Describing pairs {on}", marks[0])
    around = Neighbourhoods(screen.graph, strongest_edges(screen.graph))
    examples = make_examples(around, screen.network, screen.model, seed, work)
    work.stage(f"Learning to rank {on}", marks[1])
    stack, doubted = fit_stack(examples, earlier, seed, work)
    screen.doubted = doubted[np.arange(min(len(doubted), DOUBTED))]
    del examples
    work.stage(f"Scoring candidates {on}", marks[2])
    screen.learned = Learned.build(around, screen.known, screen.model, stack, work)


def _adopt(screen: Screen, blind: Screen) -> None:
    """Without a refit, the rehearsed screen is the final one, with the test edges unlisted."""
    assert blind.learned is not None
    stored = blind.learned.shortlist
    absent = screen.network.rows_of(stored.pairs.source, stored.pairs.target) < 0
    screen.graph, screen.doubted = blind.graph, blind.doubted
    screen.learned = replace(blind.learned, known=screen.known, shortlist=stored[absent], hints={})


@dataclass(frozen=True, eq=False)
class Weights:
    """The refined weights alone, without a ranking."""

    around: Neighbourhoods
    model: PSNL
    stack: Stack
    threads: int

    def weight(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        source, target = (np.ascontiguousarray(end, np.int32) for end in (source, target))
        found = self.stack.estimate(self.around, self.model, source, target, Work(self.threads))
        return found.in_units(self.around.graph.network)


def fit_weights(
    train: Network, validation: Network, model: PSNL, *, seed: int, threads: int, progress: Progress
) -> Weights:
    """The weights of a screen that is not refitted, for a fraction of the work."""
    work, graph = Work(threads, progress), Graph(train)
    work.stage("Refining the weights", 0.0)
    source = np.append(train.source, validation.source)
    target = np.append(train.target, validation.target)
    both = Network(train.nodes, source, target, np.append(train.weight, validation.weight))
    around = Neighbourhoods(graph, strongest_edges(graph))
    examples = make_examples(around, both, model, seed, work, absent=False)
    (refiner,) = work.map(lambda given: fit_refiner(given, None, seed, work), [examples])
    stack = Stack(DEFAULT, examples.names, examples.latent, None, refiner)
    return Weights(around, model, stack, threads)
