from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from psnl.screening.features.catalog import FACTORED
from psnl.screening.features.folds import ByFold
from psnl.screening.features.source import Given
from psnl.screening.features.topology import Topology
from psnl.screening.graph import Graph
from psnl.screening.learning import hiding, perceptron
from psnl.screening.learning.examples import make_examples
from psnl.screening.learning.formula import Formula, fit_logistic
from psnl.screening.learning.perceptron import Committee, train
from psnl.screening.learning.ranker import STRENGTH, fit_ranker
from psnl.screening.rankings import lottery
from psnl.screening.work import Work
from tests.networks import from_arrays
from tests.screening.fits import absent_pairs, fit


def test_the_chance_of_drawing_an_absent_pair_is_exact(communities):
    sources, totals = {"topology": Topology.fit(Graph(communities), Given(), Work(1))}, []
    for rng in map(np.random.default_rng, range(10)):
        found = make_examples(sources, communities, communities, 5000, lambda *_: {}, rng, Work(1))
        totals.append(np.exp(found.offset[~found.is_edge]).sum())
    assert np.mean(totals) == pytest.approx(len(absent_pairs(communities)[0]), rel=0.02)


def test_backpropagation_matches_finite_differences():
    rng = np.random.default_rng(0)
    inputs = rng.normal(size=(20, 5))
    start = Committee.untrained(inputs, 1, [0, 0], 0)
    committee = replace(start, parameters=rng.normal(0, 0.2, len(start.parameters)))
    slopes = replace(committee, parameters=np.zeros_like(committee.parameters))
    layers, out = ([layer[0] for layer in each.layers()] for each in (committee, slopes))
    perceptron.gradient(layers, committee.standardise(inputs), lambda output: output, out)
    direction = rng.normal(size=len(start.parameters))

    def loss(step):
        moved = replace(committee, parameters=committee.parameters + step * direction)
        return np.square(moved.answers(inputs)).sum() / len(inputs) / 2

    expected = (loss(1e-5) - loss(-1e-5)) / 2e-5
    assert slopes.parameters @ direction == pytest.approx(expected, rel=0.01)


def test_the_member_that_judges_an_edge_never_learned_its_weight(communities):
    graph, row = Graph(communities.subset(np.arange(communities.n_edges) % 9 > 0)), 0
    sources, judged = {"topology": Topology.fit(graph, Given(), Work(1))}, []
    ends = communities.source, communities.target
    features = sources["topology"].describe(*ends, Work(1))(slice(None))
    swapped = communities.weight.copy()  # a swap within one fold keeps the mean and the deviation
    fold = lottery(*ends) % 3
    other = next(
        r for r in range(9, len(fold), 9) if fold[r] == fold[row] and swapped[r] != swapped[0]
    )
    swapped[[row, other]] = swapped[[other, row]]
    for weight in (communities.weight, swapped):
        trained = fit_ranker(sources, replace(communities, weight=weight), None, 0, Work(1))
        judged.append(trained.ranker.describe(features, ends)[STRENGTH])
    same = np.isclose(*judged, rtol=0, atol=1e-6)
    assert same[fold == fold[row]].all()
    assert same[fold != fold[row]].mean() < 0.1


def test_factors_by_fold_never_saw_the_edge_that_they_describe(communities):
    def described(network):
        source = ByFold(FACTORED, Graph(network), Given(), folds=4)
        return source.describe(network.source, network.target, Work(1))(slice(None))

    middle = np.argsort(communities.weight)[communities.n_edges // 2]
    weight = communities.weight.copy()
    weight[middle] += np.ptp(weight) / 1000
    before, after = described(communities), described(replace(communities, weight=weight))
    assert before.keys() == {"factors.product", "factors.cosine", "sketch.strength"}
    for name, values in before.items():
        assert after[name][middle] == values[middle]
        assert (after[name] != values).mean() > 0.3


def test_training_on_whitened_inputs_gives_a_committee_of_the_plain_ones():
    rng = np.random.default_rng(0)
    inputs = (rng.normal(size=(4000, 1)) + 0.3 * rng.normal(size=(4000, 6))).astype(np.float32)
    truth = (inputs[:, :1] - inputs[:, 1:2]) * 3

    def taught(start, steps):
        lesson = rng.integers(4000, size=(steps, 64)), lambda rows, output: output - truth[rows]
        return train(start, inputs, [lesson], 0.0, Work(1))

    first = taught(Committee.untrained(inputs, 1, [0.0], 0), 400)
    assert np.std(first.answers(inputs)[0] - truth) < 0.1 * truth.std()
    np.testing.assert_allclose(taught(first, 0).answers(inputs), first.answers(inputs), atol=1e-4)


def test_the_logistic_fit_agrees_with_scipy_and_keeps_weights_from_going_below_zero():
    rng = np.random.default_rng(0)
    table, offset = rng.normal(size=(4000, 3)).astype(np.float32), rng.normal(size=4000)
    table = (table - table.mean(axis=0)) / table.std(axis=0)
    truth = rng.random(4000) < 1 / (1 + np.exp(1 - table @ [1.5, -1, 0.3] - offset))

    def loss(w):
        odds = table @ w[:3] + w[3] + offset
        return (np.logaddexp(0, odds) - truth * odds).sum() / truth.sum() + 0.01 * w[:3] @ w[:3]

    expected = minimize(loss, np.zeros(4), bounds=[(0, None)] * 3 + [(None, None)])
    weights, least = fit_logistic(table, np.float32(truth), np.float32(offset), 0.01)
    np.testing.assert_allclose(weights, expected.x[:3], atol=0.01)
    assert weights[1] == 0
    assert least == pytest.approx(expected.fun, rel=1e-3)


def test_formulas_add_and_scale():
    formula = (Formula({"a": 1, "b": 2}, 1) + Formula({"b": -2, "c": 1})) * 2
    assert formula == Formula({"a": 2, "c": 2}, 2)
    assert formula({"a": np.ones(2), "c": np.arange(2)}).tolist() == [4, 6]


def pull_downs(complexes=150, size=8, seed=0):
    """In each complex two baits have found the rest. The later edges are those of a third."""
    rng, edges, later = np.random.default_rng(seed), set(), set()
    for first in range(0, complexes * size, size):
        for bait in range(first, first + 3):
            found = {(bait, prey) for prey in range(bait + 1, first + size) if rng.random() < 0.9}
            (edges if bait < first + 2 else later).update(found)
    noise = rng.integers(complexes * size, size=(complexes * 4, 2))
    edges |= {(min(a, b), max(a, b)) for a, b in noise if a // size != b // size}
    return (
        from_arrays(complexes * size, *np.array(sorted(e)).T, np.ones(len(e)))
        for e in (edges, later)
    )


@pytest.mark.parametrize("hide", [hiding.by_hub_study, hiding.by_bait_study])
def test_hiding_by_study_takes_most_of_a_bait_s_edges_or_few(hide):
    known, _ = pull_downs()
    shares = {}
    for way in (hide, hiding.at_random):
        lost = known.subset(way(known, np.random.default_rng(0))).degree
        shares[way] = (lost / np.maximum(known.degree, 1))[::8]
    assert (shares[hide] > 0.6).mean() > 0.12
    assert (shares[hiding.at_random] > 0.6).mean() < 0.02


@pytest.mark.slow
def test_the_default_ranking_finds_the_edges_of_future_baits():
    known, later = pull_downs()
    screen, found = fit(known), {}
    for by in ("product", "recovery"):
        best = screen.top(600, by)
        found[by] = (later.rows_of(best.source, best.target) >= 0).mean()
    assert found["product"] > 1.3 * found["recovery"]
