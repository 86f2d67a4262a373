"""The Predict page, as an analyst uses it."""

import io
import shutil

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from psnl.runs.shortlist import Shortlist
from psnl.runs.workspace import Workspace
from tests.browser.driver import wait_until

STAR = 56  # pixels from the table's left edge
STUDENTS = ["Enjolras", "Combeferre", "Prouvaire", "Feuilly", "Courfeyrac", "Bahorel"]


@pytest.fixture
def run(server, trained, request):
    """A copy of the trained run, with a shortlist of its own."""
    runs = server.workspace / "runs"
    name = f"predict-{request.node.name}"[:90]
    shutil.copytree(runs / trained, runs / name, ignore=shutil.ignore_patterns("state", "cache"))
    return Workspace(server.workspace).run(name)


def downloaded(app, label="Download CSV"):
    return pd.read_csv(io.BytesIO(app.download(label)), dtype={"source": str, "target": str})


def click_row(app, rank, x=150):
    """The table is a canvas, with rows of 35 pixels under a header."""
    table = app.main.get_by_test_id("stDataFrame").filter(visible=True).first
    expect(table.get_by_role("gridcell", include_hidden=True).first).to_be_attached()
    with app.answered():
        table.click(position={"x": x, "y": 35 * rank + 18}, delay=30)


def dashed_lines(app):
    lines = app.main.locator(".scatterlayer .js-line[style*=dasharray]")
    expect(lines.first).to_be_attached()
    return lines.count()


def picks(run):
    return [(pick.rank, pick.note) for pick in Shortlist(run.folder).read()]


def note_on(app, found, rank):
    return app.page.get_by_label(f"Note on {' – '.join(found.pair(rank - 1))}", exact=True)


def test_a_note_stays_with_its_pair_however_its_box_is_left(app, run):
    best = run.candidates()
    app.open("Predict", run=run.id)
    expect(app.main).to_contain_text(best.outlook.sentence)
    assert dashed_lines(app) == 1
    assert downloaded(app)["target"].tolist() == best.table["target"].tolist()

    click_row(app, 5, x=STAR)
    note_on(app, best, 5).fill("=ask <b>Hugo")
    click_row(app, 3)
    note_on(app, best, 3).fill("then its star")
    click_row(app, 3, x=STAR)
    click_row(app, 2)
    note_on(app, best, 2).fill("then another page")
    app.go("Tune")
    wait_until(lambda: len(picks(run)) == 3, 20)
    assert picks(run) == [(5, "=ask <b>Hugo"), (3, "then its star"), (2, "then another page")]

    app.open("Predict", run=run.id, tab="shortlist")
    expect(app.main).to_contain_text("3 pairs")
    note_on(app, best, 3).fill("one")
    note_on(app, best, 2).fill("and the next")
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Workbook")))["Shortlist"]
    notes = [(cell.value, cell.data_type) for cell in sheet["E"][1:]]
    assert notes == [("=ask <b>Hugo", "s"), ("one", "s"), ("and the next", "s")]
    app.click("Remove")
    expect(app.main).to_contain_text("2 pairs")
    app.click("Undo")
    assert picks(run) == [(5, "=ask <b>Hugo"), (3, "one"), (2, "and the next")]
    app.click("Export")
    assert "=ask &lt;b&gt;Hugo" in app.download("Printable page").decode()


def test_a_query_outlasts_a_reload_and_back_and_travels_as_a_link(app, visit, run):
    app.open("Predict", run=run.id)
    app.click("One node")
    app.type("Find a node", "Cosete")
    expect(app.main).to_contain_text("No node is called Cosete")
    app.click("Cosette")
    expect(app.main).to_contain_text("Around Cosette")
    assert dashed_lines(app) == 7

    app.click("A list")
    pasted, box = "\n".join([*STUDENTS, "Gavroch"]), app.page.get_by_label("Names", exact=True)
    box.fill(pasted)
    app.button("Partners of the list").click()  # which also leaves the box
    expect(app.main).to_contain_text("of the 6 listed nodes")
    expect(app.main).to_contain_text("Gavroch: unknown; did you mean Gavroche")
    app.settle()
    first = downloaded(app)["target"][0]
    app.button("Filters").click()
    app.page.get_by_label("Leave out", exact=True).fill(first)
    with app.answered():
        app.page.get_by_label("Leave out", exact=True).press("Control+Enter")
    expect(app.button("Filters (1)")).to_be_visible()
    app.page.keyboard.press("Escape")
    filtered = downloaded(app)
    assert not {first, *STUDENTS} & set(filtered["target"])

    with app.answered():
        app.page.go_back()
    assert downloaded(app)["target"][0] == first
    with app.answered():
        app.page.go_forward()
    app.reload()
    expect(box).to_have_value(pasted)
    app.go("Tune")
    app.go("Predict")
    expect(app.button("Filters (1)")).to_be_visible()
    other = visit()
    other.page.goto(app.page.url)
    other.settle()
    assert downloaded(other).equals(filtered)


def test_files_are_kept_read_as_told_and_exported(app, run, tmp_path):
    rows, file = run.candidates(top=30).table[::3], tmp_path / "pairs.csv"
    columns = {"control": "Napoleon", "bait": rows["source"], "prey": rows["target"]}
    pd.DataFrame(columns | {"result": [1] * 4 + [0] * 6}).to_csv(file, index=False)
    app.open("Predict", run=run.id, tab="second")
    with app.answered():
        app.page.locator("input[type=file]").last.set_input_files(file)
    expect(app.main).to_contain_text("pairs confirms 4 of the first")
    app.click("Surprising edges")
    assert downloaded(app)["file_weight"].notna().all()

    app.click("Candidates")
    app.click("Given pairs")
    app.button("From a file").click()
    app.upload(file)
    assert downloaded(app)["source"].tolist() == rows["source"].tolist()
    app.main.get_by_text("pairs.csv: 10 pairs").click()
    app.choose("Source column", "control")
    expect(app.main).to_contain_text("the first Napoleon – ")
    with app.answered():
        app.page.go_back()
    app.click("Whole network")
    app.reload()
    app.click("Given pairs")

    app.click("Export")
    expect(app.main).to_contain_text("10 given pairs")
    assert downloaded(app, "Checked CSV")["confirmed"].sum() == 4
    assert app.download("All nodes").count(b">predicted<") == 10
    report, requests, errors = app.context.new_page(), [], []
    report.on("request", lambda request: requests.append(request.url))
    report.on("pageerror", lambda error: errors.append(error))
    report.set_content(app.download("One HTML file").decode())
    expect(report.locator(".chart")).to_have_count(5)
    expect(report.locator(".chart:has(.js-line)")).to_have_count(5)
    assert requests == errors == []


def test_a_run_stopped_before_its_ranker_lists_untested_candidates(app, run):
    parts = {name: part for name, part in run.folder.manifest.parts.items() if name != "screen"}
    run.folder.update(parts=parts, state="stopped", scorecard=None)
    app.open("Predict", run=run.id)
    expect(app.main).to_contain_text("a simple rule ranks")
    expect(app.button("Resume")).to_be_visible()
    assert downloaded(app)["hit_rate"].isna().sum() == 100
    app.click("Scorecard")
    expect(app.main).to_contain_text("There is no scorecard")
