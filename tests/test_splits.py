import numpy as np
import pandas as pd
import pytest

import psnl
from psnl.errors import PsnlError
from psnl.graph.matching import own_weights
from psnl.io.outside import attach
from psnl.network import Network
from psnl.splits import TEST, TRAIN, VALIDATION, join_parts, split_edges
from tests.io.outside.evidence import sound, tags


def network(*rows):
    return Network.from_pandas(pd.DataFrame(rows, columns=["source", "target", "weight"]))


def named(edges):
    ids = edges.nodes.ids
    rows = zip(ids[edges.source], ids[edges.target], edges.weight, strict=True)
    return {("".join(sorted(a + b)), w) for a, b, w in rows}


def test_parts_are_70_10_20_and_share_no_pair(communities):
    split = split_edges(communities, seed=3)
    sizes = [
        part.n_edges / communities.n_edges for part in (split.train, split.validation, split.test)
    ]
    assert sizes == pytest.approx([0.7, 0.1, 0.2], abs=0.005)
    for held in (split.validation, split.test):
        assert not split.train.adjacency[held.target, held.source].any()
    assert not np.array_equal(split.part, split_edges(communities, seed=4).part)


def test_over_ten_folds_each_pair_takes_each_role_in_turn(communities):
    parts = np.array([split_edges(communities, 0, fold).part for fold in range(10)])
    for role, times in ((TRAIN, 7), (VALIDATION, 1), (TEST, 2)):
        assert ((parts == role).sum(axis=0) == times).all()


def test_too_small(communities):
    assert split_edges(communities.subset(np.arange(10))).validation.n_edges == 1
    with pytest.raises(PsnlError, match=r"too small to split.* Use a larger network\.$"):
        split_edges(communities.subset(np.arange(9)))
    with pytest.raises(PsnlError, match="or a lower min_weight"):
        split_edges(psnl.read("lesmis", min_weight=17))


def test_two_files_join_by_id():
    split = join_parts(network(("c", "d", 1), ("b", "c", 2)), network(("a", "d", 3), ("d", "b", 4)))
    assert named(split.train) == {("cd", 1), ("bc", 2)}
    assert named(split.validation) == {("ad", 3), ("bd", 4)}
    assert split.test is None


def test_a_pair_in_both_files_is_refused():
    with pytest.raises(PsnlError, match="training edges too"):
        join_parts(network(("a", "b", 1), ("b", "c", 2)), network(("b", "a", 1)))


def test_evidence_and_origins_stay_right_when_the_validation_file_adds_nodes():
    train = attach(
        network(("a", "b", 1), ("b", "c", 2)),
        terms={"x": ["a", "early", "late"], "y": ["b", "c", "late"]},
        merge=network(("a", "c", 1), ("c", "m", 2)),
    )
    split = join_parts(train, network(("late", "z", 3), ("a", "c", 4)))
    whole = sound(split.network)
    assert list(whole.nodes.ids) == ["a", "b", "c", "m", "late", "z"] and tags(whole) == tags(train)
    assert named(split.validation) == {("aeltz", 3), ("ac", 4)}
    assert {pair for pair, _ in named(split.train)} == {"ab", "bc", "cm"}
    assert named(whole.subset(~own_weights(whole))) == {("cm", 1.75)}
    assert split.validation.facts.origin.tolist() == [0b11, 0b01]
