"""A comparison as a job and as a command: resuming, clusters, refusals and exports."""

import csv
import io
import json
from dataclasses import replace

import pytest

from psnl.cli.main import run
from psnl.errors import PsnlError
from psnl.evaluation.protocol.plan import ABLATIONS, STANDARD, Plan
from psnl.evaluation.tuning import search
from psnl.exports.comparison import to_csv, to_latex
from psnl.runs.comparison import compare
from psnl.runs.jobs.status import request_stop, status_of
from psnl.runs.jobs.worker import run_here
from psnl.runs.store.files import Log
from psnl.runs.store.folder import RunFolder
from tests.networks import planted

pytestmark = pytest.mark.slow

NETWORK = planted()
PLAN = Plan(models=("psnl", "beta-snmf", "mean"), folds=2, starts=1, trials=4, iterations=30)
TINY = ["--folds", "1", "--starts", "1", "--trials", "2", "--iterations", "20"]


def scores(comparison):
    found = comparison.results()
    return sorted((each.key, each.fold, each.rmse, each.settings) for each in found)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    network = replace(NETWORK, name="=1+1 & 50% \\input{x}")
    return compare(network, PLAN, out=tmp_path_factory.mktemp("whole"))


@pytest.fixture
def fits(monkeypatch):
    """The numbers of the trials that are run."""
    numbers, run_trial = [], search.run_trial
    monkeypatch.setattr(search, "run_trial", lambda *a: numbers.append(a[2]) or run_trial(*a))
    return numbers


def test_an_interrupted_comparison_goes_on_from_its_last_trial(whole, fits, monkeypatch):
    append = Log.append

    def full_disk(log, record):
        if record.get("key") == "beta-snmf" and record.get("trial", {}).get("number") == 2:
            raise PsnlError("The disk is full.")
        append(log, record)

    monkeypatch.setenv("PSNL_THREADS", "1")
    with monkeypatch.context() as patch:
        patch.setattr(Log, "append", full_disk)
        with pytest.raises(PsnlError, match="disk is full"):
            compare(NETWORK, PLAN)
    fits.clear()
    resumed = compare(NETWORK, PLAN)  # found again in the workspace
    assert fits == [2, 3] + [0, 1, 2, 3] * 2
    assert scores(resumed) == scores(whole)


def test_stop_leaves_a_comparison_that_resumes_on_more_threads(whole, tmp_path):
    folder = RunFolder(tmp_path)
    comparison = compare(NETWORK, PLAN, out=tmp_path, progress=lambda *_: request_stop(folder))
    assert status_of(comparison.folder).state == "stopped"
    assert comparison.missing()
    run_here(comparison.folder, threads=3)
    assert scores(comparison) == scores(whole)


def test_more_models_and_folds_reuse_what_the_folder_holds(whole, tmp_path, fits):
    compare(NETWORK, replace(PLAN, models=("psnl",), folds=1), out=tmp_path)
    assert scores(compare(NETWORK, PLAN, out=tmp_path)) == scores(whole)
    assert len(fits) == 4 * PLAN.trials


def test_a_cluster_gives_the_same_results(whole, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", n_workers=2, **options) as cluster:
        found = compare(NETWORK, PLAN, out=tmp_path, scheduler=cluster.scheduler_address)
    assert scores(found) == scores(whole)


def test_a_folder_with_other_content_is_left_alone(whole, tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    before = scores(whole)
    for network, plan, out, words in (
        (NETWORK, PLAN, tmp_path, "left alone"),
        (planted(seed=1), PLAN, whole.folder.path, "other edges"),
        (NETWORK, replace(PLAN, trials=5), whole.folder.path, "other settings"),
    ):
        with pytest.raises(PsnlError, match=words):
            compare(network, plan, out=out)
    assert [file.name for file in tmp_path.iterdir()] == ["thesis.txt"]
    assert (scores(whole), whole.plan) == (before, PLAN)


def test_the_exports_hold_the_figures_and_keep_a_name_as_text(whole):
    lines = list(csv.DictReader(io.StringIO(to_csv(whole).decode("utf-8-sig"))))
    assert [float(line["rmse"]) for line in lines] == [row.rmse for row in whole.rows()]
    assert lines[0]["network"].startswith("'=1+1")
    latex = to_latex(whole)
    assert r"=1+1 \& 50\% \textbackslash{}input\{x\}" in latex
    assert latex.isascii()
    assert {line.count("&") for line in latex.splitlines() if line.endswith(r"\\")} == {6}
    best = min(whole.rows(), key=lambda row: row.rmse)
    assert latex.count(r"\textbf") == 1
    assert rf"\textbf{{{best.rmse:.2f}" in latex


def test_the_command_prints_the_promised_json(capsys, tmp_path):
    files = ["--csv", str(tmp_path / "t.csv"), "--latex", str(tmp_path / "t.tex")]
    assert run(["compare", "lesmis", *TINY, "--ablations", "--json", *files]) == 0
    models = json.loads(capsys.readouterr().out)["models"]
    assert {*STANDARD, *ABLATIONS, "psnl-rank-5"} <= set(models)
    for key, row in models.items():
        assert 1 < row["rmse"] < 31, key  # in the file's units
        assert row["rmse_sd"] > 0
        assert min(row["tuning_seconds"], row["training_seconds"]) >= 0
    assert len((tmp_path / "t.csv").read_text("utf-8").splitlines()) == len(models) + 1
    assert "LightGCN, no offset" in (tmp_path / "t.tex").read_text("utf-8")


def test_the_command_prints_a_table(capsys):
    assert run(["compare", "lesmis", *TINY, "--models", "mean,psnl"]) == 0
    assert "Training mean" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ([f"a{k},b{k},1" for k in range(20)], [], "same weight"),
        ([f"a{k},b{k},{k + 1}" for k in range(4)], [], "too small"),
        (["a,b,1"], ["--models", "svd"], "no model 'svd'"),
        (["a,b,1"], ["--csv", "edges.csv"], "network's own file"),
    ],
)
def test_a_fault_is_one_line(rows, options, words, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text("\n".join(["source,target,weight", *rows]))
    assert run(["compare", "edges.csv", *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line


def test_the_smallest_network_that_can_be_split_is_compared(tmp_path):
    found = compare(NETWORK.subset(slice(10)), Plan(folds=2, starts=1, trials=2), out=tmp_path)
    assert all(row.rmse is not None for row in found.rows())
