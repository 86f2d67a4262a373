import numpy as np
import pytest

from psnl.screening.budget import Budget
from psnl.screening.features.factors import factorise
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.topology import TWINS, Topology
from psnl.screening.graph import Graph, strongest_edges
from psnl.screening.rankings import lottery
from psnl.screening.work import Work
from tests.networks import from_arrays, planted
from tests.screening.fits import absent_pairs, random_network


def features(around, source, target):
    return Topology(around).describe(np.int32(source), np.int32(target), Work(1))(slice(None))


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
        del hidden[TWINS]  # which is learned from no known edge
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


def test_the_factorisation_tells_edges_from_absent_pairs(communities):
    left, right = factorise(Graph(communities), 4, 0, Work(1))
    group = np.arange(communities.n_nodes) % 4
    inside = group[:, None] == group
    assert (left @ right.T)[inside].mean() > 2 * (left @ right.T)[~inside].mean()


def test_pruning_keeps_the_strongest_edges_within_the_budget():
    network = random_network(200, 9000)
    assert strongest_edges(Graph(network), Budget()) is None
    kept = strongest_edges(Graph(network), Budget(two_step_paths=6e5))
    assert 3e5 < np.square(network.subset(kept).degree).sum() <= 6e5
    assert network.weight[kept].mean() > network.weight[~kept].mean() + 3


def test_lots_are_symmetric_and_unrelated_to_node_order():
    source, target = np.triu_indices(300, 1)
    lots = lottery(source, target)
    assert (lots == lottery(target, source)).all()
    assert abs(np.corrcoef(lots, source)[0, 1]) < 0.02


def test_walks_follow_only_some_of_a_huge_hub_s_edges():
    star = from_arrays(5001, np.zeros(5000, int), np.arange(1, 5001), np.ones(5000))
    assert 500 < strongest_edges(Graph(star), Budget()).sum() < 800
