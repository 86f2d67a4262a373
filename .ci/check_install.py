"""Install psnl outside the checkout, and see `psnl` open the dashboard with its samples.

    python .ci/check_install.py dist/psnl-0.1.0-py3-none-any.whl
    python .ci/check_install.py git+file://$PWD

The new environment borrows this one's libraries, but not its psnl.
"""

import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from psnl.io.samples import SAMPLES


def install(what: str, place: Path) -> Path:
    venv.create(place)
    python = place / "bin" / "python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-deps", what]
    subprocess.run(pip, check=True)
    (packages,) = place.glob("lib/*/site-packages")
    # A folder named in a .pth file is searched, but its own .pth files, psnl's among them, are not.
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    where = [python, "-c", "from psnl.paths import app_folder; print(app_folder())"]
    found = subprocess.check_output(where, cwd=place, text=True).strip()
    assert Path(found) == (packages / "psnl" / "_app").resolve(), found
    return place / "bin" / "psnl"


def check(what: str, place: Path) -> None:
    psnl = install(what, place / "venv")
    for name in SAMPLES:
        subprocess.run([psnl, "inspect", name], cwd=place, check=True, stdout=subprocess.DEVNULL)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [psnl, "app", "--no-browser", "--port", str(port)]
    environment = os.environ | {"PSNL_WORKSPACE": str(place / "workspace")}
    server = subprocess.Popen(command, cwd=place, env=environment, stdout=subprocess.DEVNULL)
    try:
        for _ in range(600):
            with socket.socket() as client:
                if client.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        with sync_playwright() as playwright:
            chromium = shutil.which("chromium")
            browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
            page = browser.new_page()
            page.goto(f"http://127.0.0.1:{port}")
            for sample in SAMPLES.values():
                expect(page.get_by_text(sample.title).first).to_be_visible(timeout=60_000)
            page.get_by_role("button", name="Try it on human proteins").click()
            expect(page.get_by_text("Download CSV").first).to_be_visible(timeout=240_000)
    finally:
        server.terminate()
        server.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        source = sys.argv[1]
        check(source if "://" in source else str(Path(source).resolve()), Path(scratch))
    print(f"{source} installs, opens the dashboard and finds candidates.")
