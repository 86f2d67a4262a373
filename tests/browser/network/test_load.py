"""The Load page: each way in, the pickers, the cutoff, STRING's channels and node tables."""

import pytest
from playwright.sync_api import expect

from psnl.io.stored import read_network
from psnl.runs.workspace import Workspace
from tests.io.string_server import string_file


@pytest.fixture
def app(visit):
    """Tall enough for the whole page, since a list of options closes when the page scrolls."""
    return visit(viewport={"width": 1366, "height": 2000})


def metric(app, label):
    box = app.main.get_by_test_id("stMetric").filter(has=app.page.get_by_text(label, exact=True))
    return box.get_by_test_id("stMetricValue")


def kept(app, server):
    """The network that the page's address names."""
    folder = Workspace(server.workspace).network(app.parameter("network"))
    return read_network(folder.part("network"))


def test_an_ambiguous_paste_is_settled_by_pickers_and_cut(app, server, tmp_path):
    rows = [f"n{at}\tn{at + 1}\t{at}\t{at - 1}" for at in range(20)]
    app.open("Load")
    app.button("Paste").click()
    app.main.locator("textarea").fill("\n".join(["source\ttarget\tday_one\tday_two", *rows]))
    app.click("Read the text")
    expect(app.main).to_contain_text("could be the weight: day_one, day_two")
    app.choose("Weight column", "day_two")
    app.reload()  # nothing has been read yet, and neither the text nor the choice is lost
    expect(app.main).to_contain_text("1 negative weight (line 2: n0, n1, -1)")
    app.choose("Negative weights", "Drop")
    expect(metric(app, "Edges")).to_have_text("19")
    expect(app.main).to_contain_text("Dropped 1 row with a negative weight")

    app.type("Exact cutoff", "5")
    expect(metric(app, "Edges")).to_have_text("14")
    app.main.get_by_role("slider").press("ArrowRight")
    expect(metric(app, "Edges")).to_have_text("13")
    expect(app.main.get_by_role("row").filter(has_text="below the cutoff")).to_contain_text("6")

    (tmp_path / "table.csv").write_text("id,name,group\nn9,ninth,odd\nn10,tenth,even\n")
    app.upload(tmp_path / "table.csv")
    expect(app.main).to_contain_text("Took names, group from table.csv")
    app.click("Nodes")
    app.type("Find a node", "NINTH")
    expect(app.main).to_contain_text("NINTH matches one node")
    app.click("Components")
    expect(app.main).to_contain_text("The network is connected")
    network = kept(app, server)
    assert network.weight_range == (6, 18) and "odd" in network.nodes.annotations["group"]
    names = [folder.input.name for folder in Workspace(server.workspace).networks()]
    assert names.count("Pasted text") == 1  # each change replaced the last
    assert not list((server.workspace / "uploads").iterdir()) and not app.parameter("upload")

    app.go("Home")
    app.go("Load")
    expect(app.page.get_by_label("Exact cutoff", exact=True)).to_have_value("6")
    app.open("Load", network=app.parameter("network"))
    expect(metric(app, "Edges")).to_have_text("13")
    expect(app.page.get_by_role("combobox", name="Weight column")).to_have_value("day_two")


def test_no_change_drops_another_and_back_undoes_each(app, server, tmp_path):
    paths = [tmp_path / f"4932.protein.{kind}.v12.0.txt" for kind in ("links", "info", "aliases")]
    for path in paths:
        path.write_text(string_file(4932, path.name.split(".")[2]))
    cutoff = app.page.get_by_label("Exact cutoff", exact=True)
    app.open("Load")
    app.upload([paths[2], paths[0]])
    app.type("Exact cutoff", "5000")
    expect(app.main).to_contain_text("leaves no edges")
    expect(app.main).to_contain_text("Give a lower “Cutoff”")
    app.go("Home")
    app.click("Networks")
    app.button("Open").click()
    expect(metric(app, "Edges")).to_have_text("90")

    app.type("Exact cutoff", "0.7")
    expect(app.main).to_contain_text("The cutoff 0.7 removes nothing")
    app.type("Exact cutoff", "700")
    expect(metric(app, "Edges")).not_to_have_text("90")
    strong = metric(app, "Edges").inner_text()
    app.upload(paths[1])
    expect(app.main).to_contain_text("Took names")
    app.choose("Duplicate pairs", "Mean")
    app.click("Remove")  # the first row is the network's own
    expect(app.main).to_contain_text("None of these files is the network")
    app.click("Undo")
    app.choose("Role of file 2", "Ignore")
    expect(app.main).not_to_contain_text("Took aliases")
    assert kept(app, server).receipt.options == {
        "duplicates": "mean",
        "min_weight": 700,
        "names": [paths[1].name],
    }

    for path in paths:
        path.unlink()
    app.reload()
    expect(cutoff).to_have_value("700")
    colours = app.page.evaluate("document.querySelector('.js-plotly-plot').data[0].marker.color")
    assert colours[0] != colours[-1]  # the edges below the cutoff are shown, and as cut
    app.type("Exact cutoff", "100")
    expect(metric(app, "Edges")).to_have_text("90")
    app.page.go_back()
    expect(metric(app, "Edges")).to_have_text(strong)
    expect(cutoff).to_have_value("700")
    app.page.go_back()
    expect(app.main).to_contain_text("Took aliases")


def test_each_file_has_a_role_and_a_header_row_can_be_chosen(app, server, tmp_path):
    name = "![x](a.test) **nodes**.csv"
    files = {
        "gene_names.csv": "id,name\nA,alpha\nB,beta\n",
        name: "7,8,9\n" + "".join(f"{a},{b},0.5\n" for a, b in ["AB", "BC", "CD", "AC", "DE"]),
        "other.csv": "from,to\nA,D\n",
        "proteins.fa": ">A\nMKVLLA\n>B\nMKVLLG\n",
    }
    for file, content in files.items():
        (tmp_path / file).write_text(content)
    app.open("Load")
    app.upload([tmp_path / file for file in files])
    expect(app.main.get_by_text(name, exact=True)).to_be_visible()
    expect(app.main).to_contain_text("It gives sequences to 2 of the 7 nodes")
    expect(app.page.get_by_role("combobox", name="Role of file 2")).to_have_value("Hint")
    app.choose("Header row", "1: 7, 8, 9")
    expect(metric(app, "Edges")).to_have_text("5")
    app.choose("Role of file 2", "Merge")
    expect(metric(app, "Edges")).to_have_text("6")
    assert kept(app, server).nodes.labels[0] == "alpha"


def test_string_files_uploaded_together_then_a_path(app, server, tmp_path):
    paths = [tmp_path / f"4932.protein.{kind}.v12.0.txt" for kind in ("links", "info", "aliases")]
    for path in paths:
        path.write_text(string_file(4932, path.name.split(".")[2]))
    app.open("Load")
    app.upload(paths)
    expect(app.main).to_contain_text("Took aliases")
    expect(app.main).to_contain_text("Took names")
    app.click("Text mining")
    expect(metric(app, "Edges")).to_have_text("60")
    expect(app.main.get_by_role("row").filter(has_text="no evidence")).to_contain_text("60")
    assert kept(app, server).nodes.labels[0] == "GEN0"

    app.button("Local path").click()
    app.type("A file on this machine", str(tmp_path / "absent.csv"))
    expect(app.main).to_contain_text("there is no such file")
    app.type("A file on this machine", str(paths[0]))
    expect(metric(app, "Edges")).to_have_text("90")
    expect(app.sidebar).to_contain_text("Saccharomyces cerevisiae, STRING v12.0")


def test_fetch_by_organism(app, server):
    app.open("Load")
    app.button("Fetch from STRING").click()
    app.page.get_by_role("combobox", name="Organism").click()
    app.page.get_by_role("option", name="Saccharomyces cerevisiae (yeast)").click()
    app.click("Fetch")
    expect(metric(app, "Edges")).to_have_text("90")
    assert kept(app, server).nodes.labels[0] == "GEN0"
    app.click("Fetch terms and sequences from STRING")
    expect(app.main).to_contain_text("It gives terms to")
    assert kept(app, server).outside.sequences is not None
