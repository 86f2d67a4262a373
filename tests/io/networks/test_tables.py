"""Edge lists as people and programs save them."""

import pytest

from psnl.errors import PsnlError
from psnl.io import text
from tests.io.files import edges_of, tallies

EDGES = {("ada", "ben"): 0.5, ("ada", "cy"): 0.25, ("ben", "dee"): 2.0}
PAIRS = dict.fromkeys(EDGES, 1.0)


def rows(template, header=None):
    lines = [template.format(a=a, b=b, w=w, n=n) for n, ((a, b), w) in enumerate(EDGES.items())]
    return "\n".join([header] * (header is not None) + lines) + "\n"


CSV = rows("{a},{b},{w}", "source,target,weight")
CLEAN = {
    "tabs": rows("{a}\t{b}\t{w}", "Node 1\tNode 2\tScore"),
    "bars": rows("{a}|{b}|{w}", "from|to|weight"),
    "aligned": rows("  {a:8} {b:8} {w}  "),
    "tabs and spaces": "ada ben\t0.5\nada\tcy 0.25\nben dee 2\n",
    "tab before the weight only": rows("{a} {b}\t{w}"),
    "doubled tabs": rows("{a}\t\t{b}\t\t{w}"),
    "doubled tabs below a header": rows("{a}\t\t{b}\t{w}", "source\ttarget\tweight"),
    "decimal comma": rows("{a};{b};{w}").replace(".", ","),
    "decimal comma and spaces": rows("{a} {b} {w}").replace(".", ","),
    "decimal comma and tabs": rows("{a}\t{b}\t{w}").replace(".", ","),
    "quoted decimal comma": rows('{a},{b},"{w}"', "a,b,w").replace(".", ","),
    "space after comma": rows('"{a}", "{b}", {w}', '"source", "target", "weight"'),
    "bare CR": CSV.replace("\n", "\r"),
    "CR CR LF": CSV.replace("\n", "\r\r\n"),
    "Ctrl-Z": CSV + "\x1a",
    "UTF-16 without a mark": CSV.encode("utf-16-le"),
    "UTF-16 big-endian": b"\xfe\xff" + CSV.encode("utf-16-be"),
    "UTF-32": CSV.encode("utf-32"),
    "Excel's hint": "sep=;\n" + CSV.replace(",", ";"),
    "code fence": f"```csv\n{CSV}```\n",
    "Markdown": rows("| {a} | {b} | {w} |", "| source | target | weight |\n|---|---|--:|"),
    "titles": "Table 2, with commas; and more\n\nExported,2020\nBy,us\n\n" + CSV,
    "titles over unknown names": "My screen,,\n,,\n" + rows("{a},{b},{w}", "eins,zwei,drei"),
    "title over spaces": "Genes from plate two\n" + rows("{a} {b} {w}", "gene1 gene2 score"),
    "group names": "Pair,,Result\n" + rows("{a},{b},{w}", "eins,zwei,drei"),
    "many comments": "# remark, with, commas\n" * 500 + CSV,
    "header in a comment": "# Made today\n"
    + rows("{w}\t{a}\t{b}", "# score\tFromNodeId\tToNodeId"),
    "prose in a comment": rows("{a} {b} {w}", "# edges from source to target"),
    "comment after a row": rows("{a} {b} {w} # seen twice"),
    "numbered by #": rows("{n},{a},{b},{w}", "#,eins,zwei,drei"),
    "pandas index": rows("{n},{a},{b},{w}", ",eins,zwei,drei"),
    "pandas index twice": rows("{n},{n},{a},{b},{w}", ",Unnamed: 0,eins,zwei,drei"),
    "pandas without names": rows("{n},{a},{b},{w}", ",0,1,2"),
    "pandas without names or index": rows("{a},{b},{w}", "0,1,2"),
    "pandas without header": rows("{n},{a},{b},{w}"),
    "R's row names": rows('"1{n}" "{a}" "{b}" {w}', '"from" "to" "weight"'),
    "R's unnamed columns": rows('"1{n}"\t"{a}"\t"{b}"\t{w}', '"V1"\t"V2"\t"V3"'),
    "R's melt": rows('"{n}","{a}","{b}",{w}', '"","Var1","Var2","value"'),
    "empty first column": rows(",{a},{b},{w}", ",eins,zwei,drei"),
    "empty first column, no header": rows(",{a},{b},{w}"),
    "reversed unknown names": rows("{w},{b},{a}", "drei,zwei,eins"),
    "source means database": rows("{a},{b},x,{w}", "protein_a,protein_b,source,confidence"),
    "ids beside symbols": rows("{n},{a},{b},9606,{w}", "id,Gene A,Gene B,taxid,kd"),
    "WGCNA": rows("{a}\t{b}\t{w}\tundirected", "fromNode\ttoNode\tweight\tdirection"),
    "unit in the name": rows("{a},{b},{w},7", "Bait,Prey,Score (a.u.),Spectra"),
    "worded confidence": rows("{a},{b},high,{w}", "source,target,confidence,kd"),
    "relation between": rows("{a},binds,{b},{w}", "subject,predicate,object,score"),
    "line break in a note": rows('{a},{b},"two\nlines",{w}', "source,target,note,weight"),
    "line break in the last cell": rows('{a},{b},{w},"x\ny, z"', "source,target,weight,note"),
    "line break in the header": rows("{a},{b},{w}", 'source,target,"edge\nweight"'),
    "stray quotes": 'a\tb\tnote\tw\nada\tben\t"x\t0.5\nada\tcy\ty\t0.25\nben\tdee\tz"\t2\n',
    "percent": "a,b,w\nada,ben,50%\nada,cy,25 %\nben,dee,2e0\n",
    "unusual digits": "a,b,w\nada,ben,０.５\nada\xa0,cy,+.25\nben,dee,2.\n",
    "NetworkX": rows("{a} {b} {{'colour': 'red, dark', 'weight': {w}}}"),
}


@pytest.mark.parametrize("kind", CLEAN)
def test_a_clean_table_is_read_without_a_warning(load, kind):
    network = load(CLEAN[kind])
    assert edges_of(network) == EDGES
    assert network.receipt.warnings == []


DOUBTFUL = {
    "units": (CSV.replace("weight\n", "weight\n(id),(id),(a.u.)\n"), "line 2"),
    "units below unknown names": (rows("{a},{b},{w}", "eins,zwei,drei\n-,-,nM"), "line 2"),
    "total": (CSV + "Total,,2.75\n", "line 5"),
    "footnote": (CSV + "\nScores are means.\n", "line 6"),
    "joined files": (CSV + CSV, "repeated the header"),
    "unquoted comma": (CSV + "ben,eve,0,5\n", "more fields"),
    "bad first weight": ("ada,eve,NA\n" + rows("{a},{b},{w}"), "line 1"),
    "missing first weight": ("ada,eve\n" + rows("{a},{b},{w}"), "line 1"),
    "title, no header": ("My network\n\n" + rows("{a},{b},{w}"), "My network"),
    "more numbers": (rows("{a} {b} {w} 17"), "column 3"),
    "relation, no header": (rows("{a}\tpp\t{b}\t{w}"), "column 3"),
    "p-value": (rows("{a},{b},{w}", "source,target,p.value"), "stronger"),
    "one likely name": (rows("{a},{b},3,{w}", "source,target,hits,my_score"), "hits"),
    "leading label": (rows("run,{a},{b},{w}", "eins,zwei,drei,vier"), "zwei and drei"),
}


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_guess_or_a_skipped_row_is_named(load, kind):
    content, words = DOUBTFUL[kind]
    content = content + content.splitlines()[-1].replace("ben,dee", "dee,ben") * (
        kind[:4] == "lead"
    )
    network = load(content)
    assert edges_of(network) == EDGES
    assert any(words in warning for warning in network.receipt.warnings)


@pytest.mark.parametrize(
    "content",
    [
        rows("{a} {b}"),
        rows("{a},{b}", "Gene,Partner"),
        rows("{n},{a},{b}", ",eins,zwei"),
        rows("{a}\t{b}", "# FromNodeId\tToNodeId"),
        rows("{a},{b},binding"),
        rows("{a},{b},Undirected,{n}", "Source,Target,Type,Id"),
        rows("{a},{b},1234{n},2019", "source,target,PMID,year"),
        rows("{a} {b} {{}}"),
    ],
)
def test_a_table_without_weights(load, content):
    network = load(content)
    assert edges_of(network) == PAIRS
    assert "every weight is 1" in network.receipt.warnings[0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2 3\n2 3 1\n3 1 2\n", {("1", "2"): 3, ("2", "3"): 1, ("1", "3"): 2}),
        ("0,1,2\n0,2,5\n", {("0", "1"): 2, ("0", "2"): 5}),
        ("0 1\n1 2\n2 3\n", {("0", "1"): 1, ("1", "2"): 1, ("2", "3"): 1}),
        ("u,v,n\n1,2,3\n2,3,4\n1,3,9\n", {("1", "2"): 3, ("2", "3"): 4, ("1", "3"): 9}),
        ("node1,node2\nnode1,node3\n", {("node1", "node2"): 1, ("node1", "node3"): 1}),
        ("gene1 gene2\ngene3 gene4\n", {("gene1", "gene2"): 1, ("gene3", "gene4"): 1}),
        ("geneA geneB\ngeneC geneD\n", {("geneA", "geneB"): 1, ("geneC", "geneD"): 1}),
        ("ARID1A ARID1B\nX Y\n", {("ARID1A", "ARID1B"): 1, ("X", "Y"): 1}),
        ("U V\nID1 ID2\nX Y\n", {("U", "V"): 1, ("ID1", "ID2"): 1, ("X", "Y"): 1}),
        ("A,B,1\nC,D,2\n", {("A", "B"): 1, ("C", "D"): 2}),
        ("A B 0.5", {("A", "B"): 0.5}),
        ("unit 1,unit 2\nunit 1,unit 3\n", {("unit 1", "unit 2"): 1, ("unit 1", "unit 3"): 1}),
        ("a b\tc 1\nd e\tc 1\n", {("a b", "c 1"): 1, ("c 1", "d e"): 1}),
        ("A;B,C;D,0.5\nA;B,E;F,2\n", {("A;B", "C;D"): 0.5, ("A;B", "E;F"): 2}),
        ("sp|P1|X sp|P2|Y 7\n", {("sp|P1|X", "sp|P2|Y"): 7}),
        ('"a b" "c d" 3\n"a b" e 4\n', {("a b", "c d"): 3, ("a b", "e"): 4}),
        ("PAR1,PAR2,3\n", {("PAR1", "PAR2"): 3}),
        ("drug,gene,dose\nx,7157,0.5\ny,42,2\n", {("7157", "x"): 0.5, ("42", "y"): 2}),
        ("a,b,w\n1.1,1.2,5\n1.1,1.10,6\n", {("1.1", "1.2"): 5, ("1.1", "1.10"): 6}),
        ("4932.1 4932.2 5\n4932.1 4932.3 6\n", {("4932.1", "4932.2"): 5, ("4932.1", "4932.3"): 6}),
        ("a;b;w\nA;B;1.234,5\nA;C;1 234,5\n", {("A", "B"): 1234.5, ("A", "C"): 1234.5}),
        ('a,b,w\nA,B,"1,234.5"\nA,C,2\n', {("A", "B"): 1234.5, ("A", "C"): 2}),
        ("a,b,w\ne\u0301,x,1\né,y,2\n", {("x", "é"): 1, ("y", "é"): 2}),
        ("a,b,w\né,x,1\n".encode() + "é,œ,2\n".encode("cp1252"), {("x", "é"): 1, ("é", "œ"): 2}),
    ],
)
def test_lookalikes_of_other_layouts(load, content, expected):
    assert edges_of(load(content)) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (rows("{a},{b},{w},4", "source,target,x1,x2"), "x1, x2. Choose one with --weight"),
        (rows("{a},{w}", "source,weight"), "--source and --target"),
        (rows("{a},{w}"), "--source and --target"),
        (rows("{a}"), "two columns"),
        ('a,b,w\nA,B,"1,200"\nA,C,950\n', "--decimal"),
        ("a;b;w\nA;B;1.200\nA;C;0,5\n", "--decimal"),
        ("a,b,w\nA,B,0,5\nA,C,0,25\n", "no edges"),
        (rows("{a},{b},", "source,target,weight"), "--weight none"),
        (",s1,s2,s3\ng1,4,5,6\ng2,1,0,3\n", "--layout matrix"),
        ("#string_protein_id\tpreferred_name\n9.a\tx\n", "--names"),
    ],
)
def test_an_ambiguous_table_is_refused_with_the_option_that_settles_it(load, content, words):
    with pytest.raises(PsnlError) as refusal:
        load(content)
    assert words in refusal.value.message


def test_options_settle_what_the_content_cannot(load):
    assert edges_of(load('a,b,w\nA,B,"1,200"\n', decimal="point")) == {("A", "B"): 1200}
    assert edges_of(load('a,b,w\nA,B,"1,200"\n', decimal="comma")) == {("A", "B"): 1.2}
    assert edges_of(load("a;b;w\nA;B;1.200\n", decimal="comma")) == {("A", "B"): 1200}
    assert "--decimal point" in load("a;b;w\nA;B;1,200\n").receipt.warnings[0]
    assert edges_of(load(rows("{w} x {b} {a}"), source="4", target="3", weight="1")) == EDGES
    assert edges_of(load(rows("{a},{b}", "Eins,Zwei"), header=True)) == PAIRS
    assert "--header" in load(rows("{a},{b}", "Eins,Zwei")).receipt.warnings[1]
    assert edges_of(load(rows("{a},{b}", "Eins,Zwei"), source="eins", target="ZWEI")) == PAIRS
    assert edges_of(load(CSV, weight="none")) == PAIRS
    russian = "ген,белок,2\n".encode("cp1251")
    assert "--encoding" in load(russian).receipt.warnings[0]
    assert edges_of(load(russian, encoding="cp1251")) == {("белок", "ген"): 2}
    with pytest.raises(PsnlError, match="weight= one of: source, target, weight"):
        load(CSV, weight="score")


def test_blocks_whose_cells_are_all_equally_long(load, monkeypatch):
    monkeypatch.setattr(text, "FIRST_BLOCK_BYTES", 100)
    monkeypatch.setattr(text, "BLOCK_BYTES", 500)
    edges = {(f"9.A{at:04}", f"9.B{at % 7:04}"): 100 + at for at in range(900)}
    lines = [f"{a} {b} {weight}\n" for (a, b), weight in edges.items()]
    lines[500] = lines[500].replace("600", "6e2")
    assert edges_of(load("".join(lines))) == edges


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("threads", ["1", "2"])
def test_blocks_parsed_by_arrow_agree_with_those_parsed_by_python(
    load, monkeypatch, separator, threads
):
    lines = [f"n{at % 97},n{at % 89},{at % 7}.5,x" for at in range(2000)]
    odd = ["", ",,,", "# a,b,1,x", "n1,,2,x", "n1,n2,?,x", '"q,r",s,1,x', 'n3,t,1,"open', "n4,u"]
    odd += ['n5,v,1,"two\nlines"', "n6,w,1,x,y", "source,target,weight,note", "n7,z,1,x,"]
    for at, line in enumerate(odd):
        lines[150 * at + 230] = line
    content = "source,target,weight,note\r\n" + "\r\n".join(lines)
    content = content.replace(",", separator)
    whole = load(content)
    assert tallies(whole)["bad_weight"][1][-1] == 1282
    monkeypatch.setenv("PSNL_THREADS", threads)
    for size in (211, 300, 997):
        monkeypatch.setattr(text, "FIRST_BLOCK_BYTES", size)
        monkeypatch.setattr(text, "BLOCK_BYTES", size)
        monkeypatch.setattr("psnl.io.source._CHUNK_BYTES", size // 3)
        pieces = load(content)
        assert edges_of(pieces) == edges_of(whole)
        assert pieces.receipt == whole.receipt
