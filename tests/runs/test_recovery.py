"""Kills, damage, corrected input and rival trainings: each leaves a way on."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import psnl
from psnl.errors import PsnlError
from psnl.network import EdgeFacts
from psnl.nodes import text_array
from psnl.outside import Links, Outside, Terms
from psnl.runs import creation, pipeline, training
from psnl.runs.store.fingerprint import fingerprint
from psnl.runs.store.folder import RunFolder


class Killed(BaseException):
    pass


def kill(*_):
    raise Killed


@pytest.fixture
def no_work(monkeypatch):
    """A job that only lists its folder here. These tests are about what comes before and after."""
    folders = []

    def execute(folder, reporter):
        reporter.report("Working")
        folders.append(folder.path)

    monkeypatch.setattr(pipeline, "execute", execute)
    return folders


def test_a_corrected_node_table_is_not_resumed_over(tmp_path, no_work):
    table, out = tmp_path / "nodes.csv", tmp_path / "run"

    def side_after(side, **more):
        table.write_text(f"id,name,side\nValjean,Jean,{side}\nJavert,Javert,police\n")
        nodes = psnl.train("lesmis", out, names=table, **more).network.nodes
        return nodes.annotations["side"][nodes.ids.tolist().index("Valjean")]

    for _ in range(2):
        with pytest.raises(Killed):
            side_after("convcit", progress=kill)
    assert not (out / training.NEXT).exists()  # the same request went on in its own folder
    assert side_after("convict") == "convict"


def test_the_fingerprint_covers_all_that_a_network_holds(communities):
    count, edges, nodes = communities.n_nodes, communities.n_edges, communities.nodes
    texts = [text_array([word] * count) for word in ("a", "b")]
    one, links = text_array(["GO:1"]), (communities.source, communities.target)
    about_nodes = [{"names": each} for each in texts] + [{"descriptions": each} for each in texts]
    about_nodes += [{"annotations": {"x": each}} for each in (*texts, np.zeros(count))]
    about_nodes += [{"aliases": one, "alias_nodes": np.int32([k])} for k in (0, 1)]
    outside = [{"sequences": each} for each in texts]
    outside += [{"hints": (Links("h", *links, np.full(edges, k)),)} for k in (1.0, 2.0)]
    outside += [
        {"terms": Terms(one, one, one, sp.csr_array(np.arange(count)[:, None] == k))}
        for k in (0, 1)
    ]
    changes = [{}, {"below_cutoff": communities.subset(slice(3))}]
    changes += [{"nodes": replace(nodes, **each)} for each in about_nodes]
    changes += [{"outside": Outside(nodes, **each)} for each in outside]
    changes += [{"facts": EdgeFacts(year=np.full(edges, k, np.int16))} for k in (2001, 2002)]
    prints = [fingerprint(replace(communities, **each)) for each in changes]
    assert len(set(prints)) == len(changes)
    assert fingerprint(psnl.read("lesmis")) == fingerprint(psnl.read("lesmis"))


@pytest.mark.slow
def test_a_run_killed_as_its_network_is_saved_says_to_repeat_the_command(
    communities, tmp_path, monkeypatch
):
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(creation, "write_network", kill)
        psnl.train(communities, tmp_path, trials=0)
    with pytest.raises(PsnlError, match="repeat the command that started it") as raised:
        psnl.resume(tmp_path)
    assert "psnl resume" not in str(raised.value)
    assert psnl.train(communities, tmp_path, trials=0).status.state == "finished"


@pytest.mark.parametrize("left", [200, 0, None])
def test_a_run_that_lost_its_manifest_is_trained_again_and_keeps_its_notes(
    run, communities, no_work, left
):
    path, manifest = run.folder.path, run.folder.path / "manifest.json"
    run.folder.state.mkdir(exist_ok=True)
    (run.folder.state / "notes.json").write_text("ask the lab")
    manifest.unlink() if left is None else manifest.write_bytes(manifest.read_bytes()[:left])
    with pytest.raises(PsnlError, match=r"manifest\.json .* train again"):
        psnl.Run(path)
    again = psnl.train(communities, path)
    assert (again.status.state, again.network.n_edges) == ("finished", communities.n_edges)
    assert (again.folder.state / "notes.json").read_text() == "ask the lab"


@pytest.mark.slow
@pytest.mark.parametrize("job", ["train", "compare"])
def test_of_two_jobs_that_start_at_once_one_finishes_and_one_is_told(
    communities, tmp_path, monkeypatch, no_work, job
):
    """The first is held between seeing an empty folder and writing in it, while the other tries."""
    write, arrived, release = RunFolder._write, threading.Event(), threading.Event()

    def held_up(folder, manifest):
        if not arrived.is_set():
            arrived.set()
            release.wait(60)
        write(folder, manifest)

    def start(seed):
        if job == "train":
            return psnl.train(communities, tmp_path, seed=seed).options.seed
        plan = psnl.Plan(models="mean", folds=1, seed=seed)
        return psnl.compare(communities, plan, out=tmp_path).plan.seed

    monkeypatch.setattr(RunFolder, "_write", held_up)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(start, 1)
        arrived.wait(60)
        try:
            with pytest.raises(PsnlError, match="Another job is writing"):
                start(2)
        finally:
            release.set()
    assert (first.result(), RunFolder(tmp_path).manifest.state) == (1, "finished")
