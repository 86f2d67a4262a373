"""`psnl inspect`, and the outside cases where they are at hand."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from psnl.cli.main import run


def inspected(capsys, *arguments):
    code = run(["inspect", *map(str, arguments)])
    return code, *capsys.readouterr()


def test_the_receipt_goes_to_stdout_and_warnings_to_stderr(save, capsys, tmp_path):
    path = save("bait;prey;x;y\nA;B;1;0,5\nB;A;2;1,5\nB;B;3;1\nB;C;4;-1\n")
    options = ["--weight", "Y", "--duplicates", "sum", "--negative", "abs", "--min-weight", "2"]
    code, out, err = inspected(capsys, path, *options, "--json", "--edges", tmp_path / "out.tsv")
    receipt = json.loads(out)
    assert (code, receipt["rows"], receipt["nodes"], receipt["edges"]) == (0, 4, 2, 1)
    assert err.splitlines() == [f"warning: {warning}" for warning in receipt["warnings"]] != []
    assert (tmp_path / "out.tsv").read_text() == "source\ttarget\tweight\nA\tB\t2\n"
    assert "line 4: B, B, 1" in inspected(capsys, path, *options)[1]
    code, out, err = inspected(capsys, path)
    assert (code, out, err.count("\n")) == (2, "", 1) and "--weight" in err


def test_the_input_is_never_overwritten(save, capsys):
    path = save("A,B,1\n")
    assert inspected(capsys, path, "--edges", path)[0] == 2
    assert path.read_text() == "A,B,1\n"


@pytest.mark.slow
def test_plain_text_needs_no_heavy_library(tmp_path):
    script = "import sys, psnl.cli.main as m; assert not m.run(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "inspect", "planted", "--edges", tmp_path / "out"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "pyarrow" in loaded
    assert not loaded & {"pandas", "scipy", "networkx", "numba", "plotly", "streamlit"}


@pytest.mark.parametrize("folder", ["cases", "cases-2"])
@pytest.mark.slow
def test_the_outside_cases(shared, folder, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(shared / folder)
    for case in json.loads((shared / folder / "cases.json").read_bytes()):
        arguments = [case["file"], *case.get("args", []), "--edges", tmp_path / "out.tsv"]
        code, _, err = inspected(capsys, *arguments)
        if "refused" in case:
            assert code == 2 and all(words in err for words in case["refused"]), case
            continue
        rows = pd.read_csv(tmp_path / "out.tsv", sep="\t", dtype=str, keep_default_na=False)
        found = {frozenset((a, b)): float(weight) for a, b, weight in rows.to_numpy()}
        assert found == pytest.approx({frozenset(e[:2]): e[2] for e in case["edges"]}), case
        assert code == 0 and bool(err) == case.get("warns", bool(err)), case


@pytest.mark.slow
def test_the_outside_formats(shared, capsys):
    for answer in json.loads((shared / "formats" / "answers.json").read_bytes()):
        receipt = json.loads(inspected(capsys, shared / "formats" / answer["file"], "--json")[1])
        assert (receipt["nodes"], receipt["edges"]) == (answer["nodes"], answer["edges"]), answer
        assert receipt["weight_range"] == pytest.approx(answer["weights"], rel=1e-3), answer
