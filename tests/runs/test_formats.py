"""Folders that were stored in each format version open whole, and give the same answers."""

import json
import shutil

import pytest

import psnl
from psnl.runs.store.manifest import FORMAT_VERSION
from tests.runs.formats.record import HERE, answers


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_folders_give_the_answers_that_they_gave(version, tmp_path):
    shutil.unpack_archive(HERE / f"{version}.zip", tmp_path)
    recorded = json.loads((tmp_path / "answers.json").read_text())
    near = [pytest.approx(each, rel=1e-3) if isinstance(each, float) else each for each in recorded]
    assert answers(tmp_path) == near
    psnl.export(psnl.Run(tmp_path / "run"), tmp_path / "out", ["shortlist"])
    assert "Ask about this one" in (tmp_path / "out" / "shortlist.html").read_text("utf-8")
