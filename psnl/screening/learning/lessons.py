"""Learn the two rankings by hiding edges and finding them again.

`recovery` learns from edges hidden at random. `product` learns from edges hidden a study at a time,
as real gaps arise. Each is a sum of a few kinds of evidence with weights of zero or more, so it
cannot learn that a pair is unlikely because it looks untested. docs/screening.md has the reasons.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from psnl.screening.features.catalog import fit_sources, from_edges
from psnl.screening.features.source import Columns, Given
from psnl.screening.features.topology import SUPPORT, TWINS
from psnl.screening.graph import Graph
from psnl.screening.learning import hiding
from psnl.screening.learning.examples import Examples, make_examples, sample_edges
from psnl.screening.learning.formula import Formula, fit_logistic
from psnl.screening.learning.ranker import LOG_ODDS, SURETY, Ranker
from psnl.screening.rankings import PRODUCT, RECOVERY
from psnl.screening.work import Work

WANTED_EDGES, MOST_ROUNDS = 20_000, 3  # a smaller network is hidden several times over
FEWEST_EDGES = 20
CLEAR_GAIN = 0.005  # in the log loss of a hidden edge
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
    last_on_trial: bool = False  # the last piece of evidence stays only if it clearly helps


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
    # Past certainty, higher log odds often mark a pair that is absent for a reason.
    RECOVERY: Course(
        (hiding.at_random,),
        [*_each(SURETY, "three_steps.l3", SUPPORT), *_FACTORS, *_each(LOG_ODDS)],
        ridge=0.003,
        last_on_trial=True,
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
    """Once it is learned, its examples have one column for each ranking: that formula's value."""

    ranking: str  # whose way of hiding this is
    hidden: np.ndarray  # a mask of the graph's edges
    examples: Examples

    def with_columns(self, columns: Columns) -> Lesson:
        return replace(self, examples=replace(self.examples, columns=columns))


def learn(
    graph: Graph, known: Graph, ranker: Ranker, seed: int, work: Work
) -> tuple[dict[str, Formula], list[Lesson]]:
    """Each ranking's formula, and the lessons. Both are empty if too few edges could be hidden."""
    evidence = {
        f"{by}.{number}": each
        for by, course in COURSES.items()
        for number, each in enumerate(course.evidence)
    }

    def digest(source: np.ndarray, target: np.ndarray, features: Columns) -> Columns:
        features = features | ranker.describe(features, (source, target))
        return {
            n: each(features) for n, each in evidence.items() if set(each.terms) <= set(features)
        }

    def hold(number: int) -> Lesson | None:
        (ranking, hide), rng = plan[number], np.random.default_rng([seed, 5, number])
        if (hidden := hide(graph.network, rng)).all():
            return None
        rest, edges = graph.part(~hidden), graph.network.subset(hidden)
        edges = edges.subset((rest.degree[edges.source] > 0) & (rest.degree[edges.target] > 0))
        if not edges.n_edges:
            return None
        sources = fit_sources(from_edges(ranker.factored), rest, Given(seed), work)
        most = work.budget.lesson_pairs
        some, draws = sample_edges(edges, most // 2, rng), min(most, 3 * graph.network.n_edges)
        share = some.n_edges / edges.n_edges
        examples = make_examples(sources, some, known.network, draws, digest, rng, work, share)
        return Lesson(ranking, hidden, examples)

    rounds = min(WANTED_EDGES // graph.network.n_edges + 1, MOST_ROUNDS)
    plan = rounds * [(by, hide) for by, course in COURSES.items() for hide in course.hidings]
    lessons, weights = [each for each in work.map(hold, range(len(plan))) if each], {}
    for by, course in COURSES.items():
        own = [each for each in lessons if each.ranking == by]
        if sum(each.examples.edges for each in own) < FEWEST_EDGES:
            return {}, []
        names = common_columns(lessons, by)
        weights[by], loss = fit_lessons(own, names, course.ridge, work)
        if course.last_on_trial:
            simpler, its_loss = fit_lessons(own, names[:-1], course.ridge, work)
            weights[by] = simpler if its_loss < loss + CLEAR_GAIN else weights[by]
    formulas = {
        by: sum((evidence[name] * weight for name, weight in fitted.terms.items()), TIE_BREAK)
        for by, fitted in weights.items()
    }
    return formulas, [
        each.with_columns({by: fitted(each.examples.columns) for by, fitted in weights.items()})
        for each in lessons
    ]


def common_columns(lessons: list[Lesson], family: str) -> list[str]:
    """The columns of one family that every lesson has. A budget may deny a source to some."""
    tables = [each.examples.columns for each in lessons]
    return [
        n for n in tables[0] if n.startswith(f"{family}.") and all(n in each for each in tables)
    ]


def fit_lessons(
    lessons: list[Lesson], names: list[str], ridge: float | np.ndarray, work: Work
) -> tuple[Formula, float]:
    """The sum of these columns that best finds the hidden edges, and its loss."""
    parts = [each.examples for each in lessons]
    table = np.stack([np.concatenate([part.columns[name] for part in parts]) for name in names]).T
    truth = np.concatenate([part.is_edge for part in parts]).astype(np.float32)
    offset = np.concatenate([part.offset for part in parts])
    weights, loss = work.alone(lambda: fit_logistic(table, truth, offset, ridge))
    return Formula({n: float(w) for n, w in zip(names, weights, strict=True) if w > 0}), loss
