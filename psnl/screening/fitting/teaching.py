"""Learn a scorer on most of a network's edges, and then carry it over to all of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from psnl.screening.features.catalog import fit_sources, from_edges
from psnl.screening.features.source import Given
from psnl.screening.learned import Learned
from psnl.screening.learning.lessons import Lesson, learn, outlook
from psnl.screening.learning.ranker import Trained, fit_ranker
from psnl.screening.rankings import FALLBACK, LEARNED, PRODUCT
from psnl.screening.scorer import WEIGHT, Scorer
from psnl.screening.screen import Screen
from psnl.screening.work import Work

FIRST_SHARE = 0.4  # of the budget's examples; the second fit goes on from the first
DOUBTED = 20_000  # the surprising edges that a run keeps


@dataclass(frozen=True, eq=False)
class Taught:
    scorer: Scorer
    trained: Trained
    lessons: list[Lesson]

    def screen(self, plain: Screen, work: Work, share: float = 1.0) -> Screen:
        """The screen that was taught on, with a pool of a `share` of the usual size."""
        return replace(
            plain,
            learned=Learned.build(self.scorer, plain.known, work, share),
            method=PRODUCT if self.lessons else FALLBACK,
            doubted=self.trained.doubted[:DOUBTED],
        )


def teach(plain: Screen, seed: int, work: Work, *, final: bool) -> Taught | None:
    """None if there are too few edges. Unless it is `final`, `top_up` is to follow."""
    kinds = from_edges(work.budget.can_fold(plain.graph.network))
    sources = fit_sources(kinds, plain.graph, Given(seed), work)
    trained = fit_ranker(sources, plain.network, None, seed, work, 1 if final else FIRST_SHARE)
    if trained is None:
        return None
    formulas, lessons = learn(plain.graph, plain.known, trained.ranker, seed, work)
    if lessons:
        formulas[PRODUCT] += outlook(trained.closure)
    if trained.weight is not None:
        formulas[WEIGHT] = trained.weight
    return Taught(Scorer(sources, trained.ranker, formulas), trained, lessons)


def top_up(taught: Taught, plain: Screen, seed: int, work: Work) -> Taught:
    """Train on with more edges. The rankings' formulas stay as they were measured."""
    sources = fit_sources(from_edges(taught.scorer.ranker.factored), plain.graph, Given(seed), work)
    trained = fit_ranker(sources, plain.network, taught.scorer.ranker, seed, work)
    assert trained is not None
    formulas = {by: taught.scorer.formulas[by] for by in LEARNED if taught.lessons}
    if trained.weight is not None:
        formulas[WEIGHT] = trained.weight
    return Taught(Scorer(sources, trained.ranker, formulas), trained, taught.lessons)
