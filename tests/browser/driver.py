"""Start the dashboard and drive it as a user would. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect, sync_playwright

from psnl.paths import app_folder
from psnl.ui.faults import UNEXPECTED

PATIENCE = 180  # seconds: a first job may have to compile its kernels on a busy machine
LAPTOP = {"width": 1366, "height": 768}

expect.set_options(timeout=PATIENCE * 1000)


@dataclass(frozen=True)
class Server:
    port: int
    workspace: Path
    log: Path
    pid: int = 0

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def shared_url(self):
        """The same server under a name that is not loopback's own, as a class would reach it.

        Chromium itself resolves every name under localhost to loopback.
        """
        return f"http://class.localhost:{self.port}"


@contextmanager
def serve(workspace, log, **environment):
    """The dashboard on a free loopback port, until the block ends."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        server = Server(probe.getsockname()[1], Path(workspace), Path(log))
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    with server.log.open("w") as output:
        process = subprocess.Popen(
            [*command, "--server.address=127.0.0.1", f"--server.port={server.port}"],
            cwd=app_folder(),
            env=os.environ | {"PSNL_WORKSPACE": str(workspace)} | environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_until(lambda: process.poll() is not None or _answers(server.url))
        assert process.poll() is None, server.log.read_text()
        yield replace(server, pid=process.pid)
    finally:
        process.kill()
        process.wait()


def _answers(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        return direct.open(f"{url}/_stcore/health", timeout=5).status == 200
    except OSError:
        return False


def wait_until(condition, seconds=None):
    deadline = time.monotonic() + (seconds or PATIENCE)
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return result


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = [
            "--disable-gpu",  # drawing pages through an imitated one costs far more
            "--enable-unsafe-swiftshader",  # WebGL without a GPU
            "--no-proxy-server",
            # A stray request is noted, and goes nowhere.
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE class.localhost",
        ]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        yield browser
        browser.close()


# Streamlit marks the page while its script runs. Counting the ends of those runs lets a test wait
# for the answer to a click. A fault is noted when it appears, since it may be gone by the end.
_WATCH = """
window.runsEnded = window.lastSent = window.lastHeard = 0;
window.WebSocket = class extends WebSocket {
    constructor(...all) {
        super(...all);
        this.addEventListener("message", () => window.lastHeard = performance.now());
    }
    send(data) { window.lastSent = performance.now(); super.send(data); }
};
new MutationObserver(changes => {
    for (const change of changes)
        if (change.target.dataset?.testScriptState === "notRunning") window.runsEnded++;
}).observe(document, {subtree: true, attributeFilter: ["data-test-script-state"]});
new MutationObserver(() => {
    for (const box of document.querySelectorAll("[data-testid=stException], [data-testid=stAlert]"))
        if (box.dataset.testid === "stException" || box.textContent.includes(%r))
            window.noteFault(box.textContent);
}).observe(document, {subtree: true, childList: true});
"""

# A spinner would otherwise be drawn sixty times a second, for as long as a test waits for it.
_STILL = """
addEventListener("DOMContentLoaded", () => {
    const style = document.head.appendChild(document.createElement("style"));
    style.textContent = `* { animation-iteration-count: 1 !important; }
        * { animation-duration: 0s !important; transition-duration: 0s !important; }`;
});
"""


class App:
    """One person's browser, with cookies of its own."""

    def __init__(self, browser, url, *, still=False, **options):
        self.url, self.outside_requests, self.faults = url, [], set()
        self.context = browser.new_context(**{"viewport": LAPTOP} | options)
        self.context.set_default_timeout(PATIENCE * 1000)
        self.context.on("request", self._note)
        self.context.expose_function("noteFault", lambda text: self.faults.add(text))
        self.context.add_init_script(_WATCH % UNEXPECTED[:40])
        if still:
            self.context.add_init_script(_STILL)
        self.page, self.reusable = self.context.new_page(), True
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def _note(self, request):
        if not request.url.startswith((f"{self.url}/", "data:", "blob:")):
            self.outside_requests.append(request.url)

    def forget(self):
        """End the session and become a new visitor, but keep the scripts that were compiled."""
        self.page.goto(f"{self.url}/_stcore/health")
        self.page.evaluate("localStorage.clear(), sessionStorage.clear()")
        self.context.clear_cookies()
        self.page.set_viewport_size(LAPTOP)
        self.page.mouse.move(0, 0)
        # Chromium keeps 50 entries, so a test that counts them must not start from a full history.
        self.context.new_cdp_session(self.page).send("Page.resetNavigationHistory")
        self.outside_requests.clear()
        self.faults.clear()

    def open(self, name="Home", **parameters):
        """Arrive at a page by its address, in a new session."""
        path = "" if name == "Home" else name
        self.page.goto(f"{self.url}/{path}?{urlencode(parameters)}".rstrip("?"))
        self.settle()

    def reload(self):
        self.page.reload()
        self.settle()

    def settle(self):
        """Wait until the page's script has ended and its elements are drawn."""
        self.page.wait_for_function(
            """() => document.querySelector("[data-test-script-state=notRunning] h1")
                && !document.querySelector("[data-stale=true], [data-testid=stSkeleton]")"""
        )

    @contextmanager
    def answered(self):
        """Do something in the block, then wait for the page's answer to it."""
        before = self.page.evaluate("[runsEnded, performance.now()]")
        yield
        # A busy browser may take in a whole answer at once, and never mark the page as running.
        self.page.wait_for_function(
            """([ended, began]) => runsEnded > ended || began < lastSent
                && lastSent < lastHeard && lastHeard < performance.now() - 400""",
            arg=before,
        )
        self.settle()

    def button(self, label):
        """The first visible button, tab or segment with exactly this label."""
        named = self.page.get_by_text(label, exact=True)
        buttons = self.page.locator("button, [role=tab], [role=radio]")
        return buttons.filter(has=named, visible=True).first

    def click(self, label):
        """Press a button that reruns the page, and wait for the answer."""
        expect(self.button(label)).to_be_enabled()
        with self.answered():
            self.button(label).click()

    def go(self, name):
        """Change page by the sidebar, in the same session."""
        self.sidebar.locator(".st-key-navigation").get_by_text(name, exact=True).click()
        expect(self.page).to_have_title(f"{name} · psnl")
        self.settle()

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        with self.answered():
            field.fill(text)
            field.press("Enter")

    def choose(self, label, option):
        """Pick an option of a select box."""
        self.page.get_by_role("combobox", name=label).click()
        with self.answered():
            self.page.get_by_role("option", name=option, exact=True).click()

    def upload(self, path, position=0):
        with self.answered():
            self.page.locator("input[type=file]").nth(position).set_input_files(path)

    def download(self, label):
        """The bytes that a download button gives."""
        with self.page.expect_download() as started:
            self.button(label).click()
        return Path(started.value.path()).read_bytes()

    def points(self, key):
        """How many points the browser holds for the second trace of the chart with this key."""
        return self.page.evaluate(
            "key => document.querySelector(`.st-key-${key} .js-plotly-plot`)"
            "?._fullData?.[1]?.x?.length ?? 0",
            key,
        )

    def points_beyond(self, key, count):
        """Wait until that chart has more than `count` points, and give their number."""
        return wait_until(lambda: (now := self.points(key)) > count and now)

    def parameter(self, name):
        """A parameter of the page's URL, or None."""
        address = self.page.evaluate("location.href")
        return parse_qs(urlsplit(address).query).get(name, [None])[0]

    def check(self):
        """Fail if a page showed an exception, or asked anything of another server."""
        assert not self.faults
        assert not self.outside_requests
