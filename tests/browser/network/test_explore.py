"""Explore: whole jobs on E. coli and on awkward names, and the ways into it from other pages."""

import csv
import io
import struct
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from playwright.sync_api import expect

import psnl
from psnl.lookup import finder_for
from psnl.runs.workspace import Workspace
from psnl.ui import addresses
from tests.browser.explorer import Explorer

SVG = "{http://www.w3.org/2000/svg}"


def edge(network, *names):
    first, second = sorted(finder_for(network.nodes).indices(names))
    return f'line[data-pair="{first},{second}"]'


def test_the_division_genes_of_e_coli(app, server, train, shared):
    network = psnl.read(
        shared / "networks" / "511145.protein.physical.links.detailed.v12.0.txt.gz",
        terms=shared / "annotations" / "goa_ecoli.gaf.gz",
        ontology=shared / "annotations" / "go-basic.rebuilt.obo.gz",
    )
    run, view = Workspace(server.workspace).run(train(network, trials=0)), Explorer(app)
    genes = (shared / "faults" / "division_genes.txt").read_text()
    view.open(run=run.id)
    expect(view.node("cell division")).to_be_visible()

    view.paste(genes)
    listed = view.places()
    assert sorted(listed) == sorted(genes.split())
    assert view.canvas.locator(".labels > g[display=inline]").count() == 20
    leading = view.panel.locator(".terms tbody button").first
    expect(leading).to_contain_text("cell division")
    expect(app.page.locator(".st-key-dot-plot .ytick").first).to_have_text(leading.inner_text())
    terms = csv.DictReader(io.StringIO(app.download("Download terms").decode("utf-8-sig")))
    assert [row["term"] for row in terms] == psnl.enrich(run, genes.split())["term"].tolist()

    view.root.scroll_into_view_if_needed()
    view.click_edge(edge(network, "ftsZ", "ftsA"))
    partners = psnl.neighbours(run, "ftsZ").set_index("target_name")["weight"]
    expect(view.panel).to_contain_text(f"Known edgeWeight{partners['ftsA']:g}")
    expect(view.panel.locator("dt")).to_contain_text(["experimental", "database", "textmining"])

    view.click("ftsZ")
    expect(view.panel).to_contain_text("tubulin-like")
    assert view.panel.locator(".partners .link").all_inner_texts() == partners.index.tolist()
    view.press("Expand")
    new = [name for name in partners.index if name not in listed][:10]
    assert set(view.places()) == {*listed, *new}

    view.press("Predictions")
    view.click_edge("line.predicted")
    pair = view.panel.locator("h2").inner_text().split(" – ")
    expect(view.panel).to_contain_text(run.explain(*pair).reason.split()[-1])
    view.press("Star this pair")
    ends = finder_for(network.nodes).indices(pair)
    assert [pick.pair for pick in run.shortlist.read()] == [set(network.nodes.ids[ends])]
    assert network.rows_of(ends[:1], ends[1:])[0] < 0

    figure = ElementTree.fromstring(view.download("SVG"))
    assert {*listed, *new, "Predicted"} <= {text.text for text in figure.iter(f"{SVG}text")}
    picture = view.download("PNG")
    assert picture[1:4] == b"PNG" and struct.unpack(">I", picture[16:20])[0] > 2_000

    view.search.fill("septum assembly")
    view.root.get_by_role("option", name="Term division septum assembly").first.click()
    expect(view.title).to_contain_text("GO:0000917")


def test_a_walk_is_undone_reloaded_and_saved_and_names_stay_text(
    app, server, own_run, awkward, tmp_path
):
    network, view = own_run.network, Explorer(app)
    view.open(run=Workspace(server.workspace).link(own_run.folder.path).id)
    modules = psnl.modules(own_run)
    view.click(modules["module_name"][0])
    assert set(view.places()) == set(modules.query("module == 1")["node_name"])

    view.paste("\n".join([*awkward, "gene8", "gene16", "twin", "loner", "nobody"]))
    expect(view.notice).to_contain_text("Not in this network: nobody. Without edges in this")
    view.press("twin (n300)")
    assert set(view.places()) == {*awkward, "gene8", "gene16", "twin"}

    sent, (x, y) = app.page.evaluate("lastSent"), view.places()["<b>x"]
    view.drag((x, y), (x + 30, y + 20))
    before = view.places()
    assert before["<b>x"] == (x + 30, y + 20) and app.page.evaluate("lastSent") == sent
    view.node("<b>x").dblclick()
    view.settle()
    expanded = view.places()
    assert len(expanded) == len(before) + 10 and before.items() <= expanded.items()

    view.press("Weight")
    view.press("Weight")
    weights = view.panel.locator(".partners td:nth-child(2)").all_inner_texts()
    assert list(map(float, weights)) == sorted(psnl.neighbours(own_run, "<b>x")["weight"])
    view.press("Hide")
    assert "<b>x" not in view.places()
    view.canvas.press("Delete")
    expect(view.notice).to_contain_text("Nothing is selected")
    view.press("Undo")
    assert view.places() == expanded
    view.press("Add connectors")
    assert len(view.places()) == len(expanded) + 5

    table = tmp_path / "changes.csv"
    table.write_text("name,log2 change\ngene8,2.5\ngene16,-2.5\ngene24,0.1\n")
    app.button("Node table").click()
    app.upload(table)
    app.page.keyboard.press("Escape")
    expect(view.legend).to_contain_text("log2 change:−2.52.5")
    view.root.get_by_label("Least weight", exact=True).fill("600")
    view.settle()

    saved = view.download("GraphML")
    graph = nx.parse_graphml(saved.decode())
    assert set(awkward) <= set(graph) and graph.nodes["n8"]["colour"] == "#c0302b"
    inside = np.isin(network.nodes.ids, list(graph))
    drawn = inside[network.source] & inside[network.target] & (network.weight >= 600)
    assert sorted(w for *_, w in graph.edges(data="weight")) == sorted(network.weight[drawn])
    assert set(awkward[:3]) <= set(ElementTree.fromstring(view.download("SVG")).itertext())

    # The lab's results come from the server as part of a scene.
    view.root.evaluate(
        """({app}) => {
            const tested = [[...app.scene.known.at(-1).slice(0, 2), "positive"], [0, 1, "unclear"]];
            app.update({...app.data, scene: {...app.scene, tested}}, app.trigger);
        }"""
    )
    expect(view.canvas.locator("g.tested")).to_have_text(["✓", "?"])
    expect(view.legend).to_contain_text("Tested: positive")

    view.find("gene40")
    app.page.go_back()
    expect(view.title).to_contain_text("Your list")
    app.reload()
    view.settle()
    again = nx.parse_graphml(view.download("GraphML").decode())
    assert nx.utils.edges_equal(again.edges, graph.edges)
    for name in ("x", "y", "value"):
        expected = nx.get_node_attributes(graph, name)
        assert nx.get_node_attributes(again, name) == pytest.approx(expected, abs=0.6)

    box = view.canvas.bounding_box()
    left, top, middle = box["x"] + 2, box["y"] + 2, box["x"] + box["width"] / 2
    bottom = box["y"] + box["height"] - 2
    view.press("Select with a loop (or hold Shift)")
    view.drag((left, top), (middle, top), (middle, bottom), (left, bottom))
    looped = {name for name, (x, _) in view.places().items() if x < middle}
    app.button("Send to Predict").click()
    expect(app.page).to_have_title("Predict · psnl")
    ids = addresses.decode(network.nodes, app.parameter("nodes"))
    assert set(network.nodes.labels[finder_for(network.nodes).indices(ids)]) == looped
    app.go("Explore")
    expect(view.title).to_contain_text("Your list")


def test_a_network_is_explored_before_it_is_trained(app, server):
    network, view = psnl.read("lesmis", min_weight=6), Explorer(app)
    Workspace(server.workspace).add_network(network)
    app.open()
    app.click("Networks")
    row = app.main.locator("[class*=st-key-row-]").first
    expect(row).to_contain_text("lesmis.tsv · cutoff 6")
    row.get_by_role("button", name="Explore").click()
    view.settle()
    view.find("Valjeen")
    expect(view.notice).to_contain_text("Did you mean Valjean?")

    def path(start, end):
        view.press("Path")
        view.root.get_by_label("From", exact=True).fill(start)
        view.root.get_by_label("To", exact=True).fill(end)
        view.press("Find the strongest paths")

    path("Myriel", "Gavroche")
    expect(view.notice).to_contain_text("No path joins Myriel and Gavroche")
    path("Javert", "Gavroche")
    steps = psnl.path(network, "Javert", "Gavroche")["target"]
    expect(view.panel.locator(".route").first).to_contain_text(" – ".join(["Javert", *steps]))
    expect(app.main).to_contain_text("Add an annotation file on the Load page")

    view.press("Predictions")
    view.press("Find missing edges")
    app.go("Home")
    expect(app.main.locator("[class*=st-key-row-]").first).to_contain_text("Finished")
    app.go("Explore")
    expect(view.panel).to_contain_text("A predicted edge counts as")


def test_the_lasso_outlasts_a_colour_and_a_reload_and_leads_to_explore(visit, trained):
    app = visit(viewport={"width": 1280, "height": 800})
    app.open("Embeddings", run=trained)
    app.click("PCA")
    box, view = app.page.locator(".st-key-map .nsewdrag").bounding_box(), Explorer(app)
    x, y = box["x"] + 30, box["y"] + 30
    view.drag((x, y), (x + 300, y), (x + 300, y + 300), (x, y + 300), (x, y + 5))
    card = app.page.locator(".st-key-selection")
    expect(card.get_by_test_id("stDataFrame")).to_be_in_viewport(ratio=0.5)
    count = int(card.get_by_text("selected nodes").inner_text().split()[0])

    app.choose("Colour by", "Broad module")
    name = psnl.modules("lesmis")["module_name"][0]
    expect(app.main.locator(".legendtext").first).to_have_text(name)
    expect(card).to_contain_text(f"{count} selected nodes")
    plot = app.page.locator(".st-key-map .js-plotly-plot")
    assert plot.evaluate("plot => plot.data.flatMap(trace => trace.selectedpoints).length") == count
    app.reload()
    card.get_by_text("See them in Explore").click()
    view.settle()
    assert len(view.places()) == count

    app.page.set_viewport_size({"width": 390, "height": 800})
    app.reload()
    logo = app.page.get_by_test_id("stHeaderLogo").bounding_box()
    assert logo["y"] + logo["height"] <= app.main.locator("h1").first.bounding_box()["y"]
