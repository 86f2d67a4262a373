"""STRING's names and channels, node tables, finding a node, and lists of pairs and names."""

import gzip

import numpy as np
import pandas as pd
import pytest

from psnl.errors import PsnlError
from psnl.io.nodes.lists import parse_names, read_names, read_node_table, read_pairs
from psnl.io.read import read
from psnl.lookup import finder_for
from tests.io.files import edges_of, tallies, workbook

LINKS = """protein1 protein2 experiments experiments_transferred homology textmining combined_score
9.b1 9.b2 800 0 900 500 895
9.b1 9.b3 0 0 0 400 400
9.b2 9.b3 300 300 0 0 489
9.b3 9.b4 41 0 0 700 700
"""
INFO = """#string_protein_id\tpreferred_name\tprotein_size\tannotation
9.b1\trpoB\t10\t"Subunit beta, never closed
9.b2\tcat\t20\tBinds the 5' end; B" chain
9.b3\tCat\t30\t
9.b9\tlone\t40\tHas no edge
"""
ALIASES = """#string_protein_id\talias\tsource
9.b1\tP0A8V2\tUniProt_AC
9.b1\tP0A8V2\tRefSeq
9.b1\tcat\tSynonym
9.b1\tlone\tSynonym
9.b1\tshared\tSynonym
9.b2\tshared\tSynonym
9.b9\tsolo\tSynonym
"""


@pytest.fixture
def string(save, load):
    save(gzip.compress(INFO.encode()), "9.protein.info.v12.0.txt.gz")
    save(ALIASES, "9.protein.aliases.v12.0.txt")
    return load(LINKS, "9.protein.links.full.v12.0.txt")


def test_the_files_beside_string_links_name_its_proteins(string):
    assert list(string.nodes.ids) == ["9.b1", "9.b2", "9.b3", "9.b4"]
    assert list(string.nodes.labels) == ["rpoB", "cat", "Cat", "9.b4"]
    assert string.nodes.descriptions[1] == "Binds the 5' end; B\" chain"
    assert not string.receipt.warnings and "3 of the 4" in string.receipt.notes[0]


@pytest.mark.parametrize(
    ("query", "status", "nodes"),
    [
        ("9.b2", "matched", (1,)),
        (" B4 ", "matched", (3,)),
        ("RPOB", "matched", (0,)),
        ("cat", "matched", (1,)),  # a name comes before another protein's alias
        ("Cat", "matched", (2,)),
        ("CAT", "ambiguous", (1, 2)),
        ("shared", "ambiguous", (0, 1)),
        ("sp|P0A8V2|RPOB_ECOLI", "matched", (0,)),
        (">tr|Q00000|Q00000_ECOLI Polymerase OS=E; coli GN=rpoB PE=1", "matched", (0,)),
        ("P0A8V2-2", "matched", (0,)),
        ("Q99999;P0A8V2;rpoB", "matched", (0,)),
        ("rpoB;Cat", "ambiguous", (0, 2)),
        ("lone", "no edges", ()),  # and not the protein that has this as an alias
        ("b9", "no edges", ()),
        ("solo", "no edges", ()),
        ("rpoX", "unknown", ()),
        ("", "unknown", ()),
    ],
)
def test_finding_a_node(string, query, status, nodes):
    finder = finder_for(string.nodes)
    match = finder.find(query)
    assert (match.status, match.nodes) == (status, nodes)
    assert finder.indices([query]).tolist() == [nodes[0] if status == "matched" else -1]


def test_a_query_that_finds_no_single_node_says_why(string):
    finder = finder_for(string.nodes)
    for query, words in [("rpoX", "mean rpoB"), ("CAT", r"Cat \(9.b3\)"), ("lone", "no edges")]:
        with pytest.raises(PsnlError, match=words):
            finder.one(query)


def test_channels_recompute_the_score(load):
    assert edges_of(load(LINKS, channels="experimental,textmining")) == {
        ("9.b1", "9.b2"): 896,  # 1 - 0.2 * 0.5 / 0.959
        ("9.b1", "9.b3"): 400,
        ("9.b2", "9.b3"): 489,
        ("9.b3", "9.b4"): 700,
    }
    network = load(LINKS, channels="-textmining")
    assert edges_of(network) == {("9.b1", "9.b2"): 800, ("9.b2", "9.b3"): 489}
    assert tallies(network) == {"no_evidence": (2, [3, 5])}
    cytoscape = "name,stringdb::experiments,stringdb::databases,stringdb::score\nA (pp) B,0.3,,0.3"
    assert edges_of(load(cytoscape, channels=["experimental", "database"])) == {("A", "B"): 0.3}
    assert "--channels experimental" in load(LINKS, weight="experiments").receipt.warnings[0]
    with pytest.raises(PsnlError, match="experimental, textmining"):
        load(LINKS, channels="fusion")
    with pytest.raises(PsnlError, match="detailed"):
        load("A B 1\n", channels="-textmining")


def test_all_channels_give_strings_own_score(shared):
    path = shared / "networks" / "511145.protein.physical.links.detailed.v12.0.txt.gz"
    given, computed = read(path), read(path, channels="experimental,database,textmining")
    assert np.abs(given.weight - computed.weight).max() <= 1
    assert given.nodes.labels[finder_for(given.nodes).one("sp|P0A8V2|RPOB_ECOLI")] == "rpoB"


@pytest.mark.parametrize(
    "table",
    [
        "A\talpha\nB\tbeta\n",
        "Gene name;Stable ID\nalpha;A\nbeta;B\nalpha2;A\n",
        ",id,symbol\n0,A,alpha\n1,B,beta\n",
        "accession,shown as\nA,alpha\nB,beta\n",
        "Id,Label,Group\nA,alpha,x\nB,beta,x\n",
        workbook(S=[["id", "name"], ["a", "alpha"], ["b", "beta"]]),
    ],
    ids=range(6),
)
def test_a_table_of_names(load, save, table):
    network = load("A,B,1\nB,C,1\n", names=save(table, "names"))
    assert list(network.nodes.labels) == ["alpha", "beta", "C"]
    assert list(network.nodes.ids) == ["A", "B", "C"]


def test_a_node_table_annotates_and_does_not_rename(load, save, string):
    path = save("gene,complex,log2FC\nrpoB,core,-1.5\nb2,,NA\nnobody,x,1\n", "table")
    found = read_node_table(path).for_nodes(string.nodes)
    assert list(found["complex"]) == ["core", "", "", ""]
    np.testing.assert_array_equal(found["log2FC"], [-1.5, np.nan, np.nan, np.nan])
    network = load("A,B,1\n", names=save("id,group\nA,red\nB,blue\n", "groups"))
    assert network.nodes.names is None and list(network.nodes.annotations["group"]) == [
        "red",
        "blue",
    ]
    assert "names none of the nodes" in load("A,B,1\n", names=path).receipt.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "B,A\nB,A\nC,C\nX,01\n",
        "source\ttarget\nB\tA\nB\tA\n\nC\tC\nX\t01\n",
        "B A 1 2\nB A -1 2\nC C x 2\nX 01 1 2\n",
        "Target;rank;Source\nA;1;B\nA;2;B\nC;3;C\n01;4;X\n",
        ",Gene,Partner\n0,B,A\n1,B,A\n2,C,C\n3,X,01\n",
        "i,j\nB,A\nB,A\nC,C\nX,01\n".encode("utf-16"),
        "name\nB (pp) A\nB (pp) A\nC (pp) C\nX (pp) 01\n",
        "B pp A A\nC pp C\nX pp 01\n",
        workbook(
            S=[["Pairs to test"], [], ["Bait", "Prey"], [*"BA"], [*"BA"], [*"CC"], ["X", "01"]]
        ),
        pd.DataFrame({"u": [*"BBCX"], "v": [*"AAC", "01"]}).to_parquet(),
    ],
    ids=range(10),
)
def test_pairs_keep_their_order_repeats_and_loops(load, save, content):
    nodes = load("A,B,1\nB,C,1\n").nodes
    assert read_pairs(save(content, "pairs"), nodes) == ([*"BBCX"], [*"AAC", "01"])


def test_odd_pairs(load, save):
    nodes = load("a,b,w\nnode1,node2,1\n").nodes
    assert read_pairs(save("node1,node2\n"), nodes) == (["node1"], ["node2"])
    assert read_pairs(save("source,target\nA,\nB\n")) == (["A", "B"], ["", ""])
    assert read_pairs(save("source,target\n")) == ([], [])
    assert read_pairs(save("A\nB,C\nB,D\n")) == (["A", "B", "B"], ["", "C", "D"])
    for content in ("", "A\nB\n"):
        with pytest.raises(PsnlError, match="two node names"):
            read_pairs(save(content))


@pytest.mark.parametrize(
    "content",
    [
        "TP53\nMDM2\n\nTP53\n RB1 \n",
        "TP53, MDM2, RB1",
        "TP53 MDM2  RB1",
        "TP53; MDM2; RB1",
        "TP53,MDM2,\nRB1\n",
        "# my hits\nGene symbol\r\nTP53\r\nMDM2\r\nRB1",
        "1. TP53\n2. MDM2\n3. RB1\n",
        "['TP53', 'MDM2', 'RB1']",
        '"x"\n"TP53"\n"MDM2"\n"RB1"\n',
        "TP53\t2.5\nMDM2\t1\nRB1\t-3\n",
        "rank,log2FC,Gene\n1,2.5,TP53\n2,1,MDM2\n3,0,RB1\n",
        '"","x"\n"1","TP53"\n"2","MDM2"\n"3","RB1"\n',
        "Gene\tNote\nTP53\tstrong, twice\nMDM2\t\nRB1\tweak\n",
    ],
)
def test_lists_of_names(save, content):
    assert parse_names(content) == ["TP53", "MDM2", "RB1"]
    assert read_names(save(content.encode("utf-16"))) == ["TP53", "MDM2", "RB1"]


def test_names_with_spaces_groups_and_headers_stay_whole(save):
    assert parse_names("Old Man\nP1;P2\nhistone 3\n") == ["Old Man", "P1;P2", "histone 3"]
    assert parse_names("histone 3\nhistone 4\n") == ["histone 3", "histone 4"]
    assert parse_names(">sp|P1|A_B Thing, big GN=x\nMKV\n") == ["sp|P1|A_B Thing, big GN=x"]
    assert read_names(save(workbook(S=[["Gene"], ["TP53"], [7157]]))) == ["TP53", "7157"]
    with pytest.raises(PsnlError, match="no names"):
        read_names(save("\n"))


@pytest.mark.parametrize(("query", "name"), [("FNR", "fnr"), ("PNP", "pnp"), ("fnr", "fnr")])
def test_a_name_in_any_case_beats_the_alias_of_another_node(tmp_path, query, name):
    (tmp_path / "links.csv").write_text("source,target\n1,2\n3,4\n")
    (tmp_path / "names.csv").write_text("id,name\n1,fnr\n2,fpr\n3,pnp\n4,deoD\n")
    (tmp_path / "aliases.csv").write_text("id,alias\n2,FNR\n4,PNP\n")
    files = [tmp_path / "names.csv", tmp_path / "aliases.csv"]
    nodes = read(tmp_path / "links.csv", weight="none", names=files).nodes
    assert "FNR" in nodes.aliases
    assert nodes.labels[finder_for(nodes).one(query)] == name
