"""How quick Explore is with a large network open.

    python benchmarks/generate.py human human.txt.gz
    python -m benchmarks.explore human.txt.gz

Modules are timed beside `pandas.read_csv` of the same file. Then a walk is taken in Chromium, twice
with other nodes, and the server's processor time is given for each step. Last, a view of 300 nodes
and at least 3,000 edges is dragged. The network is given made-up terms, as many as GO has for human
proteins, since every step also tests them. With `--run`, a trained run of the file is walked as it
is, with its predictions overlaid. For Linux; needs `chromium` on PATH.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp

import psnl
from benchmarks.clicks import processor_seconds
from psnl.graph.modules import DETAILS, find_modules
from psnl.graph.neighbours import edges_among, partners
from psnl.network import Network
from psnl.nodes import text_array
from psnl.outside import Outside, Terms
from psnl.runs.modules import modules_of
from psnl.runs.workspace import Workspace
from tests.browser.driver import App, chromium, serve
from tests.browser.explorer import Explorer

TERMS, DRAG_STEPS = 18_000, 60


def with_terms(network: Network) -> Network:
    """A few terms are on most nodes, and most on a few. Each fine module has one, to be found."""
    rng, count = np.random.default_rng(0), network.n_nodes
    term = np.repeat(np.arange(TERMS), (count * 10 / (12 + np.arange(TERMS))).astype(int) + 1)
    node = np.r_[rng.integers(count, size=len(term)), np.arange(count)]
    term = np.r_[term, (TERMS - 1 - find_modules(network, "fine")) % TERMS]
    members = sp.csr_array((np.ones(len(term), bool), (node, term)))
    members.resize(count, TERMS)
    names = text_array(f"term {number}" for number in range(TERMS))
    terms = Terms(names, names, text_array([""] * TERMS), members)
    return replace(network, outside=Outside(network.nodes, terms))


def seconds(call: Callable[[], object]) -> float:
    began = time.process_time()
    call()
    return time.process_time() - began


def walk(view: Explorer, network: Network, node: int) -> Iterator[tuple[str, Callable[[], object]]]:
    labels = network.nodes.labels
    second = labels[partners(network, node)[0][0]]

    def path() -> None:
        view.press("Path")
        view.root.get_by_label("To", exact=True).fill(labels[node + 1])
        view.press("Find the strongest paths")

    yield "Open a node", partial(view.find, labels[node])
    yield "Click a partner", partial(view.click, second)
    for label in ("Expand", "Recentre", "Hide", "Undo", "Clear the selection", "Add connectors"):
        yield label, partial(view.press, label)
    yield "Click an edge", partial(view.click_edge, "line.known")
    yield "Find five paths", path
    yield "Open the map", partial(view.press, "Modules")
    yield (
        "Open a module",
        lambda: (view.canvas.locator(".node").nth(node % 2).click(), view.settle()),
    )


def crowd(network: Network) -> np.ndarray:
    """300 nodes with at least 3,000 edges among them: some of a hub's partners, and some others."""
    near = partners(network, int(network.degree.argmax()))[0]
    for count in range(0, 301, 10):
        nodes = pd.unique(np.r_[near[:count], np.arange(600)])[:300]
        if len(edges_among(network, nodes)) >= 3_000:
            break
    return nodes


def drag(view: Explorer) -> None:
    places = view.places()
    start, sent = list(places.values())[-1], view.page.evaluate("lastSent")
    began = time.perf_counter()
    view.drag(start, (start[0] + 120, start[1] + 60), steps=DRAG_STEPS)
    taken = (time.perf_counter() - began) / DRAG_STEPS
    assert view.places() != places
    edges = view.canvas.locator("line.known").count()
    trips = "no message" if view.page.evaluate("lastSent") == sent else "messages"
    print(f"\nA drag among {len(places)} nodes and {edges:,} edges sent {trips} to the server.")
    print(f"Each move took {1000 * taken:.0f} ms, drawn without a GPU.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--run", type=Path, help="a folder that `psnl train` wrote from the file")
    arguments = parser.parse_args()
    psnl.modules("lesmis", "fine")  # compile the kernels
    reading = seconds(lambda: pd.read_csv(arguments.file, sep=" "))
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch) / "workspace")
        if arguments.run:
            folder, network = workspace.link(arguments.run), psnl.Run(arguments.run).network
            address = {"run": folder.id, "predicted": 1}
        else:
            network = with_terms(psnl.read(arguments.file))
            folder = workspace.add_network(network)
            address = {"network": folder.id}
        taken = sum(seconds(partial(modules_of, folder, network, detail)) for detail in DETAILS)
        print(f"{network.n_nodes:,} nodes, {network.n_edges:,} edges")
        print(f"Broad and fine modules: {taken:.1f} s, {taken / reading:.2f} times read_csv\n")

        steps: dict[str, list[float]] = {}
        with serve(workspace.path, Path(scratch) / "server.log") as server, chromium() as browser:
            view = Explorer(App(browser, server.url))
            view.open(**address)
            view.panel.get_by_role("button", name="Fine").wait_for()
            time.sleep(50)  # other pages' libraries load behind this one
            while True:
                used = processor_seconds(server.pid)
                time.sleep(3)
                if processor_seconds(server.pid) - used < 0.1:
                    break
            for node in (100, 1001):
                for label, step in walk(view, network, node):
                    used = processor_seconds(server.pid)
                    step()
                    steps.setdefault(label, []).append(processor_seconds(server.pid) - used)
            print("| Step | Server, first time | Again |\n|---|--:|--:|")
            for label, row in steps.items():
                print(f"| {label} |", *(f"{each:.2f} s |" for each in row))
            view.paste("\n".join(network.nodes.ids[crowd(network)]))
            drag(view)
            view.click(list(view.places())[-1])
            used = processor_seconds(server.pid)
            view.press("Expand")
            print(
                f"Expanding that view took the server {processor_seconds(server.pid) - used:.2f} s."
            )
            view.app.check()


if __name__ == "__main__":
    main()
