"""Retake the pictures in docs/images, from a tuned run on the human sample and a plate on yeast.

    python -m benchmarks.screenshots [--out docs/images]

Needs `chromium` on PATH.
"""

import argparse
import io
import tempfile
from pathlib import Path

from PIL import Image

from psnl.io.read import read
from psnl.io.samples import SAMPLES
from psnl.runs.options import TrainOptions
from psnl.runs.workspace import Workspace
from tests.browser.driver import App, chromium, serve, wait_until

WINDOW = {"width": 1366, "height": 900}


def take(app: App, file: Path, drawn: str = ".js-plotly-plot .main-svg") -> None:
    app.main.locator(drawn).first.wait_for()
    app.page.evaluate("document.activeElement.blur()")
    app.page.mouse.move(WINDOW["width"] - 5, WINDOW["height"] - 5)
    app.page.wait_for_timeout(3_000)  # tables and charts are painted after the script has ended
    picture = Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(file, optimize=True)
    print(file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=Path("docs/images"))
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch) / "workspace")
        run = workspace.train(read("human"), TrainOptions())
        yeast = workspace.train(read("yeast-v11"), TrainOptions(trials=0))
        wait_until(lambda: not (run.status.active or yeast.status.active), seconds=900)
        with serve(workspace.path, Path(scratch) / "server.log") as server, chromium() as browser:
            light = App(browser, server.url, viewport=WINDOW)
            light.open(run=run.id)
            for page in ("Predict", "Train", "Tune"):
                light.go(page)
                take(light, out / f"{page.lower()}.png")
            light.open("Explore", run=run.id, node=SAMPLES["human"].example, predicted=1)
            take(light, out / "explore.png", ".labels text")
            light.open("Lab", run=yeast.id)
            for step in ("Plan the batch", "Record results", "Use practice results", "Record them"):
                light.click(step)
            light.open("Lab", run=yeast.id)
            light.click("Plan the batch")
            take(light, out / "lab.png", "[data-testid=stDataFrame]")
            dark = App(browser, server.url, viewport=WINDOW, color_scheme="dark")
            dark.open("Embeddings", run=run.id)
            dark.main.get_by_text("t-SNE map", exact=True).wait_for()
            dark.type("Find a node", SAMPLES["human"].example)
            take(dark, out / "embeddings.png")
            light.check()
            dark.check()


if __name__ == "__main__":
    main()
