"""`psnl screen` and `psnl export`."""

import io

import pandas as pd
import pytest

from psnl.cli.main import run as main
from psnl.runs.shortlist import Shortlist


@pytest.fixture
def psnl(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def psnl(command, run, *arguments):
        code = main([command, str(run.folder.path), *map(str, arguments)])
        return code, *capsys.readouterr()

    return psnl


def table(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def test_twice_as_many_rows_as_edges_come_with_exact_ids(psnl, run, awkward):
    network, top = run.network, 2 * run.network.n_edges
    code, out, err = psnl("screen", run, "--top", top)
    assert code == 0
    assert out.startswith("source,target,")
    assert "would confirm is unmeasured" in err and "%" not in err
    rows, index = table(out), {node: at for at, node in enumerate(network.nodes.ids)}
    assert set(awkward) <= {*rows["source"], *rows["target"]}
    assert "=SUM(A1)" not in {*rows["source_name"], *rows["target_name"]}
    source, target = (rows[end].map(index).to_numpy(int) for end in ("source", "target"))
    assert len(set(network.pair_keys(source, target))) == top
    assert (network.rows_of(source, target) < 0).all()


def test_a_list_warns_of_each_name_that_it_cannot_use(psnl, run, tmp_path):
    (tmp_path / "hits.txt").write_text("gene8\ngene16\ngene24\ntwin\nloner\ngene32x\n")
    (tmp_path / "sticky.txt").write_text("gene40\n")
    options = ("--nodes", "hits.txt", "--by", "partner", "--exclude", "sticky.txt")
    code, out, err = psnl("screen", run, *options)
    assert code == 0
    assert out.startswith("source,target,")
    assert not {"n8", "n16", "n24", "n40"} & set(table(out)["target"])
    for words in ("twin: ambiguous", "loner: has no edges", "gene32x: unknown; did you mean"):
        assert f"warning: {words}" in err


def test_pairs_and_a_second_network_come_from_files(psnl, run, tmp_path):
    best = table(psnl("screen", run, "--node", "n99", "--top", 5)[1])
    best[["source", "target"]].to_csv(tmp_path / "pairs.csv", index=False)
    assert table(psnl("screen", run, "--pairs", "pairs.csv")[1])["target"].equals(best["target"])
    code, out, err = psnl("screen", run, "--against", "pairs.csv")
    assert (code, table(out)["confirmed"].tolist().count("true")) == (0, 5)
    assert "Resource allocation" in err


def test_the_other_views(psnl, run):
    worth, hidden, *_ = psnl("screen", run, "--scorecard")[1].splitlines()
    assert "unmeasured" in worth and "--earlier FILE" in worth
    assert hidden == run.screen.scorecard.sentence
    assert "Shared partners: " in psnl("screen", run, "--explain", "gene8", "gene16")[1]
    assert len(table(psnl("screen", run, "--surprising", "--top", 7)[1])) == 7


def test_picked_rows_are_exported(psnl, own_run, tmp_path):
    psnl("screen", own_run, "--node", "gene9", "--pick", 2, "--note", "order antibodies")
    assert [pick.rank for pick in Shortlist(own_run.folder).read()] == [2]
    code, out, _ = psnl("export", own_run, "shortlist", "candidates", "--top", 3)
    assert (code, len(out.splitlines())) == (0, 4)
    assert "order antibodies" in (tmp_path / "run-export/shortlist.html").read_text("utf-8")
    assert len(pd.read_csv(tmp_path / "run-export/candidates.csv")) == 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("screen", "--node", "n8", "--node", "gene9x"), "Did you mean"),
        (("screen", "--node", "twin"), "n300"),
        (("screen", "--nodes", "missing.txt"), "missing.txt"),
        (("screen", "--top", "-1"), "1 or more"),
        (("screen", "--by", "luck"), "partner"),
        (("screen", "--scorecard", "--node", "n8"), "alone"),
        (("screen", "--pick", "101"), "no rank 101"),
        (("screen", "--against", "lesmis"), "no node in common"),
        (("export", "everything"), "Choose from"),
    ],
)
def test_a_fault_is_one_line(psnl, run, arguments, words):
    code, out, err = psnl(arguments[0], run, *arguments[1:])
    assert (code, out) == (2, "")
    assert words in err.splitlines()[-1]
    assert err.count("error:") == 1


def test_a_files_header_and_columns_can_be_named(psnl, run, tmp_path):
    (tmp_path / "t.csv").write_text("Plate 3,,\nn30,n31,n32\nn10,n11,n12\nn20,n21,n22\n")
    reading = ("--header-row", 2)
    _, out, _ = psnl("screen", run, "--pairs", "t.csv", *reading, "--source", 3, "--target", "n30")
    assert sorted(table(out)["source"] + table(out)["target"]) == ["n12n10", "n22n20"]
    _, out, _ = psnl("screen", run, "--nodes", "t.csv", *reading, "--column", 2)
    assert set(table(out)["source"]) == {"n11", "n21"}


def test_too_many_rows_are_refused_before_the_run_is_loaded(psnl, run, monkeypatch):
    monkeypatch.setattr("psnl.runs.run.read_network", None)
    code, _, err = psnl("screen", run, "--top", 5_000_001)
    assert code == 2 and "5,000,000 rows" in err
    assert "recovery" in psnl("screen", run, "--help")[1]
