"""A node without an edge gets candidates when it is asked about, and is in no other list."""

import shutil

import networkx as nx
import pytest

import psnl
from psnl.exports.shortlist import shortlist_table


def names(found):
    return {*found.table["source"], *found.table["target"]}


def test_alone_it_gets_its_complex_and_a_rate_of_its_own(proteins):
    found = proteins.candidates(nodes="med41", top=10)
    assert set(found.table["source"]) == {"MED41"}
    assert found.table["target"].str.startswith("MED").tolist() == [True] * 10
    assert found.table["weight"].isna().all()
    test = proteins.scorecard.newcomers
    assert (found.outlook.basis, found.table["hit_rate"][0]) == ("newcomers", test.precision)
    assert "like MED41 by terms" in proteins.explain(*found.pair(0)).reason


def test_in_a_list_it_gets_its_share_of_the_rows_at_the_end(proteins):
    found = proteins.candidates(nodes=["RPL1", "MED41", "RPL2", "NUP41"], top=20)
    table, own = found.table, proteins.candidates(nodes=["RPL1", "RPL2"], top=10).table
    assert table["target"][:10].equals(own["target"])
    assert sorted(table["source"][10:]) == ["MED41"] * 5 + ["NUP41"] * 5
    assert table["score"].is_monotonic_decreasing
    assert table["hit_rate"].notna().tolist() == [True] * 10 + [False] * 10
    assert "From row 11 on" in found.notes[0]


def test_within_a_list_and_in_given_pairs(proteins):
    inside = proteins.candidates(nodes=["MED41", "MED3", "NUP5"], within=True)
    assert [inside.pair(row) for row in (-2, -1)] == [("MED41", "MED3"), ("MED41", "NUP5")]
    given = proteins.candidates(pairs=[("NUP5", "MED41"), ("MED3", "MED41"), ("TAF41", "RPL41")])
    assert [given.pair(row) for row in range(len(given.rows))] == [
        ("MED3", "MED41"),
        ("NUP5", "MED41"),
    ]
    assert "got no row: RPL41 and TAF41" in given.notes[-1]


def test_filters_apply_to_its_candidates(proteins):
    best = proteins.candidates(nodes="MED41").pair(0)[1]
    assert best not in names(proteins.candidates(nodes="MED41", exclude=best))
    assert not proteins.candidates(nodes="MED41", min_weight=1).table.size
    capped = proteins.candidates(nodes=["MED41", "NUP41"], per_node=2).table
    assert sorted(capped["source"]) == ["MED41", "MED41", "NUP41", "NUP41"]


@pytest.mark.parametrize(
    "query",
    [
        {"top": 30_000},
        {"nodes": "MED1", "top": 300},
        {"nodes": "MED4?"},
        {"nodes": ["MED1", "MED41"], "by": "partner"},
    ],
)
def test_it_is_in_no_other_list(proteins, query):
    assert not any(name.endswith("41") for name in names(proteins.candidates(**query)))


def test_it_is_starred_and_exported(proteins, tmp_path):
    run = psnl.Run(shutil.copytree(proteins.folder.path, tmp_path / "run"))
    found = run.candidates(nodes="MED41")
    run.shortlist.keep(found, [1], "clone it")
    line = shortlist_table(run.screen, run.shortlist.read()).iloc[0]
    assert line["reason"].startswith("MED41 has no known edge, but")
    assert line["shared_terms"] == "MED complex (40 nodes)."
    files = {file.name: file for file in psnl.export(run, tmp_path / "out", candidates=found)}
    for name in ("candidates.csv", "report.html", "shortlist.html"):
        assert "MED41" in files[name].read_text("utf-8")
    graph = nx.read_graphml(files["network.graphml"])
    assert graph.degree["MED41"] == 20 and "RPL41" not in graph
