"""A network goes to pandas, NetworkX and SciPy and comes back whole, and shows in a notebook."""

from html.parser import HTMLParser

import pandas as pd
import pytest

import psnl

pytestmark = pytest.mark.filterwarnings("ignore::psnl.PsnlWarning")
EDGES = {("007", "7"): 0.0, ("7", "NA"): 0.1, ("<b>$x$", "NA"): 1e160}


@pytest.fixture(scope="module")
def network():
    rows = [
        (*pair, w, year) for (pair, w), year in zip(EDGES.items(), [2001, "", 1999], strict=True)
    ]
    nodes = pd.DataFrame({"id": ["007", "7"], "name": ["<i>Bond", "seven"], "fold": [2.5, None]})
    return psnl.read(
        pd.DataFrame(rows, columns=["source", "target", "weight", "year"]), names=nodes
    )


def edges(network):
    return {tuple(sorted(row[:2])): row[2] for row in network.to_pandas().values}


def test_each_copy_reads_back(network):
    assert edges(network) == EDGES
    assert edges(psnl.Network.from_pandas(network.to_pandas())) == EDGES
    assert edges(psnl.Network.from_networkx(network.to_networkx())) == EDGES
    assert edges(psnl.Network.from_scipy(network.to_scipy(), network.nodes.ids)) == EDGES


def test_a_copy_has_what_is_known_of_nodes_and_edges(network):
    table = network.to_pandas().set_index(["source", "target"])
    assert table.loc["007", "7"].tolist() == [0, "<i>Bond", "seven", 2001]
    assert pd.isna(table.loc[("7", "NA"), "year"])
    nodes = network.to_networkx().nodes
    assert (nodes["007"], nodes["7"]) == ({"name": "<i>Bond", "fold": 2.5}, {"name": "seven"})


def test_a_merged_edge_names_its_files(tmp_path):
    (tmp_path / "main.csv").write_text("source,target,weight\nA,B,1\nB,C,2\n")
    (tmp_path / "own.csv").write_text("source,target,weight\nA,C,1\nB,C,2\n")
    merged = psnl.read(tmp_path / "main.csv", merge=tmp_path / "own.csv")
    origins = {row.source + row.target: row.origin for row in merged.to_pandas().itertuples()}
    main, own = merged.facts.origins
    assert origins == {"AB": main, "AC": own, "BC": f"{main}; {own}"} and "own" in own


def test_changing_a_copy_leaves_the_network(network):
    table, matrix = network.to_pandas(), network.to_scipy()
    table.loc[:, "weight"], matrix.data[:] = 5.0, 5.0
    assert edges(network) == EDGES


def test_a_notebook_shows_names_as_typed_and_few_rows(network):
    texts, tags, parser = [], set(), HTMLParser()
    parser.handle_data, parser.handle_starttag = texts.append, lambda tag, _: tags.add(tag)
    parser.feed(network._repr_html_())
    assert {"<i>Bond", "<b>$x$", "1e+160"} <= set(texts) and "i" not in tags
    shown = psnl.read("lesmis")._repr_html_()
    assert "77 nodes and 254 edges, weights from 1 to 31" in shown and shown.count("<tr") == 11
