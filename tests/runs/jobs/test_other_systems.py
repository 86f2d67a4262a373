"""What Windows and network drives do, injected here: psnl has not been run on them."""

import errno
import socket
import subprocess
import sys
from itertools import cycle
from pathlib import Path
from types import SimpleNamespace

import pytest

from psnl.cli import app
from psnl.errors import PsnlError
from psnl.runs.jobs import launch
from psnl.runs.jobs.status import Reporter, holding, status_of
from psnl.runs.store import files
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.locks import is_locked
from psnl.runs.workspace import Workspace


@pytest.fixture
def folder(tmp_path):
    return RunFolder.create(tmp_path / "run", "train", "title")


def failing(code):
    def fail(*_, **__):
        raise OSError(code, "injected")

    return fail


def test_a_file_that_another_process_has_open_is_waited_for(folder, monkeypatch):
    def busy_at_first(name):
        real, busy = getattr(Path, name), cycle([True, True, False])
        monkeypatch.setattr(
            Path, name, lambda *a, **k: (failing(errno.EACCES) if next(busy) else real)(*a, **k)
        )

    for name in ("replace", "read_bytes"):
        busy_at_first(name)
    with pytest.raises(PsnlError, match="permission"):
        folder.update(title="new")
    monkeypatch.setattr(files, "WINDOWS", True)
    folder.update(title="new")
    with holding(folder):
        Reporter(folder, 1).report("Tuning", 0.5)
        assert (folder.manifest.title, status_of(folder).fraction) == ("new", 0.5)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no flock")
def test_a_drive_without_locks_still_has_one_writer_and_outlives_a_killed_one(folder, monkeypatch):
    dies_holding = (
        "import errno, fcntl, os, sys\n"
        "def flock(*_): raise OSError(errno.ENOLCK, 'No locks available')\n"
        "fcntl.flock = flock\n"
        "from psnl.runs.jobs.status import RunFolder, holding\n"
        "with holding(RunFolder(sys.argv[1])): os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", dies_holding, folder.path], check=True)
    assert (folder.path / "job" / "lock.holder").exists()
    monkeypatch.setattr("fcntl.flock", failing(errno.ENOLCK))
    assert status_of(folder).state == "interrupted"
    with holding(folder):
        assert status_of(folder).state == "running"
    assert not is_locked(folder.path / "job" / "lock")


def test_a_run_is_listed_where_no_symbolic_link_may_be_made(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "symlink_to", failing(errno.EINVAL))
    workspace = Workspace(tmp_path / "workspace")
    linked = workspace.link(folder.path)
    assert workspace.link(folder.path).id == linked.id
    assert [(each.id, each.path) for each in workspace.runs()] == [(linked.id, folder.path)]
    assert workspace.is_linked(workspace.folder(linked.id))
    workspace.delete(workspace.folder(linked.id))
    assert (workspace.runs(), folder.manifest.title) == ([], "title")


def test_a_job_gets_a_console_of_its_own_on_windows(monkeypatch):
    asked = []

    def popen(command, creationflags, **_):
        asked.append(creationflags)
        if creationflags & launch.CREATE_BREAKAWAY_FROM_JOB:
            raise PermissionError
        return SimpleNamespace(wait=lambda: 0)

    monkeypatch.setattr(files, "WINDOWS", True)
    monkeypatch.setattr(subprocess, "Popen", popen)
    launch.spawn("anything")
    assert asked == [0x09000200, 0x08000200]


def test_a_job_that_cannot_be_started_can_be_resumed_at_once(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", failing(errno.ENOMEM))
    with pytest.raises(PsnlError, match=r"could not be started.*Close other programs"):
        launch.submit(folder, tmp_path / "queue")
    assert status_of(folder).resumable


@pytest.mark.parametrize("code", [errno.EACCES, 10013])
def test_reserved_ports_are_passed_over(monkeypatch, code):
    real = socket.create_server
    monkeypatch.setattr(
        socket, "create_server", lambda at, **k: (failing(code) if at[1] else real)(at, **k)
    )
    assert app.free_port("127.0.0.1", None) > 1023
    with pytest.raises(PsnlError, match="8501 is reserved"):
        app.free_port("127.0.0.1", 8501)
