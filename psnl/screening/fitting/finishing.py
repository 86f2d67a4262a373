"""Finish a draft: add PSNL and outside evidence where they help, and fill in the scorecard."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.screening.features.catalog import ADDED, fit_sources
from psnl.screening.features.source import Columns, Given, Source, tabulate
from psnl.screening.features.weights import PSNL_WEIGHT
from psnl.screening.features.weights import refit as refitted
from psnl.screening.fitting.assessment import Exam, Measured
from psnl.screening.fitting.drafting import Draft, draft_screen, hidden_edges
from psnl.screening.fitting.replay import past_of, replay_past
from psnl.screening.fitting.weights import share_of_psnl
from psnl.screening.learned import Learned
from psnl.screening.learning.additions import Additions, learn_additions
from psnl.screening.learning.formula import Formula
from psnl.screening.newcomers import Newcomers
from psnl.screening.pool import Pool, pool_quota
from psnl.screening.rankings import LEARNED, PRODUCT, Ranked, distinct_pairs
from psnl.screening.scorecard import Contribution, Replay
from psnl.screening.scorer import WEIGHT
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.work import Work
from psnl.splits import TRAIN, Split

PROPOSED = 0.2  # the most that outside evidence adds to a pool, as a share of it


def fit_screen(
    split: Split, model: PSNL, final: PSNL, *, refit: bool, seed: int, work: Work
) -> Screen:
    """Every step in turn. A training run overlaps them with PSNL's own."""
    draft = draft_screen(split, refit=refit, seed=seed, work=work)
    past, quiet = past_of(split.network), Work(work.threads, budget=work.budget)
    replay = None if past is None else replay_past(past, seed, quiet)
    return finish_screen(draft, split, model, final, replay, seed, quiet)


def finish_screen(
    draft: Draft,
    split: Split,
    model: PSNL,
    final: PSNL,
    replay: Replay | None,
    seed: int,
    work: Work,
) -> Screen:
    """`model` saw the training edges; `final` is the one that users get."""
    work.stage("Weighing the evidence", 0.6)
    assert draft.screen.rehearsal is not None
    if split.test is None:
        rest = split.network.subset((split.part == TRAIN) & ~hidden_edges(split, seed))
        model = refitted(model, rest, work)
    screen = replace(draft.screen, model=final)
    rehearsed = replace(draft.screen.rehearsal.screen, model=model)
    given = Given(seed, model, rehearsed.graph)
    added = fit_sources(ADDED, rehearsed.graph, given, work)
    additions = learn_additions(draft.lessons, rehearsed.graph, given, work)
    share = share_of_psnl(draft.guessed, model, split.validation, rehearsed.graph.network.scale)
    rehearsed = _with_additions(rehearsed, added, additions, share, work)
    sources = fit_sources(ADDED, screen.graph, Given(seed, final, screen.graph, given.memo), work)
    screen = _with_additions(screen, sources, additions, share, work)
    newcomers, rates = Newcomers.fit(sources, seed, work) or (None, None)

    work.stage("Measuring on the hidden edges", 1.0)
    exam = Exam.of(Rehearsal(rehearsed, draft.screen.rehearsal.hidden), seed, work)

    def of_psnl(work: Work) -> tuple[Measured, Screen, Screen]:
        found = exam.measure("psnl", work)
        return found, rehearsed.with_heads(("psnl",), work), screen.with_slow_heads(("psnl",), work)

    with work.beside(of_psnl) as tried:
        measured = draft.measured | {by: exam.measure(by, work) for by in LEARNED}
        alone, contributions = _contributions(exam, added, additions, work)
        error = exam.weight_error(work)
        measured["psnl"], rehearsed, screen = tried()
    more = {"edges_alone": alone, "contributions": contributions, "newcomers": rates}
    return replace(
        screen,
        newcomers=newcomers,
        scorecard=exam.scorecard(measured, screen, replay=replay, weight_rmse=error, **more),
        rehearsal=Rehearsal(rehearsed, exam.rehearsal.hidden),
    )


def _with_additions(
    screen: Screen,
    added: dict[str, Source],
    additions: dict[str, Additions],
    psnl_share: float,
    work: Work,
) -> Screen:
    """The pool's pairs keep what the edges said of them, so only the added features are new."""
    if screen.learned is None:
        return screen
    scorer, pool = screen.learned.scorer, screen.learned.pool
    changes = {by: (1.0, each.formula) for by, each in additions.items()}
    if WEIGHT in scorer.formulas:
        changes[WEIGHT] = (1 - psnl_share, Formula({PSNL_WEIGHT: 1}) * psnl_share)
    formulas = {name: scorer.formulas[name] * kept + more for name, (kept, more) in changes.items()}
    scorer = replace(scorer, sources=scorer.sources | added, formulas=formulas)
    terms = _values(added, {name: more for name, (_, more) in changes.items()}, pool, work)
    columns = {name: kept * pool.columns[name] + terms[name] for name, (kept, _) in changes.items()}
    pool = Pool(pool.source, pool.target, pool.columns | columns, pool.cut)

    if PRODUCT in additions:
        formula, graph = additions[PRODUCT].formula, screen.graph
        quota, proposers = pool_quota(graph, work.budget)[0], _read_by([formula], added)
        found = Ranked.join(e.propose(graph.linked, quota, screen.known, work) for e in proposers)
        new = Pool(*distinct_pairs(found.keys), {})
        new = new[(pool.rows_of(new.source, new.target) < 0)]
        new = new[(graph.degree[new.target] > 0) & (graph.degree[new.source] > 0)]
        if len(new):
            # Alone, the evidence flatters pairs of low degree, for which chance expects nothing.
            promise = _values(added, {PRODUCT: formula}, new, work)[PRODUCT]
            promise += np.log(graph.degree[new.source] * 1.0 * graph.degree[new.target]) / 2
            best = Ranked(new.source, new.target, promise).best(int(PROPOSED * len(pool)) + 100)
            ends = best.source, best.target
            pool = pool.joined(Pool(*ends, scorer.estimate(*ends, work)))
    return replace(screen, learned=Learned(scorer, screen.known, pool))


def _read_by(formulas: list[Formula], sources: dict[str, Source]) -> list[Source]:
    return [source for key, source in sources.items() if any(f.reads(key) for f in formulas)]


def _values(
    sources: dict[str, Source], formulas: dict[str, Formula], pairs: Pool, work: Work
) -> Columns:
    if not (used := _read_by(list(formulas.values()), sources)):
        return dict.fromkeys(formulas, np.zeros(len(pairs), np.float32))

    def digest(_: slice, features: Columns) -> Columns:
        return {name: formula(features) for name, formula in formulas.items()}

    return tabulate(used, pairs.source, pairs.target, digest, work)


def _contributions(
    exam: Exam, added: dict[str, Source], additions: dict[str, Additions], work: Work
) -> tuple[dict[str, float], list[Contribution]]:
    """R-precision from the edges alone, and what each source adds to all the others."""
    learned, count = exam.rehearsal.screen.learned, exam.findable.n_edges
    if learned is None or not additions or not count:
        return {}, []
    changes = {
        f"{by} {key}": other + each.formula * -1
        for by, each in additions.items()
        for key, other in (each.without | {"all": Formula()}).items()
    }
    pool, values = learned.pool, _values(added, changes, learned.pool, work)

    def precision(by: str, without: str = "") -> float:
        score = pool.columns[by] + values.get(f"{by} {without}", np.float32(0))
        return float(exam.hits(Ranked(pool.source, pool.target, score).best(count)).sum() / count)

    whole, contributions = {by: precision(by) for by in LEARNED}, []
    for key, source in added.items():
        used = {by: key in additions[by].without for by in LEARNED}
        gain = {by: whole[by] - precision(by, key) if used[by] else 0.0 for by in LEARNED}
        contributions.append(Contribution(key, source.title, gain, used))
    alone = {by: precision(by, "all") if additions[by].without else whole[by] for by in LEARNED}
    return alone, contributions
