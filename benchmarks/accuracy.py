"""The tables of docs/accuracy.md: the `psnl` command, scored from outside by the yardstick.

    python benchmarks/accuracy.py YARDSTICK.py NETWORK... [--seeds 0 1 2] [--jobs ranking weights]

The yardstick hides edges before psnl reads the file, and shares no code with it. `psnl` must be on
PATH. Figures are means over the seeds.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import mean

DEPTHS = ("r_precision", "p1000", "p100")
SHORT = {
    "degree_product": "degree",
    "common_neighbours": "CN",
    "resource_allocation": "RA",
    "weighted_resource_allocation": "wRA",
    "l3": "L3",
}
ESTIMATES = ("mean", "psnl_weight", "weight")


def score(yardstick: Path, job: str, network: Path, seeds: list[int]) -> list[dict]:
    command = [sys.executable, yardstick, job, network, "--seed"]
    return [json.loads(subprocess.check_output([*command, str(seed)])) for seed in seeds]


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *["--:"] * (len(titles) - 1))


def ranking(runs: list[dict]) -> list[str]:
    """Each measure beside that of the heuristic which does best on that measure."""
    cells = []
    for depth in DEPTHS:
        rivals = {
            name: mean(run["heuristics"][name][depth] for run in runs)
            for name in runs[0]["heuristics"]
        }
        best = max(rivals, key=rivals.get)
        cells += [
            f"{mean(run['product'][depth] for run in runs):.3f}",
            f"{rivals[best]:.3f} ({SHORT.get(best, best)})",
        ]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("yardstick", type=Path)
    parser.add_argument("networks", type=Path, nargs="+")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    jobs = ["ranking", "weights"]
    parser.add_argument("--jobs", nargs="+", choices=jobs, default=jobs)
    args = parser.parse_args()
    if "ranking" in args.jobs:
        header("Network", *(title for depth in DEPTHS for title in (depth, "best heuristic")))
        for network in args.networks:
            row(network.name, *ranking(score(args.yardstick, "ranking", network, args.seeds)))
    if "weights" in args.jobs:
        header("Network", *ESTIMATES)
        for network in args.networks:
            runs = score(args.yardstick, "weights", network, args.seeds)
            row(network.name, *(f"{mean(run[name] for run in runs):.4f}" for name in ESTIMATES))


if __name__ == "__main__":
    main()
