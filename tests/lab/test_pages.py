"""What the dashboard does with results that needs no browser."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import psnl
from psnl.lab.batches.practice import has_practice, practice_sheet
from psnl.paths import app_folder
from psnl.runs.lab import findings_of


def test_deleting_a_run_tells_of_its_results(own_run, lab, tmp_path, monkeypatch):
    lab.add("gene10", "gene101", "yes")
    (tmp_path / "runs").mkdir()
    own_run.folder.path.rename(tmp_path / "runs" / "mine")
    monkeypatch.setenv("PSNL_WORKSPACE", str(tmp_path))
    monkeypatch.setattr("psnl.ui.libraries.start", lambda: None)
    monkeypatch.setattr("streamlit.get_option", {"server.address": "127.0.0.1"}.__getitem__)
    page = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=120).run()
    page.button(key="delete-mine").click().run()
    assert "1 lab result" in page.warning[0].value


@pytest.mark.slow
def test_practice_results_are_the_later_release_and_say_so(yeast, tmp_path):
    later = psnl.read("yeast")
    known = set(map(frozenset, later.to_pandas()[["source", "target"]].values))
    assert has_practice(yeast.input.name)
    for _ in range(2):  # the sample's own sheet, and then one for a batch
        name, content = practice_sheet(findings_of(yeast))
        (tmp_path / name).write_bytes(content)
        results = yeast.lab.record(tmp_path / name).results
        assert len(results) == len(pd.read_csv(tmp_path / name)) == 96
        assert all(
            (frozenset((r.source, r.target)) in known) == (r.result == "positive") for r in results
        )
        assert all("No experiment" in r.note and "practice" in r.assay for r in results)
        yeast.lab.batch()
    assert {row.batch for row in results} == {"Batch 1"}
