from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import psnl
from psnl.errors import PsnlError, PsnlWarning
from psnl.evaluation.metrics import rmse
from psnl.evaluation.scores import fit_floors, weight_scores
from psnl.models.base import Diverged
from psnl.models.floors import Biases
from psnl.models.psnl.model import PSNL
from psnl.models.psnl.stored import read_model, write_model
from psnl.splits import split_edges
from tests.networks import from_arrays

WILD = {"eta": 30}


@pytest.fixture(scope="module")
def split(communities):
    return split_edges(communities)


@pytest.mark.parametrize("order", ["node", "paper"])
def test_a_planted_low_rank_network_is_recovered(order):
    rng = np.random.default_rng(0)
    truth = rng.random((150, 3))
    source, target = np.triu_indices(150, 1)
    weight = (truth[source] * truth[target]).sum(axis=1)
    keep = rng.random(len(source)) < 0.3
    model = PSNL(rank=3, lam=1e-6, order=order, iterations=1000, gamma=0.05, clip=False)
    model.fit(from_arrays(150, source[keep], target[keep], weight[keep]))
    unseen = model.predict_indices(source[~keep], target[~keep])
    assert rmse(weight[~keep], unseen) < 0.02 * weight.std()


def test_factors_are_nonnegative_and_predictions_symmetric(split):
    model = PSNL(rank=6).fit(split.train, split.validation)
    assert model.embedding_.shape == (120, 6)
    assert model.embedding_.min() == 0
    i, j = split.test.source, split.test.target
    assert np.array_equal(model.predict_indices(i, j), model.predict_indices(j, i))


def test_one_seed_gives_one_result(split):
    first, again, other = (PSNL(seed=s).fit(split.train).embedding_ for s in (5, 5, 6))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_defaults_beat_both_floors(split):
    models = {"psnl": PSNL().fit(split.train, split.validation)}
    errors = weight_scores(models | fit_floors(split.train, split.validation), split.test)["rmse"]
    assert errors["psnl"] < 0.8 * errors["bias"] < 0.8 * errors["mean"]


@pytest.mark.parametrize("unit", [2.0**-50, 2.0**40])
def test_the_unit_of_the_weights_does_not_matter(split, unit):
    i, j = split.test.source, split.test.target
    scaled = PSNL().fit(replace(split.train, weight=split.train.weight * unit))
    plain = PSNL().fit(split.train)
    np.testing.assert_allclose(scaled.predict_indices(i, j) / unit, plain.predict_indices(i, j))


def test_the_best_iteration_is_kept_and_patience_ends_the_fit(split):
    model = PSNL(lam=0, patience=7).fit(split.train, split.validation, track_training=True)
    curve = [point.validation_rmse for point in model.history_]
    assert model.best_iteration_ == np.argmin(curve) + 1 < len(curve) <= model.best_iteration_ + 7
    best = model.history_[model.best_iteration_ - 1]
    for edges, logged in ((split.validation, best.validation_rmse), (split.train, best.train_rmse)):
        guess = model.predict_indices(edges.source, edges.target)
        assert rmse(edges.weight, guess) == pytest.approx(logged, rel=1e-4)


def test_the_papers_rule_stops_at_the_first_small_change(split):
    model = PSNL(stop_rule="paper").fit(split.train, split.validation)
    changes = np.abs(np.diff([point.validation_rmse for point in model.history_])) / model.scale_
    assert changes[-1] < 1e-5 <= changes[:-1].min()


def test_a_callback_sees_each_iteration_and_can_stop(split):
    seen = []
    model = PSNL().fit(split.train, callback=lambda at: seen.append(at.number) or at.number == 4)
    assert seen == [1, 2, 3, 4]
    assert np.array_equal(model.embedding_, PSNL(iterations=4).fit(split.train).embedding_)


def test_divergence_is_an_error_or_keeps_the_best_but_is_never_nan(split):
    with pytest.raises(Diverged, match="defaults"):
        PSNL(**WILD).fit(split.train)
    kept = PSNL(**WILD, patience=500).fit(split.train, split.validation)
    assert kept.diverged_
    assert np.isfinite([point.validation_rmse for point in kept.history_]).all()
    assert np.isfinite(kept.embedding_).all()


def test_a_node_without_training_edges_falls_back_to_biases(communities, tmp_path):
    cold = communities.source == 0
    train, held = communities.subset(~cold), communities.subset(cold)
    model = PSNL().fit(train, held)
    guess = model.predict_indices(held.source, held.target)
    biases = Biases(iterations=5).fit(train).predict_indices(held.source, held.target)
    np.testing.assert_allclose(guess, biases, rtol=1e-5)
    assert model.validation_rmse_ == pytest.approx(rmse(held.weight, guess), rel=1e-5)
    write_model(model, tmp_path / "m.npz")
    again = read_model(tmp_path / "m.npz", train.nodes)
    i, j = communities.source, communities.target
    assert np.array_equal(again.predict_indices(i, j), model.predict_indices(i, j))


def test_biases_solve_their_least_squares_problem(split):
    train, rows = split.train, np.arange(split.train.n_edges)
    design = np.zeros((train.n_edges, train.n_nodes))
    design[rows, train.source] = design[rows, train.target] = 1
    centred = train.weight - train.weight.mean()
    bias = np.linalg.solve(design.T @ design + 2 * np.eye(train.n_nodes), design.T @ centred)
    guess = Biases(clip=False).fit(train).predict_indices(train.source, train.target)
    np.testing.assert_allclose(guess, train.weight.mean() + design @ bias, rtol=1e-4)


def test_predict_takes_names_and_warns_of_unknown_ones(split):
    model = PSNL().fit(split.train)
    with pytest.warns(PsnlWarning, match="nobody"):
        weights = model.predict([("n0", "N4"), ("n0", "nobody")])
    assert weights[0] == model.predict_indices([0], [4])[0]
    assert np.isnan(weights[1])


def test_validation_edges_that_were_read_apart_match_by_id(split):
    table = {
        "source": split.network.nodes.ids[split.validation.source],
        "target": split.network.nodes.ids[split.validation.target],
        "weight": split.validation.weight,
    }
    apart = psnl.Network.from_pandas(pd.DataFrame(table))
    together = PSNL().fit(split.train, split.validation).validation_rmse_
    assert PSNL().fit(split.train, apart).validation_rmse_ == pytest.approx(together)


@pytest.mark.parametrize(
    "wrong",
    [{"rank": 0}, {"rank": 10**6}, {"rank": 2.5}, {"gamma": 0}, {"lam": float("nan")}, {"mu": -1},
     {"order": "x"}, {"stop_rule": "x"}, {"seed": -1}, {"iterations": 0}, {"sweeps": 0}],
)  # fmt: skip
def test_a_wrong_setting_is_named(wrong):
    with pytest.raises(PsnlError, match=next(iter(wrong))):
        PSNL(**wrong)


def test_misuse_gets_a_clear_error(split):
    with pytest.raises(PsnlError, match="not trained"):
        PSNL().predict([("a", "b")])
    with pytest.raises(PsnlError, match="needs a Network"):
        PSNL().fit(np.eye(3))
    with pytest.raises(PsnlError, match="two nodes"):
        PSNL().fit(split.train).predict(("n0", "n1"))
