"""The Compare page: a job that fills the table live, survives a refresh, stops and resumes."""

import csv
import io
from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from psnl.evaluation.protocol.plan import QUICK, Plan
from psnl.runs import comparison
from psnl.runs.comparison import Comparison
from psnl.runs.jobs.status import request_stop, status_of
from psnl.runs.workspace import Workspace
from tests.browser.driver import wait_until
from tests.networks import planted


def test_the_quick_preset_with_ablations_runs_and_exports(app, server):
    workspace, name = Workspace(server.workspace), "<b>x</b> ![a](b.png) =1+1"
    app.open("Compare", network=workspace.add_network(replace(planted(24, 2, 0.6), name=name)).id)
    for label in ("Ablations", "More and fewer factors"):
        with app.answered():
            app.main.get_by_text(label, exact=True).click()
    app.click("Start the comparison")
    found = Comparison(workspace.folder(wait_until(lambda: app.parameter("comparison"))))
    wait_until(lambda: not status_of(found.folder).active)
    assert found.plan == QUICK.with_ablations()

    app.reload()
    expect(app.main.get_by_text(name, exact=True).first).to_be_visible()
    psnl = found.rows()[0]
    expect(app.page.locator(".st-key-compare-table")).to_contain_text(f"{psnl.rmse:.2f} ±")
    expect(app.page.locator(".st-key-compare-curves .scatterlayer .trace")).to_have_count(8)
    app.click("Paired test")
    expect(app.page.locator(".st-key-compare-paired .errorbar")).to_have_count(10)
    app.click("Ablations")
    expect(app.page.locator(".st-key-compare-ranks .point")).to_have_count(4)
    app.click("Tuned settings")
    expect(app.main.get_by_test_id("stDataFrame")).to_be_visible()

    lines = list(csv.DictReader(io.StringIO(app.download("CSV").decode("utf-8-sig"))))
    assert [line["model"] for line in lines] == list(found.plan.models)
    assert float(lines[0]["rmse"]) == psnl.rmse
    assert app.download("LaTeX").startswith(rb"\begin{table}")

    app.click("New comparison")
    expect(app.main.get_by_text("Earlier comparisons")).to_be_visible()
    app.click("Open")
    expect(app.button("New comparison")).to_be_visible()
    app.page.go_back()
    expect(app.main.get_by_text("Earlier comparisons")).to_be_visible()
    app.page.go_forward()
    expect(app.button("New comparison")).to_be_visible()
    app.go("Tune")
    app.go("Compare")
    assert app.parameter("comparison") == found.folder.id


def test_results_fill_in_live_and_outlast_a_refresh_and_a_stop(app, server):
    workspace = Workspace(server.workspace)
    plan = Plan(models=("mean", "nlf"), folds=1, trials=5000)  # the second row will not finish
    job = comparison.start(workspace, workspace.add_network(planted()), plan)
    try:
        app.open("Compare", comparison=job.folder.id)
        expect(app.main).to_contain_text("So far: Training mean has the lowest")
        app.reload()
        app.button("Stop").click()
        expect(app.main).to_contain_text("This job was stopped")
        app.settle()
        expect(app.page.locator(".st-key-compare-table")).to_contain_text("±")
        kept = len(job.folder.log("trials").read())
        app.button("Resume").click()
        wait_until(lambda: len(job.folder.log("trials").read()) > kept)
        expect(app.button("Stop")).to_be_visible()
    finally:
        request_stop(job.folder)
        wait_until(lambda: not status_of(job.folder).active)
    numbers = [record["trial"]["number"] for record in job.folder.log("trials").read()]
    assert numbers == list(range(len(numbers)))


def test_a_dead_link_and_an_unweighted_network_get_a_plain_answer(app, server):
    flat = replace(planted(), weight=np.ones(planted().n_edges))
    app.open("Compare", network=Workspace(server.workspace).add_network(flat).id, comparison="../x")
    expect(app.main).to_contain_text("not in this workspace")
    expect(app.main).to_contain_text("have the same weight")
