"""The whole job beside NetworkX and node2vec: time, memory and R-precision.

    python -m benchmarks.alternatives NETWORK [--node2vec PYTHON]

A fifth of the edges is hidden. Each tool reads a file of the others, and lists as many pairs as
were hidden. The tools take turns for three rounds, and each one's middle time counts.

PecanPy needs NumPy 1, and so an environment of its own, whose Python is given here:

    python -m venv other && other/bin/pip install pecanpy "numpy<2" pandas scikit-learn
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import psnl
from benchmarks import timing

OTHER_TOOLS = Path(__file__).with_name("other_tools.py")
ROUNDS = 3


def hide(file: Path, known: Path) -> set[frozenset[str]]:
    """Write the known edges, and give the hidden ones whose ends both keep an edge."""
    table = psnl.read(file).to_pandas()[["source", "target", "weight"]]
    hidden = np.random.default_rng(0).random(len(table)) < 0.2
    table[~hidden].to_csv(known, sep="\t", index=False)
    kept = set(table[~hidden][["source", "target"]].to_numpy().ravel())
    return {pair for pair in map(frozenset, table[hidden].to_numpy()[:, :2]) if pair <= kept}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("network", type=Path)
    parser.add_argument("--node2vec", metavar="PYTHON", help="a Python that has PecanPy")
    arguments = parser.parse_args()
    timing.compile_kernels()
    rounds: dict[str, list[tuple[timing.Cost, float]]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        known, out = Path(scratch) / "known.tsv", Path(scratch) / "list.csv"
        hidden = hide(arguments.network, known)
        top = len(hidden)

        def record(title: str, cost: timing.Cost) -> None:
            listed = pd.read_csv(out, dtype=str, keep_default_na=False)[["source", "target"]]
            found = len(hidden & set(map(frozenset, listed.to_numpy()[:top]))) / top
            rounds.setdefault(title, []).append((cost, found))

        for _ in range(ROUNDS):
            with tempfile.TemporaryDirectory() as run:  # a new folder, so that nothing is reused
                record("psnl", timing.whole_job(known, Path(run), top, out=out))
                listed = timing.psnl("screen", run, "--top", top, "--ranking", "recovery", out=out)
                record("psnl's list alone, by recovery", listed)
            record("NetworkX", timing.python(OTHER_TOOLS, "networkx", known, top, out=out))
            if other := arguments.node2vec:
                cost = timing.python(OTHER_TOOLS, "node2vec", known, top, out=out, of=other)
                record("node2vec", cost)

    for each in rounds.values():
        each.sort(key=lambda tried: tried[0].seconds)
    ours = rounds["psnl"][ROUNDS // 2][0].seconds
    print("| Tool | Cost | Seconds in each round | Times psnl's time | R-precision |")
    print("|---|--:|--:|--:|--:|")
    for title, each in rounds.items():
        cost, found = each[ROUNDS // 2]
        times = ", ".join(f"{tried.seconds:.1f}" for tried, _ in each)
        print(f"| {title} | {cost} | {times} | {cost.seconds / ours:.1f} | {found:.3f} |")


if __name__ == "__main__":
    main()
