"""Hints, merged networks and earlier releases; and how all evidence is stored."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from psnl.errors import PsnlError
from psnl.graph.matching import own_weights
from psnl.io.outside import attach
from psnl.io.read import read_quietly
from psnl.io.samples import SAMPLES
from psnl.io.stored import read_network, write_network
from psnl.network import EdgeFacts
from tests.io.files import adds_up, edges_of
from tests.io.outside.evidence import GENES, OBO, hinted, sequences, sound, tags, who

LAB = "mdm2,TP53,0.9\nTP53,ATM,0.1\nATM,NEW1,0.2\nNEW1,NEW2,0.3\n"


def test_a_hint_keeps_its_pairs_once_and_changes_no_edge(genes, add):
    network = add(genes, hints=[LAB, LAB, "ATM,Atm\nAtm,CHEK2\n", "Atm,ATM\n"])
    assert edges_of(network) == edges_of(genes) and len(network.outside.hints) == 3
    assert hinted(network) == {("MDM2", "TP53"), ("ATM", "TP53"), ("ATM", "NEW1"), ("NEW1", "NEW2")}
    assert hinted(network, 1) == {("ATM", "Atm"), ("Atm", "CHEK2")}
    assert "2 are among the network's nodes, and 1 of those" in str(network.outside.receipts[0])
    assert not any("weight" in warning for warning in network.receipt.warnings)


def test_merged_edges_get_weights_by_quantile_and_keep_their_origin(genes, add):
    network = adds_up(add(genes, merge=[LAB, "TP53,ATM\nCHEK2,NEW2\nATM,MDM2\n"]))
    mapped = {("ATM", "TP53"): 3, ("ATM", "NEW1"): 2.5, ("NEW1", "NEW2"): 3.5, ("CHEK2", "NEW2"): 3}
    assert edges_of(network) == edges_of(genes) | mapped
    assert edges_of(network.subset(own_weights(network))) == edges_of(genes)
    origin = dict(zip(edges_of(network), network.facts.origin.tolist(), strict=True))
    pairs = [
        ("BRCA1", "TP53"),
        ("MDM2", "TP53"),
        ("ATM", "MDM2"),
        ("ATM", "TP53"),
        ("CHEK2", "NEW2"),
    ]
    assert [origin[pair] for pair in pairs] == [0b001, 0b011, 0b101, 0b110, 0b100]
    assert network.facts.origins == ("genes.csv", "file1", "file2")
    first, second = map(str, network.outside.receipts)
    assert "by quantile" in first and "2 new nodes" in first and "median, 3" in second


def test_a_merge_keeps_all_other_evidence_with_its_nodes(load, add):
    network = load(GENES + "TP53,ATM,0.5\nMDM2,CHEK2,0.5\nNEW1,TP53,0.5\n", min_weight=1)
    years = np.arange(2001, 2006, dtype=np.int16)
    network = replace(network, facts=EdgeFacts(years, {"database": years.astype(np.uint16)}))
    before = add(
        network,
        terms={"x": ["ATM", "AAA", "NEW2"], "y": ["ZZZ", "TP53"]},
        sequences={"AAA": "MA", "NEW2": "MK", "TP53": "ME", "ATM": "MT"},
        hints="AAA,NEW2\nNEW2,ATM\n",
        earlier="TP53,NEW2\nMDM2,GONE\n",
    )
    after = adds_up(add(before, merge=LAB))
    assert list(after.nodes.ids) == [*before.nodes.ids, "NEW2", "NEW1"]
    assert (tags(after), sequences(after), hinted(after)) == (
        tags(before),
        sequences(before),
        hinted(before),
    )
    assert after.outside.earlier.ours.tolist() == [-1, 3, 5, 4] and who(after, "new1") == ["NEW1"]
    assert edges_of(after.below_cutoff) == {("CHEK2", "MDM2"): 0.5}
    assert after.below_cutoff.nodes is after.nodes
    rows = after.rows_of(before.source, before.target)
    assert (after.facts.year[rows] == years).all() and after.facts.year.sum() == years.sum()
    assert (after.facts.channels["database"] == after.facts.year).all()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"hints": "X1,X2\n"}, "matches none"),
        ({"merge": "X1,X2\n"}, "matches none"),
        ({"earlier": GENES}, "nothing to measure"),
        ({"merge": [f"ATM,N{n}\n" for n in range(16)]}, "at most 15"),
    ],
)
def test_a_further_network_that_cannot_serve_is_refused(genes, add, given, words):
    with pytest.raises(PsnlError, match=words):
        add(genes, **given)


@pytest.fixture
def stored(load, save, add, tmp_path):
    names = save("id,name,alias,mass\nTP53,p53,LFS1,1.5\nATM,atm,AT1,2\n", "names")
    network = add(
        load(GENES, names=names),
        terms={"GO:0000003": ["TP53", "ζ"], "GO:0000004": ["ATM", "MDM2"]},
        ontology=OBO,
        sequences=">sp|P04637|P53_HUMAN Antigen OS=H GN=TP53\nMEEP\n",
        hints="ζ,ATM,2\n",
        merge=LAB,
        earlier="TP53,ATM\nMDM2,GONE\n",
    )
    years = np.arange(network.n_edges, dtype=np.int16)
    facts = replace(network.facts, year=years, channels={"a/b": years.astype(np.uint16) * 2})
    write_network(network := replace(network, facts=facts), tmp_path / "kept")
    return network, tmp_path / "kept"


def plain(value):
    if hasattr(value, "__dataclass_fields__"):
        return {key: plain(getattr(value, key)) for key in value.__dataclass_fields__}
    if isinstance(value, dict | tuple):
        return [plain(each) for each in (value.items() if isinstance(value, dict) else value)]
    value = value.toarray() if hasattr(value, "toarray") else value
    return (str(value.dtype), str(value.tolist())) if isinstance(value, np.ndarray) else value


def test_stored_evidence_comes_back_whole(stored):
    network, folder = stored
    back = sound(read_network(folder))
    assert plain(back.outside) == plain(network.outside) and plain(back.facts) == plain(
        network.facts
    )
    assert "LFS1" not in (folder / "outside.json").read_text()
    assert "ATM GO:0000001" in tags(attach(back, terms={"ATM": "GO:0000012"}))


def test_no_stored_index_may_point_outside(stored):
    _, folder = stored
    for file in ("outside.npz", "facts.npz"):
        whole = dict(np.load(folder / file))
        for key, array in whole.items():
            faults = [array[:-1]] * (key != "earlier_ours")
            if not key.endswith(("weight", "year", "channel0")):
                faults += [array + 1000, array.astype(np.int64) - 1000, array.astype(float)]
            for fault in faults:
                np.savez(folder / file, **whole | {key: fault})
                with pytest.raises(PsnlError, match="damaged"):
                    read_network(folder)
        np.savez(folder / file, **whole)
    texts = json.loads((folder / "outside.json").read_text())
    (folder / "outside.json").write_text(json.dumps(texts | {"sequences": ["MK"]}))
    with pytest.raises(PsnlError, match="damaged"):
        read_network(folder)


@pytest.mark.parametrize("name", ["human", "yeast", "yeast-v11"])
def test_a_sample_brings_descriptions_and_named_terms(name):
    network = sound(read_quietly(name))
    outside = network.outside
    assert not network.receipt.warnings and (network.nodes.descriptions != "").mean() > 0.98
    assert outside.receipts[0].covered > 0.98 * network.n_nodes
    assert "cell cycle" in outside.terms.names and not set(outside.terms.names) & set(
        outside.terms.ids
    )
    assert (outside.earlier is not None) == (name == "yeast")
    roles = ("file", "node_table", "terms", "ontology", "sequences", "earlier")
    assert sum(f.stat().st_size for role in roles for f in SAMPLES[name].files(role)) < 1_000_000


def test_the_practice_sheet_tells_the_later_release_about_pairs_that_the_older_lacks():
    sheet = pd.read_csv(SAMPLES["yeast-v11"].files("results")[0])
    older, later = (pd.read_csv(SAMPLES[name].path, sep="\t") for name in ("yeast-v11", "yeast"))
    pairs, old, new = (
        [frozenset(p) for p in t[["source", "target"]].to_numpy()] for t in (sheet, older, later)
    )
    assert len(set(pairs) - set(old)) == 96 and sheet["note"].str.contains("No experiment").all()
    assert list(sheet["result"] == "positive") == [pair in new for pair in pairs]
