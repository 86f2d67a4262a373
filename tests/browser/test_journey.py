"""From the first screen to a download, through every page, with a sample and with an upload."""

import csv
import io

import pytest
from playwright.sync_api import expect

from psnl.runs.workspace import Workspace
from psnl.ui.navigation import PAGES
from tests.browser.driver import serve, wait_until

# What each page shows once there is a finished run.
LANDMARKS = {
    "Load": "rows read",
    "Explore": "broad modules",
    "Train": "Predicted against actual",
    "Tune": "trials",
    "Embeddings": "Nearest nodes",
    "Compare": "Start the comparison",
    "Lab": "Plan the batch",
    "Learn": "How does it work?",
    "Home": "Finished",
    "Predict": "Download CSV",
}


def tour(app):
    run = app.parameter("run")
    for name, landmark in LANDMARKS.items():
        app.go(name)
        expect(app.main).to_contain_text(landmark)
        expect(app.main.get_by_test_id("stAlertContentError")).to_have_count(0)
        assert app.parameter("run") == run


def candidates(app):
    rows = csv.DictReader(io.StringIO(app.download("Download CSV").decode("utf-8-sig")))
    return [frozenset((row["source"], row["target"])) for row in rows]


def known_pairs(network):
    ids = network.nodes.ids
    return set(map(frozenset, zip(ids[network.source], ids[network.target], strict=True)))


def test_every_page_opens_cold(app):
    for name in PAGES:
        app.open(name)
        expect(app.page).to_have_title(f"{name} · psnl")
        expect(app.main.get_by_test_id("stAlertContentError")).to_have_count(0)
        if name in ("Explore", "Train", "Tune", "Predict", "Lab", "Embeddings", "Compare"):
            expect(app.button("Load your own network")).to_be_visible()


def test_a_sample_reaches_candidates_in_one_click(app, server):
    app.open()
    app.page.locator(".st-key-screen-lesmis button").click()
    expect(app.button("Download CSV")).to_be_visible()
    network = Workspace(server.workspace).run(app.parameter("run")).network
    listed = candidates(app)
    assert network.n_edges == 254
    assert len(set(listed)) == 100 and not set(listed) & known_pairs(network)


def test_an_upload_trains_live_outlasts_a_refresh_and_stops(app, server, communities, tmp_path):
    file, ids = tmp_path / "my network.csv", communities.nodes.ids
    edges = zip(ids[communities.source], ids[communities.target], communities.weight, strict=True)
    file.write_text("from,to,weight\n" + "".join(f"{a},{b},{w}\n" for a, b, w in edges))
    app.open("Load")
    app.upload(file)
    app.click("Choose settings")
    app.main.get_by_text("Model settings").click()
    # So much patience that the run can only end by Stop.
    for label, value in (("Tuning trials", 0), ("Most iterations", 100_000), ("Patience", 100_000)):
        app.page.get_by_role("spinbutton", name=label).fill(str(value))
    app.click("Train")

    first = app.points_beyond("learning-curves", 1)
    second = app.points_beyond("learning-curves", first)
    run = Workspace(server.workspace).run(app.parameter("run"))
    app.page.reload()
    third = app.points_beyond("learning-curves", second)
    app.go("Tune")
    expect(app.sidebar).to_contain_text("Training")
    app.go("Train")
    app.points_beyond("learning-curves", third)
    assert run.status.state == "running"

    app.button("Stop").click()
    expect(app.main).to_contain_text("the best iteration so far was kept")
    errors = [point.validation_rmse for point in run.iterations()]
    assert run.scores["validation_rmse"] == pytest.approx(min(errors))
    tour(app)
    listed = candidates(app)
    assert len(set(listed)) == 100 and not set(listed) & known_pairs(communities)


def test_a_run_reopens_by_its_url_on_a_new_server(visit, server, trained, tmp_path):
    with serve(server.workspace, tmp_path / "server.log") as restarted:
        app = visit(restarted.url)
        app.open("Train", run=trained)
        run = Workspace(server.workspace).run(trained)
        expect(app.main).to_contain_text(f"PSNL's RMSE is {run.scores['rmse']['psnl']:#.4g}")
        wait_until(lambda: app.points("learning-curves") == len(run.iterations()))


def test_a_link_cannot_name_a_run_outside_the_workspace(app, server, trained):
    for id in (f"../runs/{trained}", str(server.workspace / "runs" / trained), "gone"):
        app.open("Train", run=id)
        expect(app.main).to_contain_text("not in this workspace")
        expect(app.main).to_contain_text("No network yet")
