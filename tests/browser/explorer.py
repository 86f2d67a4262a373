"""Drive the Explore page as a user would. The benchmark uses this too."""

from playwright.sync_api import expect


class Explorer:
    def __init__(self, app):
        self.app, self.page = app, app.page
        self.root = app.page.locator(".explore")
        for part in ("title", "panel", "notice", "legend", "canvas"):
            setattr(self, part, self.root.locator(f".{part}"))
        self.search = self.root.get_by_label("Search the network")

    def open(self, **parameters):
        self.app.open("Explore", **parameters)
        self.settle()

    def settle(self):
        """Wait until every request is answered and the nodes have come to rest."""
        self.page.locator(".explore[aria-busy=false]:not(.moving)").wait_for()
        self.app.settle()

    def find(self, text):
        self.search.fill(text)
        self.search.press("Enter")
        self.settle()

    def paste(self, text):
        self.search.evaluate(
            """(box, text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text", text);
                box.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));
            }""",
            text,
        )
        self.settle()

    def press(self, label):
        self.root.get_by_role("button", name=label, exact=True).first.click()
        self.settle()

    def node(self, label):
        return self.canvas.get_by_role("button", name=label, exact=True)

    def click(self, label, **options):
        self.node(label).click(**options)
        self.settle()

    def places(self):
        """Where each node is on the screen, by its label."""
        found = self.canvas.locator(".node").evaluate_all(
            """nodes => nodes.map(node => {
                const {e, f} = node.getScreenCTM();
                return [node.getAttribute("aria-label"), Math.round(e), Math.round(f)];
            })"""
        )
        return {label: (x, y) for label, x, y in found}

    def drag(self, *points, steps=3):
        mouse = self.page.mouse
        mouse.move(*points[0])
        mouse.down()
        for point in points[1:]:
            mouse.move(*point, steps=steps)
        mouse.up()

    def click_edge(self, selector):
        """Click the first such edge that has a stretch with no node or other edge in the way."""
        lines = self.canvas.locator(selector)
        lines.first.wait_for(state="attached")
        point = lines.evaluate_all(
            """lines => {
                const {drawing, canvas} = lines[0].closest(".explore").app;
                const box = canvas.getBoundingClientRect();
                for (const line of lines) for (let along = 0.1; along < 0.9; along += 0.01) {
                    const {x, y} = line.getPointAtLength(along * line.getTotalLength());
                    const clear = [...drawing.nodes.values()].every(
                        item => Math.hypot(item.x - x, item.y - y) > 1.5 * item.r);
                    if (clear && drawing.edgeAt(x, y).line === line) return [box.x + x, box.y + y];
                }
            }"""
        )
        self.page.mouse.click(*point)
        self.settle()
        expect(self.panel.locator(".kind")).to_be_visible()

    def download(self, kind):
        self.press("Download")
        return self.app.download(kind)
