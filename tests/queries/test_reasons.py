"""What speaks for a pair, the kinds of pairs, and the filters for them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import psnl
from psnl.queries import kinds, names, reasons
from psnl.queries.evidence import explain


def ends(found):
    return set(map(frozenset, found.table[["source", "target"]].to_numpy()))


def test_a_pair_has_its_rarest_shared_terms_first_and_none_that_all_have(proteins):
    evidence = proteins.explain("NUP1", "NUP2")
    assert reasons.shared_terms(evidence) == [("rare", 3), ("NUP complex", 40)]
    assert reasons.partner_table(evidence)["partner"].tolist() == evidence.partner_names


def test_look_alikes_of_one_end_have_an_edge_to_the_other(proteins):
    evidence, network = proteins.explain(*proteins.candidates(top=1).pair(0)), proteins.network
    assert "by terms" in dict(evidence.details)[reasons.LOOK_ALIKES]
    for each in evidence.alike:
        assert {each.like, each.linked_to} == {evidence.source, evidence.target}
        assert (network.rows_of(np.full(len(each.nodes), each.linked_to), each.nodes) >= 0).all()


def test_a_known_edge_is_called_one(proteins):
    network = proteins.network
    known = network.nodes.ids[[network.source[0], network.target[0]]]
    assert proteins.explain(*known).reason.startswith("This pair is already an edge")


def test_supporting_edges_count_under_their_firmest_evidence(tmp_path):
    file = tmp_path / "9606.protein.links.detailed.v11.5.txt"
    rows = ["A X 400 0 300", "B X 0 0 500", "A Y 0 900 100", "B Y 0 0 200"]
    lines = [f"9606.P{a} 9606.P{b} {rest} 700" for a, b, rest in (r.split(" ", 2) for r in rows)]
    header = "protein1 protein2 experimental database textmining combined_score"
    file.write_text("\n".join([header, *lines]))
    network = psnl.read(file)
    evidence = explain(network, *(names.one(network, f"9606.P{end}") for end in "AB"))
    assert list(reasons._support(evidence)) == [
        "Of the 4 edges to their shared partners, 1 rests on experiments, 1 on curated databases "
        "and 2 on text mining alone."
    ]
    assert evidence.string_url.startswith("https://version-11-5.string-db.org/")


def test_related_sequences_flag_a_pair_and_hide_it(proteins):
    pairs = [("RPL1", "MED1"), ("RPL2", "MED2")]
    table = proteins.candidates(pairs=pairs).table.set_index("source")
    assert table["paralogs"].to_dict() == {"RPL1": True, "RPL2": False}
    assert proteins.candidates(pairs=pairs, hide="paralogs").table["source"].tolist() == ["RPL2"]
    told = dict(proteins.explain("RPL1", "MED1").details)["Likely paralogs"]
    assert "sequences are related" in told and "of such candidates were recorded later" in told


def test_twins_are_told_from_members_of_a_large_complex(monkeypatch):
    clique = [(f"c{a}", f"c{b}") for a in range(20) for b in range(a) if (a, b) != (1, 0)]
    seats = [(twin, f"p{n}") for twin in ("t0", "t1") for n in range(20)]
    network = psnl.read(pd.DataFrame(clique + seats, columns=["source", "target"]).assign(weight=1))
    pairs = (("c0", "c1"), ("t0", "t1"), ("p0", "p1"))
    source, target = np.array([[names.one(network, end) for end in pair] for pair in pairs]).T
    facts = network, source, target, np.array([18, 20, 2])
    assert kinds.twins(*facts).tolist() == [True, True, False]
    assert kinds.in_large_complex(*facts).tolist() == [True, False, False]
    assert kinds.stand_ins(*facts).tolist() == [True, True, False]
    monkeypatch.setattr(kinds, "is_of_proteins", lambda network: True)
    assert kinds.stand_ins(*facts).tolist() == [False, True, False]


def test_descriptions_tell_a_family_from_the_numbered_parts_of_a_complex():
    network = psnl.read("human")
    family = "ARPC1A ARPC1B", "GNB1 GNB2", "SUMO1 SUMO3"
    parts = "MED6 MED22", "CNOT6 CNOT8", "MRPL19 MRPL37", "ARPC1A ARPC2", "NDUFB9 NDUFS4"
    ends = np.array([[names.one(network, end) for end in p.split()] for p in family + parts]).T
    shared = np.ones(8, int)
    assert kinds.described_alike(network, *ends, shared).tolist() == [True] * 3 + [False] * 5
    assert not kinds.described_alike(network, *ends, 0 * shared).any()


def test_a_description_may_name_a_paralog_but_sequences_have_the_last_word():
    network = psnl.read("yeast")
    ends = np.array([[names.one(network, end)] for end in ("CLB5", "CLB6")])
    assert kinds.described_alike(replace(network, outside=None), *ends, np.ones(1))[0]
    assert not kinds.described_alike(network, *ends, np.ones(1))[0]


def test_pairs_that_a_hint_has_say_so_and_can_be_hidden(proteins):
    hinted = {frozenset((f"MED{a}", f"MED{b}")) for a, b in HINTED}
    every = proteins.candidates(nodes="MED*", within=True, top=1000)
    marked = every.table[every.table["hinted_by"] != ""]
    assert set(map(frozenset, marked[["source", "target"]].to_numpy())) == ends(every) & hinted
    assert len(marked) > 10 and set(marked["hinted_by"]) == {"pulldown"}
    rest = proteins.candidates(nodes="MED*", within=True, top=1000, hide="hinted")
    assert ends(rest) == ends(every) - hinted


HINTED = [(a, b) for a in range(1, 41) for b in range(1, a)][::10]


def test_terms_choose_nodes(proteins):
    only = ends(proteins.candidates(term="nup COMPLEX", exclude_term="rare"))
    assert len(only) == 100
    assert set().union(*only) <= {f"NUP{n}" for n in range(4, 41)}
    with pytest.raises(psnl.PsnlError, match="Did you mean NUP complex"):
        proteins.candidates(term="nup")


def test_a_list_says_which_alias_became_which_node(proteins):
    found = proteins.candidates(nodes=["old-RPL3", "RPL4"])
    assert found.aliases == {"old-RPL3": "RPL3"}
    assert "old-RPL3 as RPL3" in found._repr_html_()


def test_a_partner_of_the_whole_list_cannot_be_starred(own_run):
    network = own_run.network
    listed = network.nodes.ids[network.adjacency[[9]].indices[:2]]
    found = own_run.candidates(nodes=listed, by="partner")
    rank = found.table.set_index("target").loc["n9", "rank"]
    with pytest.raises(psnl.PsnlError, match="already has an edge to every listed node"):
        own_run.shortlist.keep(found, [rank])


def test_negative_rows_of_a_second_network_confirm_nothing(run, tmp_path):
    rows = run.candidates(top=20, exclude=run.network.nodes.ids[:7]).table
    sheet = {"bait": rows["source"], "prey": rows["target"], "result": [1] * 6 + [0] * 14}
    pd.DataFrame(sheet).to_csv(tmp_path / "tested.csv", index=False)
    check = run.candidates(pairs=rows, against=tmp_path / "tested.csv").confirmation
    assert "confirms 6 of" in check.sentence and "14 pairs as negative" in check.overlap.sentence


@pytest.mark.parametrize(
    ("line", "pair"),
    [
        ("ftsZ ftsA", ("ftsZ", "ftsA")),
        ("ftsZ–ftsA", ("ftsZ", "ftsA")),
        ("HLA-A - HLA-B", ("HLA-A", "HLA-B")),
        ("HLA-A-HLA-B", ("HLA-A", "HLA-B")),
        ("Jean Valjean ftsZ", ("Jean Valjean", "ftsZ")),
        ("ftsZ, Jean Valjean, 0.9", ("ftsZ", "Jean Valjean")),
        ("ftsZ\tnobody", ("ftsZ", "nobody")),
        ("HLA-A", None),
        ("Jean Valjean", None),
    ],
)
def test_a_typed_line_is_cut_where_that_gives_two_nodes(line, pair):
    edges = [("ftsZ", "ftsA", 1), ("HLA-A", "HLA-B", 2), ("Jean Valjean", "ftsA", 3)]
    network = psnl.read(pd.DataFrame(edges, columns=["source", "target", "weight"]))
    assert names.typed_pairs(network, f"\n{line}\n") == (([pair], []) if pair else ([], [line]))


def test_a_notebook_shows_names_as_text(run, awkward):
    found = run.candidates(nodes=[*awkward, "<i>nobody"], per_node=2)
    for shown in (found._repr_html_(), run._repr_html_(), run.scorecard._repr_html_()):
        assert "<table" in shown and not any(tag in shown for tag in ("<img", "<i>", "<b>x", "<r>"))
    assert "&lt;b&gt;x" in found._repr_html_() and "hit_rate" not in found._repr_html_()
