import io

import pandas as pd
import pytest

import psnl
from psnl.cli.main import run as command


@pytest.fixture
def table(capsys):
    def table(*words):
        assert command([str(word) for word in words]) == 0, capsys.readouterr().err
        return pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={"source": str, "node": str})

    return table


def test_the_commands_give_pythons_tables(table):
    for words, expected in (
        (["neighbours", "lesmis", "valjean"], psnl.neighbours("lesmis", "Valjean")),
        (
            ["path", "lesmis", "Napoleon", "Marius", "--count", 3],
            psnl.path("lesmis", "Napoleon", "Marius", count=3),
        ),
        (["modules", "lesmis", "--detail", "fine"], psnl.modules("lesmis", "fine")),
    ):
        pd.testing.assert_frame_equal(table(*words), expected, check_dtype=False)
    strong = table("neighbours", "lesmis", "Valjean", "--min-weight", 12)
    assert strong.columns[:3].tolist() == ["source", "target", "weight"]
    assert strong["weight"].tolist() == [31, 19, 17, 12]


def test_a_run_folder_gives_exact_ids_and_lets_predictions_join_a_path(table, own_run):
    found = table("modules", own_run.folder.path)
    assert sorted(found["node"]) == sorted(own_run.network.nodes.ids)
    assert "'=SUM(A1)" in found["node_name"].tolist()
    assert found["module"].nunique() == 8

    pair = own_run.candidates(nodes="gene40").pair(0)
    assert set(table("path", own_run.folder.path, *pair)["kind"]) == {"known"}
    direct = table("path", own_run.folder.path, *pair, "--predicted", 1)
    assert direct[["kind", "strength"]].to_numpy().tolist() == [["predicted", 1]]
    assert direct["weight"].isna().all()


def test_enrich_takes_terms_for_a_file_and_for_a_run(table, run, tmp_path):
    for source, names in (
        ("lesmis", psnl.read("lesmis").nodes.ids),
        (run.folder.path, run.network.nodes.ids[10:]),
    ):
        sets = {"few": names[:6], "many": names[:60]}
        lines = ["\t".join([name, "", *members]) for name, members in sets.items()]
        (tmp_path / "sets.gmt").write_text("\n".join(lines))
        (tmp_path / "list.txt").write_text("\n".join(names[:3]))
        found = table(
            "enrich", source, "--nodes", tmp_path / "list.txt", "--terms", tmp_path / "sets.gmt"
        )
        assert found.columns[:6].tolist() == ["term", "name", "count", "size", "p", "fdr"]
        p = 6 * 5 * 4 / (60 * 59 * 58)
        assert found.iloc[0, :6].tolist() == pytest.approx(["few", "few", 3, 6, p, 2 * p])

    rows = [f"{other},{name}" for other, name in zip(names[20:], names[:3], strict=False)]
    (tmp_path / "list.txt").write_text("\n".join([f"{names[4]},{names[5]}", "bait,hit", *rows]))
    given = ["enrich", source, "--nodes", tmp_path / "list.txt", "--terms", tmp_path / "sets.gmt"]
    assert table(*given, "--nodes-header-row", 2, "--column", "hit").equals(found)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("neighbours lesmis Valjeen", "Did you mean Valjean?"),
        ("path lesmis Myriel Gavroche --min-weight 6", "No path joins Myriel and Gavroche"),
        ("path lesmis Myriel Marius --predicted 0.5", "needs a trained run"),
        ("path lesmis Myriel Marius --count 0", "1 to 100 paths"),
        ("enrich lesmis --nodes list.txt", "with --terms"),
        ("enrich planted --nodes list.txt", "None of the listed names"),
        ("modules . --min-weight 2", "Leave out --min-weight"),
    ],
)
def test_a_fault_is_one_line(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.txt").write_text("Valjean\nJavert\n")
    assert command(words.split()) == 2
    out, err = capsys.readouterr()
    assert not out and message in err.splitlines()[-1]
