from dataclasses import replace

import numpy as np

from psnl.graph.matching import admit, distinct_pairs, match_nodes, onto_nodes, own_weights
from psnl.lookup import finder_for
from psnl.network import EdgeFacts, Network
from psnl.nodes import Nodes, text_array
from psnl.outside import Links, Outside


def ends(*indices):
    return np.array(indices, np.int32)


def test_the_strongest_row_of_a_pair_stays():
    rows, low, high = distinct_pairs(ends(0, 1, 2, -1, 3), ends(1, 0, 2, 1, 0), np.arange(5.0))
    assert (rows.tolist(), low.tolist(), high.tolist()) == ([1, 4], [0, 0], [1, 3])


def test_edges_move_onto_other_nodes_with_their_facts():
    ours = Nodes(text_array(["1.b", "1.a"]))
    theirs = Network(Nodes(text_array("abc")), ends(1, 0), ends(2, 1), np.array([1.0, 2.0]))
    theirs = replace(theirs, facts=EdgeFacts(origin=np.array([1, 2], np.uint16)))
    assert match_nodes(ours, theirs.nodes).tolist() == [1, 0, -1]
    moved = onto_nodes(theirs, ours)
    assert (moved.weight.tolist(), own_weights(moved).tolist()) == ([2.0], [False])


def test_an_admitted_newcomer_keeps_its_names_and_its_evidence():
    own = Nodes(text_array("ab"), edgeless=text_array("d"))
    network = Network(own, ends(0), ends(1), np.ones(1))
    nodes = Nodes(text_array("abcd"), text_array("abCD"), None, text_array(["dee"]), ends(3))
    hint = Links("hint", ends(2), ends(3), np.ones(1))
    outside = Outside(nodes, sequences=text_array(["", "", "MC", "MD"]), hints=(hint,))
    grown, place = admit(network, outside, ends(0, 3))
    assert place.tolist() == [0, 1, 3, 2] and list(grown.nodes.labels) == ["a", "b", "D"]
    assert finder_for(grown.nodes).one("dee") == finder_for(grown.outside.nodes).one("dee") == 2
    assert list(grown.outside.sequences[2:]) == ["MD", "MC"] and not len(grown.nodes.edgeless)
    assert (grown.outside.hints[0].source[0], grown.outside.hints[0].target[0]) == (2, 3)
