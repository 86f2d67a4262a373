"""Outside evidence through `psnl.read` and the flags."""

import json

import pandas as pd
import pytest

from psnl.cli.main import run
from psnl.errors import PsnlError
from psnl.io.read import read_quietly

LINKS = "a,b,x,score\nA,B,1,900\nB,C,1,800\nC,D,1,700\nA,C,1,750\nA,D,1,200\n"


def test_each_flag_reaches_the_receipt(save, capsys):
    files = {
        "--terms": save("gene,term\nA,kinase\nB,kinase\n", "terms.csv"),
        "--sequences": save(">A\nMKVLLA\n>B\nMKVLLG\n", "sequences.fa"),
        "--with": save("p,q,x1,x2\nB,D,-1,2\n", "hint.csv"),
        "--merge": save("A,E\nA,B\n", "own.csv"),
        "--earlier": save("a,b,x,score\nA,B,1,900\nC,D,1,800\nB,C,1,100\n", "old.csv"),
    }
    words = ["inspect", save(LINKS), "--min-weight", 400, *(x for p in files.items() for x in p)]
    assert run([*map(str, words), "--json"]) == 0
    receipt = json.loads(capsys.readouterr().out)
    roles = {about["role"]: about for about in receipt["outside"]}
    assert set(roles) == {"terms", "sequences", "hint", "merge", "earlier"}
    assert (receipt["nodes"], receipt["edges"]) == (5, 5)
    assert "kept 2 of its 2" in roles["earlier"]["notes"][0]  # it took the cutoff too
    assert run(list(map(str, words))) == 0
    assert "terms.csv gives terms to 2 of the 4 nodes" in capsys.readouterr().out
    assert run([*map(str, words), "--edges", str(files["--with"])]) == 2


def test_an_option_that_does_not_fit_the_earlier_release_is_named(load, save):
    network = load(LINKS, min_weight=400, earlier=save("A,B\nC,D\n", "old.csv"))
    assert "old.csv: Was read without the cutoff" in " ".join(network.receipt.warnings)
    hint = pd.DataFrame({"source": ["B"], "target": ["D"]})
    assert len(load(LINKS, hints=[hint, network]).outside.hints) == 2
    with pytest.raises(PsnlError, match=r"bad\.csv cannot be read as it is"):
        load(LINKS, hints=save("A,0.5\nB,0.25\n", "bad.csv"))


@pytest.mark.slow
def test_a_sample_brings_its_evidence_unless_told_otherwise():
    outside = read_quietly("yeast", terms="none", sequences=()).outside
    assert [about.role for about in outside.receipts] == ["earlier"]
    assert read_quietly("human").outside.terms is not None


def test_a_broken_file_beside_strings_links_is_only_a_warning(load, save):
    save("not FASTA", "9.protein.sequences.v12.0.fa")
    network = load(LINKS, "9.protein.links.v12.0.txt")
    assert network.outside is None and "Went on without" in network.receipt.warnings[0]
