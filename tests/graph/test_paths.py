import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from psnl.errors import PsnlError
from psnl.graph.paths import Shortcuts, strongest_paths
from tests.networks import from_arrays


def network_of(*edges):
    source, target, weight = map(np.array, zip(*edges, strict=True))
    return from_arrays(max(source.max(), target.max()) + 1, source, target, weight)


@given(st.integers(0, 1000), st.sampled_from([12, 900]), st.sampled_from([1, 3, 1000]))
def test_paths_agree_with_networkx(seed, count, levels):
    graph, rng = nx.gnm_random_graph(count, 2 * count, seed), np.random.default_rng(seed)
    network = from_arrays(count, *np.array(graph.edges).T, rng.integers(1, levels + 1, 2 * count))
    for (a, b), weight in zip(graph.edges, network.weight, strict=True):
        graph[a][b]["cost"] = 1e-9 - math.log(weight / network.scale)
    if not nx.has_path(graph, 0, 1):
        with pytest.raises(PsnlError, match="No path joins n0 and n1"):
            strongest_paths(network, 0, 1)
        return
    theirs = list(itertools.islice(nx.shortest_simple_paths(graph, 0, 1, "cost"), 4))
    ours = strongest_paths(network, 0, 1, 4)
    assert [len(route.nodes) for route in ours] == [len(path) for path in theirs]
    strengths = [math.exp(-nx.path_weight(graph, path, "cost")) for path in theirs]
    assert [route.strength for route in ours] == pytest.approx(strengths, rel=1e-6)
    assert all(nx.is_simple_path(graph, route.nodes.tolist()) for route in ours)
    assert {(route.nodes[0], route.nodes[-1]) for route in ours} == {(0, 1)}


def test_fewer_steps_break_a_tie_and_nothing_else():
    chain = [(step, step + 1, 1000) for step in range(2, 40)] + [(0, 2, 1000), (40, 1, 1000)]
    assert len(strongest_paths(network_of(*chain, (0, 1, 999.9999)), 0, 1)[0].nodes) == 41
    tied = network_of((0, 2, 900), (2, 1, 900), (0, 1, 810), (3, 4, 1000))
    assert [len(route.nodes) for route in strongest_paths(tied, 0, 1, 5)] == [2, 3]


def test_an_edge_of_weight_zero_is_taken_only_when_it_must_be():
    edges = [(0, 1, 0), (0, 2, 1e-60), (2, 1, 5), (1, 3, 0)]
    assert strongest_paths(network_of(*edges), 0, 1)[0].nodes.tolist() == [0, 2, 1]
    route = strongest_paths(network_of(*edges), 0, 3)[0]
    assert (route.nodes.tolist(), route.strength) == ([0, 1, 3], 0)


def test_a_shortcut_counts_at_its_stated_strength():
    network = network_of((0, 1, 10), (1, 2, 4), (3, 4, 1))
    ends = np.array([0, 2]), np.array([2, 3])
    for strength, rows in ((0.5, [-1, -1, 2]), (0.3, [0, 1, -1, 2])):
        route = strongest_paths(network, 0, 4, 1, Shortcuts(*ends, strength))[0]
        assert route.rows.tolist() == rows
        assert route.strength == pytest.approx(max(strength, 0.4) * strength * 0.1)
    with pytest.raises(PsnlError, match="above 0"):
        strongest_paths(network, 0, 4, 1, Shortcuts(*ends, math.nan))
    with pytest.raises(PsnlError, match="two different nodes"):
        strongest_paths(network, 1, 1)
