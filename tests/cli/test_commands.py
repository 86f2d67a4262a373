import csv
import hashlib
import json
import re
import signal
import socket
import subprocess
import sys

import pytest

import psnl
from psnl.cli.main import run as run_command
from tests.waiting import until

COMMAND = [sys.executable, "-m", "psnl"]


@pytest.fixture(scope="module")
def folder(communities, tmp_path_factory):
    """It holds links.txt, in STRING's layout, and a run that was trained on it."""
    place, ids = tmp_path_factory.mktemp("commands"), communities.nodes.ids
    rows = zip(ids[communities.source], ids[communities.target], communities.weight, strict=True)
    lines = [f"{a} {b} {w:.0f}\n{b} {a} {w:.0f}\n" for a, b, w in rows]
    (place / "links.txt").write_text("protein1 protein2 combined_score\n" + "".join(lines))
    (place / "pairs.csv").write_text("source,target\nn4,n0\nn1,ghost\nn0,n4\nn1,n2\n")
    psnl.train(psnl.read(place / "links.txt"), place / "run", trials=0)
    return place


@pytest.fixture
def call(folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)
    return lambda *words: (run_command([str(word) for word in words]), *capsys.readouterr())


def test_train_reports_scores_beside_the_floors(call, tmp_path):
    code, out, err = call("train", "links.txt", "--out", tmp_path, "--trials", 3, "--rank", 4)
    assert code == 0
    assert "Tuning" in err
    shown = {title: float(x) for title, x in re.findall(r"^  (\D+?) +([\d.]+)$", out, re.M)}
    assert shown["PSNL"] < shown["Node biases"] < shown["Training mean"]


def test_train_as_json(call, folder, tmp_path):
    options = ["--trials", 0, "--seed", 7, "--min-weight", 200, "--no-refit", "--json"]
    result = json.loads(call("train", "links.txt", "--out", tmp_path, *options)[1])
    assert (
        result["input"]["sha256"] == hashlib.sha256((folder / "links.txt").read_bytes()).hexdigest()
    )
    assert result["input"]["reading"]["min_weight"] == 200
    assert (result["options"]["seed"], result["options"]["refit"]) == (7, False)
    assert result["scores"] == psnl.Run(tmp_path).scores


def test_predict_keeps_the_order_and_leaves_an_unknown_node_empty(call, communities):
    code, out, err = call("predict", "run", "pairs.csv")
    header, *rows = csv.reader(out.splitlines())
    assert (code, header) == (0, ["source", "target", "weight", "psnl_weight"])
    assert [row[:2] for row in rows] == [["n4", "n0"], ["n1", "ghost"], ["n0", "n4"], ["n1", "n2"]]
    assert rows[1][2:] == ["", ""]
    assert rows[0][2:] == rows[2][2:]
    low, high = communities.weight_range
    assert low <= float(rows[3][3]) < float(rows[0][3]) <= high
    assert (err.count("warning"), "ghost" in err, "if it exists" in err) == (1, True, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no edges"),
        (bytes(range(256)) * 9, "binary"),
        (b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03K\xd4I\xd2", "download"),
        (b"source,target,weight\na,b,1\nb,c,2\n", "too small to split"),
        (None, "input.txt"),
    ],
    ids=["empty", "binary", "truncated", "tiny", "missing"],
)
def test_a_bad_file_gets_one_line(call, tmp_path, content, words):
    if content is not None:
        (tmp_path / "input.txt").write_bytes(content)
    code, out, err = call("train", tmp_path / "input.txt", "--out", tmp_path / "run")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err.lower()
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("screen run --node ghost", "ghost"),
        ("predict nowhere pairs.csv", "no run at"),
        ("predict . pairs.csv", "not a psnl run"),
        ("predict run nothing.csv", "nothing.csv"),
        ("train links.txt", "--out"),
        ("train links.txt --out x --rank 9999", "--rank"),
        ("train links.txt --out x --rank many", "--rank"),
        ("train links.txt --out links.txt/x", "links.txt"),
        ("train links.txt --out x --validation links.txt", "training edges too"),
        ("trian", "trian"),
    ],
)
def test_a_wrong_request_gets_one_line(call, words, named):
    code, out, err = call(*words.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert named in err


def test_a_port_in_use_gets_one_line(call):
    with socket.create_server(("127.0.0.1", 0)) as ours:
        code, _, err = call("app", "--port", ours.getsockname()[1], "--no-browser")
    assert (code, "in use" in err) == (2, True)


@pytest.mark.slow
def test_a_killed_training_keeps_its_trials_and_ctrl_c_its_model(call, folder, tmp_path):
    def start(trials):
        words = ["train", "links.txt", "--out", str(tmp_path), "--trials", "2000"]
        child = subprocess.Popen([*COMMAND, *words], cwd=folder, stderr=subprocess.PIPE, text=True)
        until(lambda: list(tmp_path.glob("logs/*/trials.jsonl")))
        until(lambda: len(psnl.Run(tmp_path).trials()) >= trials)
        return child

    with start(3) as child:
        child.kill()
    run = psnl.Run(tmp_path)
    kept = run.trials()
    assert run.status.state == "interrupted"
    code, _, err = call("predict", tmp_path, "pairs.csv")
    assert (code, "psnl resume" in err) == (2, True)

    with start(len(kept) + 3) as child:
        child.send_signal(signal.SIGINT)
        err = child.communicate()[1]
    assert (child.returncode, "Traceback" in err, "psnl resume" in err) == (130, False, True)
    assert all(trial in run.trials() for trial in kept)
    assert call("predict", tmp_path, "pairs.csv")[0] == 0


@pytest.mark.parametrize(
    ("words", "unused"),
    [
        ("--help", {"numpy", "pyarrow", "pandas", "numba"}),
        ("inspect links.txt", {"numba", "scipy", "networkx"}),
        ("predict run pairs.csv", {"networkx"}),
        ("screen run", {"networkx", "sklearn", "xlsxwriter"}),
    ],
)
@pytest.mark.slow
def test_commands_import_only_what_they_use(folder, words, unused):
    command = [sys.executable, "-X", "importtime", "-m", "psnl", *words.split()]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)$", done.stderr, re.M))
    assert "typer" in imported
    assert not imported & (unused | {"streamlit", "plotly", "hyperopt", "distributed", "openTSNE"})
