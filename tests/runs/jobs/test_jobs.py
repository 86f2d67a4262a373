"""Real child processes, in a workspace."""

import pytest

from psnl.errors import PsnlError
from psnl.runs.jobs import launch
from psnl.runs.jobs.status import request_stop
from psnl.runs.options import TrainOptions
from psnl.runs.workspace import Workspace
from tests.waiting import until

pytestmark = pytest.mark.slow

ENDLESS = TrainOptions(trials=3, pace=0.2, settings={"iterations": 1000, "patience": 1000})


@pytest.fixture
def children(monkeypatch):
    started, spawn = [], launch.spawn
    monkeypatch.setattr(launch, "spawn", lambda *a, **k: started.append(spawn(*a, **k)))
    monkeypatch.setenv("PSNL_THREADS", "1")
    yield started
    for child in started:
        child.kill()


def test_jobs_queue_and_a_killed_one_frees_its_place_and_resumes(children, communities, tmp_path):
    workspace = Workspace(tmp_path)
    stored = workspace.add_network(communities)
    first = workspace.train(stored, ENDLESS)
    until(first.iterations)
    second = workspace.train(stored, TrainOptions(trials=0))
    until(lambda: second.status.place == 1)
    third = workspace.train(stored, TrainOptions(trials=0))
    until(lambda: third.status.place == 2)
    workspace.resume(first.folder)
    assert (first.status.state, second.status.state, len(children)) == ("running", "queued", 3)
    with pytest.raises(PsnlError, match="under way"):
        workspace.delete(first.folder)
    request_stop(third.folder)
    until(lambda: third.status.state == "stopped")

    trials = first.trials()
    children[0].kill()
    until(lambda: first.status.state == "interrupted")
    until(lambda: second.status.state == "finished")
    workspace.resume(first.folder)
    until(lambda: first.status.stage == "Training")
    request_stop(first.folder)
    until(lambda: first.status.state == "finished")
    assert first.trials() == trials
    assert len(trials) == 3


def test_a_search_is_extended_or_one_trial_chosen_in_a_new_run(children, run, tmp_path):
    workspace = Workspace(tmp_path / "workspace")
    parent = workspace.run(workspace.link(run.folder.path).id)
    worst = max(parent.trials(), key=lambda trial: trial.rmse)
    longer, chosen = workspace.tune_more(parent, 2), workspace.train_with(parent, worst.number)
    until(lambda: not longer.status.active and not chosen.status.active)
    assert (longer.trials()[:4], len(longer.trials())) == (run.trials(), 6)
    assert worst.settings.items() <= chosen.settings.items()
    workspace.delete(parent.folder)
    assert [folder.id for folder in workspace.runs()] == [chosen.id, longer.id]
    assert run.model.rank == 20  # the linked folder itself is untouched


@pytest.mark.parametrize(
    "id", ["..", "../../run", "/etc", "a/../..", "", ".", "x\0", "a\\b", "missing"]
)
def test_an_id_cannot_reach_outside_the_workspace(run, tmp_path, id):
    (tmp_path / "workspace" / "runs" / "a").mkdir(parents=True)
    with pytest.raises(PsnlError, match="not in this workspace"):
        Workspace(tmp_path / "workspace").folder(id)


def test_visitors_list_and_delete_only_their_own(communities, tmp_path):
    mine, theirs = Workspace(tmp_path, "first secret"), Workspace(tmp_path, "second secret")
    stored = mine.add_network(communities)
    assert [len(each.networks()) for each in (mine, theirs, Workspace(tmp_path))] == [1, 0, 1]
    assert theirs.network(stored.id).path == stored.path
    with pytest.raises(PsnlError, match="Only the person"):
        theirs.delete(stored)
    mine.delete(stored)
    assert not list((tmp_path / "networks").iterdir())
