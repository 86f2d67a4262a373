"""One trained run for all of these tests, on communities whose first names are awkward."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from psnl.network import Nodes, text_array
from psnl.runs.run import Run
from psnl.runs.training import train
from tests.networks import planted

AWKWARD = ["=SUM(A1)", "<b>x", 'a,"b"', "</script><img src=//x.invalid>", "007", "<r>&</r>", "@é"]


@pytest.fixture(scope="session")
def awkward():
    return AWKWARD


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """Node i is in community i % 8. `twin` names two nodes, and `loner` has no edge."""
    whole = planted(320, 8, inside=0.5, outside=0.012)
    ids = text_array([*AWKWARD, *whole.nodes.ids[len(AWKWARD) :]])
    names = text_array([*AWKWARD, *(f"gene{i}" for i in range(len(AWKWARD), 320))])
    names[[300, 301]] = "twin"
    whole = replace(whole, nodes=Nodes(ids, names, edgeless=text_array(["loner"])))
    cut = np.arange(whole.n_edges) % 12 == 0
    network = replace(whole.subset(~cut), below_cutoff=whole.subset(cut))
    return train(network, tmp_path_factory.mktemp("candidates") / "run", trials=0)


@pytest.fixture
def own_run(run, tmp_path):
    """A copy that a test may change."""
    return Run(shutil.copytree(run.folder.path, tmp_path / "run"))
