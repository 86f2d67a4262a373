"""Node tables, pairs and lists: the nodes settle a guess, and the user settles the rest."""

import numpy as np
import pandas as pd
import pytest

from psnl.io.nodes.lists import parse_names, read_names, read_node_table
from psnl.io.nodes.pairs import read_pair_table


@pytest.fixture
def links():
    return "ftsZ,ftsA,1\nftsA,zipA,2\nCosette,Old Man,1\nMarius,Cosette,1\n"


@pytest.fixture
def nodes(load, links):
    return load(links).nodes


def values(network, title):
    return dict(zip(network.nodes.ids, network.nodes.annotations[title], strict=True))


def test_a_node_never_heads_its_table(load, save, links):
    path = save("gene,role\nftsZ,bait\nftsA,prey\nzipA,prey\n", "roles")
    assert values(load(links, names=path), "role")["ftsZ"] == "bait"
    assert read_node_table(path).titles == ["gene", "role"]
    bare = load(links, names=save("ftsZ,bait\nftsA,prey\nzipA,prey\nMarius,prey\n", "bare"))
    assert values(bare, "column 2")["ftsZ"] == "bait"


def test_gaps_in_a_node_table_are_gaps(load, save, links):
    content = "id,name,fold\nftsZ,NA,0.5\nftsA,a,#DIV/0!\nzipA,nan,2\nMarius,m,3\n"
    network = load(links, names=save(content, "table"))
    assert list(network.nodes.labels[-3:]) == ["a", "ftsZ", "nan"]
    assert np.isnan(values(network, "fold")["ftsA"]) and values(network, "fold")["zipA"] == 2


def test_a_table_that_hardly_matches_is_named(load, save, links):
    content = "id,group\nftsZ,x\n" + "".join(f"G{n},y\n" for n in range(200))
    assert "only 1 of the 6" in load(links, names=save(content, "table")).receipt.warnings[0]


def test_a_node_tables_layout_can_be_told(load, save, links):
    path = save("id,name\n7,8,9\nzipA,ftsZ,Z ring\n", "table")
    told = {"names_header_row": 2, "names_column": "column 2", "names_shown": "9"}
    assert load(links, names=path, **told).nodes.labels[-2] == "Z ring"


def test_a_node_table_may_be_a_data_frame(load, links):
    frame = pd.DataFrame({"id": ["ftsZ", "ftsA"], "name": ["Z", "A"], "mass": [40.3, None]})
    for names in (frame, [frame.set_index("id")], frame.set_index("id")["name"]):
        assert list(load(links, names=names).nodes.labels[-3:]) == ["A", "Z", "zipA"]


@pytest.mark.parametrize("header", ["pair,A,B", "Experiment,Hit,Partner"])
def test_the_columns_of_pairs_are_those_with_nodes(save, nodes, header):
    table = read_pair_table(save(f"{header}\np1,ftsZ,zipA\np2,ftsA,Marius\n"), nodes)
    assert table.pairs == [("ftsZ", "zipA"), ("ftsA", "Marius")] and not table.warnings
    assert (table.lines, table.header_row, table.column(1, "result")) == ([2, 3], 1, ["p1", "p2"])


def test_three_columns_of_nodes_are_a_doubt_that_the_user_settles(save, nodes):
    path = save("Plate 4\none,two,three,result\nftsZ,zipA,ftsA,1\nftsA,Marius,zipA,0\n")
    assert "three names nodes too" in read_pair_table(path, nodes).warnings[0]
    table = read_pair_table(path, nodes, header_row=2, source=3, target="one")
    assert table.pairs == [("ftsA", "ftsZ"), ("zipA", "ftsA")] and not table.warnings
    assert table.others == {"two": ["zipA", "Marius"], "result": ["1", "0"]}
    frame = pd.DataFrame({"n": ["x"], "p": ["ftsZ"], "q": ["zipA"]})
    assert read_pair_table(frame, nodes).pairs == [("ftsZ", "zipA")]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ('"x"\n"1" "Cosette"\n"2" "Old Man"\n', ["Cosette", "Old Man"]),
        ('[1] "Cosette" "Old Man"\n[3] "ftsZ"\n', ["Cosette", "Old Man", "ftsZ"]),
        ("ftsZ ftsA\nzipA\n", ["ftsZ", "ftsA", "zipA"]),
        ("Cosette Marius Javert\nFantine\n", ["Cosette", "Marius", "Javert", "Fantine"]),
        ("Old Man\nftsZ\n", ["Old Man", "ftsZ"]),
    ],
)
def test_lists_as_r_and_people_write_them(nodes, content, names):
    assert parse_names(content) == parse_names(content, nodes) == names


def test_a_lists_column_is_found_or_told(save, nodes):
    assert parse_names("Cosette Marius\nOld Man\n", nodes) == ["Cosette", "Marius", "Old Man"]
    path = save("Results\nName\tCatch\nAnn\tftsZ\nBo\tzipA\n")
    assert read_names(path, nodes) == ["ftsZ", "zipA"]
    assert (
        read_names(path, header_row=2, column=2)
        == read_names(path, column="catch")
        == ["ftsZ", "zipA"]
    )


def test_words_among_measurements_are_named(load, save, links):
    content = "id,fold\nftsZ,(0.5)\nftsA,failed\nzipA,2\nMarius,3\nCosette,4\nOld Man,5\n"
    network = load(links, names=save(content, "table"))
    assert values(network, "fold")["ftsZ"] == -0.5
    assert "(failed), which count as gaps" in network.receipt.warnings[0]


def test_a_title_may_name_a_node(save, nodes):
    table = read_pair_table(save("ftsZ,pull-down\nBait,Prey\nftsZ,zipA\n"), nodes)
    assert table.pairs == [("ftsZ", "zipA")]


def test_a_node_table_s_doubtful_header_is_named_with_its_own_option(load, save):
    links = "".join(f"G{at},G{at + 1},1\n" for at in range(6))
    table = save("Hook,Catch\n" + "".join(f"G{at},H{at}\n" for at in range(7)), "hooks.csv")
    (doubt,) = [each for each in load(links, names=table).receipt.warnings if "hooks" in each]
    assert "(Hook, Catch) as the header" in doubt and "--names-header-row 0" in doubt
    told = load(links, names=table, names_header_row=0)
    assert not [each for each in told.receipt.warnings if "hooks" in each]


def test_a_node_table_s_layout_also_counts_for_outside_evidence(load, save):
    """Node Z loses its edge to the cutoff, and is known by its name only through the table."""
    links = "source,target,weight\nA,B,5\nB,C,5\nC,Z,1\n"
    table = save("id,name,nick\nA,a1,alpha\nB,b1,beta\nC,c1,gamma\nZ,z1,zeta\n", "table")
    terms = {"A": ["t"], "Z": ["t"]}
    for names in (table, pd.read_csv(table)):
        network = load(links, names=names, names_shown="nick", min_weight=2, terms=terms)
        assert network.outside.nodes.labels.tolist() == ["alpha", "beta", "gamma", "zeta"]
