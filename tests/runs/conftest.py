import shutil

import pytest

import psnl


@pytest.fixture(scope="session")
def finished_folder(communities, tmp_path_factory):
    return psnl.train(communities, tmp_path_factory.mktemp("runs") / "run", trials=4).folder.path


@pytest.fixture
def run(finished_folder, tmp_path):
    """A finished run that a test may harm."""
    return psnl.Run(shutil.copytree(finished_folder, tmp_path / "run"))
