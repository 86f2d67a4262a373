"""`psnl results`, `psnl batch`, and `psnl screen` after them."""

import io

import pandas as pd
import pytest

from psnl.cli.main import run as main


@pytest.fixture
def psnl(capsys, tmp_path, monkeypatch, own_run):
    monkeypatch.chdir(tmp_path)

    def psnl(command, *arguments, code=0):
        got = main([command, str(own_run.folder.path), *map(str, arguments)])
        out, err = capsys.readouterr()
        assert got == code, err
        return out, err

    return psnl


def table(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def pairs(text):
    return list(map(frozenset, table(text)[["source", "target"]].values))


def test_a_cycle(psnl, tmp_path):
    before = pairs(psnl("screen", "--top", 200)[0])
    out, err = psnl("batch", "--out", "bench", "--size", 48)
    assert "batch-1.xlsx" in out and "44 candidates" in err
    sheet = table((tmp_path / "bench" / "batch-1.csv").read_text("utf-8-sig"))
    sheet.assign(result=["+", "-", "-", "-"] * 12).to_csv("plate.csv", index=False)
    assert "11 of 44 tested candidates, or 25%" in psnl("results", "plate.csv", "--assay", "Y2H")[0]
    listing = psnl("results")[0]
    tested = set(pairs(listing))
    assert (len(tested), set(table(listing)["assay"])) == (48, {"Y2H"})
    (tmp_path / "listing.csv").write_text(listing, "utf-8")
    assert "Nothing changed" in psnl("results", "listing.csv")[0]

    out, err = psnl("screen")
    assert "re-ranked by your results" in err and "a record, not a forecast" in err
    assert not tested & set(pairs(out)) and all(table(out)["hit_rate"])
    original = pairs(psnl("screen", "--original-order")[0])
    assert original == [pair for pair in before if pair not in tested][:100] != pairs(out)
    given = table(psnl("screen", "--pairs", "listing.csv")[0])
    absent = table(listing).query("role != 'positive control'")
    assert sorted(given["tested"]) == sorted(absent["result"])
    assert "Batch 1: 11 of 44 positive" in psnl("results", "--summary")[0]

    psnl("results", "--set-aside", "gene20")
    assert "You set aside gene20" in psnl("screen", "--node", "gene20")[1]
    assert "no node" in psnl("results", "--bring-back", "gene20")[0]
    psnl("results", "--save", "all.json")
    assert "Took back 48 results" in psnl("results", "--undo", 1)[0]
    assert pairs(psnl("screen", "--top", 200)[0]) == before
    assert "Added 48 results" in psnl("results", "all.json")[0]
    psnl("screen", "--pick", 3)
    assert "Batch 2 has 1 candidate" in psnl("batch", "--out", "bench", "--shortlist")[1]
    assert "batch-1.csv" in psnl("batch", "--out", "copy", "--again", "Batch 1")[0]


def test_plates_under_one_file_name_are_batches_of_their_own(psnl, lab, sheet):
    for rows in ([10], [11], [11, 12]):
        psnl("results", sheet("source,target,result", *(f"gene{n},gene101,no" for n in rows)))
    rates = [(rate.title, rate.pairs) for rate in lab.hit_rates().batches]
    assert rates == [("plate.csv", 1), ("plate.csv (2)", 2)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["results", "nowhere.csv"], "nowhere.csv"),
        (["results", "--threshold", 0], "describes a table"),
        (["results", "--undo", 1, "--summary"], "one at a time"),
        (["results", "--undo", 0], "no entry 0"),
        (["results", "--add", "gene10", "gene101", "great"], "is no result"),
        (["results", "--add", "gene10", "gnee101", "yes"], "gene101"),
        (["batch", "--out", "x", "--shortlist"], "no untested pair"),
        (["batch", "--out", "x", "--again", "Batch 9"], "Plan one first"),
        (["batch", "--out", "x", "--max-length", 0], "--max-length"),
    ],
)
def test_a_fault_is_one_line_and_changes_nothing(psnl, own_run, arguments, words):
    out, err = psnl(*arguments, code=2)
    assert (out, err.count("\n")) == ("", 1) and words in err
    assert not (own_run.folder.state / "lab.json").exists()
