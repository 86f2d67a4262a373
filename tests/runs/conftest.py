import shutil

import pytest

import psnl


@pytest.fixture(scope="session")
def finished_folder(communities, trained_once):
    return trained_once("communities", communities, trials=4).folder.path


@pytest.fixture
def run(finished_folder, tmp_path):
    """A finished run that a test may harm."""
    return psnl.Run(shutil.copytree(finished_folder, tmp_path / "run"))
