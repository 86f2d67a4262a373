"""How long the dashboard takes to answer each click, with a large run open.

    python benchmarks/generate.py human human.txt.gz
    psnl train human.txt.gz --out human-run
    python -m benchmarks.clicks human-run

A click is timed in Chromium, from the press until the page's script has ended and its elements
are in the page. The walk is taken twice, in two sessions: the first also loads the run's parts and
imports libraries. The t-SNE map is finished before the walk. The server's processor time is
given too, since this Chromium shares the cores and draws WebGL without a GPU. For Linux; needs
`chromium` on PATH.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from psnl.runs import maps
from psnl.runs.run import Run
from psnl.runs.workspace import Workspace
from tests.browser.driver import App, chromium, serve, wait_until

READING_SECONDS = 2  # between clicks, as a person would look at the answer


def walk(app: App, run: Run, names: list[str]) -> Iterator[tuple[str, Callable[[], object]]]:
    def page(name: str, *buttons: str) -> Iterator[tuple[str, Callable[[], object]]]:
        yield name, partial(app.go, name)
        for label in buttons:
            yield f"{name}: {label}", partial(app.click, label)

    def paste() -> None:
        app.page.get_by_label("Names", exact=True).fill("\n".join(names))
        app.click("Screen the list")

    yield from page("Train")
    tuned = ("Importance", "Parallel coordinates", "TPE's densities", "Curves", "All trials")
    yield from page("Tune", *tuned * bool(run.trials()))
    yield from page("Predict", "Scorecard", "Surprising edges", "Export", "Candidates", "One node")
    yield "Predict: find a node", partial(app.type, "Find a node", names[0])
    yield "Predict: A list", partial(app.click, "A list")
    yield f"Predict: screen {len(names)} nodes", paste
    yield "Predict: Partners of the list", partial(app.click, "Partners of the list")
    yield from page("Explore")
    yield from page("Lab", "Plan the batch")
    yield from page("Embeddings")
    yield "Embeddings: find a node", partial(app.type, "Find a node", names[1])
    yield "Embeddings: colour by degree", partial(app.choose, "Colour by", "Degree")
    for label in ("PCA", "3D", "Factor communities"):
        yield f"Embeddings: {label}", partial(app.click, label)
    yield from page("Load", "Degrees", "Components", "Nodes")
    for name in ("Compare", "Learn", "Home"):
        yield from page(name)


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("run", type=Path, help="a folder that `psnl train` wrote")
    arguments = parser.parse_args()
    seconds: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch) / "workspace")
        run = Run(workspace.link(arguments.run))
        folder = maps.request_map(run, 2, workspace.path / "queue")
        wait_until(lambda: maps.read_map(folder) is not None, seconds=1_800)
        with serve(workspace.path, Path(scratch) / "server.log") as server, chromium() as browser:
            app = App(browser, server.url)
            for seed in (0, 1):  # other nodes each time, so that no query is answered from a cache
                names = np.random.default_rng(seed).choice(run.network.nodes.ids, 40, replace=False)
                app.open(run=run.id)
                for label, click in walk(app, run, names.tolist()):
                    print(label, file=sys.stderr)
                    app.page.wait_for_timeout(1000 * READING_SECONDS)
                    began, used = time.perf_counter(), processor_seconds(server.pid)
                    click()
                    taken = [time.perf_counter() - began, processor_seconds(server.pid) - used]
                    seconds.setdefault(label, []).extend(taken)
            app.check()

    print(f"{run.input.nodes:,} nodes, {run.input.edges:,} edges\n")
    print("| Click | First time | Server's share | Again | Server's share |\n|---|--:|--:|--:|--:|")
    walks = list(zip(*seconds.values(), strict=True))
    for title, summary in (("Median", statistics.median), ("Slowest", max)):
        seconds[f"**{title}**"] = [summary(each) for each in walks]
    for label, row in seconds.items():
        print(f"| {label} |", *(f"{each:.2f} s |" for each in row))


if __name__ == "__main__":
    main()
