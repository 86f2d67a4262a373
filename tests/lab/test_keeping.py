"""Results cost weeks of work: faults, other windows, other runs and other visitors."""

import errno
import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import psnl
from psnl import PsnlError
from psnl.lab.results.notebook import Result
from psnl.lab.results.record import rate_of
from psnl.nodes import text_array
from psnl.runs.lab import Lab
from psnl.runs.lab.store import results_in
from psnl.runs.shortlist import Shortlist

WRITER = """
import sys, psnl
lab = psnl.Run(sys.argv[1]).lab
for replicate in range(10**6):
    print(lab.add("gene10", "gene101", "yes", replicate=replicate).entry, flush=True)
"""


def first(run, owner=None):
    return run.answer(owner, top=1).pair(0)


def test_a_kill_loses_nothing_that_was_confirmed(lab, own_run):
    command = [sys.executable, "-c", WRITER, str(own_run.folder.path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        told = [child.stdout.readline() for _ in range(20)]
        time.sleep(0.02)
        child.kill()
        told += child.stdout.readlines()
    assert len(lab.results()) - int(told[-1]) in (0, 1)
    assert lab.add("gene11", "gene102", "no").new == 1


def test_a_full_disk_changes_nothing(lab, monkeypatch):
    lab.add("gene10", "gene101", "yes")

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(PsnlError, match="Free some disk space"):
        patch.setattr(os, "fsync", full)
        lab.add("gene11", "gene102", "no")
    assert list(lab.results()["result"]) == ["positive"]


def test_windows_at_once_lose_nothing(own_run, lab):
    def add(number):
        psnl.Run(own_run.folder.path).lab.add("gene10", f"gene{100 + number}", "no")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(16)))
    assert len(lab.results()) == 16


def test_a_damaged_file_is_left_as_it_is(own_run, lab):
    lab.add("gene10", "gene101", "yes")
    file = own_run.folder.state / "lab.json"
    file.write_bytes(torn := file.read_bytes()[:-9])
    with pytest.raises(PsnlError, match="left as they are"):
        lab.add("gene11", "gene102", "no")
    assert (file.read_bytes(), results_in(own_run.folder)) == (torn, 1)


def test_each_visitor_has_their_own_and_one_file_restores_it(own_run, tmp_path):
    ann, pair = Lab(own_run, "ann"), first(own_run)
    ann.record(ann.batch(24).table.assign(result=[1, 0, 0] * 8))
    ann.set_aside("gene50")
    Shortlist(own_run.folder, "ann").annotate(*first(own_run, "ann"), "ask Bo")
    assert first(own_run) == first(own_run, "bo") == pair != first(own_run, "ann")
    file, bo = ann.save(tmp_path / "all.json"), Lab(own_run, "bo")
    assert bo.restore(file) == (
        "Added 24 results, 1 batch plan, 1 set-aside node and 1 shortlisted pair."
    )
    assert bo.restore(file).startswith("Nothing was added")
    assert bo.results().equals(ann.results()) and first(own_run, "bo") == first(own_run, "ann")
    assert [pick.note for pick in Shortlist(own_run.folder, "bo").read()] == ["ask Bo"]
    assert (results_in(own_run.folder), len(own_run.lab.results())) == (48, 0)

    wrong = json.loads(file.read_text())
    wrong["notebook"]["entries"][0]["results"][0]["result"] = "great"
    for content in (file.read_text()[:-50], json.dumps(wrong)):
        file.write_text(content)
        with pytest.raises(PsnlError, match="not a whole file"):
            own_run.lab.restore(file)
    assert own_run.lab.results().empty


def test_results_outlive_retraining_on_a_release_with_other_ids(own_run, lab):
    old, table = own_run.network, lab.batch(11).table
    lab.record(table.assign(result=np.arange(11) % 2))
    gone = old.nodes.ids == table["source"][10]
    nodes = replace(
        old.nodes,
        ids=text_array(f"v2.{at}" for at in range(old.n_nodes)),
        names=np.where(gone, "stranger", old.nodes.names),
    )
    new = psnl.train(replace(old, nodes=nodes, below_cutoff=None), own_run.folder.path, trials=0)
    named = ["source_name", "target_name"]
    assert new.lab.results()[named].values.tolist() == table[named].values.tolist()
    listed = set(map(frozenset, new.candidates(top=2000).unrated[named].values))
    assert not listed & set(map(frozenset, table[named].values))
    assert (
        new.lab.planned("Batch 1").table["reason"][10].endswith("no longer in the run's network.")
    )


def test_a_run_of_the_first_format_takes_results(own_run, tmp_path):
    shutil.unpack_archive(
        Path(__file__).parents[1] / "runs" / "formats" / "1.zip", tmp_path / "old"
    )
    old = psnl.Run(tmp_path / "old" / "run")
    table = old.lab.batch(24).table
    old.lab.record(table.assign(result=[1, 0, 0] * 8))
    found = old.candidates(top=50)
    assert (found.outlook.basis, len(found.table)) == ("lab", 50)
    tested = set(map(frozenset, table[["source", "target"]].values))
    assert not tested & set(map(frozenset, found.table[["source", "target"]].values))
    assert old.lab.moves(20).risen
    with pytest.raises(PsnlError, match="No node of what was saved"):
        own_run.lab.restore(old)


def test_intervals_cover_the_truth_when_pairs_share_proteins():
    """Twelve baits, each with a rate of its own around 30%. Then as if no pair shared one."""
    rng, covered, plain = np.random.default_rng(0), [], []
    for _ in range(400):
        calls = np.where(
            rng.random((8, 12)) < rng.beta(0.9, 2.1, 12), "positive", "negative"
        ).ravel()
        for found, baits in ((covered, 12), (plain, 96)):
            rows = [Result(f"b{at % baits}", f"p{at}", call) for at, call in enumerate(calls)]
            rate = rate_of("", rows)
            found.append(rate.low <= 0.3 <= rate.high)
    assert np.mean(covered) > 0.9 and np.mean(plain) < 0.82
