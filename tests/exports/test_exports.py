"""Files read back by the libraries that others read them with. Awkward names stay text."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from psnl.errors import PsnlError
from psnl.exports.candidates import significant
from psnl.exports.cells import csv_blocks, safe_cell, spreadsheet_csv
from psnl.exports.files import export
from psnl.exports.shortlist import shortlist_table
from psnl.queries.candidates import screen
from psnl.runs.shortlist import Pick, Shortlist

NOTE = '=HYPERLINK("x") <i>ask Dr X</i>'
texts = st.text("=+-@ \t\r\n,;\"'1a<é＝", max_size=5)


@given(st.lists(texts, min_size=1, max_size=8))
def test_csv_is_exact_for_programs_and_guarded_for_spreadsheets(names):
    table = pd.DataFrame({"source": names, "name": names})
    _, *rows = csv.reader(io.StringIO("".join(csv_blocks(table, ["source"])), newline=""))
    assert rows == [[name, safe_cell(name)] for name in names]
    _, *rows = csv.reader(io.StringIO(spreadsheet_csv(table).decode("utf-8-sig"), newline=""))
    for cell in (cell for row in rows for cell in row):
        assert not cell.strip().startswith(("=", "+", "-", "@")) or cell[1:].isdigit()


def test_rounding_keeps_digits_at_any_scale():
    values = significant(np.array([123456.0, 0.123456, 1.23456e-14, 0, np.nan]), 3)
    np.testing.assert_allclose(values, [123000, 0.123, 1.23e-14, 0, np.nan], rtol=1e-12)


@pytest.fixture(scope="module")
def exported(run, awkward, tmp_path_factory):
    found = screen(run.screen, nodes=[*awkward, "<u>nobody"], top=14, per_node=2)
    shortlist = Shortlist(run.folder)
    shortlist.keep(found, range(1, 15), NOTE)
    folder = tmp_path_factory.mktemp("export")
    export(run, folder, candidates=found)
    for pick in shortlist.read():
        shortlist.remove(pick.source, pick.target)
    return folder, found


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data if self.tags[-1:] != ["script"] else ""


@pytest.mark.parametrize("name", ["candidates.xlsx", "shortlist.xlsx"])
def test_workbooks_hold_names_as_text(exported, awkward, name):
    book = openpyxl.load_workbook(exported[0] / name)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} - {"b"} == {"s", "n"}
    values = {cell.value for cell in cells}
    assert set(awkward) <= values
    assert exported[1].description in values
    assert any(str(value).startswith("<u>nobody: unknown") for value in values)


@pytest.mark.parametrize("name", ["candidates.csv", "communities.csv", "metadata.tsv"])
def test_text_tables_start_no_cell_with_a_formula(exported, name):
    with (exported[0] / name).open(encoding="utf-8-sig", newline="") as file:
        cells = {
            cell
            for row in csv.reader(file, "excel-tab" if "tsv" in name else "excel")
            for cell in row
        }
    assert {"'=SUM(A1)", "<b>x"} <= cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


@pytest.mark.parametrize("name", ["report.html", "shortlist.html"])
def test_pages_show_names_as_typed_and_load_nothing(exported, awkward, name):
    page = Page(exported[0] / name)
    assert not {"b", "i", "u", "r", "img"} & set(page.tags)
    assert all(each in page.text for each in [*awkward, "<u>nobody"])
    assert [value for key, value in page.attributes if key in ("src", "href")] == ["data:,"]


def test_the_printed_shortlist_reads_alone(exported, run):
    text, found = Page(exported[0] / "shortlist.html").text, exported[1]
    first = shortlist_table(run.screen, [Pick(*found.pair(0))]).iloc[0]
    assert "gene" in first["shared_partner_names"]
    for part in (NOTE, found.description, first["reason"], first["shared_partner_names"]):
        assert part in text


def test_graphml_has_every_known_and_predicted_edge(exported, run):
    folder, found = exported
    graph, network = nx.read_graphml(folder / "network.graphml"), run.network
    assert list(graph) == list(network.nodes.ids)
    assert graph.nodes["n9"]["label"] == graph.nodes["n9"]["name"] == "gene9"
    ends = zip(network.nodes.ids[network.source], network.nodes.ids[network.target], strict=True)
    assert [graph.edges[pair]["weight"] for pair in ends] == network.weight.tolist()
    assert graph.number_of_edges() == network.n_edges + 14
    assert graph.edges[found.pair(2)]["interaction"] == "predicted"
    assert graph.edges[found.pair(2)]["rank"] == 3


def test_projector_files_line_up(exported, run):
    vectors = np.loadtxt(exported[0] / "vectors.tsv", delimiter="\t")
    np.testing.assert_allclose(vectors, run.model.embedding_, rtol=1e-5)
    header, *lines = (exported[0] / "metadata.tsv").read_text(encoding="utf-8").splitlines()
    assert (header, len(lines)) == ("name\tid\tcommunity\tdegree", len(vectors))
    assert lines[9] == f"gene9\tn9\t{vectors[9].argmax() + 1}\t{run.network.degree[9]}"


def test_export_replaces_nothing_unasked_and_leaves_no_half(own_run, tmp_path):
    out = tmp_path / "out"
    with pytest.raises(PsnlError, match="shortlist is empty"):
        export(own_run, out, ["communities", "shortlist"])
    assert not list(out.iterdir())
    (out / "communities.csv").write_text("mine")
    with pytest.raises(PsnlError, match="overwrite=True"):
        export(own_run, out, ["communities"])
    assert (out / "communities.csv").read_text() == "mine"
    assert export(own_run, out, ["communities"], overwrite=True)[0].stat().st_size > 1000


def test_windows_that_save_at_once_lose_nothing(own_run):
    found = screen(own_run.screen)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda n: Shortlist(own_run.folder).keep(found, [n], f"{n}"), range(1, 25)))
    assert {p.rank: p.note for p in Shortlist(own_run.folder).read()} == {
        n: f"{n}" for n in range(1, 25)
    }


def test_each_visitor_has_a_shortlist_and_a_note_survives_a_second_tick(own_run):
    found = screen(own_run.screen)
    mine, theirs = Shortlist(own_run.folder, "me"), Shortlist(own_run.folder, "../them")
    mine.keep(found, [1, 2], "first")
    mine.keep(found, [1])
    mine.remove(*found.pair(1)[::-1])
    assert [(pick.rank, pick.note) for pick in mine.read()] == [(1, "first")]
    assert theirs.read() == Shortlist(own_run.folder).read() == []


def test_a_damaged_shortlist_is_not_written_over(own_run):
    file = own_run.folder.state / "shortlist.json"
    file.parent.mkdir(exist_ok=True)
    file.write_text('{"picks": [{"sou')
    with pytest.raises(PsnlError, match="cannot be read"):
        Shortlist(own_run.folder).annotate("n8", "n9", "x")
    assert file.read_text() == '{"picks": [{"sou'


def test_a_pick_outlives_its_node(run):
    table = shortlist_table(run.screen, [Pick("gone", "n8", "kept"), Pick("n8", "n13")])
    assert table["note"].tolist() == ["kept", ""]
    assert "no longer" in table["reason"][0]
    assert table["weight"].isna().tolist() == [True, False]
