"""Learn what PSNL and outside evidence add to a ranking that was learned from the edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.screening.features.catalog import ADDED, fit_sources
from psnl.screening.features.source import Given, tabulate
from psnl.screening.graph import Graph
from psnl.screening.learning.formula import Formula
from psnl.screening.learning.lessons import BASE, Lesson, fit_lessons, with_columns
from psnl.screening.work import Work

RIDGE = 0.02
# A source must lower the log loss of a hidden edge by this much, and by more than luck would.
LEAST_GAIN, LUCK = 0.02, 4.0


@dataclass(frozen=True)
class Additions:
    """The terms to add to a ranking: with all the sources that help, and without each of them."""

    formula: Formula
    without: dict[str, Formula]


def learn_additions(lessons: list[Lesson], graph: Graph, given: Given, work: Work) -> Additions:
    """`graph` is the one whose edges the lessons hid."""
    described = [_described(each, graph, given, work) for each in lessons]
    lessons = [lesson for lesson in described if lesson.examples.edges]
    if not lessons:
        return Additions(Formula(), {})
    columns = [
        n for n in lessons[0].examples.columns if all(n in e.examples.columns for e in lessons)
    ]
    names = {kind.key: [n for n in columns if n.startswith(f"{kind.key}.")] for kind in ADDED}
    edges = sum(each.examples.edges for each in lessons)

    def fit(keys: list[str]) -> tuple[Formula, float]:
        wanted = [name for key in keys for name in names[key]]
        found, loss = fit_lessons(lessons, [BASE, *wanted], np.append(0, [RIDGE] * len(wanted)))
        terms = dict(found.terms)
        return Formula(terms) * (1 / max(terms.pop(BASE, 0), 0.2)), loss

    if not (tried := [key for key in names if names[key]]):
        return Additions(Formula(), {})
    (_, plain), *alone = work.map(fit, [[], *([key] for key in tried)])
    useful = [
        key
        for key, (_, loss) in zip(tried, alone, strict=True)
        if plain - loss > LEAST_GAIN + LUCK * len(names[key]) / edges
    ]
    if not useful:
        return Additions(Formula(), {})
    choices = [useful, *([other for other in useful if other != key] for key in useful)]
    whole, *others = (formula for formula, _ in work.map(fit, choices))
    return Additions(whole, dict(zip(useful, others, strict=True)))


def _described(lesson: Lesson, graph: Graph, given: Given, work: Work) -> Lesson:
    examples, sources = lesson.examples, fit_sources(ADDED, graph.part(~lesson.hidden), given, work)
    ends = examples.source, examples.target
    more = tabulate(sources.values(), *ends, lambda _, features: features, work)
    return with_columns(lesson, examples.columns | more)
