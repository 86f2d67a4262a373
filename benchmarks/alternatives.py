"""The whole job beside NetworkX and node2vec: time, memory and R-precision.

    python -m benchmarks.alternatives NETWORK [--node2vec PYTHON]

A fifth of the edges is hidden. Each tool reads a file of the others, and lists as many pairs as
were hidden. PecanPy needs NumPy 1, and so an environment of its own, whose Python is given here:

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
    with tempfile.TemporaryDirectory() as scratch:
        known, run, out = (Path(scratch) / name for name in ("known.tsv", "run", "list.csv"))
        hidden = hide(arguments.network, known)
        top = len(hidden)

        def row(title: str, cost: timing.Cost) -> None:
            listed = pd.read_csv(out, dtype=str, keep_default_na=False)[["source", "target"]]
            found = len(hidden & set(map(frozenset, listed.to_numpy()[:top]))) / top
            print(f"| {title} | {cost} | {cost.seconds / ours.seconds:.1f} | {found:.3f} |")

        print("| Tool | Cost | Times psnl's time | R-precision |\n|---|--:|--:|--:|")
        ours = timing.whole_job(known, run, top, out=out)
        row("psnl", ours)
        trained = timing.psnl("screen", run, "--top", top, "--ranking", "recovery", out=out)
        row("psnl's list alone, by recovery", trained)
        row("NetworkX", timing.python(OTHER_TOOLS, "networkx", known, top, out=out))
        if other := arguments.node2vec:
            row("node2vec", timing.python(OTHER_TOOLS, "node2vec", known, top, out=out, of=other))


if __name__ == "__main__":
    main()
