"""Learn the two rankings by hiding edges and finding them again.

`recovery` learns from edges hidden at random. `product` learns from edges hidden a study at a time,
as real gaps arise. Each is a sum of a few kinds of evidence with weights of zero or more, so it
cannot learn that a pair is unlikely because it looks untested. docs/screening.md has the reasons.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from psnl.screening.features.catalog import FROM_EDGES, fit_sources
from psnl.screening.features.source import Columns, Given
from psnl.screening.features.topology import SUPPORT, TWINS
from psnl.screening.graph import Graph
from psnl.screening.learning import hiding
from psnl.screening.learning.examples import Examples, make_examples, sample_edges
from psnl.screening.learning.formula import Formula, fit_logistic
from psnl.screening.learning.ranker import LOG_ODDS, SURETY, Ranker
from psnl.screening.rankings import PRODUCT, RECOVERY
from psnl.screening.work import Work

BASE = "base"  # a lesson's only column once it is learned: the score from edges alone
WANTED_EDGES, MOST_ROUNDS = 6000, 3  # a small network is hidden several times over
FEWEST_EDGES = 20
TIE_BREAK = Formula({SUPPORT: 0.01})


def _both(name: str) -> Formula:
    return Formula({f"{name}_low": 0.5, f"{name}_high": 0.5})


def _each(*names: str) -> list[Formula]:
    return [Formula({name: 1.0}) for name in names]


@dataclass(frozen=True)
class Course:
    """How one ranking is learned."""

    hidings: tuple[Callable[..., np.ndarray], ...]
    evidence: list[Formula]
    ridge: float


_FACTORS = _each("factors.cosine", "factors.product")
COURSES = {
    PRODUCT: Course(
        (hiding.by_hub_study, hiding.by_bait_study),
        [
            *map(_both, ("partner_votes.mass1", "partner_votes.mass4", "strength_votes.mass4")),
            *_each("three_steps.l3", SUPPORT, "shared_partners.cosine"),
            *_FACTORS,
        ],
        ridge=0.2,
    ),
    RECOVERY: Course(
        (hiding.at_random,), [*_each(LOG_ODDS, "three_steps.l3", SUPPORT), *_FACTORS], ridge=0.003
    ),
}


def outlook(closure: float) -> Formula:
    """What later releases showed and no hiding can teach, to be added to `product`.

    Twins are often recorded next. So are the ranker's surest pairs and the pairs of well-studied
    nodes, but only where many studies overlap, which shows in edges that close a triangle.
    """
    settled = Formula({SURETY: 0.5, "nodes.degree_high": 0.5}) * closure**2
    return Formula({TWINS: 1.5}) + settled


@dataclass(frozen=True, eq=False)
class Lesson:
    hidden: np.ndarray  # a mask of the graph's edges
    examples: Examples


def learn(
    ranking: str, graph: Graph, known: Graph, ranker: Ranker, seed: int, work: Work
) -> tuple[Formula, list[Lesson]]:
    """The ranking's formula, which is empty if too few edges could be hidden, and its lessons."""
    course = COURSES[ranking]
    rounds = int(np.clip(5 * WANTED_EDGES // graph.network.n_edges + 1, 1, MOST_ROUNDS))

    def digest(source: np.ndarray, target: np.ndarray, features: Columns) -> Columns:
        if ranking == RECOVERY:
            features = features | ranker.describe(features, (source, target))
        usable = (n for n, each in enumerate(course.evidence) if each.terms.keys() <= set(features))
        return {str(number): course.evidence[number](features) for number in usable}

    def hold(number: int) -> Lesson | None:
        rng = np.random.default_rng([seed, 5, number])
        hidden = course.hidings[number % len(course.hidings)](graph.network, rng)
        if hidden.all():
            return None
        rest, edges = graph.part(~hidden), graph.network.subset(hidden)
        edges = edges.subset((rest.degree[edges.source] > 0) & (rest.degree[edges.target] > 0))
        sources, most = fit_sources(FROM_EDGES, rest, Given(seed), work), work.budget.lesson_pairs
        some, draws = sample_edges(edges, most // 2, rng), min(most, 3 * graph.network.n_edges)
        share = max(some.n_edges, 1) / max(edges.n_edges, 1)
        examples = make_examples(sources, some, known.network, draws, digest, rng, work, share)
        return Lesson(hidden, examples)

    lessons = [each for each in work.map(hold, range(rounds * len(course.hidings))) if each]
    if sum(each.examples.edges for each in lessons) < FEWEST_EDGES:
        return Formula(), []
    names = [
        n for n in lessons[0].examples.columns if all(n in e.examples.columns for e in lessons)
    ]
    weights, _ = work.alone(lambda: fit_lessons(lessons, names, course.ridge))
    formula = sum((course.evidence[int(n)] * w for n, w in weights.terms.items()), TIE_BREAK)
    return formula, [with_columns(each, {BASE: weights(each.examples.columns)}) for each in lessons]


def with_columns(lesson: Lesson, columns: Columns) -> Lesson:
    return replace(lesson, examples=replace(lesson.examples, columns=columns))


def fit_lessons(
    lessons: list[Lesson], names: list[str], ridge: float | np.ndarray
) -> tuple[Formula, float]:
    """The sum of these columns that best finds the hidden edges, and its loss."""
    parts = [each.examples for each in lessons]
    table = np.column_stack([np.concatenate([part.columns[n] for part in parts]) for n in names])
    truth = np.concatenate([part.is_edge for part in parts]).astype(np.float32)
    weights, loss = fit_logistic(table, truth, np.concatenate([p.offset for p in parts]), ridge)
    return Formula({n: float(w) for n, w in zip(names, weights, strict=True) if w > 0}), loss
