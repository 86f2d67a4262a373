from dataclasses import replace

import numpy as np
import pytest

from psnl.models.psnl.model import PSNL
from psnl.screening.budget import Budget
from psnl.screening.rankings import RULES
from psnl.screening.screen import Screen
from psnl.screening.storage.screens import read_screen, write_screen
from tests.screening.fits import absent_pairs, assert_is_a_list, random_network


@pytest.fixture(scope="module")
def plain(communities):
    return Screen.plain(communities, PSNL(rank=4, iterations=20).fit(communities))


def dense_scores(screen, by):
    weights = screen.network.adjacency.toarray().astype(float)
    linked, squares, factors = (weights > 0) * 1.0, weights**2, screen.model.embedding_
    degree = linked.sum(axis=1)
    return {
        "psnl": factors @ factors.T,
        "degree_product": np.outer(degree, degree),
        "common_neighbours": linked @ linked,
        "resource_allocation": linked / degree @ linked,
        "weighted_resource_allocation": squares / squares.sum(axis=1) @ squares,
        "l3": linked / np.sqrt(degree) @ (linked / np.sqrt(degree)) @ linked,
    }[by]


@pytest.mark.parametrize("by", RULES)
def test_each_rule_matches_its_dense_statement(plain, by):
    small = Budget(steps_in_a_task=20_000, cells_in_a_task=500)  # so that the floor has to rise
    plain = replace(plain, budget=small)
    dense, absent = dense_scores(plain, by), absent_pairs(plain.network)
    np.testing.assert_allclose(plain.score(*absent, by), dense[absent], rtol=1e-4)
    best = plain.top(150, by)
    assert_is_a_list(best, plain.network, 150)
    np.testing.assert_allclose(best.score, np.sort(dense[absent])[::-1][:150], rtol=1e-4)
    np.testing.assert_allclose(best.score, dense[best.source, best.target], rtol=1e-4)
    own = np.where(plain.network.adjacency.toarray()[7] > 0, -1, dense[7])
    own[7] = -1
    np.testing.assert_allclose(plain.of_nodes([7], 9, by).score, np.sort(own)[::-1][:9], rtol=1e-4)


def test_ties_are_not_broken_by_node_order():
    network = random_network(2000, 3000)
    screen = Screen.plain(network, PSNL(rank=2, iterations=2).fit(network))
    best = screen.top(400, "common_neighbours")
    assert np.median(best.score) == 1
    assert np.mean([best.source, best.target]) == pytest.approx(1000, abs=100)


def test_a_plain_screen_says_that_it_is_unmeasured(plain, tmp_path):
    write_screen(plain, tmp_path)
    loaded = read_screen(tmp_path, plain.network, plain.model)
    assert loaded.method == "weighted_resource_allocation"
    assert loaded.scorecard is loaded.rehearsal is None
    assert np.isnan(loaded.hit_rate("network", [1, 10])).all()
    best = loaded.top(20)
    weights = plain.model.predict_indices(best.source, best.target)
    np.testing.assert_array_equal(loaded.weight(best.source, best.target), weights)
    assert (np.diff(loaded.surprising(50).score) >= 0).all()
