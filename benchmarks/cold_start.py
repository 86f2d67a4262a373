"""From a cold start: the first page, then Home's button to named candidates and their picture.

    python -m benchmarks.cold_start [--repeats 3] [--warm]

Each repeat has a new server, browser, workspace and Numba cache. The button is pressed as soon as
it shows, so the kernels have no time to compile behind the page. Needs `chromium` on PATH.
"""

import argparse
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect

from psnl.io.read import read
from tests.browser.driver import App, chromium, serve


def measure(folder: Path, warm: bool) -> tuple[float, float, float, list[str]]:
    """Seconds to a listening server, from there to Home, and from the click to the picture."""
    cache = {} if warm else {"NUMBA_CACHE_DIR": str(folder / "numba")}
    with chromium() as browser:
        began = time.perf_counter()
        with serve(folder / "workspace", folder / "server.log", **cache) as server:
            listening = time.perf_counter()
            app = App(browser, server.url)
            app.page.goto(server.url)
            button = app.button("Try it on human proteins")
            button.wait_for()
            shown = time.perf_counter()
            button.click()
            app.main.locator("[class*=st-key-why-] .textpoint").first.wait_for(state="attached")
            expect(app.main.get_by_role("gridcell", include_hidden=True).first).to_be_attached()
            drawn = time.perf_counter()
            names = app.main.locator("[class*=st-key-why-] .textpoint").all_text_contents()
            app.check()
    return listening - began, shown - listening, drawn - shown, [name for name in names if name]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--warm", action="store_true", help="keep the installed Numba cache")
    arguments = parser.parse_args()
    proteins = set(read("human").nodes.labels)
    print("| Server up | First page | Button to picture | First names drawn |\n|--:|--:|--:|---|")
    for _ in range(arguments.repeats):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            *seconds, names = measure(Path(folder), arguments.warm)
        if not names or not set(names) <= proteins:
            raise SystemExit(f"The picture does not name the sample's proteins: {names}")
        print("|", *(f"{each:.1f} s |" for each in seconds), ", ".join(names[:4]), "|", flush=True)


if __name__ == "__main__":
    main()
