"""A real scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from distributed import Client

import psnl
from psnl.errors import PsnlError
from psnl.evaluation.tuning.search import tune
from psnl.executor import open_executor
from psnl.models.psnl.model import PSNL
from psnl.splits import split_edges
from tests.waiting import until

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    def start(*words):
        command = [sys.executable, "-m", "dask", *words, *LOCAL]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return started[-1]

    started, file = [], tmp_path / "scheduler.json"
    try:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(file))
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        alone = ["--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path)]
        workers = {name: start("worker", address, "--name", name, *alone) for name in "ab"}
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, workers | {"scheduler": scheduler}, client
    finally:
        for process in started:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_losing_a_worker_costs_no_trial_and_losing_all_gets_one_line(
    cluster, communities, monkeypatch
):
    address, workers, client = cluster
    split = split_edges(communities)
    model = PSNL(iterations=1500, patience=1500)  # long enough to be caught at work
    ask = {"trials": 14, "prune": False}
    heard, killed = [], []

    def hear(trial):
        heard.append(trial.number)
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if len(heard) >= 3 and busy and not killed:
            killed.append(client.scheduler_info()["workers"][busy[0]]["name"])
            workers[killed[0]].kill()

    with open_executor(address) as executor:
        assert executor.workers == 2
        spread = tune(model, split.train, split.validation, **ask, executor=executor, on_trial=hear)
    assert workers[killed[0]].wait() != 0
    assert sorted(heard) == list(range(14))
    alone = tune(model, split.train, split.validation, **ask)
    assert [replace(t, seconds=0) for t in spread] == [replace(t, seconds=0) for t in alone]

    monkeypatch.setattr("psnl.executor.WORKER_SECONDS", 0.2)
    monkeypatch.setattr("psnl.executor.CHECK_SECONDS", 0.2)
    with pytest.raises(PsnlError, match="lost its last worker"), open_executor(address) as executor:
        for name in "ab":
            workers[name].kill()
        tune(model, split.train, split.validation, **ask, executor=executor)
    with pytest.raises(PsnlError, match="has no workers"), open_executor(address):
        pass


@pytest.mark.slow
def test_losing_the_scheduler_gets_one_line(cluster, tmp_path):
    address, processes, client = cluster
    client.close()
    quick = "import psnl.executor as e, psnl.cli.main as m; e.CONNECT_SECONDS = 2; m.main()"
    words = ["train", "lesmis", "--out", tmp_path / "run", "--trials", "5000", "--scheduler"]
    with subprocess.Popen(
        [sys.executable, "-c", quick, *words, address], stderr=subprocess.PIPE, text=True
    ) as job:
        until(lambda: job.poll() is not None or list(tmp_path.glob("run/logs/*/trials.jsonl")))
        processes["scheduler"].kill()
        said = job.communicate(timeout=120)[1]
    assert job.returncode == 2 and "Traceback" not in said
    assert "no longer answers" in said.splitlines()[-1]
    assert psnl.Run(tmp_path / "run").trials()


@pytest.mark.parametrize("greeting", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n"])
def test_a_port_where_something_else_listens(monkeypatch, greeting):
    monkeypatch.setattr("psnl.executor.CONNECT_SECONDS", 0.3)
    callers = []

    def answer():
        callers.append(ours.accept()[0])
        callers[0].sendall(greeting)

    with socket.create_server(("127.0.0.1", 0)) as ours:
        threading.Thread(target=answer, daemon=True).start()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(PsnlError, match="No Dask scheduler"), open_executor(address):
            pass
    callers[0].close()


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr("psnl.executor.CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound, so that nobody else is there, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(PsnlError, match="No Dask scheduler"), open_executor(address):
            pass
