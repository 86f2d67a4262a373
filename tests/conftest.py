"""Settings and fixtures that all tests share."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.networks import planted

settings.register_profile(
    "psnl",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("psnl")


@pytest.fixture(autouse=True, scope="session")
def _private_workspace(tmp_path_factory):
    """No test may write to the user's own data folder."""
    os.environ["PSNL_WORKSPACE"] = str(tmp_path_factory.mktemp("workspace"))


@pytest.fixture(scope="session")
def shared():
    """The folder of outside networks and input cases, which a plain checkout does not have."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "yardstick.py").is_file():
        pytest.skip("no ../shared folder")
    return folder


@pytest.fixture(scope="session")
def communities():
    return planted()
