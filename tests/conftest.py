"""Settings and fixtures that all tests share."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

import psnl
from psnl.nodes import Nodes, text_array
from tests.networks import planted

AWKWARD = ["=SUM(A1)", "<b>x", 'a,"b"', "</script><img src=//x.invalid>", "007", "<r>&</r>", "@é"]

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


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def trained_once(tmp_path_factory):
    """Train a named run for whichever test process asks first. Copy it before changing it."""
    base = tmp_path_factory.getbasetemp()
    home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "trained"
    home.mkdir(exist_ok=True)

    def trained_once(name, network, **options):
        with FileLock(home / f"{name}.lock"):
            if not (home / name).exists():
                psnl.train(network, home / name, **options)
        return psnl.Run(home / name)

    return trained_once


@pytest.fixture(scope="session")
def awkward():
    return AWKWARD


@pytest.fixture(scope="session")
def run(trained_once):
    """Node i is in community i % 8. `twin` names two nodes, and `loner` has no edge."""
    whole = planted(320, 8, inside=0.5, outside=0.012)
    ids = text_array([*AWKWARD, *whole.nodes.ids[len(AWKWARD) :]])
    names = text_array([*AWKWARD, *(f"gene{i}" for i in range(len(AWKWARD), 320))])
    names[[300, 301]] = "twin"
    whole = replace(whole, nodes=Nodes(ids, names, edgeless=text_array(["loner"])))
    cut = np.arange(whole.n_edges) % 12 == 0
    network = replace(whole.subset(~cut), below_cutoff=whole.subset(cut))
    return trained_once("awkward", network, trials=0)


@pytest.fixture
def own_run(run, tmp_path):
    """A copy that a test may change."""
    untouched = shutil.ignore_patterns("state")
    return psnl.Run(shutil.copytree(run.folder.path, tmp_path / "run", ignore=untouched))
