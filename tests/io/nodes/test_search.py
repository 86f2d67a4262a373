"""Search as one types, and what a match says of itself."""

import numpy as np

from psnl.lookup import Finder
from psnl.nodes import Nodes, text_array

DESCRIPTIONS = {
    "rpsO": "30S ribosomal subunit protein S15",
    "nusA": "Transcription factor; binds RNA polymerase",
    "rpoC": "RNA polymerase, beta prime subunit",
    "rpoB": "RNA polymerase, beta subunit",
    "polA": "DNA polymerase I",
    "ßrpo": "",
}
NAMES = list(DESCRIPTIONS)
FINDER = Finder(
    Nodes(
        text_array(f"511145.b{at}" for at in range(6)),
        text_array(NAMES),
        text_array(DESCRIPTIONS.values()),
        text_array(["groN", "rpoX"]),
        np.array([3, 1], np.int32),
    )
)


def found(query, count=10):
    return [(NAMES[hit.node], hit.by) for hit in FINDER.search(query, count)]


def test_names_that_start_so_come_first():
    assert found("RPO") == [("rpoB", "name"), ("rpoC", "name"), ("nusA", "alias"), ("ßrpo", "name")]
    assert found("rpo", 1) == [("rpoB", "name")] and FINDER.near("rpo")[:2] == ["rpoB", "rpoC"]


def test_words_of_a_description_find_a_node():
    assert [name for name, _ in found("polymerase")] == ["rpoC", "rpoB", "polA", "nusA"]
    assert found("beta sub") == [("rpoB", "description"), ("rpoC", "description")]
    assert found("merase") == found(" ") == found("(") == []


def test_a_slip_is_forgiven_only_when_nothing_fits():
    assert found("nusB") == [("nusA", "near")]


def test_a_match_says_what_it_was_by():
    queries = ["b3", "RPOB", "gron", "nobody;groN", "nobody"]
    assert [FINDER.find(query).by for query in queries] == ["id", "name", "alias", "alias", None]
