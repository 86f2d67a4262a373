import shutil

import pytest

import psnl
from psnl.runs.lab import Lab


@pytest.fixture
def lab(own_run):
    return Lab(own_run)


@pytest.fixture
def sheet(tmp_path):
    """Write lines to a file."""

    def sheet(*lines, name="plate.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return sheet


@pytest.fixture
def yeast(trained_once, tmp_path):
    """A copy of the older yeast sample's run, which has sequences and accessions."""
    run = trained_once("yeast-v11", "yeast-v11", trials=0)
    untouched = shutil.ignore_patterns("state")
    return psnl.Run(shutil.copytree(run.folder.path, tmp_path / "yeast", ignore=untouched))
