"""Home, Train, Tune and Embeddings, on finished runs."""

import csv
import io
import re
import shutil
from dataclasses import asdict
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

import psnl
from psnl.evaluation.embedding import directions, nearest
from psnl.io.read import read
from psnl.models.iteration import Iteration
from psnl.runs.creation import create_run
from psnl.runs.jobs.status import Reporter, holding
from psnl.runs.options import TrainOptions
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace
from tests.browser.driver import wait_until
from tests.browser.model.lagging import lagging


def test_home_opens_a_folder_from_elsewhere_and_deletes_only_its_own(
    app, server, trained, tmp_path
):
    runs = server.workspace / "runs"
    for copy in (tmp_path / "outside", runs / "doomed"):
        shutil.copytree(runs / trained, copy, ignore=shutil.ignore_patterns("cache"))
        RunFolder(copy).update(created=datetime.now(UTC).isoformat())  # first in the list
    app.open()
    app.button("Open a run folder").click()
    app.page.get_by_label("Folder", exact=True).fill(str(tmp_path))
    app.click("Open folder")
    expect(app.page.get_by_test_id("stAlert")).to_contain_text("is not a psnl run")
    app.page.get_by_label("Folder", exact=True).fill(str(tmp_path / "outside"))
    app.button("Open folder").click()
    expect(app.main).to_contain_text("Predicted against actual")
    linked = app.parameter("run")

    app.go("Home")
    for id, warning in (("doomed", "will be deleted"), (linked, "stays where it is")):
        app.page.locator(f".st-key-delete-{id} button").first.click()
        expect(app.page.get_by_role("dialog")).to_contain_text(warning)
        app.button("Delete it").click()
        expect(app.page.locator(f".st-key-row-{id}")).to_have_count(0)
        assert not (runs / id).exists()
    assert (tmp_path / "outside" / "manifest.json").exists()
    assert app.parameter("run") is None


def test_train_shows_the_scores_and_replays_the_curve(app, server, trained):
    run, set_lag = Workspace(server.workspace).run(trained), lagging(app)
    app.open("Train", run=trained)
    bars, errors = app.page.locator(".st-key-scores"), run.errors()
    assert set(errors) == {"Training mean", "Node biases", "PSNL", "Refined estimate"}
    expect(bars.locator(".ytick")).to_have_text(list(errors))
    expect(bars.locator(".bartext")).to_have_text([f"{error:#.4g}" for error in errors.values()])

    whole = len(run.iterations())
    app.click("Slow")
    # The second click, and every tick, carries a position that the server has left behind.
    set_lag(1)
    app.button("Replay").click()
    app.page.wait_for_timeout(400)
    app.button("Normal").click()
    drawn = [wait_until(lambda: 0 < (n := app.points("learning-curves")) < whole and n, 20)]
    for _ in range(25):
        app.page.wait_for_timeout(100)
        drawn.append(app.points("learning-curves"))
    drawn = [count for count in drawn if count]  # none while the chart is drawn anew
    assert drawn == sorted(drawn) and drawn[-1] < whole
    set_lag(0)
    app.button("Fast").click()
    expect(app.button("Replay")).to_be_visible()
    wait_until(lambda: app.points("learning-curves") == whole)


def test_tune_shows_each_view_grows_live_and_trains_a_chosen_trial(app, server, trained):
    workspace = Workspace(server.workspace)
    before = workspace.run(trained).trials()
    app.open("Tune", run=trained)
    for tab, drawn in (
        ("Importance", ".st-key-importance .bartext"),
        ("Parallel coordinates", ".st-key-parallel .axis-title"),
        ("TPE's densities", ".st-key-densities .js-fill"),
        ("Curves", ".st-key-trial-curves .js-line"),
        ("All trials", "[data-testid=stDataFrame]"),
    ):
        app.click(tab)
        expect(app.main.locator(drawn).first).to_be_attached()

    app.button("More trials").click()
    app.page.get_by_role("spinbutton", name="Further trials").fill("4000")
    app.button("Go on tuning").click()
    dots = app.page.locator(".st-key-tuning-history .point")
    seen = wait_until(lambda: (count := dots.count()) > len(before) + 1 and count)
    wait_until(lambda: dots.count() > seen)
    app.button("Stop").dblclick()  # which is one Stop: the job still ends with a ranker
    expect(app.button("More trials")).to_be_visible()
    longer = workspace.run(app.parameter("run"))
    assert longer.trials()[: len(before)] == before and longer.status.state == "finished"

    app.open("Tune", run=trained)
    chosen = sorted((trial for trial in before if trial.rmse), key=lambda trial: trial.rmse)[1]
    app.button("Train with a trial").click()
    app.page.get_by_role("combobox", name="Trial").click()
    app.page.get_by_role("option", name=f"Trial {chosen.number + 1}:").click()
    app.button("Train with it").click()
    expect(app.main).to_contain_text("Settings used")
    assert chosen.settings.items() <= workspace.run(app.parameter("run")).settings.items()
    expect(app.page.get_by_test_id("stPopoverBody")).to_have_count(0)


def test_a_new_run_starts_from_this_one_and_a_diverged_one_asks_for_other_settings(
    app, server, trained
):
    def field(name):
        return app.page.get_by_role("spinbutton", name=name)

    def train(**values):
        for name, value in values.items():
            field(name).fill(str(value))
        app.page.get_by_test_id("stFormSubmitButton").get_by_role("button").click()

    tuned = Workspace(server.workspace).run(trained).settings
    app.open("Train", run=trained)
    app.button("New run").click()
    app.page.get_by_text("Model settings").click()
    expect(field("Regularisation")).to_have_value(f"{tuned['lam']:g}")
    train(Constraint=0)
    expect(app.page.get_by_test_id("stPopoverBody")).to_contain_text("gamma is 0")
    app.settle()
    expect(app.main).to_contain_text("Predicted against actual")

    train(Constraint=tuned["gamma"], Scale=1e9, Tuning=0)
    expect(app.main).to_contain_text("diverged with these settings")
    expect(app.page.get_by_test_id("stPopoverBody")).to_have_count(0)
    app.go("Predict")
    expect(app.main).to_contain_text("diverged")
    expect(app.button("Resume")).to_have_count(0)
    app.main.get_by_text("Change the settings").click()
    expect(field("Scale")).to_have_value(re.compile(r"1e\+?0?9|1000000000"))


def test_the_bar_says_what_is_left_and_curves_grow_under_a_later_stage_s_name(app, server):
    """This test is the job."""
    folder = create_run(server.workspace / "runs" / "scripted", read("lesmis"), TrainOptions())
    with holding(folder):
        reporter, number = Reporter(folder, 1), 0

        def step():
            nonlocal number
            number += 1
            folder.log("iterations").append(asdict(Iteration(number, 0.0, 1 / number, 2 / number)))
            reporter.report("Learning to rank", number / (number + 400))
            app.page.wait_for_timeout(100)
            return app.points("learning-curves")

        app.open("Train", run=folder.id)
        first = wait_until(step)
        wait_until(lambda: step() > first + 25)
        expect(app.main).to_contain_text(re.compile(r"Learning to rank · about \d+ \w+ left"))
        expect(app.main.get_by_role("progressbar")).to_have_count(1)


def test_training_again_shows_the_corrected_node_table_and_spares_an_export(app, server, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    def train(side, **more):
        table = tmp_path / "nodes.csv"
        table.write_text(f"id,name,side\nValjean,Jean,{side}\nJavert,Javert,police\n")
        return psnl.train("lesmis", folder, names=table, trials=0, **more)

    folder = server.workspace / "runs" / "corrected"
    with pytest.raises(KeyboardInterrupt):
        train("convcit", progress=interrupt)
    (exported,) = psnl.export(train("convict"), folder / "results" / "export-20261225", "network")
    app.open("Embeddings", run="corrected")
    app.choose("Colour by", "side")
    legend = app.main.locator(".legendtext")
    expect(legend).to_have_text(["convict", "police", "No value"])

    train("mayor")
    app.reload()
    app.choose("Colour by", "side")
    expect(legend).to_have_text(["mayor", "police", "No value"])
    assert "Valjean" in exported.read_text(encoding="utf-8")


def test_the_map_is_searched_coloured_and_lassoed(app, server, trained, tmp_path):
    run = Workspace(server.workspace).run(trained)
    names = run.network.nodes.labels
    app.open("Embeddings", run=trained)
    expect(app.main.get_by_text("t-SNE map", exact=True)).to_be_visible()
    assert len(list(run.folder.cache.glob("map-2d-*/results/points-*"))) == 1

    app.type("Find a node", "valjean")
    near, _ = nearest(directions(run.model.embedding_), names.tolist().index("Valjean"), 1)
    cells = app.page.locator(".st-key-nearest").get_by_role("gridcell", include_hidden=True)
    expect(cells.first).to_have_text(names[near[0]])

    table = tmp_path / "sides.csv"
    table.write_text("name,side\nValjean,convict\nJavert,police\nFantine,poor\nCosette,poor\n")
    app.button("Node table").click()
    app.upload(table)
    expect(app.page.get_by_test_id("stPopoverBody")).not_to_contain_text("names only")
    app.page.get_by_text("Header row and columns").click()
    app.choose("Column of nodes", "side")
    expect(app.page.get_by_test_id("stPopoverBody")).to_contain_text("names none of the nodes")
    app.choose("Column of nodes", "name")
    app.main.locator("h1").click()
    legend = app.main.locator(".legendtext")
    expect(legend).to_have_text(["poor", "convict", "police", "No value"])

    area = app.page.locator(".st-key-map .nsewdrag")
    area.scroll_into_view_if_needed()
    box, mouse = area.bounding_box(), app.page.mouse
    left, top = box["x"] + 2, box["y"] + 2
    right, bottom = left + box["width"] - 4, top + box["height"] - 4
    mouse.move(left + 25, top + 25)  # the very corner would grab an axis
    mouse.down()
    for corner in ((left, top), (right, top), (right, bottom), (left, bottom), (left, top)):
        mouse.move(*corner, steps=3)
    mouse.up()
    expect(app.main).to_contain_text("selected nodes")
    rows = list(csv.DictReader(io.StringIO(app.download("Download").decode("utf-8-sig"))))
    assert sorted(row["Node"] for row in rows) == sorted(names)
    assert [row["side"] for row in rows if row["Node"] == "Javert"] == ["police"]

    app.click("PCA")
    app.click("3D")
    expect(app.page.locator(".st-key-map .gl-container canvas").first).to_be_attached()
    app.click("Factor communities")
    expect(app.main).to_contain_text("stay inside a community")
