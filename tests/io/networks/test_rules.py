"""The reading rules and the receipt."""

import hashlib
import json

import numpy as np
import pytest

from psnl.errors import PsnlError, PsnlWarning
from psnl.io.read import read
from psnl.io.receipt import Receipt
from psnl.io.samples import SAMPLES
from psnl.io.stored import read_network, write_network
from psnl.lookup import finder_for
from tests.io.files import adds_up, edges_of, tallies

MESSY = """source,target,weight
A,B,0.2
# a comment, and an empty line

B,A,0.2
A,C,0.4
C,A,0.8
A,A,1
A,,1
B,C,inf
B,D,-3
C,D,0
E,D,0.1
"""


def test_each_row_is_counted_once_with_its_line(load):
    network = load(MESSY, negative="drop", min_weight=0.2)
    assert edges_of(network) == {("A", "B"): 0.2, ("A", "C"): 0.8}
    assert network.receipt.rows == 10
    assert tallies(network) == {
        "blank_endpoint": (1, [9]),
        "bad_weight": (1, [10]),
        "self_loop": (1, [8]),
        "negative": (1, [11]),
        "repeat": (1, [5]),
        "conflict": (1, [7]),
        "below_cutoff": (2, [0, 0]),
    }
    assert len(network.receipt.warnings) == 5
    assert network.receipt.options == {"negative": "drop", "min_weight": 0.2}
    assert network.receipt.sha256 == hashlib.sha256(MESSY.encode()).hexdigest()
    assert Receipt.from_json(json.loads(json.dumps(network.receipt.to_json()))) == network.receipt
    assert "line 10: B, C, inf" in str(network.receipt)


@pytest.mark.parametrize(
    ("rule", "agreeing", "disagreeing"), [("max", 0.2, 0.8), ("mean", 0.2, 0.6), ("sum", 0.4, 1.2)]
)
def test_duplicates(load, rule, agreeing, disagreeing):
    edges = edges_of(load(MESSY, negative="abs", duplicates=rule))
    assert (edges["A", "B"], edges["A", "C"]) == pytest.approx((agreeing, disagreeing))
    assert (edges["B", "D"], edges["C", "D"]) == (3, 0)


def test_python_callers_are_warned(save):
    with pytest.warns(PsnlWarning, match="self-loop: line 2") as caught:
        read(save("A,B,1\nA,A,1\n"))
    assert caught[0].filename == __file__


def test_refusals(load):
    with pytest.raises(PsnlError, match=r"line 11: B, D, -3.*negative=.drop"):
        load(MESSY)
    for content in ("", "\n\n", "source,target\n", "# only this\n", "A,A,1\n"):
        with pytest.raises(PsnlError, match="no edges"):
            load(content)
    with pytest.raises(PsnlError, match="no edges"):
        load("A,B,1\n", min_weight=2)
    with pytest.raises(PsnlError, match="max, mean, sum"):
        load("A,B,1\n", duplicates="min")


def test_a_cutoff_remembers_what_it_removed(load):
    network = load("A,B,5\nB,C,5\nA,C,1\nC,D,1\n", min_weight=5)
    assert edges_of(network.below_cutoff) == {("A", "C"): 1}
    assert finder_for(network.nodes).find("D").status == "no edges"
    assert "file's own units" in load("A,B,700\n", min_weight=0.7).receipt.warnings[0]


def test_ids_are_text(load):
    network = load("a,b,w\n01,1,1\n001, 1 ,1\nNA,nan,1\nx#1,12345678901234567890123,1\n")
    assert list(network.nodes.ids) == [
        "001",
        "01",
        "1",
        "12345678901234567890123",
        "NA",
        "nan",
        "x#1",
    ]
    assert network.receipt.warnings == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Abc", "letter case"),
        ("1-Mar", "dates"),
        ("Sep-02", "dates"),
        ("2021-09-02 00:00:00", "dates"),
        ("44256", "dates"),
        ("2.31E+13", "dates"),
        ('"open', "unclosed quote"),
    ],
)
def test_a_suspect_name_is_kept_with_a_warning(load, name, words):
    network = load(f"source,target,weight\nABC,x,1\n{name},y,1\n")
    assert name in network.nodes.ids
    assert [words in warning for warning in network.receipt.warnings] == [True]


def test_the_order_of_rows_leaves_no_trace(load):
    lines = [f"{a} {b} {a + b}" for a in range(1, 13) for b in range(a + 1, 13)]
    first, second = load("\n".join(lines)), load("\n".join(reversed(lines)))
    assert list(first.nodes.ids) == list(second.nodes.ids) == [str(n) for n in range(1, 13)]
    for column in ("source", "target", "weight"):
        assert np.array_equal(getattr(first, column), getattr(second, column))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_what_its_card_says(name):
    network, sample = adds_up(read(name)), SAMPLES[name]
    assert (network.n_nodes, network.n_edges) == (sample.nodes, sample.edges)
    assert network.receipt.warnings == [] and sample.example in network.nodes.ids


def test_a_stored_network_comes_back_whole(load, save, tmp_path):
    table = save("id,name,alias,description,mass\nA,α,one|uno,first,1.5\nZ,ζ,last,absent,2\n", "n")
    network = load("A,B,5\nB,C,5\nA,C,1\nC,D,1\n", min_weight=5, names=table)
    write_network(network, tmp_path / "kept")
    back = read_network(tmp_path / "kept")
    assert (edges_of(back), back.receipt) == (edges_of(network), network.receipt)
    assert edges_of(back.below_cutoff) == {("A", "C"): 1}
    assert list(back.nodes.labels) == ["α", "B", "C"]
    assert list(back.nodes.descriptions) == ["first", "", ""]
    np.testing.assert_array_equal(back.nodes.annotations["mass"], [1.5, np.nan, np.nan])
    statuses = [finder_for(back.nodes).find(query).status for query in ("uno", "ζ", "last", "D")]
    assert statuses == ["matched", "no edges", "no edges", "no edges"]
    (tmp_path / "kept" / "edges.npz").write_bytes(b"PK")
    with pytest.raises(PsnlError, match="damaged"):
        read_network(tmp_path / "kept")
