"""The reasons for a pair, and the check against a second network."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from psnl.errors import PsnlError
from psnl.nodes import Nodes, text_array
from psnl.plots.evidence import evidence_picture, neighbourhood_picture
from psnl.queries.candidates import screen
from psnl.queries.evidence import explain, reason_by_partners, string_url
from psnl.queries.trust.confirmation import match_network
from tests.networks import from_arrays


@pytest.mark.parametrize("pair", [(0, 4), (0, 1), (7, 90), (3, 11)])
def test_partners_and_paths_are_those_of_networkx(communities, pair):
    graph = nx.Graph(zip(communities.source.tolist(), communities.target.tolist(), strict=True))
    evidence = explain(communities, *pair)
    assert set(evidence.partners) == set(nx.common_neighbors(graph, *pair))
    paths = {tuple(path[1:3]) for path in nx.all_simple_paths(graph, *pair, 3) if len(path) == 4}
    assert evidence.path_count == len(paths)
    assert {tuple(path) for path in evidence.paths} <= paths
    assert len(set(evidence.paths.ravel())) == evidence.paths.size


def test_the_quick_reason_is_the_full_one_even_with_edges_of_weight_zero(communities):
    weight = np.where(np.arange(communities.n_edges) % 5, communities.weight, 0)
    network, kinds = replace(communities, weight=weight), set()
    for pair in ((a, b) for a in range(0, 24, 3) for b in range(a + 1, network.n_nodes, 4)):
        full = explain(network, *pair)
        shares = len(full.partners) > 0
        assert reason_by_partners(network, *pair) == (full.reason if shares else None)
        kinds.add((shares, full.known_weight is not None))
    assert kinds >= {(True, True), (True, False), (False, False)}


def test_the_reason_names_the_most_telling_partner_first():
    # n2 is a hub, n3 is tied weakly, and n4 belongs to the pair alone.
    source = np.array([0, 1, 0, 1, 0, 1, 2, 2, 5, 7])
    target = np.array([2, 2, 3, 3, 4, 4, 5, 6, 7, 8])
    network = from_arrays(9, source, target, [9, 9, 1, 1, 9, 9, 9, 9, 9, 9])
    assert explain(network, 0, 1).reason == (
        "n0 and n1 share 3 partners (they have 3 and 3), namely n4, n2 and n3."
    )
    assert "1 three-step path, the strongest through n2 and n5" in explain(network, 0, 7).reason
    assert "No path" in explain(network, 0, 8).reason


def test_shared_factors_are_shares_of_the_product(communities):
    embedding = np.zeros((communities.n_nodes, 3))
    embedding[:3] = [[1, 3, 5], [1, 1, 0], [0, 9, 0]]
    first, second = explain(communities, 0, 1, embedding).factors
    assert (first.number, first.share, first.leaders[0], second.share) == (2, 0.75, "n2", 0.25)


def test_only_string_ids_get_a_link():
    assert string_url(["4932.YAL001C", "4932.YBR123C"]) == (
        "https://string-db.org/cgi/network?identifiers=4932.YAL001C%0d4932.YBR123C&species=4932"
    )
    for ids in (["TP53", "MDM2"], ["10.5", "10.7"], ["4932.A", "9606.B"], ["4932.A)", "4932.B"]):
        assert string_url(ids) is None


def test_pictures_dash_the_predicted_edges_and_no_others(run):
    def dashed(figure):
        lines = [trace for trace in figure.data if trace.mode == "lines"]
        assert any(trace.line.dash is None for trace in lines)
        return sum(len(trace.x) // 3 for trace in lines if trace.line.dash == "dash")

    found = screen(run.screen, nodes="n9", top=5)
    assert dashed(neighbourhood_picture(run.network, 9, found.rows.target, np.ones(5))) == 5
    assert dashed(evidence_picture(explain(run.network, 8, 16), 500.0)) == 1
    assert dashed(evidence_picture(explain(run.network, 8, 16), None)) == 0


@pytest.fixture(scope="module")
def second(run):
    """The edges below the cutoff, under STRING-like names, with 60 nodes named differently."""
    names = [f"4932.N{i}" if 10 <= i < 270 else f"other{i}" for i in range(320)]
    return replace(run.network.below_cutoff, nodes=Nodes(text_array(names)), name="second")


def test_a_second_network_confirms_only_pairs_that_it_could_have(run, second):
    found = screen(run.screen, top=200, against=second)
    ends = np.concatenate([found.rows.source, found.rows.target])
    assert len(found.table) == 200
    assert ((ends >= 10) & (ends < 270)).all()
    assert found.table["confirmed"].tolist() == (found.table["status"] == "below cutoff").tolist()

    check, inside = found.confirmation, (second.source >= 10) & (second.target < 270)
    known = ((run.network.source >= 10) & (run.network.target < 270)).sum()
    assert check.chance == inside.sum() / (260 * 259 / 2 - known)
    assert check.overlap.sentence.startswith("260 of the 320 nodes of second")
    shares = check.table.set_index("Ranking")["First 200"]
    assert shares.iloc[0] == found.table["confirmed"].mean() > 3 * check.chance
    rival = screen(run.screen, top=200, against=second, ranking="l3")
    assert shares["L3 (three-step paths)"] == rival.table["confirmed"].mean()


def test_two_names_for_one_node_make_no_edge_twice(run):
    other = from_arrays(3, np.array([0, 1, 0]), np.array([2, 2, 1]), [1, 1, 1])
    other = replace(other, nodes=Nodes(text_array(["n8", "gene8", "n13"])))
    assert match_network(run.network, other).edges.n_edges == 1


def test_no_overlap_is_refused(run, second):
    strangers = replace(second, nodes=Nodes(text_array(f"P{i}" for i in range(320))))
    with pytest.raises(PsnlError, match=r"no node in common.*P0"):
        screen(run.screen, against=strangers)
    with pytest.raises(PsnlError, match="none of the nodes asked about"):
        screen(run.screen, nodes="n299", against=second)
