"""Edges that were hidden at random: how many are found again, and how well their weights are told.

    python benchmarks/accuracy.py FILE...               # each default run's own scorecard
    python benchmarks/accuracy.py FILE... --community   # after Wang et al. 2023

`--community` takes a tenth of the edges out before psnl sees the network, and counts them among
the first 500 pairs of `recovery`. It gives the mean over five seeds, and its standard error.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import psnl
from psnl.screening.rankings import HEURISTICS, PRODUCT, RANKINGS, RECOVERY

SEEDS, FIRST = 5, 500


def scorecard(network: psnl.Network, folder: Path) -> list[str]:
    run = psnl.train(network, folder)
    card = run.scorecard
    found = {by: each.r_precision for by, each in card.overall.items()}
    rule = max(HEURISTICS, key=found.get)
    gain = sum(each.gain[RECOVERY] for each in card.contributions if each.source == "psnl")
    errors = card.weight_rmse, run.scores["rmse"]["psnl"], run.scores["rmse"]["mean"]
    return [
        *(f"{found[by]:.3f}" for by in (RECOVERY, PRODUCT)),
        f"{found[rule]:.3f} ({RANKINGS[rule]})",
        f"{gain:+.3f}",
        *(f"{error / network.scale:.4f}" for error in errors if network.weighted),
    ]


def community(network: psnl.Network, folder: Path) -> list[str]:
    shares = []
    for seed in range(SEEDS):
        hidden = np.random.default_rng([seed, 2023]).random(network.n_edges) < 0.1
        first = psnl.train(network.subset(~hidden), folder, trials=0).screen.top(FIRST, RECOVERY)
        shares.append(np.mean(network.rows_of(first.source, first.target) >= 0))
    return [f"{np.mean(shares):.3f} ± {np.std(shares, ddof=1) / SEEDS**0.5:.3f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--community", action="store_true")
    arguments = parser.parse_args()
    titles = "Recovery | Default | Best simple rule | PSNL adds | RMSE | PSNL's | The mean's"
    print("| Network |", f"First {FIRST}" if arguments.community else titles, "|")
    for file in arguments.files:
        with tempfile.TemporaryDirectory() as scratch:
            measure = community if arguments.community else scorecard
            print("|", " | ".join([file.name, *measure(psnl.read(file), Path(scratch))]), "|")


if __name__ == "__main__":
    main()
