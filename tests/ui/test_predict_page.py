"""The Predict page follows its address, whatever that holds."""

import shutil

import pytest
from streamlit.testing.v1 import AppTest

from psnl.paths import app_folder
from psnl.runs.workspace import Workspace
from psnl.ui import addresses
from psnl.ui.navigation import PAGES
from psnl.ui.text import escape


@pytest.fixture
def page(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PSNL_WORKSPACE", str(tmp_path))
    monkeypatch.setattr("psnl.ui.libraries.start", lambda: None)
    monkeypatch.setattr("streamlit.get_option", {"server.address": "127.0.0.1"}.__getitem__)
    runs = Workspace(tmp_path).path / "runs"
    shutil.copytree(run.folder.path, runs / "mine", ignore=shutil.ignore_patterns("state"))

    def page(**parameters):
        """A new session, as after a reload or a restart."""
        test = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=120)
        test.switch_page(PAGES["Predict"].file).query_params.update({"run": "mine"} | parameters)
        return test.run()

    return page


def says(page, words):
    assert not page.exception
    everything = [*page.markdown, *page.caption, *page.info, *page.warning, *page.error]
    return any(escape(words) in each.value or words in each.value for each in everything)


def rows(page):
    return page.dataframe[0].value[["source_name", "target_name"]].to_numpy().tolist()


def test_the_address_asks_what_python_does(page, run):
    shown = page(
        names="gene1?",
        ranking="recovery",
        exclude="gene2*",
        modules="between-broad",
        top="7",
        **{"max-degree": "25", "per-node": "2", "hide-paralogs": "yes"},
    )
    filters = {"max_degree": 25, "per_node": 2, "hide": "paralogs", "modules": "between"}
    found = run.candidates(nodes="gene1?", ranking="recovery", exclude="gene2*", top=7, **filters)
    assert rows(shown) == found.table[["source_name", "target_name"]].to_numpy().tolist()
    assert says(shown, found.description)


def test_nodes_from_explore_become_a_list_of_just_those(page, run):
    sent = [*range(7), *range(200, 320)]  # awkward names, and two that are the same
    shown = page(nodes=addresses.encode(run.network.nodes, sent))
    assert says(shown, "from your list of 127") and not says(shown, "Not used")


def test_a_long_list_outlasts_its_session(page):
    pasted = "\n".join(f"gene{n}" for n in range(10, 290))
    first = page(ask="list")
    first.text_area(key="predict-names").set_value(pasted).run()
    assert len(str(first.query_params)) < 200
    assert page(**first.query_params).text_area(key="predict-names").value == pasted


def test_typed_pairs_are_ranked(page, run):
    best = run.candidates(top=50, exclude=run.network.nodes.ids[:7]).table.iloc[[49, 0]]
    shown = page(pairs="\n".join([*best["source"] + " " + best["target"], "gene20"]))
    assert rows(shown) == best[["source_name", "target_name"]].to_numpy().tolist()[::-1]
    assert says(shown, "“gene20” is not a pair")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"ask": "list", "names": "gene10 gene18", "scope": "partners"}, "checks pairs"),
        ({"ask": "node", "node": "gene1O"}, "nothing to check yet"),
    ],
)
def test_a_second_network_never_checks_another_query(page, query, words):
    first = page(tab="second")
    first.file_uploader[0].set_value(("later.csv", b"a,b\nn10,n18\nn18,n26\n", "text/csv")).run()
    assert says(first, "later confirms")
    shown = page(**first.query_params | query)
    assert says(shown, words) and not says(shown, "later confirms")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"top": "nan", "ranking": "x", "tab": "x", "ask": "x", "modules": "x"}, "100 likeliest"),
        ({"min-degree": "9", "max-degree": "3"}, "Swap them"),
        ({"ask": "pairs", "pairs-file": "../../manifest.json"}, "no longer kept"),
        ({"nodes": "~cut"}, "cut short"),
        ({"node": "loner"}, "has no edges"),
        ({"names": "nobody", "tab": "export"}, "Finish the query"),
    ],
)
def test_an_odd_address_gets_a_list_or_a_sentence(page, parameters, words):
    shown = page(**parameters)
    assert says(shown, words) and not says(shown, "unexpected fault")
