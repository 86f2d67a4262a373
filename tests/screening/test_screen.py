import dataclasses

import numpy as np
import pytest

from psnl.errors import PsnlError, Stopped
from psnl.screening.budget import Budget
from psnl.screening.features import neighbourhoods
from psnl.screening.fitting.weights import fit_weights
from psnl.screening.paths import walk
from psnl.screening.rankings import HEURISTICS, RANKINGS
from psnl.screening.screen import Screen
from psnl.screening.storage.screens import read_screen, write_screen
from psnl.screening.work import Work
from psnl.splits import TEST, TRAIN, VALIDATION, Split, split_edges
from tests.networks import from_arrays, planted
from tests.screening.fits import absent_pairs, assert_is_a_list, fit, random_network


def precision(screen, held, by="product"):
    best = screen.top(held.n_edges, by)
    return (held.rows_of(best.source, best.target) >= 0).mean()


def rmse(guess, edges):
    return np.sqrt(np.mean((guess - edges.weight) ** 2))


def test_it_finds_more_held_back_edges_than_any_heuristic(screen, nearby):
    assert screen.method == "product"
    best_rule = max(precision(screen, nearby[1], by) for by in HEURISTICS)
    assert precision(screen, nearby[1], "recovery") > best_rule + 0.03
    assert precision(screen, nearby[1], "product") >= best_rule


def test_refined_weights_beat_psnl(screen, nearby):
    ends = nearby[1].source, nearby[1].target
    refined = screen.weight(*ends)
    assert rmse(refined, nearby[1]) < 0.8 * rmse(screen.model.predict_indices(*ends), nearby[1])
    low, high = screen.network.weight_range
    assert low <= refined.min() < refined.max() <= high


@pytest.mark.parametrize("by", RANKINGS)
def test_lists_are_full_and_hold_only_absent_pairs(screen, by):
    network = screen.network
    assert_is_a_list(screen.top(2 * network.n_edges, by), network, 2 * network.n_edges)
    nodes = np.arange(network.n_nodes)
    each = screen.of_nodes(nodes, 70, by, distinct=False)
    assert (np.bincount(each.source) == 70).all()
    assert_is_a_list(each[each.source == 3], network, 70)
    assert_is_a_list(screen.of_nodes(nodes, 70, by), network, len(each.distinct()))
    assert not len(screen.top(0, by)) + len(screen.of_nodes([], 5, by))


def test_any_pair_scores_the_same_stored_or_not_and_either_way_round(screen):
    source, target = absent_pairs(screen.network)
    learned = screen.learned
    assert 0.1 < (learned.pool.rows_of(source, target) >= 0).mean() < 0.9
    fresh = dataclasses.replace(learned, pool=learned.pool[np.arange(0)])
    without = dataclasses.replace(screen, learned=fresh)
    for call in (Screen.score, Screen.weight, Screen.shared_partners):
        expected = call(screen, source, target)
        np.testing.assert_allclose(call(without, target, source), expected, rtol=1e-4, atol=1e-4)


def test_bad_queries_get_a_clear_error(screen):
    with pytest.raises(PsnlError, match="no ranking 'katz'"):
        screen.top(5, "katz")
    with pytest.raises(PsnlError, match="0 to 259"):
        screen.score([0], [260])
    with pytest.raises(PsnlError, match="differ in number"):
        screen.weight([0, 1], [2])


def test_a_rule_that_is_slow_to_ask_for_is_worked_out_ahead(screen):
    assert not screen.heads
    slow = screen.with_slow_heads(("l3",), Work(budget=Budget(quick_steps=1000)))
    assert slow.stored_depth("l3") >= 100
    np.testing.assert_array_equal(slow.top(100, "l3").keys, screen.top(100, "l3").keys)


def test_one_rules_list_can_be_kept_as_deep_as_it_was_read(screen):
    fresh, work = Screen.plain(screen.network, screen.model), Work(budget=Budget(head=50))
    deep = {by: fresh.top(400, by) for by in ("l3", "common_neighbours")}
    kept = fresh.with_heads(tuple(deep), work, whole="l3")
    assert [kept.stored_depth(by) for by in deep] == [400, 50]
    np.testing.assert_array_equal(kept.top(400, "l3").keys, deep["l3"].keys)


def test_a_loaded_screen_answers_from_what_it_holds(screen, tmp_path, monkeypatch):
    screen = screen.with_heads((*HEURISTICS, "psnl"), Work())
    write_screen(screen, tmp_path)
    loaded = read_screen(tmp_path, screen.network, screen.model)
    assert loaded.scorecard == screen.scorecard
    far = absent_pairs(screen.network)
    for old, new in ((screen, loaded), (screen.rehearsal.screen, loaded.rehearsal.screen)):
        np.testing.assert_allclose(new.score(*far), old.score(*far), rtol=1e-5)
    np.testing.assert_array_equal(loaded.rehearsal.hidden.weight, screen.rehearsal.hidden.weight)
    monkeypatch.delattr(walk, "walk")
    monkeypatch.delattr(neighbourhoods, "votes")
    for by in RANKINGS:
        np.testing.assert_array_equal(loaded.top(100, by).keys, screen.top(100, by).keys)
    own = loaded.of_nodes([5], 20)
    np.testing.assert_array_equal(
        loaded.weight(own.source, own.target), screen.weight(own.source, own.target)
    )


@pytest.mark.slow
def test_one_seed_gives_one_screen_on_any_number_of_threads():
    small = Budget(steps_in_a_task=50_000, pairs_in_a_block=1000, pairs_in_a_pass=2500)
    one, three = (fit(planted(), threads=count, budget=small) for count in (1, 3))
    assert one.scorecard == three.scorecard
    np.testing.assert_array_equal(one.top(500).score, three.top(500).score)
    np.testing.assert_equal(one.learned.pool.columns, three.learned.pool.columns)


@pytest.mark.parametrize("refit", [True, False])
def test_nothing_that_is_measured_has_seen_the_test_edges(communities, refit):
    """Other test edges, with other weights, leave every answer of the rehearsal as it was."""
    split, absent = split_edges(communities), absent_pairs(communities)
    tested, count = split.part == TEST, split.test.n_edges
    source, target = communities.source.copy(), communities.target.copy()
    source[tested], target[tested] = absent[0][::20][:count], absent[1][::20][:count]
    weight = np.where(tested, 5000, communities.weight)
    other = from_arrays(communities.n_nodes, source, target, weight)
    first = fit(communities, split, refit).rehearsal.screen
    second = fit(other, Split(other, split.part), refit).rehearsal.screen
    np.testing.assert_array_equal(first.weight(*absent), second.weight(*absent))
    for by in RANKINGS:
        np.testing.assert_array_equal(first.top(2000, by).keys, second.top(2000, by).keys)


@pytest.mark.slow
def test_without_a_refit_features_come_from_the_training_edges(communities):
    part = np.where(np.arange(communities.n_edges) % 8, TRAIN, VALIDATION).astype(np.int8)
    split = Split(communities, part)
    screen, absent = fit(communities, split, refit=False), absent_pairs(communities)
    linked = (split.train.adjacency.toarray() > 0) * 1
    np.testing.assert_array_equal(screen.shared_partners(*absent), (linked @ linked)[absent])
    assert_is_a_list(screen.top(10**9), communities, len(absent[0]))
    hidden = screen.rehearsal.hidden
    assert hidden.n_edges == split.train.n_edges // 5
    assert (screen.rehearsal.screen.network.rows_of(hidden.source, hidden.target) < 0).all()
    options = {"seed": 0, "threads": 1, "progress": lambda *_: None}
    alone = fit_weights(split.train, split.validation, screen.model, **options)
    assert np.corrcoef(alone(*absent), screen.weight(*absent))[0, 1] > 0.95


@pytest.mark.slow
def test_planted_false_edges_are_the_most_surprising(nearby):
    known, (source, target) = nearby[0], absent_pairs(nearby[0])
    rows = np.random.default_rng(0).choice(len(source), 10, replace=False)
    ends = np.append(known.source, source[rows]), np.append(known.target, target[rows])
    spoiled = from_arrays(known.n_nodes, *ends, np.append(known.weight, [600] * 10))
    doubted = fit(spoiled).surprising(12)
    assert (spoiled.rows_of(doubted.source, doubted.target) >= known.n_edges).sum() >= 8


def _odd_networks():
    ring, base = np.arange(10), planted(60)
    ends = base.source, base.target
    return {
        "ring": from_arrays(10, ring, (ring + 1) % 10, ring + 1),
        "star": from_arrays(61, np.zeros(60, int), np.arange(1, 61), np.arange(60)),
        "matching": from_arrays(80, np.arange(40), np.arange(40, 80), np.arange(40)),
        "complete": from_arrays(12, *np.triu_indices(12, 1), np.arange(66)),
        "unweighted": from_arrays(60, *ends, np.ones(base.n_edges)),
        "zeros": from_arrays(60, *ends, np.zeros(base.n_edges)),
        "minute": from_arrays(60, *ends, base.weight * 1e-200),
        "heavy tail": from_arrays(60, *ends, np.exp(base.weight / 8)),
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", _odd_networks())
def test_odd_networks_are_screened_whole(name, tmp_path):
    network = _odd_networks()[name]
    fitted = fit(network, refit=name != "ring")
    write_screen(fitted, tmp_path)
    screen, absent = read_screen(tmp_path, network, fitted.model), absent_pairs(network)
    for by in RANKINGS:
        assert_is_a_list(screen.top(10**6, by), network, len(absent[0]))
        room = min(3, network.n_nodes - 1 - network.degree[1])
        assert_is_a_list(screen.of_nodes([1], 3, by), network, room)
    low, high = network.weight_range
    weights = screen.weight(*absent)
    assert ((low <= weights) & (weights <= high)).all()
    assert "nan" not in screen.scorecard.sentence
    assert (screen.scorecard.weight_rmse is None) == (name in ("unweighted", "zeros"))


@pytest.mark.slow
def test_under_every_budget_it_still_ranks_well_and_says_so(nearby, tmp_path):
    known, held = nearby
    budget = Budget(
        two_step_paths=4e4, least_kept_degree=5, exact_steps=4e5, pool_pairs=3000, head=100,
        example_edges=1500, factored_edges=0,
    )  # fmt: skip
    fitted = fit(known, budget=budget)
    write_screen(fitted, tmp_path)
    screen = dataclasses.replace(read_screen(tmp_path, known, fitted.model), budget=budget)
    assert len(screen.scorecard.notes) == 5
    assert screen.scorecard.sampled_nodes < known.n_nodes
    assert precision(screen, held, "recovery") > max(
        precision(screen, held, by) for by in HEURISTICS
    )
    for each in (screen, Screen.plain(known, fitted.model, budget=budget)):
        for by in RANKINGS:
            assert_is_a_list(each.top(2 * known.n_edges, by), known, 2 * known.n_edges)
            assert_is_a_list(each.of_nodes([9], 25, by), known, 25)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stop_ends_the_fit(threads):
    fractions = []

    def progress(stage, fraction):
        fractions.append(fraction)
        if stage.startswith("Learning"):
            raise Stopped

    with pytest.raises(Stopped):
        fit(random_network(80, 400), threads=threads, progress=progress)
    assert fractions == sorted(fractions)
