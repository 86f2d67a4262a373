"""Time the reading of outside files against `pandas.read_csv` of the same file, in CPU seconds.

python benchmarks/evidence.py NETWORK [--names FILE]... [--terms FILE]... [--sequences FILE]
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
import scipy.sparse  # noqa: F401  (loaded before the clock starts)

from psnl.io.outside import attach
from psnl.io.read import read_edges
from psnl.io.stored import read_network, write_network


def seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network")
    for flag in ("names", "terms", "sequences", "ontology"):
        parser.add_argument(f"--{flag}", action="append", default=[], type=Path)
    given = vars(parser.parse_args())
    path, names = given.pop("network"), given.pop("names")
    for role in ("terms", "sequences"):
        for file in given[role]:
            network = read_edges(path, names=names)  # afresh, so that no index is built already
            ours = seconds(partial(attach, network, names=names, **{role: file}))
            peer = partial(pd.read_csv, file, sep="\t", comment="!", quoting=3, dtype=str)
            theirs = seconds(partial(peer, on_bad_lines="skip"))
            print(f"{file.name}: read and matched in {ours:.2f} s, {ours / theirs:.1f} × read_csv")
    bare = read_edges(path, names=names)
    for title, network in (("without", bare), ("with", attach(bare, names=names, **given))):
        with tempfile.TemporaryDirectory() as folder:
            write_network(network, Path(folder))
            best = min(seconds(partial(read_network, Path(folder))) for _ in range(5))
        print(f"Opening the stored network {title} evidence: {best:.3f} s")


if __name__ == "__main__":
    main()
