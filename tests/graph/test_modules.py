from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import psnl
from psnl.graph.modules import DETAILS, find_modules
from tests.networks import from_arrays


def network_of(graph, weight=None):
    source, target = np.array(graph.edges).T
    return from_arrays(
        len(graph), source, target, np.ones(len(source)) if weight is None else weight
    )


def groups(of):
    return [set(np.flatnonzero(of == module).tolist()) for module in range(of.max() + 1)]


@pytest.mark.parametrize("name", ["lesmis", pytest.param("human", marks=pytest.mark.slow)])
def test_broad_modules_are_as_modular_as_louvains(name):
    network, graph = psnl.read(name), nx.Graph()
    edges = (network.source.tolist(), network.target.tolist(), network.weight.tolist())
    graph.add_weighted_edges_from(zip(*edges, strict=True))
    theirs = nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0))
    assert nx.community.modularity(graph, groups(find_modules(network, "broad"))) >= 0.98 * theirs


@pytest.mark.parametrize("noisy", [False, True])
def test_fine_modules_are_the_cliques_of_a_ring_whatever_weights_that_mean_nothing_say(noisy):
    graph = nx.ring_of_cliques(60, 6)  # which modularity joins in pairs
    weight = np.random.default_rng(0).uniform(1, 9, len(graph.edges)) if noisy else None
    found = groups(find_modules(network_of(graph, weight), "fine"))
    assert sorted(map(sorted, found)) == np.arange(360).reshape(60, 6).tolist()


def test_a_full_matrix_is_divided_by_its_weights_in_any_units():
    source, target = np.triu_indices(48, 1)
    noise = np.random.default_rng(0).uniform(0, 0.1, len(source))
    network = from_arrays(
        48, source, target, np.where(source // 8 == target // 8, 0.9, 0.2) + noise
    )
    found = find_modules(network, "fine")
    assert sorted(map(sorted, groups(found))) == np.arange(48).reshape(6, 8).tolist()
    assert (find_modules(replace(network, weight=network.weight**3 * 1e9), "fine") == found).all()


@pytest.mark.parametrize("detail", DETAILS)
@pytest.mark.parametrize("weight", [0.0, 1.0])
def test_odd_shapes_give_connected_modules_numbered_by_size(detail, weight):
    parts = [nx.star_graph(300), nx.path_graph(2), nx.path_graph(30), *[nx.complete_graph(3)] * 40]
    for graph in (nx.disjoint_union_all([*parts, nx.empty_graph(1)]), *parts[:4]):
        found = find_modules(network_of(graph, np.full(len(graph.edges), weight)), detail)
        assert (np.diff(np.bincount(found)) <= 0).all()
        assert all(nx.is_connected(graph.subgraph(group)) for group in groups(found))
        small = [part for part in nx.connected_components(graph) if len(part) <= 3]
        assert all(part in groups(found) for part in small)


@pytest.mark.slow
def test_fine_modules_match_known_complexes(shared):
    table = psnl.modules(shared / "networks" / "4932.protein.physical.links.v12.0.csv.gz", "fine")
    table["ORF"] = table["node"].str.removeprefix("4932.")
    known = pd.read_csv(shared / "annotations" / "CYC2008_complex.tab.gz", sep="\t").merge(table)
    known["whole"] = known.groupby("Complex")["ORF"].transform("size")
    both = known[known["whole"] >= 3].groupby(["Complex", "module", "size", "whole"]).size()
    overlap = both.reset_index(name="both").eval("overlap = both ** 2 / size / whole")
    assert (overlap.groupby("Complex")["overlap"].max() >= 0.5).mean() >= 0.5
