"""The Learn page: its figures move, and show what the solver computed."""

import numpy as np
from playwright.sync_api import expect

from psnl.evaluation import hiding, lesson
from tests.browser.driver import wait_until
from tests.browser.model.lagging import lagging


def shown(figure, table):
    """The numbers printed in one of the tables X, A and W."""
    cells = figure.locator(f"[data-table={table}] .value").all_text_contents()
    return np.array([float(cell.replace("−", "-")) for cell in cells]).reshape(12, -1)


def test_the_player_steps_through_the_solvers_own_states(app):
    app.open("Learn")
    figure, run = app.page.locator(".st-key-figure-admm"), lesson.record()
    status, active = figure.locator(".status"), figure.locator(".equation.now")
    expect(status).to_have_text("The random start")

    def holds(table, *columns):
        assert np.abs(shown(figure, table) - np.column_stack(columns)).max() < 0.051

    app.button("Next equation").click()
    expect(active).to_contain_text("(6a)")
    holds("X", run.x[1, :, 0], run.x[0, :, 1])
    holds("A", run.a[0])
    app.button("Next equation").click()
    expect(active).to_contain_text("(6b)")
    holds("A", run.a[1, :, 0], run.a[0, :, 1])
    app.button("Play").click()
    expect(status).to_have_text(f"Iteration {lesson.ITERATIONS}, column 2")
    holds("W", run.w[-1])
    error = figure.locator(".held-curve .reading")
    expect(error).to_have_text(f"{run.held_out[-1]:.3f}")

    # The player stays at the end, so each preset and slider shows its outcome at once.
    app.click("Overfit")
    expect(error).to_have_text(f"{lesson.record(**lesson.PRESETS['Overfit']).held_out[-1]:.3f}")
    app.click("Diverge")
    expect(status).to_contain_text("Diverged")
    app.page.get_by_role("slider", name="Proximal damping (μ)").press("End")
    expect(status).to_contain_text(f"Iteration {lesson.ITERATIONS}")


def test_the_other_figures_answer(app):
    app.open("Learn")
    holes = app.page.locator(".st-key-figure-holes")
    expect(holes.locator("[data-matrix] .blank")).to_have_count(2 * 34)
    holes.locator('[data-matrix] [data-pair="0,3"]').hover()
    expect(holes.locator(".readout")).to_contain_text("Nodes 1 and 4: unknown")

    zeros = app.page.locator(".st-key-figure-zeros")
    zeros.get_by_label("Blanks taken for zeros").press("End")
    expect(zeros.locator(".blank")).to_have_count(0)
    expect(zeros.locator(".figure")).to_have_text(f"{lesson.zero_filling()[-1][2]:.2f}")

    app.click("Run the next trial")
    coming = lesson.search()[4].settings["lam"]
    expect(app.main).to_contain_text(f"TPE tries λ = {coming:.2g} next")

    pairs = lesson.screening()
    app.main.get_by_text("Shared partners", exact=True).click()
    found = pairs.hidden[pairs.top(pairs.shared, 50)].sum()
    expect(app.main.get_by_test_id("stMetricValue").first).to_have_text(f"{found} of 50")

    readings = app.page.locator(".st-key-figure-flattery").get_by_test_id("stMetricValue")
    for noticed in (0.2, 0.8):
        searches = hiding.simulate(0.3, noticed)
        expect(readings).to_have_text([f"{s.found} of 30 tests find an edge" for s in searches])
        app.page.get_by_role("slider", name="Their edges that are known").press("End")

    app.page.set_viewport_size({"width": 360, "height": 740})
    formulas = app.page.locator(".formula, .katex-display .katex-html > *")
    expect(formulas).to_have_count(4)
    rightmost = "all => Math.max(...all.map(each => each.getBoundingClientRect().right))"
    wait_until(lambda: formulas.evaluate_all(rightmost) <= 360, 20)


def test_a_slider_keeps_its_value_when_the_keys_outrun_the_server(app):
    set_lag = lagging(app)
    app.open("Learn")
    figure = app.page.locator(".st-key-figure-admm")
    figure.get_by_label("Position").press("End")
    set_lag(1.5)
    for _ in range(2):
        app.page.get_by_role("slider", name="Regularisation (λ)").press("ArrowRight")
        app.page.wait_for_timeout(450)  # each is sent, and none is answered yet
    set_lag(0)
    error = lesson.record(lam=0.1).held_out[-1]
    expect(figure.locator(".held-curve .reading")).to_have_text(f"{error:.3f}", timeout=30_000)
