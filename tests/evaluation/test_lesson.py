"""What the Learn page says will happen does happen, in the product's own code."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from psnl.evaluation import hiding, lesson
from psnl.evaluation.lesson import PRESETS, record
from psnl.evaluation.tuning.trial import best_trial


def test_a_recording_ends_where_a_real_fit_does():
    known, held = lesson.toy()
    assert known.scale == 1
    assert (known.rows_of(held.source, held.target) < 0).all()
    assert_allclose(record(rank=3).a[-1], lesson.model(rank=3).fit(known).embedding_)


def test_the_states_between_equations_follow_the_equations_shown():
    """The player takes the columns already visited from the next state, the rest from the last."""
    run, (known, _) = record(rank=3, lam=0.02, gamma=0.1, mu=0.5, eta=0.8), lesson.toy()
    y = known.adjacency.toarray()
    count = (y > 0).sum(axis=1)
    alpha = 0.1 * count
    for t, d in np.ndindex(6, 3):
        x = np.column_stack([run.x[t + 1, :, :d], run.x[t, :, d:]])
        a, w, old = run.a[t, :, d], run.w[t, :, d], x[:, d]
        rest = (y > 0) * (y - x @ x.T + np.outer(old, old))
        new = rest @ old + alpha * a - w + 0.5 * old
        new /= (y > 0) @ old**2 + 0.02 * count + alpha + 0.5
        a = np.maximum(0, new + w / alpha)
        got = [table[t + 1, :, d] for table in (run.x, run.a, run.w)]
        assert_allclose(got, [new, a, w + 0.8 * alpha * (new - a)], atol=1e-5)


def test_the_first_preset_converges_and_finds_the_two_groups():
    run = record(**PRESETS["Converge"])
    assert run.held_out[-1] < 0.08
    assert np.abs(run.x[-1] - run.a[-1]).max() < 0.01
    group = run.a[-1].argmax(axis=1)
    assert set(group[:5]) == {group[0]}
    assert set(group[7:]) == {1 - group[0]}


def test_the_second_overfits_and_lambda_cures_it():
    run = record(**PRESETS["Overfit"])
    assert run.training[-1] < 0.02
    assert run.held_out[-1] > 0.15
    assert record(**PRESETS["Overfit"] | {"lam": 0.01}).held_out[-1] < 0.08


def test_the_third_diverges_slowly_enough_to_watch_and_mu_cures_it():
    run = record(**PRESETS["Diverge"])
    assert run.diverged
    assert len(run.a) > 3
    assert np.isfinite(run.held_out).all()
    cured = record(**PRESETS["Diverge"] | {"mu": 1.0})
    assert not cured.diverged
    assert cured.held_out[-1] < 0.1


def test_zeros_in_the_blanks_spoil_the_held_out_edges():
    (first, _, honest), *_, (last, _, spoiled) = lesson.zero_filling()
    assert (first.n_edges, last.n_edges) == (32, 66)
    assert spoiled > 3 * honest


def test_the_search_improves_on_its_first_guess():
    trials = lesson.search()
    assert best_trial(trials).rmse < 0.6 * trials[0].rmse


def test_weights_are_estimated_well_but_do_not_find_edges():
    pairs = lesson.screening()
    assert pairs.psnl_rmse < pairs.mean_rmse / 2
    by_weight, by_partners = (
        pairs.hidden[pairs.top(score, 50)].mean() for score in (pairs.weight, pairs.shared)
    )
    assert by_weight == pytest.approx(pairs.hidden.mean(), abs=0.1)
    assert by_partners > 0.6


def test_both_kinds_of_gap_are_as_large_and_those_of_neglect_are_harder_to_find():
    at_random, unstudied = hiding.simulate(0.3, 0.2)
    assert at_random.missing.sum() == unstudied.missing.sum() > 0
    assert np.array_equal(at_random.known | at_random.missing, unstudied.known | unstudied.missing)
    for search in (at_random, unstudied):
        shared = search.known.astype(int) @ search.known
        others = ~(search.known | search.tested | np.eye(hiding.PROTEINS, dtype=bool))
        assert shared[search.tested].min() >= shared[others].max()
        assert not (search.tested & search.known).any()
    (easy, hard), (alike, other) = (hiding.typical_finds(0.3, seen) for seen in (0.2, 0.8))
    assert hard < 0.6 * easy and other > 0.7 * alike
