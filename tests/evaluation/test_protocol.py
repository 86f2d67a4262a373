"""The protocol leaks nothing, treats all models alike, and sums up correctly."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from psnl.errors import PsnlError
from psnl.evaluation.protocol import folds as protocol
from psnl.evaluation.protocol.folds import run_cell
from psnl.evaluation.protocol.plan import STANDARD, TURNS, Plan, entry
from psnl.evaluation.protocol.results import Result, Start, paired_test, summarise, verdict
from psnl.exports import comparison as exports
from psnl.models.psnl.model import PSNL
from psnl.runs.comparison import refine
from psnl.splits import TEST, split_edges
from tests.networks import planted

NETWORK = planted()
SMALL = Plan(folds=2, starts=2, trials=4, rank=4, iterations=40)


def result(key, fold, *errors):
    starts = tuple(Start(error, error + 1, 0.5, 2.0, 1) for error in errors)
    return Result(key, fold, {}, 3.0, 0, 0 if errors else 1, starts)


def test_ten_folds_test_each_edge_twice_and_the_first_five_once():
    tested = [split_edges(NETWORK, 0, turn).part == TEST for turn in TURNS]
    assert (sum(tested[:5]) == 1).all()
    assert (sum(tested) == 2).all()


@pytest.mark.parametrize("key", [*STANDARD, "psnl-background"])
def test_test_edges_change_the_score_and_nothing_else(key):
    hidden = split_edges(NETWORK, 0, TURNS[1]).part == TEST
    changed = replace(NETWORK, weight=np.where(hidden, NETWORK.weight * 7, NETWORK.weight))
    guesses = []

    def spy(truth, guess):
        guesses.append(guess)
        return float(np.sqrt(np.mean((truth - guess) ** 2)))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(protocol, "rmse", spy)
        first, second = (run_cell(each, SMALL, (key, 1), refine) for each in (NETWORK, changed))
    assert first.settings == second.settings
    assert np.array_equal(guesses[: len(guesses) // 2], guesses[len(guesses) // 2 :])
    assert second.rmse > 3 * first.rmse


@pytest.mark.parametrize("key", ["psnl", "nmfc", "lightgcn", "psnl-random-search"])
def test_each_model_gets_the_whole_budget(key):
    trials = []
    found = run_cell(NETWORK, SMALL, (key, 0), refine, on_trial=trials.append)
    assert len(trials) == SMALL.trials
    assert len({start.rmse for start in found.starts}) == SMALL.starts
    assert max(start.best_iteration for start in found.starts) <= SMALL.iterations


def test_the_psnl_row_is_the_papers_and_each_ablation_changes_one_thing(monkeypatch):
    def fitted_by(key):
        seen.clear()
        run_cell(NETWORK, SMALL, (key, 0), refine)
        return seen

    seen, solver = [], PSNL.solver
    monkeypatch.setattr(PSNL, "solver", lambda m, *rest: seen.append(m) or solver(m, *rest))
    assert {(m.order, m.background, m.rank) for m in fitted_by("psnl")} == {("paper", 0, 4)}
    assert {(m.order, m.mu) for m in fitted_by("psnl-no-proximal")} == {("paper", 0)}
    assert {m.rank for m in fitted_by("psnl-rank-7")} == {7}
    assert len({m.background for m in fitted_by("psnl-background")}) > 1
    assert "offset" not in [each.name for each in entry("lightgcn-no-offset").space]


def test_the_papers_stop_rule_ends_a_fit_sooner():
    plan = Plan(trials=0, starts=1, rank=4)
    patient, hasty = (
        run_cell(NETWORK, replace(plan, stop_rule=rule), ("nlf", 0), refine).starts[0]
        for rule in ("patience", "paper")
    )
    assert hasty.best_iteration < patient.best_iteration


def test_a_model_that_always_diverges_has_no_score(monkeypatch):
    monkeypatch.setattr("psnl.models.base.RUNAWAY", 0.0)
    found = run_cell(NETWORK, replace(SMALL, trials=1), ("psnl", 0), refine)
    assert (found.starts, found.failed_trials, found.failed_starts) == ((), 1, 2)
    assert summarise(Plan(models=("psnl",)), [found])[0].rmse is None


def test_the_paired_test_is_the_plain_one_with_a_wider_error():
    own, theirs = np.random.default_rng(0).normal([[1.0], [1.1]], 0.05, (2, 10))
    found = paired_test(list(zip(own, theirs, strict=True)))
    t = stats.ttest_rel(own, theirs).statistic / np.sqrt(1 + 10 * 2 / 7)
    assert found.p_value == pytest.approx(2 * stats.t.sf(abs(t), 9))
    assert found.margin == pytest.approx(stats.t.ppf(0.975, 9) * found.difference / t)
    assert found.wins == (own < theirs).sum()
    assert paired_test([(1.0, 2.0)]).verdict == "unclear"
    assert paired_test([(1.0, 1.0)] * 3).p_value == 1


def test_rows_average_starts_then_folds_and_pair_by_fold():
    results = [result("psnl", 0, 1, 3), result("psnl", 1, 4), result("psnl", 5, 99)]
    results += [result("nlf", 1, 3), result("nlf", 0)]
    psnl, nlf, waiting = summarise(Plan(models=("psnl", "nlf", "nir"), folds=2), results)
    assert (psnl.rmse, psnl.rmse_sd) == (3, pytest.approx(2**0.5))
    assert (nlf.folds, nlf.failed_starts, nlf.rmse_sd) == (1, 1, 0.5)
    assert (nlf.against_psnl.difference, nlf.against_psnl.relative) == (-1, -0.25)
    assert waiting.rmse is None


def test_the_verdict_names_a_rival_that_wins_and_keeps_the_refined_estimate_apart():
    errors = {"psnl": 10, "nlf": 9, "nir": 12, "refined": 5}
    results = [result(key, k, e * (1 + k / 1e3)) for key, e in errors.items() for k in range(3)]
    assert verdict(summarise(Plan(models=tuple(errors), folds=3), results)) == (
        "PSNL is number 2 of 3 here, behind NLF (10.0% less error). "
        "Our refined estimate, which is not PSNL alone, has 50.0% less error."
    )


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"models": ("svd",)}, "no model 'svd'"),
        ({"models": ("", " ")}, "No model"),
        ({"models": ("psnl-rank-9999",)}, "N of psnl-rank-N"),
        ({"folds": 11}, "folds"),
        ({"starts": 0}, "starts"),
        ({"trials": -1}, "trials"),
        ({"stop_rule": "never"}, "stop_rule"),
    ],
)
def test_a_wrong_plan_is_refused(wrong, words):
    with pytest.raises(PsnlError, match=words):
        Plan(**wrong)


def test_model_names_are_read_kindly():
    assert Plan(models=(" PSNL", "β-SNMF", "beta_snmf", "")).models == ("psnl", "beta-snmf")


def test_rows_with_uneven_folds_are_placed_by_the_folds_that_they_share():
    """The first fold is the easy one, so GSNMF's lower mean is no lead."""

    def result(key, fold, error):
        return Result(key, fold, {}, 0.0, 0, 0, (Start(error, error, 0.01, 0.0, 1),))

    plan = Plan(models=("gsnmf", "psnl"), folds=2)
    results = [result("psnl", 0, 1.0), result("gsnmf", 0, 1.089), result("psnl", 1, 2.0)]
    rows = summarise(plan, results)
    assert verdict(rows).startswith(
        "PSNL has the lowest error of the 2 models; next is GSNMF (8.9%"
    )
    assert [row.key for row in exports.ranked(rows)] == ["psnl", "gsnmf"]
    assert "across folds (with one fold, its standard error" in exports.legend(rows)
    one_fold = exports.legend(summarise(plan, results[:2]))
    assert "standard error over the test edges" in one_fold and "across folds" not in one_fold

    others = [result("nlf", 0, 1.0), result("gsnmf", 0, 1.089), result("nlf", 1, 2.0)]
    assert verdict(summarise(Plan(models=("gsnmf", "nlf"), folds=2), others)) == (
        "NLF has the lowest test RMSE on the 1 fold that all have finished, 1."
    )
