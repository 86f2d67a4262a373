"""Learn what PSNL and outside evidence add to a ranking that was learned from the edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psnl.screening.features.catalog import ADDED, fit_sources
from psnl.screening.features.source import Given, tabulate
from psnl.screening.graph import Graph
from psnl.screening.learning.formula import Formula
from psnl.screening.learning.lessons import Lesson, common_columns, fit_lessons
from psnl.screening.rankings import PRODUCT, RECOVERY
from psnl.screening.work import Work

RIDGE = 0.1
# Edges say more of the edges that were hidden among them than of those that a later release adds.
FUTURE_WORTH = 1.5
# A source must lower the log loss of a hidden edge by this much, and by more than luck would.
LEAST_GAIN, LUCK = 0.01, 4.0


@dataclass(frozen=True)
class Additions:
    """The terms to add to a ranking: with all the sources that help, and without each of them."""

    formula: Formula
    without: dict[str, Formula]


def learn_additions(
    lessons: list[Lesson], graph: Graph, given: Given, work: Work
) -> dict[str, Additions]:
    """For each learned ranking. `graph` is the one whose edges the lessons hid."""

    def described(lesson: Lesson) -> Lesson:
        sources = fit_sources(ADDED, graph.part(~lesson.hidden), given, work).values()
        pairs = lesson.examples
        more = tabulate(sources, pairs.source, pairs.target, lambda _, features: features, work)
        return lesson.with_columns(pairs.columns | more)

    if not (lessons := work.map(described, lessons)):
        return {}
    at_random = [each for each in lessons if each.ranking == RECOVERY]
    return {
        PRODUCT: _additions(PRODUCT, lessons, FUTURE_WORTH, work),
        RECOVERY: _additions(RECOVERY, at_random, 1.0, work),
    }


def _additions(ranking: str, lessons: list[Lesson], worth: float, work: Work) -> Additions:
    names = {kind.key: found for kind in ADDED if (found := common_columns(lessons, kind.key))}
    edges = sum(each.examples.edges for each in lessons)

    def fit(keys: list[str]) -> tuple[Formula, float]:
        wanted = [name for key in keys for name in names[key]]
        ridge = np.append(0, [RIDGE] * len(wanted))
        found, loss = fit_lessons(lessons, [ranking, *wanted], ridge, work)
        terms = dict(found.terms)
        base = max(terms.pop(ranking, 0), 0.2)
        return Formula(terms) * (worth / base), loss

    if not names:
        return Additions(Formula(), {})
    (_, plain), *alone = work.map(fit, [[], *([key] for key in names)])
    useful = [
        key
        for key, (_, loss) in zip(names, alone, strict=True)
        if plain - loss > LEAST_GAIN + LUCK * len(names[key]) / edges
    ]
    known: dict[tuple[str, ...], Formula] = {(): Formula()}
    known |= {(key,): found for key, (found, _) in zip(names, alone, strict=True)}
    choices = [useful, *([other for other in useful if other != key] for key in useful)]
    whole, *others = work.map(lambda keys: known.get(tuple(keys)) or fit(keys)[0], choices)
    return Additions(whole, {k: v for k, v in zip(useful, others, strict=True) if whole.reads(k)})
