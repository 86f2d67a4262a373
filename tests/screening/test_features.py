import numpy as np
import pytest

from psnl.models.psnl.model import PSNL
from psnl.screening import budget
from psnl.screening.features.latent import factorise, fit_latent
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.topology import describe
from psnl.screening.graph import Graph, strongest_edges
from psnl.screening.learning import perceptron
from psnl.screening.learning.examples import make_examples
from psnl.screening.rankings import lottery
from psnl.screening.work import Work
from tests.networks import from_arrays, planted
from tests.screening.fits import absent_pairs, random_network


def features(around, source, target):
    blocks = []
    describe(around, np.int32(source), np.int32(target), blocks.append, Work(1))
    (block,) = blocks
    return block.features | block.heuristics


def assert_same(found, expected):
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=5e-3, atol=5e-3, err_msg=name)


@pytest.mark.parametrize("pruned", [False, True])
@pytest.mark.parametrize("network", [planted(80), random_network(60, 130)], ids=["dense", "sparse"])
def test_an_edge_is_described_as_if_it_were_hidden(network, pruned):
    whole = Graph(network)
    kept = np.arange(network.n_edges) % 4 > 0 if pruned else np.ones(network.n_edges, bool)
    rows = np.flatnonzero(np.minimum(*network.degree[[network.source, network.target]]) > 1)[:90]
    found = features(Neighbourhoods(whole, kept), network.source[rows], network.target[rows])
    for at, row in enumerate(rows):
        others = np.arange(network.n_edges) != row
        around = Neighbourhoods(whole.part(others))
        around.core = whole.part(others & kept)
        hidden = features(around, network.source[[row]], network.target[[row]])
        assert_same({name: values[[at]] for name, values in found.items()}, hidden)


def test_features_do_not_depend_on_the_order_of_nodes_or_of_ends(communities):
    source, target = absent_pairs(communities)
    unequal = communities.degree[source] != communities.degree[target]
    source, target = source[unequal], target[unequal]
    new = np.random.default_rng(0).permutation(communities.n_nodes)
    ends = new[communities.source], new[communities.target]
    shuffled = from_arrays(communities.n_nodes, *ends, communities.weight)
    assert_same(
        features(Neighbourhoods(Graph(shuffled)), new[target], new[source]),
        features(Neighbourhoods(Graph(communities)), source, target),
    )


def test_votes_match_their_dense_statement(communities):
    graph = Graph(communities)
    around = Neighbourhoods(graph)
    low, high = around.orient(*absent_pairs(communities))
    linked = communities.adjacency.toarray() > 0
    strength = np.zeros(linked.shape)
    strength[linked] = graph.strength
    alike = (linked @ linked.astype(float)) ** 2 / np.outer(graph.degree, graph.degree)
    np.fill_diagonal(alike, 0)
    mass, everyone = (alike @ linked)[low, high], alike.sum(axis=1)[low] - alike[low, high]
    expected = {
        "partner_votes.mass2_low": np.log(mass + 0.03**2),
        "partner_votes.share2_low": mass / (everyone + 0.03**2),
        "partner_votes.mean2_low": ((alike @ strength)[low, high] + 0.00036) / (mass + 0.03**2),
    }
    assert_same(features(around, low, high), expected)


def test_factors_never_see_the_edge_that_they_describe(communities):
    """A change of one edge's weight moves other edges' features, but not its own."""
    model = PSNL(rank=4, iterations=10).fit(communities)
    ends = communities.source, communities.target
    row = int(np.argsort(communities.weight)[communities.n_edges // 2])
    weight = communities.weight.copy()
    weight[row] -= 200
    before, after = (
        fit_latent(Graph(network), model, *ends, 0, Work(1))[1]
        for network in (communities, from_arrays(communities.n_nodes, *ends, weight))
    )
    for name, values in before.items():
        assert after[name][row] == values[row]
        assert (after[name] != values).mean() > 0.5


def test_the_factorisation_tells_edges_from_absent_pairs(communities):
    left, right = factorise(Graph(communities), 4, 0, Work(1))
    group = np.arange(communities.n_nodes) % 4
    inside = group[:, None] == group
    assert (left @ right.T)[inside].mean() > 2 * (left @ right.T)[~inside].mean()


def test_the_chance_of_drawing_an_absent_pair_is_exact(communities, monkeypatch):
    monkeypatch.setattr(budget, "FACTORED_EDGES", 0)
    around, totals = Neighbourhoods(Graph(communities)), []
    for seed in range(10):
        examples = make_examples(around, communities, None, seed, Work(1))
        totals.append((1 / examples.drawn[~examples.known]).sum())
    assert np.mean(totals) == pytest.approx(len(absent_pairs(communities)[0]), rel=0.02)


def test_pruning_keeps_the_strongest_edges_within_the_budget(monkeypatch):
    network = random_network(200, 9000)
    assert strongest_edges(Graph(network)) is None
    monkeypatch.setattr(budget, "TWO_STEP_PATHS", 6e5)
    kept = strongest_edges(Graph(network))
    assert 3e5 < np.square(network.subset(kept).degree).sum() <= 6e5
    assert network.weight[kept].mean() > network.weight[~kept].mean() + 3


def test_lots_are_symmetric_and_unrelated_to_node_order():
    source, target = np.triu_indices(300, 1)
    lots = lottery(source, target)
    assert (lots == lottery(target, source)).all()
    assert abs(np.corrcoef(lots, source)[0, 1]) < 0.02


def test_backpropagation_matches_finite_differences():
    rng = np.random.default_rng(0)
    inputs = rng.normal(size=(20, 5))
    start = perceptron.newcomers(inputs, np.arange(20), 0.0, 0)
    committee = perceptron.Committee(start.scaling, rng.normal(0, 0.2, len(start.parameters)))
    batch = np.stack([committee.standardise(inputs)] * perceptron.MEMBERS)
    slopes, direction = np.zeros_like(committee.parameters), rng.normal(size=len(start.parameters))
    perceptron.gradient(committee.layers(), batch, lambda output: output, committee.layers(slopes))

    def loss(step):
        moved = perceptron.Committee(start.scaling, committee.parameters + step * direction)
        return np.square(moved.outputs(inputs), dtype=float).mean(axis=1).sum() / 2

    assert slopes @ direction == pytest.approx((loss(1e-5) - loss(-1e-5)) / 2e-5, rel=0.01)


def test_a_member_never_learns_from_its_own_fold():
    rng = np.random.default_rng(0)
    inputs, rows = rng.normal(size=(90, 4)).astype(np.float32), np.arange(90)
    fold, start = rows % perceptron.MEMBERS, perceptron.newcomers(inputs, rows, 0.0, 0)
    outputs = []
    for truth in (inputs[:, 0], np.where(fold == 0, 5, inputs[:, 0])):

        def slope(chosen, output, truth=truth):
            return output - truth[chosen]

        options = {"steps": 40, "noise": 0.0, "seed": 0, "work": Work(1)}
        committee = perceptron.train(start, inputs, rows, fold, slope, **options)
        outputs.append(committee.held_out(inputs, fold))
    assert ((outputs[0] == outputs[1]) == (fold == 0)).all()
