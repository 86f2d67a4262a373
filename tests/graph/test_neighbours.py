import numpy as np

from psnl.graph.neighbours import connectors, edges_among, partners
from tests.networks import from_arrays


def test_partners_and_inner_edges_are_those_of_the_edge_list(communities):
    others, rows = partners(communities, 7)
    touching = (communities.source == 7) | (communities.target == 7)
    assert sorted(rows) == np.flatnonzero(touching).tolist()
    assert (communities.source[rows] + communities.target[rows] - 7 == others).all()
    assert (np.diff(communities.weight[rows]) <= 0).all()

    nodes = np.arange(90, 10, -3)
    inside = np.isin(communities.source, nodes) & np.isin(communities.target, nodes)
    assert edges_among(communities, nodes).tolist() == np.flatnonzero(inside).tolist()


def test_a_specific_connector_comes_before_a_hub_and_a_weak_one_can_be_left_out():
    hub = [(2, other, 9) for other in (0, 1, *range(6, 40))]
    edges = np.array([*hub, (3, 0, 9), (3, 1, 9), (4, 0, 1), (4, 1, 9), (5, 0, 9)])
    network, shown = from_arrays(40, *edges.T), np.array([0, 1])
    assert connectors(network, shown).tolist() == [3, 4, 2]
    assert connectors(network, shown, least=9).tolist() == [3, 2]
