"""The Predict page, as an analyst uses it."""

import io
import shutil

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from psnl.queries.candidates import screen
from psnl.runs.shortlist import Shortlist
from psnl.runs.workspace import Workspace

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
    table = app.main.get_by_test_id("stDataFrame").filter(visible=True)
    expect(table.get_by_role("gridcell", include_hidden=True).first).to_be_attached()
    with app.answered():
        table.click(position={"x": x, "y": 35 * rank + 18}, delay=30)


def dashed_lines(app):
    lines = app.main.locator(".scatterlayer .js-line[style*=dasharray]")
    expect(lines.first).to_be_attached()
    return lines.count()


def test_a_row_shows_its_evidence_and_goes_on_a_shortlist_that_lasts(app, run):
    best = screen(run.screen)
    app.open("Predict", run=run.id)
    expect(app.main).to_contain_text(run.screen.scorecard.sentence)
    expect(app.main).to_contain_text(" – ".join(best.pair(0)))
    assert dashed_lines(app) == 1
    assert downloaded(app)["target"].tolist() == best.table["target"].tolist()

    click_row(app, 3)
    expect(app.main).to_contain_text(" – ".join(best.pair(2)))
    app.type("Note", "=ask <b>Hugo")
    click_row(app, 2, x=STAR)
    assert [(p.rank, p.note) for p in Shortlist(run.folder).read()] == [
        (3, "=ask <b>Hugo"),
        (2, ""),
    ]

    app.reload()
    app.click("Shortlist")
    expect(app.main).to_contain_text("2 pairs")
    assert "=ask &lt;b&gt;Hugo" in app.download("Printable page").decode()
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Workbook")))["Shortlist"]
    assert (sheet["E2"].value, sheet["E2"].data_type) == ("=ask <b>Hugo", "s")


def test_a_node_and_a_list_are_screened_in_one_session_only(app, visit, run):
    other = visit()
    other.open("Predict", run=run.id)
    app.open("Predict", run=run.id)
    app.click("One node")
    app.type("Find a node", "Cosete")
    expect(app.main).to_contain_text("No node is called Cosete")
    app.click("Cosette")
    expect(app.main).to_contain_text("Around Cosette")
    assert dashed_lines(app) == 7
    assert set(downloaded(app)["source"]) == {"Cosette"}

    app.click("A list")
    app.page.get_by_label("Names", exact=True).fill("\n".join([*STUDENTS, "Gavroch"]))
    app.click("Screen the list")
    expect(app.main).to_contain_text("Gavroch: unknown; did you mean Gavroche")
    app.click("Partners of the list")
    expect(app.main).to_contain_text("of the 6 listed nodes")
    first = downloaded(app)["target"][0]
    app.button("Filters").click()
    app.page.get_by_label("Leave out", exact=True).fill(first)
    with app.answered():
        app.page.get_by_label("Leave out", exact=True).press("Control+Enter")
    expect(app.button("Filters (1)")).to_be_visible()
    app.page.keyboard.press("Escape")
    assert not {first, *STUDENTS} & set(downloaded(app)["target"])

    other.click("Scorecard")
    expect(other.main).to_contain_text("R-precision")
    other.click("Candidates")
    assert downloaded(other)["target"].tolist() == screen(run.screen).table["target"].tolist()


def test_uploads_are_ranked_and_checked_and_the_report_stands_alone(app, run, tmp_path):
    pairs = tmp_path / "pairs.csv"
    screen(run.screen, top=30).table[["source", "target"]][::3].to_csv(pairs, index=False)
    app.open("Predict", run=run.id)
    app.click("Second network")
    with app.answered():
        app.page.locator("input[type=file]").last.set_input_files(pairs)
    expect(app.main).to_contain_text("pairs confirms 10 of the first")
    assert downloaded(app, "Download with a confirmed column")["confirmed"].sum() == 10

    app.click("Surprising edges")
    assert downloaded(app)["file_weight"].notna().all()

    app.click("Candidates")
    app.click("Given pairs")
    app.upload(pairs)
    assert len(downloaded(app)) == 10

    app.click("Export")
    expect(app.main).to_contain_text("10 given pairs")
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
