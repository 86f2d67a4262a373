import shutil

import pytest

from psnl.runs import modules
from psnl.runs.jobs.status import status_of
from psnl.runs.workspace import Workspace
from tests.waiting import until


def test_modules_are_kept_and_found_again_if_their_file_is_damaged(
    tmp_path, communities, monkeypatch
):
    folder = Workspace(tmp_path).add_network(communities)
    assert modules.kept_modules(folder, "broad") is None
    first = modules.modules_of(folder, communities, "broad")
    assert len(first) == 4
    with monkeypatch.context() as patch:
        patch.setattr(modules, "find_modules", None)
        assert modules.modules_of(folder, communities, "broad").names == first.names
    (file,) = folder.cache.glob("modules-*")
    for damage in ("", "[]", file.read_text().replace('"order": [', '"order": [0, ')):
        file.write_text(damage)
        assert modules.kept_modules(folder, "broad") is None
        assert (modules.modules_of(folder, communities, "broad").of == first.of).all()


@pytest.mark.slow
def test_the_job_runs_once_and_again_after_the_cache_is_deleted(tmp_path, communities):
    folder = Workspace(tmp_path).add_network(communities)
    job = modules.request_modules(folder, tmp_path / "queue")
    generation = job.manifest.generation
    until(lambda: not status_of(job).active)
    assert len(modules.kept_modules(folder, "broad")) == 4 and modules.kept_modules(folder, "fine")
    assert modules.request_modules(folder, tmp_path / "queue").manifest.generation == generation
    shutil.rmtree(folder.cache)
    modules.request_modules(folder, tmp_path / "queue")
    until(lambda: not status_of(job).active)
    assert modules.kept_modules(folder, "fine")
