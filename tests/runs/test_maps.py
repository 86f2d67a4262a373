import shutil
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from psnl.runs import maps
from psnl.runs.jobs.worker import run_here


@pytest.fixture
def run(tmp_path):
    """What a map needs of a run. Each planted community has a factor of its own."""
    folder = maps.RunFolder.create(tmp_path / "run", "train", "planted")
    with folder.writing("model"):
        noise = np.random.default_rng(0).uniform(0, 0.2, (120, 4))
        model = SimpleNamespace(embedding_=np.eye(4)[np.arange(120) % 4] + noise)
    size = SimpleNamespace(nodes=120)
    return SimpleNamespace(folder=folder, model=model, title="planted", input=size)


@pytest.fixture
def started(monkeypatch):
    """The jobs that were started. They run here; the browser tests see them run as children."""
    folders = []

    def submit(folder, queue):
        folders.append(folder)
        run_here(folder, threads=1)

    monkeypatch.setattr(maps.launch, "submit", submit)
    return folders


@pytest.fixture(params=["openTSNE", "scikit-learn"])
def either_library(request, monkeypatch):
    if request.param == "scikit-learn":  # as where openTSNE has no wheel
        monkeypatch.setitem(sys.modules, "openTSNE", None)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.slow
def test_a_map_keeps_communities_together(run, started, tmp_path, dimensions, either_library):
    points = maps.read_map(maps.request_map(run, dimensions, tmp_path))
    assert points.shape == (120, dimensions)
    apart = np.linalg.norm(points[:, None] - points, axis=2) + np.diag(np.full(120, np.inf))
    assert (apart.argmin(axis=1) % 4 == np.arange(120) % 4).all()


def test_a_map_is_computed_once_and_again_if_the_cache_is_lost(run, started, tmp_path):
    folder = maps.request_map(run, 2, tmp_path)
    first = maps.read_map(folder)
    maps.request_map(run, 2, tmp_path)
    assert len(started) == 1
    shutil.rmtree(folder.path / "results")
    assert np.array_equal(maps.read_map(maps.request_map(run, 2, tmp_path)), first)
    assert len(started) == 2


def test_a_large_network_is_mapped_by_a_fixed_sample(run, started, tmp_path, monkeypatch):
    monkeypatch.setitem(maps.MOST_NODES, 2, 40)
    nodes = maps.mapped_nodes(run, 2)
    assert len(set(nodes)) == 40 and np.array_equal(nodes, maps.mapped_nodes(run, 2))
    assert maps.read_map(maps.request_map(run, 2, tmp_path)).shape == (40, 2)


@pytest.mark.parametrize("embedding", [np.zeros((6, 3)), np.arange(6.0)[:, None]])
def test_a_dead_or_one_factor_model_still_has_a_map(tmp_path, embedding, either_library):
    folder = maps.RunFolder.create(tmp_path / "map", "map", "tiny", dimensions=3)
    with folder.writing("vectors") as part:
        np.save(part / "vectors.npy", maps.vectors(embedding))
    run_here(folder, threads=1)
    points = maps.read_map(folder)
    assert points.shape == (6, 3) and np.isfinite(points).all()
