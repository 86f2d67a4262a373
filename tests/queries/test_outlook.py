"""What a list is said to be worth: its own past, else the public record, else nothing."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import psnl
from benchmarks import releases
from psnl.exports.report import report_html
from psnl.queries import proteins as judging
from psnl.queries.candidates import screen
from psnl.queries.trust import record
from psnl.screening.rankings import RANKINGS
from psnl.screening.scorecard import Replay
from tests.networks import planted
from tests.runs.formats.record import HERE


def test_a_protein_network_gets_the_range_of_the_public_record(proteins):
    found = proteins.candidates(top=1200)
    shares = [each["found"]["product"][1] / 1000 for each in record.networks()]
    assert found.outlook.basis == "releases"
    assert f"{min(shares):.0%} to {max(shares):.0%} of the first 1,000" in found.outlook.sentence
    assert "earlier=" in str(found.outlook)
    first = [each["found"]["product"][0] / 100 for each in record.networks()]
    assert found.table["public_high"][:100].tolist() == [max(first)] * 100
    assert found.table["public_high"].isna().tolist() == [False] * 1000 + [True] * 200
    assert found.table["hit_rate"].notna().all()


def test_another_network_is_unmeasured(run):
    found = run.candidates()
    assert found.outlook.basis == "unmeasured" and "%" not in str(found.outlook)
    assert found.table[["replay_rate", "public_low"]].isna().all(axis=None)


def test_its_own_past_comes_before_the_record(proteins):
    counts = {key: [10, 50] for key in RANKINGS} | {"product": [30, 120]}
    past = Replay("the older file", 500, 200, 0.02, [100, 1000], counts)
    engine = replace(proteins.screen, scorecard=replace(proteins.scorecard, replay=past))
    assert screen(engine).outlook.sentence.endswith(
        "30 of its first 100 were recorded later, against 10 for the best simple rule and 2 by "
        "chance."
    )
    rates = screen(engine, top=101).table["replay_rate"]
    assert rates.tolist() == pytest.approx([0.3] * 100 + [0.1])


def test_a_list_is_as_good_as_its_places_in_the_whole_list(proteins):
    rows = proteins.candidates(top=1500).table
    found = proteins.candidates(pairs=pd.concat([rows[:3], rows[1200:1204]]))
    assert "3 of them are among the whole network's first 1,000" in found.outlook.sentence
    assert found.table["public_low"].notna().tolist() == [True] * 3 + [False] * 4


def test_a_run_of_the_first_release_keeps_its_list_and_gets_no_record(tmp_path, monkeypatch):
    shutil.unpack_archive(HERE / "1.zip", tmp_path)
    monkeypatch.setattr(judging, "_said_to_be", lambda network: True)
    run = psnl.Run(tmp_path / "run")
    found, other = run.candidates(), run.candidates(ranking="recovery")
    assert np.array_equal(found.rows.keys, other.rows.keys)
    assert found.outlook.basis == "unmeasured" and "An earlier psnl" in str(found.outlook)


def test_rows_and_reasons_cost_no_rate(proteins, monkeypatch):
    monkeypatch.setattr("psnl.queries.candidates.measure", None)
    found = proteins.candidates(nodes="RPL3")
    assert len(found.unrated) == 20 and "RPL3" in found.outlook.sentence
    page = report_html(proteins, found)
    assert page.index("Methods") < page.index("Putting hidden edges back")
    assert proteins.network.outside.hints and proteins.network.outside.receipts[-1].sha256 in page


@pytest.mark.slow
def test_the_benchmark_writes_a_record(tmp_path, capsys):
    edges = planted(150, 5, inside=0.5, outside=0.01).to_pandas()[["source", "target", "weight"]]
    later = np.arange(len(edges)) % 4 == 0
    edges[~later].to_csv(tmp_path / "x.old.csv", index=False)
    edges.to_csv(tmp_path / "x.new.csv", index=False)
    releases.main([str(tmp_path), "--trials", "0", "--out", str(tmp_path / "record.json")])
    (written,) = json.loads((tmp_path / "record.json").read_text())["networks"]
    assert written.keys() >= record.networks()[0].keys()
    assert written["added"] == later.sum()
    assert written["r_precision"]["product"] > 3 * written["chance"]
    assert f"| {written['found']['product'][0] / 100:.3f} |" in capsys.readouterr().out
