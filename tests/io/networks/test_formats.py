"""Each format's own traps."""

import bz2
import datetime
import gzip
import io
import lzma

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

from psnl.errors import PsnlError
from psnl.io.read import read
from psnl.lookup import finder_for
from psnl.network import Network
from tests.io.files import edges_of, tallies, tarred, workbook, zipped

CSV = "source,target,weight\nA,B,2\nB,C,3\n"
EDGES = {("A", "B"): 2, ("B", "C"): 3}
NUMBERED = {("1", "2"): 2, ("2", "3"): 3}
MATRIX = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV[:9].encode()) + gzip.compress(CSV[9:].encode()),
        gzip.compress(gzip.compress(CSV.encode())),
        bz2.compress(CSV.encode()),
        lzma.compress(CSV.encode()),
        zipped(**{"d/x.csv": CSV, "__MACOSX/d/._x.csv": "\0", "README.txt": "Hello"}),
        zipped(**{"nodes.csv": "id\nA\n", "edges.csv.gz": gzip.compress(CSV.encode())}),
        zipped(**{"intact.txt": CSV, "intact_negative.txt": "X,Y,1\n"}),
        zipped(**{"x.xlsx": workbook(S=[row.split(",") for row in CSV.split()])}),
        tarred("bz2", **{"x/meta.x": "", "x/ent.x": "1", "x/out.x": "% sym w\nA B 2\nB C 3\n"}),
    ],
    ids=range(9),
)
def test_archives(load, content):
    assert edges_of(load(content, "misleading.xlsx")) == EDGES


def test_an_archive_of_several_tables_asks_which(load):
    both = zipped(**{"x-Mus_musculus.txt": "X,Y,1\n", "x-Homo_sapiens.txt": CSV})
    with pytest.raises(PsnlError, match=r"Mus_musculus.*part="):
        load(both)
    assert edges_of(load(both, part="homo_sapiens")) == EDGES


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(CSV.encode() * 99)[:-12], "truncated"),
        (zipped(x=CSV)[:-30], "truncated"),
        (workbook(S=[["a", "b"]])[:2000], "truncated"),
        (pd.DataFrame({"a": [1]}).to_parquet()[:-9], "truncated"),
        ("<graphml><graph><edge source='a' target='b'/>", "truncated"),
        ("graph [ edge [ source 1 target 2 ]", "truncated"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n", "truncated"),
        (",A,B,C\nA,0,1,0\nB,1,0,1\n", "truncated"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 1\n1 4 1\n", "outside 1 to 3"),
        ("%%MatrixMarket matrix coordinate real general\n3 4 1\n1 2 1\n", "square"),
        ("%%MatrixMarket matrix coordinate complex general\n3 3 1\n1 2 1 1\n", "complex"),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 1\n2 1 1\n", "negative="),
        ("*Vertices 2\n*Matrix\n0 1\n", "truncated"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3"),
        (np.random.default_rng(0).bytes(500), "binary"),
        (bytes(500), "binary"),
        ("<!DOCTYPE html><html>Not found</html>", "web page"),
        ('{"nodes": [], "links": []}', "no edges"),
        ('{"settings": {"a": 1}}', "JSON with no edges"),
        ('{"links": [{"source": "A", "tar', "damaged JSON"),
        ('// made today\ndigraph "a b" {\n a -> b\n}', "DOT"),
        (">sp|P1|A_B a protein\nMKV\nLLA\n", "FASTA.*sequences="),
        ("!gaf-version: 2.2\nUniProtKB\tP1\n", "terms="),
        ("edges:\n  - source: A\n    target: B\n", "YAML"),
        ("A 1\nB {'weight': 2}\nB 0\n", "multiline"),
        ("('A', 'B')\n('A', \n", "line 2"),
        ("c flow\np edge 2 1\ne 1 2\n", "DIMACS"),
        (zipped(**{"data.npy": "x", "format.npy": "x"}), "SciPy"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 5\n", "Git LFS"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 16 else "",
)
def test_a_damaged_or_foreign_file_gets_one_clear_line(load, content, words):
    with pytest.raises(PsnlError, match=words) as refusal:
        load(content)
    assert "\n" not in str(refusal.value)


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(PsnlError, match="no such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(PsnlError, match="folder"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",A,B,C\nA,0,2,\nB,2,0,3\nC,NA,3,0.0\n", EDGES),
        ("gene\tA\tB\tC\nC\t0\t3\t0\nA\t0\t2\t0\nB\t2\t0\t3\n", EDGES),
        ('"A" "B" "C"\n"A" 0 2 0\n"B" 2 0 3\n"C" 0 3 0\n', EDGES),
        ("   A B C\nA  0 2 0\nB  2 0 3\nC  0 3 0\n", EDGES),
        (";A;B;C\nA;\nB;2,0\nC;0;3\n", EDGES),
        ("Similarities,,,\n\n,A,B,C\nA,0,2,0\nB,2,0,3\nC,0,3,0\n", EDGES),
        ("A,B,C\n0,2,0\n2,0,3\n0,3,0\n", EDGES),
        ("A,0,2,0\nB,2,0,3\nC,0,3,0\n", EDGES),
        ("0 2 0\n2 0 3\n0 3 0\n", NUMBERED),
        (",1,2,3\n1,0,2,0\n2,2,0,3\n3,0,3,0\n", NUMBERED),
        ('"","X1","X2","X3"\n"1",0,2,0\n"2",2,0,3\n"3",0,3,0\n', NUMBERED),
        (",HLA.A,B\nHLA-A,0,2\nB,2,0\n", {("B", "HLA-A"): 2}),
        (",gene1,gene2\ngene1,0,2\ngene2,2,0\n", {("gene1", "gene2"): 2}),
        (",A,B\nA,FALSE,TRUE\nB,TRUE,FALSE\n", {("A", "B"): 1}),
        (workbook(S=[[None, *"ABC"], *([n, *r] for n, r in zip("ABC", MATRIX.tolist()))]), EDGES),  # noqa: B905
    ],
    ids=range(15),
)
def test_adjacency_matrices(load, content, expected):
    network = load(content)
    assert edges_of(network) == expected
    assert network.receipt.format.startswith("adjacency matrix")


@pytest.mark.parametrize("labels", [True, False])
def test_a_matrix_longer_than_the_rows_that_are_judged(load, labels):
    graph = nx.gnm_random_graph(230, 500, seed=0)
    content = nx.to_pandas_adjacency(graph, dtype=int).to_csv(index=labels, header=labels)
    first = 0 if labels else 1
    expected = {tuple(sorted((str(a + first), str(b + first)))): 1 for a, b in graph.edges}
    assert edges_of(load(content)) == expected


def test_a_matrix_of_two_kinds_of_node_is_read_on_request(load):
    network = load(",s1,s2,s3\ng1,4,0,6\ng2,0,0,3\n", layout="matrix")
    assert edges_of(network) == {("g1", "s1"): 4, ("g1", "s3"): 6, ("g2", "s3"): 3}


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("matrix", [MATRIX, sp.coo_array(MATRIX)], ids=["dense", "sparse"])
def test_matrix_market_as_scipy_writes_it(load, matrix, symmetry):
    scipy.io.mmwrite(data := io.BytesIO(), matrix, symmetry=symmetry)
    network = load(data.getvalue())
    assert edges_of(network) == NUMBERED and not network.receipt.warnings


def test_matrix_market_pattern_with_one_percent_sign(load):
    network = load("%MatrixMarket matrix coordinate pattern symmetric\n\n 9 9 2\n02\t1\n3 2\n")
    assert edges_of(network) == dict.fromkeys(NUMBERED, 1) and network.receipt.warnings


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("lone\nA pp B C\nB pd D\n", "x"),
        ("A\tinteracts with\tB\tC\nlone\nB\tinteracts with\tD\n", "x"),
        ("A 0.9x B\nA other C\nB third D\nlone\n", "x.sif"),
        ("A 1 B\nA 1 C\nB 0.5 D\nlone\n", "x.sif"),
        ("A near B\nA near C\nB near D\nlone\n", "x"),
        ("A;B;C\nB;D;A\nlone\n", "x"),
    ],
)
def test_sif_and_lists_of_neighbours(load, content, name):
    network = load(content, name)
    assert edges_of(network) == {("A", "B"): 1, ("A", "C"): 1, ("B", "D"): 1}
    assert finder_for(network.nodes).find("lone").status == "no edges"


def test_notes_and_stray_commas_in_a_sif_file_are_named(load):
    rows = ["A pp B", "A pp C", "B pd D", "C pp D"]
    noted = "".join(f"{row} checked\n" for row in rows)
    assert "Most rows end in checked" in " ".join(load(noted, "x.sif").receipt.warnings)
    mended = load(noted, "x.sif", layout="edges", source=1, target=3, weight="none")
    assert set(edges_of(mended)) == {("A", "B"), ("A", "C"), ("B", "D"), ("C", "D")}
    trailing = load("".join(f"{row},\n" for row in rows), "x.sif")
    assert "(B,, C,, D,) end in a comma" in " ".join(trailing.receipt.warnings)


def test_konect_numbers_two_kinds_of_node_apart(load):
    network = load("% bip unweighted\n% 2 1 2\n1 1\n1 2\n")
    assert edges_of(network) == {("L1", "R1"): 1, ("L1", "R2"): 1}


def test_biogrid(load):
    content = (
        "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
        "Official Symbol Interactor A\tOfficial Symbol Interactor B\tSynonyms Interactor A\t"
        "Synonyms Interactor B\tExperimental System Type\tScore\n"
        '1\t11\t12\tA\tB\tB"|alpha\t-\tphysical\t505\n'
        "2\t12\t13\tB\tC\t-\t-\tgenetic\t-\n"
        "3\t12\t-\tB\t-\t-\t-\tphysical\t1\n"
    )
    network = load(content)
    assert edges_of(network) == dict.fromkeys(EDGES, 1)
    bare = "1 11 12 5 6 - - A B - - Two-hybrid physical Lee 1 9 9 Low 505 -\n".replace(" ", "\t")
    assert edges_of(load(bare)) == {("A", "B"): 1}
    assert "--weight Score" in network.receipt.warnings[0]
    assert finder_for(network.nodes).indices(["alpha", "13", "-"]).tolist() == [0, 2, -1]
    scored = load(content, weight="score")
    assert edges_of(scored) == {("A", "B"): 505} and tallies(scored)["bad_weight"] == (1, [3])
    assert edges_of(load(content, source="Entrez Gene Interactor A")) == {
        ("11", "12"): 1,
        ("12", "13"): 1,
    }


def mitab(a, b, confidence, negative="false"):
    aliases = ['psi-mi:x(display_long)|uniprotkb:"gen(A)"(gene name)', "-"]
    cells = [a, b, "-", "-", *aliases, 'psi-mi:"MI:0018"(two hybrid)', *"-" * 7, confidence]
    return "\t".join([*cells, *"-" * 20, negative, *"-" * 6]) + "\n"


def test_mitab(load):
    content = (
        mitab("uniprotkb:P1-2", 'chebi:"CHEBI:15"', "author score:9|intact-miscore:0.5")
        + mitab("uniprotkb:P1-2", "DIP-7N|uniprotkb:P2", "intact-miscore:0.25|author score:high")
        + mitab("uniprotkb:P1-2", "-", "intact-miscore:0.5")
        + mitab("uniprotkb:P1-2", "uniprotkb:P3", "intact-miscore:0.5", negative="true")
        + mitab("uniprotkb:P1-2", "uniprotkb:P4", "-")
    )
    network = load(content)
    assert edges_of(network) == {("P1-2", "chebi:CHEBI:15"): 0.5, ("P1-2", "P2"): 0.25}
    assert list(tallies(network)) == ["not_interacting", "blank_endpoint", "bad_weight"]
    assert network.nodes.labels[0] == "gen(A)"
    assert edges_of(load(content, weight="author score")) == {("P1-2", "chebi:CHEBI:15"): 9}
    unscored = load(mitab("entrez gene/locuslink:1", "entrez gene/locuslink:2", "-"))
    assert unscored.weight.tolist() == [1] and unscored.receipt.warnings


def test_hippie(load):
    content = "A_HUMAN\t1\tB_HUMAN\t2\t0\texperiments:a,b;pmids:1\nB_HUMAN\t2\t\t3\t0.7\t\n"
    assert edges_of(load(content)) == {("A_HUMAN", "B_HUMAN"): 0}
    assert edges_of(load(content, source="2", target="4")) == {("1", "2"): 0, ("2", "3"): 0.7}


def test_cytoscape_keeps_the_pair_in_its_name_column(load):
    content = (
        'SUID,interaction,name,weight\n61,interacts with,"A (interacts with) B (2)",2\n'
        "62,pp,C (x) (pp) A,3\n63,pp,broken,1\n"
    )
    network = load(content)
    assert edges_of(network) == {("A", "B (2)"): 2, ("A", "C (x)"): 3}
    assert tallies(network) == {"blank_endpoint": (1, [4])}


@pytest.mark.parametrize(
    "content",
    [
        # igraph's names, a key's default, and a key called otherwise than its attribute
        """<?xml version="1.0"?><graphml><key id="v" for="node" attr.name="name"/>
        <key id="e" for="edge" attr.name="Weight"><default>3</default></key><graph>
        <edge source="n0" target="n1"><data key="e">2</data></edge><edge source="n2" target="n1"/>
        <node id="n0"><data key="v">A</data></node><node id="n1"><data key="v">B</data></node>
        <node id="n2"><data key="v">C</data></node></graph></graphml>""",
        """<gexf xmlns="http://gexf.net/1.3"><graph><attributes class="edge">
        <attribute id="0" title="score" type="float"/></attributes><nodes><node id="0" label="A"/>
        <node id="1" label="B"/><node id="2" label="C"/></nodes><edges>
        <edge id="0" source="0" target="1">
        <attvalues><attvalue for="0" value="2"/></attvalues></edge>
        <edge id="1" source="1" target="2">
        <attvalues><attvalue for="0" value="3"/></attvalues></edge>
        </edges></graph></gexf>""",
        """<?xml version="1.0"?><graph label="x"><node id="7" label="A"/><node id="8" label="B"/>
        <node id="9" label="C"/><edge source="7" target="8"><att name="weight" value="2"/></edge>
        <edge source="9" target="8"><att name="weight" value="3"/></edge></graph>""",
        """Creator "x [y]"\n# note\ngraph [ directed 1 node [ id 1 label "A" graphics [ x 1 ] ]
        node [ id 2 label "B" ] node [ id 3 label "&#67;" ] edge [ source 1 target 2 value 2e0 ]
        edge [ source 1 target 2 value 2 ] edge [ source 3 target 2 value 3 ] ]""",
        '% note\n*network x\n*vertices 3\n1 "A" 0.1 0.2\n2 B\n3 "C"\n'
        "*arcs\n1 2 2 c Red\n*EDGES\n3 2 3",
        '*Vertices 3\n1 "A"\n2 "B"\n3 "C"\n*Matrix\n0 2\n0\n2 0 3\n0 3 0\n',
    ],
    ids=["GraphML", "GEXF", "XGMML", "GML", "Pajek", "Pajek matrix"],
)
def test_graph_documents(load, content):
    network = load(content)
    assert edges_of(network) == EDGES and not network.receipt.warnings


def test_an_attribute_of_unknown_name_is_the_weight_only_on_request(load):
    content = "graph [ edge [ source 1 target 2 km 7 lanes 2 ] ]"
    assert "km, lanes" in load(content).receipt.warnings[0] and load(content).weight == [1]
    assert load(content, weight="KM").weight == [7]


def test_symbols_beside_the_ids_become_names(load):
    network = load("stringId_A,stringId_B,preferredName_A,preferredName_B,score\n9.b,9.a,Y,X,1\n")
    assert (list(network.nodes.ids), list(network.nodes.labels)) == (["9.a", "9.b"], ["X", "Y"])


def test_labels_that_repeat_merge_no_nodes(load):
    network = load('*Vertices 4\n1 "x"\n2 "x"\n3 "y"\n*Edgeslist\n1 2 3\n4 1\n')
    assert edges_of(network) == {("1", "2"): 1, ("1", "3"): 1, ("1", "4"): 1}
    assert list(network.nodes.labels) == ["x", "x", "y", "4"]
    assert "every weight is 1" in network.receipt.warnings[0]


def test_a_workbook_is_read_as_it_shows(load):
    notes = [["Legend"], ["score", "how sure we are"]]
    table = [[], [None, "Table 1"], [None, "bait", "prey", "score"]]
    table += [[None, datetime.date(2020, 3, 1), 7157, 0.5], [None, "x", "y", None]]
    content = workbook(Notes=notes, Edges=table, Old=[["A", "B", 2], ["B", "C", 3]])
    network = load(content)
    assert edges_of(network) == {("1-Mar", "7157"): 0.5}
    assert tallies(network) == {"bad_weight": (1, [5])}
    assert edges_of(load(content, part="old")) == EDGES
    with pytest.raises(PsnlError, match="Notes, Edges, Old"):
        load(content, part="new")
    assert "--part" in load(workbook(One=table, Two=table)).receipt.warnings[0]


@pytest.mark.filterwarnings("ignore::psnl.PsnlWarning")
def test_typed_columns(load):
    frame = pd.DataFrame(
        {
            "a": [1.0, 2.0, np.nan, 12345678901.0],
            "b": pd.Categorical([2, 3, 3, 3]),
            "weight": np.array([0.7, 3, 1, 2], np.float32),
        },
        index=[9, 4, 7, 1],
    )
    expected = {("1", "2"): 0.7, ("2", "3"): 3, ("12345678901", "3"): 2}
    for network in (load(frame.to_parquet()), Network.from_pandas(frame)):
        assert edges_of(network) == expected
        assert tallies(network) == {"blank_endpoint": (1, [3])}


@pytest.mark.filterwarnings("ignore::psnl.PsnlWarning")
def test_python_objects_follow_the_same_rules():
    graph = nx.MultiDiGraph([("A", "B", {"weight": 1}), ("B", "A", {"weight": 2})])
    graph.add_edge("B", "C", weight=np.float64(3))
    graph.add_node("A", club="red")
    network = Network.from_networkx(graph)
    assert edges_of(network) == EDGES and "largest" in network.receipt.warnings[0]
    assert list(network.nodes.annotations["club"]) == ["red", "", ""]
    assert not Network.from_networkx(nx.path_graph(3)).weighted
    assert edges_of(Network.from_scipy(sp.csr_array(MATRIX), "ABC")) == EDGES
    assert edges_of(Network.from_scipy(sp.csr_array(MATRIX), min_weight=3)) == {("1", "2"): 3}
    assert edges_of(Network.from_pandas(pd.DataFrame(MATRIX, [*"ABC"], [*"ABC"]))) == EDGES
    assert edges_of(Network.from_pandas(pd.DataFrame([("A", "B", 2), ("B", "C", 3)]))) == EDGES
    with pytest.raises(PsnlError, match="negative="):
        Network.from_scipy(sp.csr_array(-MATRIX))
    with pytest.raises(PsnlError, match="distinct ids"):
        Network.from_scipy(sp.csr_array(MATRIX), "AAB")
    with pytest.raises(PsnlError, match="no edges"):
        Network.from_pandas(pd.DataFrame(columns=["source", "target"]))
