import errno
import json
import os
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import psnl
from psnl.errors import PsnlError
from psnl.runs.store.files import Log, draft_of, saving, sweep_drafts
from psnl.runs.store.folder import RunFolder
from psnl.runs.store.manifest import FORMAT_VERSION

PAIRS = [("n0", "n4"), ("n1", "n2")]


def edit_manifest(run, **changes):
    (run.folder.path / "manifest.json").write_text(
        json.dumps(run.folder.manifest.to_json() | changes)
    )


def test_the_manifest_says_how_the_run_was_made(run):
    manifest = run.folder.manifest
    assert (manifest.format_version, manifest.psnl_version) == (FORMAT_VERSION, psnl.__version__)
    assert (manifest.options.seed, manifest.options.trials) == (0, 4)
    assert run.trials()[manifest.tuning.trial].settings.items() <= run.settings.items()
    assert set(run.scores["rmse"]) == {"psnl", "mean", "bias"}
    assert (
        run.iterations()[run.scores["best_iteration"] - 1].validation_rmse
        == run.scores["validation_rmse"]
    )


def test_no_file_is_or_holds_a_pickle(run):
    files = [file for file in run.folder.path.rglob("*") if file.is_file()]
    assert not [file for file in files if file.read_bytes()[:2] in (b"\x80\x04", b"\x80\x05")]
    archives = [file for file in files if zipfile.is_zipfile(file)]
    assert archives
    for archive in archives:
        with np.load(archive, allow_pickle=False) as arrays:
            assert all(array.dtype != object for array in arrays.values())


@pytest.mark.parametrize("harm", [lambda f: f.write_bytes(f.read_bytes()[:-1]), os.remove])
def test_harm_to_any_result_is_found_before_it_is_parsed(run, harm):
    files = [file for file in (run.folder.path / "results").rglob("*") if file.is_file()]
    assert len(files) > 4
    for file in files:
        whole = file.read_bytes()
        harm(file)
        with pytest.raises(PsnlError, match="is damaged"):
            psnl.Run(run.folder.path).predict(PAIRS)
        file.write_bytes(whole)


@pytest.mark.parametrize(
    "changes",
    [
        {"parts": []},
        {"options": 3},
        {"scores": "x"},
        {"input": {}},
        {"generation": "../x"},
        {"parts": {"model": {"folder": "../..", "files": {}}}},
        {"parts": {"model": {"folder": "m", "files": {"../../x": "0"}}}},
    ],
)
def test_a_manifest_that_makes_no_sense(run, changes):
    edit_manifest(run, **changes)
    with pytest.raises(PsnlError, match="is damaged"):
        psnl.Run(run.folder.path)


def test_a_newer_format_asks_for_an_upgrade_and_is_not_overwritten(run, communities):
    edit_manifest(run, format_version=FORMAT_VERSION + 1)
    with pytest.raises(PsnlError, match=r"newer psnl.*Upgrade"):
        psnl.Run(run.folder.path)
    with pytest.raises(PsnlError, match="left alone"):
        psnl.train(communities, run.folder.path)


@given(st.integers(0, 40))
def test_a_log_torn_anywhere_keeps_its_whole_lines_and_goes_on(tmp_path_factory, cut):
    log = Log(tmp_path_factory.mktemp("log") / "log.jsonl")
    for number in range(4):
        log.append({"n": number})  # nine bytes each
    log.file.write_bytes(log.file.read_bytes()[:cut])
    log.append({"n": 9})
    assert [record["n"] for record in log.read()] == [*range(min(4, (cut + 1) // 9)), 9]


def test_a_part_that_fails_leaves_no_trace(tmp_path):
    folder = RunFolder.create(tmp_path / "run", "train", "title")
    with pytest.raises(PsnlError, match="No space left"), folder.writing("model") as part:
        (part / "half").write_text("x")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert not folder.has("model")
    assert not list((folder.path / "results").iterdir())


@pytest.mark.slow
def test_only_what_the_run_made_is_ever_removed(run, communities):
    theirs = [
        "results/export-20261225",
        "results/model-0123abcd",
        "logs/20261225",
        "cache/cafe0000",
    ]
    for name in theirs:
        (run.folder.path / name).mkdir(parents=True)
        (run.folder.path / name / "mine.txt").write_text("weeks of work")
    old = run.folder.part("model")
    psnl.train(communities, run.folder.path, trials=0)
    assert all((run.folder.path / name / "mine.txt").exists() for name in theirs)
    assert not old.exists()


def test_litter_is_no_damage_and_a_stray_array_is_named(run, tmp_path):
    part, empty = run.folder.part("model"), tmp_path / "empty"
    empty.mkdir()
    for name in ("desktop.ini", "Thumbs.db", ".DS_Store", "._psnl.npz"):
        (part / name).touch()
        (empty / name).touch()
    assert psnl.Run(run.folder.path).model.rank == 20
    assert RunFolder(empty).vacant
    (part / "extra.npz").touch()
    with pytest.raises(PsnlError, match=r"extra\.npz is not one of this run's files\. Move it"):
        run.folder.part("model")


@pytest.mark.parametrize(
    ("code", "words"), [(errno.ENOSPC, "disk space"), (errno.EACCES, "permission to use")]
)
def test_a_failed_write_gets_the_advice_that_fits(tmp_path, code, words):
    with pytest.raises(PsnlError, match=words) as raised, saving(tmp_path):
        raise OSError(code, os.strerror(code))
    assert ("disk space" in str(raised.value)) == (code == errno.ENOSPC)


def test_parts_that_are_written_side_by_side_both_arrive(tmp_path):
    folder = RunFolder.create(tmp_path / "run", "train", "title")
    with folder.writing("screen") as slow:
        (slow / "early.json").write_text("1")
        with RunFolder(folder.path).writing("model") as quick:
            (quick / "model.json").write_text("2")
    assert [file.name for file in folder.part("screen").iterdir()] == ["early.json"]
    assert folder.has("model")


def test_only_abandoned_drafts_are_swept(tmp_path):
    abandoned, in_use = draft_of(tmp_path / "a"), draft_of(tmp_path / "b")
    others = [tmp_path / ".psnl-next", tmp_path / "notes.txt"]
    for file in (abandoned, *others):
        file.touch()
        os.utime(file, (0, 0))
    in_use.touch()
    sweep_drafts(tmp_path)
    assert set(tmp_path.iterdir()) == {in_use, *others}
