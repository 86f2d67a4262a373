"""Ten plates of 96, with a later release standing in for the lab.

    python benchmarks/plates.py                      # the yeast samples, STRING v11 to v12
    python benchmarks/plates.py OLD NEW [OLD NEW …]  # NEW has the later release, or its new pairs

A `true` lab reports what the later release has, a `blind` one misses half of the positives, and a
`shuffled` one mixes up each plate's results. Hits are counted against the release in each case.
`--commands` also times one cycle by `psnl results` and `psnl screen`, against `psnl train`.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import psnl
from psnl.graph.matching import onto_nodes

PLATES, WELLS, PER_NODE = 10, 96, 8
LABS = {
    "no results": None,
    "true": lambda found, rng: found,
    "blind": lambda found, rng: found & (rng.random(len(found)) < 0.5),
    "shuffled": lambda found, rng: rng.permutation(found),
}


def campaign(run, later, lab, seed):
    """The hits, the distinct nodes among them, and the median seconds of a cycle."""
    shutil.rmtree(run.folder.state, ignore_errors=True)
    rng, hits, seconds, sheet = np.random.default_rng(seed), [], [], None
    for _ in range(PLATES):
        start = time.perf_counter()
        if sheet is not None:
            run.lab.record(sheet)
        plate = run.candidates(top=WELLS, per_node=PER_NODE, original_order=lab is None)
        seconds.append(time.perf_counter() - start)
        found = later.rows_of(plate.rows.source, plate.rows.target) >= 0
        hits.append(np.stack([plate.rows.source[found], plate.rows.target[found]]))
        told = lab(found, rng) if lab else found
        sheet = plate.unrated[["source", "target"]].assign(result=np.where(told, "yes", "no"))
    ends = np.hstack(hits)
    return ends.shape[1], len(np.unique(ends)), np.median(seconds[1:])


def timed(*arguments):
    start = time.perf_counter()
    command = [sys.executable, "-m", "psnl", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def by_command(old, run, work):
    """The seconds of training, of recording a plate, and of listing the next."""
    training = timed("train", old, "--out", work / "timed")
    plate = run.candidates(top=WELLS, per_node=PER_NODE).table[["source", "target"]]
    plate.assign(result=np.arange(len(plate)) % 2).to_csv(work / "plate.csv", index=False)
    recording = timed("results", work / "timed", work / "plate.csv")
    listing = timed("screen", work / "timed", "--top", WELLS, "--per-node", PER_NODE)
    return training, recording, listing


def measure(old, new, options, work):
    start = time.perf_counter()
    run = psnl.train(old, work / "run")
    training = time.perf_counter() - start
    later, rows = onto_nodes(psnl.read(new), run.network.nodes), {}
    print(f"{Path(old).name}: trained in {training:.1f} s")
    for name, lab in LABS.items():
        seeds = range(options.seeds if name in ("blind", "shuffled") else 1)
        hits, nodes, cycle = np.mean([campaign(run, later, lab, seed) for seed in seeds], axis=0)
        rows[name] = hits, nodes
        print(
            f"  {name:10} {hits:5.0f} hits among {nodes:4.0f} nodes; "
            f"a cycle takes {cycle:.2f} s, {cycle / training:.1%} of the training"
        )
    if options.commands:
        training, recording, listing = by_command(old, run, work)
        print(
            f"  by command: results {recording:.2f} s and screen {listing:.2f} s, "
            f"{(recording + listing) / training:.1%} of train's {training:.1f} s"
        )
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=["yeast-v11", "yeast"])
    parser.add_argument("--seeds", type=int, default=1, help="for the two labs that draw lots")
    parser.add_argument("--commands", action="store_true")
    options, totals = parser.parse_args(), []
    if len(options.files) % 2:
        parser.error("give an older and a later file for each network")
    for old, new in zip(options.files[::2], options.files[1::2], strict=True):
        with tempfile.TemporaryDirectory() as folder:
            totals.append(measure(old, new, options, Path(folder)))
    for name in LABS:
        hits, nodes = np.sum([rows[name] for rows in totals], axis=0)
        print(f"In all, {name}: {hits:,.0f} hits among {nodes:,.0f} nodes")


if __name__ == "__main__":
    main()
