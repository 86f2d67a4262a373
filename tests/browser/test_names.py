"""Names that hold Markdown, HTML or a formula show as typed, and make the browser fetch nothing.

The `app` fixture fails the test if the browser asks anything of another address.
"""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from psnl.nodes import Nodes, text_array
from tests.browser.driver import wait_until
from tests.networks import planted

ELSEWHERE = "//a.test"  # a reserved name, which the tests' browser is also told not to resolve
KINDS = [
    f"![]({ELSEWHERE}/m)",
    f"<img src={ELSEWHERE}>",
    "<b>b</b> &amp; **b**",
    "=SUM(A1) $x^2$",
    ":smile: :red[r] a -> b",
    "www.a.test %{x} #000037",
]
TITLE = f"![t]({ELSEWHERE}/t) <i>t</i> :material/home: a@b.test `c`"
NAMES = [f"{KINDS[k % len(KINDS)]} {k}" for k in range(36)]


@pytest.fixture(scope="module")
def run(train):
    names = text_array(NAMES)
    groups = text_array(KINDS[k % len(KINDS)] for k in range(len(NAMES)))
    nodes = Nodes(names, descriptions=names, annotations={KINDS[0]: groups})
    return train(replace(planted(len(NAMES), 2, 0.6), nodes=nodes, name=TITLE), trials=0)


def test_the_guard_notices_a_request_that_leaves(app):
    app.open()
    app.page.evaluate(f"fetch('http:{ELSEWHERE}/probe').catch(() => null)")
    assert wait_until(lambda: app.outside_requests) == [f"http:{ELSEWHERE}/probe"]
    app.outside_requests.clear()


def test_names_show_as_typed_on_every_page(app, run):
    def printed(selector=".textpoint"):
        """The names that a chart prints, all of which must be whole."""
        labels = app.main.locator(selector)
        expect(labels.first).to_be_attached()
        found = set(labels.all_text_contents()) - {""}
        assert found and found <= {*NAMES, *KINDS}
        return found

    def literal():
        expect(app.sidebar.get_by_text(TITLE, exact=True)).to_be_visible()
        # A link to another of our pages may well have a name among its parameters.
        links = app.page.locator("a[href], img[src]").evaluate_all(
            "all => all.map(each => each.href ?? each.src)"
        )
        assert links and not [url for url in links if ".test" in url.partition("?")[0]]

    def no_unguarded_download():
        table = app.main.get_by_test_id("stDataFrame").first
        table.hover()
        expect(table.get_by_label("Search").first).to_be_visible()
        expect(table.get_by_label("Download as CSV")).to_be_attached()
        expect(table.get_by_label("Download as CSV")).to_be_hidden()

    app.open(run=run)
    expect(app.main.get_by_text(TITLE, exact=True).first).to_be_visible()
    for page in ("Train", "Tune", "Compare", "Learn"):
        app.go(page)
        literal()

    app.go("Load")
    expect(app.main.get_by_text(TITLE, exact=True)).to_be_visible()
    literal()

    app.go("Predict")
    printed()
    no_unguarded_download()
    app.click("One node")
    for name in NAMES[: len(KINDS)]:
        app.type("Find a node", name)
        expect(app.main).to_contain_text(f"Around {name}")
        literal()

    app.go("Embeddings")
    app.click("PCA")
    assert printed() == set(NAMES)
    app.choose("Colour by", KINDS[0])
    expect(app.main.locator(".legendtext")).to_have_count(len(KINDS))
    assert printed(".legendtext") == set(KINDS)
    for name in NAMES[: len(KINDS)]:
        app.type("Find a node", name)
        expect(app.main).to_contain_text(f"Nearest to {name}")
    app.type("Find a node", TITLE)
    expect(app.main.get_by_test_id("stAlert")).to_contain_text(TITLE)
    app.click("Factor communities")
    printed(".ytick")
    no_unguarded_download()
    literal()
