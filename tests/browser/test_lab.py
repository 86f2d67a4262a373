"""A full cycle with the lab, as a visitor of a shared server."""

import io
import shutil

import openpyxl
import pandas as pd
from playwright.sync_api import expect


def listed(app):
    table = pd.read_csv(io.BytesIO(app.download("Download CSV")))
    return list(map(frozenset, table[["source", "target"]].values))


def filled_in(workbook, file):
    """Every third well is positive. Gives the pairs."""
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    header, *rows = book["Pairs"].iter_rows()
    at = {cell.value: place for place, cell in enumerate(header)}
    for number, row in enumerate(rows):
        row[at["result"]].value = "-" if number % 3 else "+"
    book.save(file)
    return {frozenset(row[at[end]].value for end in ("source", "target")) for row in rows}


def test_a_cycle(visit, server, trained, tmp_path):
    runs, untouched = server.workspace / "runs", shutil.ignore_patterns("state", "cache")
    for name in ("lab-first", "lab-second"):
        shutil.copytree(runs / trained, runs / name, ignore=untouched)
    app = visit(server.shared_url)
    app.open("Predict", run="lab-first")
    before = listed(app)
    app.click("Plan a batch")
    app.type("Wells", "24")
    app.click("Plan the batch")
    expect(app.main).to_contain_text("Batch 1 has 22 candidates, 1 positive control")
    tested = filled_in(app.download("Workbook"), tmp_path / "plate.xlsx")

    app.click("Record results")
    app.upload(tmp_path / "plate.xlsx")
    expect(app.main).to_contain_text("It has 24 results (8 positive and 16 negative)")
    app.click("Record them")
    app.click("Hit rate")
    app.reload()
    expect(app.main).to_contain_text("8 of 22 tested candidates, or 36%")
    expect(app.main.locator(".js-plotly-plot")).to_have_count(3)
    app.click("What changed")
    expect(app.main).to_contain_text("Results on 22 pairs brought")

    app.go("Predict")
    expect(app.main).to_contain_text("re-ranked by your results; so far 8 of 22")
    after, untested = listed(app), [pair for pair in before if pair not in tested]
    assert not tested & set(after) and after[:50] != untested[:50]
    with app.answered():
        app.main.get_by_text("Original order").click()
    assert listed(app)[:50] == untested[:50]
    with app.answered():
        app.page.go_back()
    app.button("Result").click()
    app.click("Negative")
    expect(app.main).to_contain_text("8 of 23")
    assert after[0] not in listed(app)
    app.click("Undo")
    assert listed(app) == after

    app.click("Plan a batch")
    app.click("Plan the batch")
    expect(app.main).to_contain_text("Batch 2 has")
    assert len(tested & filled_in(app.download("Workbook"), tmp_path / "next.xlsx")) <= 4
    app.click("Save or restore")
    (tmp_path / "all.json").write_bytes(app.download("Save all"))
    app.open("Explore", run="lab-first", node=min(before[0]))
    expect(app.main).to_contain_text("Tested: positive")
    app.main.get_by_text("Mark tested pairs").click()
    expect(app.main).not_to_contain_text("Tested: positive")

    own = visit()  # the person at the server's machine has results of their own
    own.open("Predict", run="lab-first")
    assert listed(own) == before
    own.open("Lab", run="lab-second", step="Record results")
    own.upload(tmp_path / "all.json")
    expect(own.main).to_contain_text("Added 24 results and 2 batch plans")
    own.open("Lab", run="lab-first")
    own.click("Copy them here")
    expect(own.main).to_contain_text("8 of 22 tested candidates")
    for name in ("lab-first", "lab-second"):  # or other tests' runs would be offered their results
        shutil.rmtree(runs / name / "state")
