"""What every model promises, whatever is inside it."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from psnl.models.catalog import MODELS
from psnl.splits import split_edges
from tests.networks import from_arrays, planted

SPLIT = split_edges(planted())
TEST = SPLIT.test.source, SPLIT.test.target


@pytest.fixture(params=MODELS)
def model(request):
    return MODELS[request.param](rank=6, iterations=150, threads=1)


def error(model, edges):
    guess = model.predict_indices(edges.source, edges.target)
    return np.sqrt(np.mean((guess - edges.weight) ** 2))


def test_the_catalogue_has_the_promised_keys():
    rivals = {"nmfc", "nir", "nlf", "beta-snmf", "gsnmf", "lightgcn", "autorec"}
    assert set(MODELS) == {"psnl", "mean", "bias"} | rivals


def test_predictions_are_symmetric_and_in_the_training_range(model):
    guess = model.fit(SPLIT.train, SPLIT.validation).predict_indices(*TEST)
    low, high = SPLIT.train.weight_range
    assert ((low <= guess) & (guess <= high)).all()
    assert_allclose(model.predict_indices(*TEST[::-1]), guess, rtol=1e-6)


def test_it_fits_its_training_edges_better_than_their_mean(model):
    limit = 1.001 if model.key == "mean" else 0.97
    assert error(model.fit(SPLIT.train), SPLIT.train) < limit * SPLIT.train.weight.std()


def test_the_best_iteration_is_kept(model):
    model.fit(SPLIT.train, SPLIT.validation)
    best = min(point.validation_rmse for point in model.history_)
    assert error(model, SPLIT.validation) == pytest.approx(best, rel=1e-4)


def test_one_seed_gives_one_result_and_another_seed_another(model):
    first, again, other = (
        model.with_settings(seed=seed, iterations=20).fit(SPLIT.train).predict_indices(*TEST, False)
        for seed in (3, 3, 4)
    )
    assert_array_equal(first, again)
    assert np.array_equal(first, other) == (model.key in ("mean", "bias"))


def test_the_units_of_the_weights_do_not_matter(model):
    tiny = replace(SPLIT.train, weight=SPLIT.train.weight * 2.0**-50)
    expected = model.fit(SPLIT.train).predict_indices(*TEST)
    assert_allclose(model.fit(tiny).predict_indices(*TEST) * 2.0**50, expected, rtol=1e-5)


def test_a_callback_stops_the_fit(model):
    assert len(model.fit(SPLIT.train, SPLIT.validation, callback=lambda _: True).history_) == 1


def test_a_node_without_training_edges_gets_the_same_fallback_from_every_model(model):
    train, pairs = SPLIT.train.subset(SPLIT.train.source != 0), ([0, 0, 0], [1, 2, 3])
    expected = MODELS["nlf"](iterations=1).fit(train).predict_indices(*pairs)
    if model.key == "mean":
        expected = np.full(3, train.weight.mean())
    assert_allclose(model.fit(train).predict_indices(*pairs), expected, rtol=1e-3)


@pytest.mark.parametrize("weight", [0.0, 1.0])
def test_equal_weights_are_predicted_as_they_are(model, weight):
    flat = replace(SPLIT.train, weight=np.full(SPLIT.train.n_edges, weight))
    assert_allclose(model.fit(flat).predict_indices(*TEST), weight)


def test_defaults_lie_in_the_search_space(model):
    for parameter in model.space:
        value = getattr(model, parameter.name)
        assert value in parameter.choices or parameter.low <= value <= parameter.high


@pytest.mark.slow
def test_memory_is_far_below_a_dense_matrix(model):
    count = 20_000
    ring = np.arange(count)
    network = from_arrays(count, ring, (ring + 1) % count, 1 + ring % 7)
    model = model.with_settings(iterations=2).fit(SPLIT.train)  # compiles
    tracemalloc.start()
    try:
        model.fit(network)
        assert tracemalloc.get_traced_memory()[1] < count * count / 4
    finally:
        tracemalloc.stop()
