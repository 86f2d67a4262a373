"""The Load page: each way in, the pickers, the cutoff, STRING's channels and node tables."""

import pytest
from playwright.sync_api import expect

from psnl.io.stored import read_network
from psnl.runs.workspace import Workspace
from tests.browser.driver import serve
from tests.io.string_server import string_file, string_server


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
    app.click("Nodes")
    app.upload(tmp_path / "table.csv", position=1)
    expect(app.main).to_contain_text("Took names, group from table.csv")
    app.type("Find a node", "NINTH")
    expect(app.main).to_contain_text("NINTH matches one node")
    app.click("Components")
    expect(app.main).to_contain_text("The network is connected")
    network = kept(app, server)
    assert network.weight_range == (6, 18) and "odd" in network.nodes.annotations["group"]
    names = [folder.input.name for folder in Workspace(server.workspace).networks()]
    assert names.count("Pasted text") == 1  # each change replaced the last

    app.go("Home")
    app.go("Load")
    expect(app.page.get_by_label("Exact cutoff", exact=True)).to_have_value("6")
    app.reload()
    expect(metric(app, "Edges")).to_have_text("13")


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


@pytest.fixture
def mirrored(browser, tmp_path):
    """A dashboard of its own, which fetches from a stand-in for STRING."""
    with string_server() as string:
        settings = {"PSNL_STRING_URL": string.url, "no_proxy": "127.0.0.1"}
        with serve(tmp_path / "workspace", tmp_path / "server.log", **settings) as server:
            yield server


def test_fetch_by_organism(mirrored, visit):
    app = visit(mirrored.url)
    app.open("Load")
    app.button("Fetch from STRING").click()
    app.page.get_by_role("combobox", name="Organism").click()
    app.page.get_by_role("option", name="Saccharomyces cerevisiae (yeast)").click()
    app.click("Fetch")
    expect(metric(app, "Edges")).to_have_text("90")
    assert kept(app, mirrored).nodes.labels[0] == "GEN0"
