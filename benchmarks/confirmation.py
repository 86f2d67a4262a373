"""How many of each ranking's first candidates a second network has, with evidence and without.

    python benchmarks/confirmation.py FIRST SECOND [--min-weight X]
        [--terms FILE] [--sequences FILE] [--with FILE]

psnl trains on FIRST with its defaults. SECOND is a later release, what one added, or another map
of the same proteins. Only pairs of FIRST's nodes count. R is the number of them that SECOND adds.
With `--with`, the figures come again without the pairs that the further network already has.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

import psnl
from psnl.graph.matching import onto_nodes
from psnl.screening.rankings import HEURISTICS, PRODUCT
from psnl.screening.screen import Screen

DEPTHS = (100, 1000)


def fitted(file: Path, **reading: object) -> tuple[Screen, float]:
    with tempfile.TemporaryDirectory() as scratch:
        began = time.perf_counter()
        run = psnl.train(file, scratch, **reading)
        return run.screen, time.perf_counter() - began


def shares(screen: Screen, by: str, later: psnl.Network, given: psnl.Network) -> list[float]:
    """Pairs that are `given` leave both the list and the answers."""
    count = int((given.rows_of(later.source, later.target) < 0).sum())
    rows = screen.top(max(count, *DEPTHS) + min(given.n_edges, count), by)
    rows = rows[given.rows_of(rows.source, rows.target) < 0]
    hits = later.rows_of(rows.source, rows.target) >= 0
    return [hits[:depth].sum() / depth for depth in (*DEPTHS, count)]


def row(title: str, values: list[float]) -> None:
    print(f"| {title} |", *(f"{each:.3f} |" for each in values), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", type=Path)
    parser.add_argument("second", type=Path)
    parser.add_argument("--min-weight", type=float)
    parser.add_argument("--terms", type=Path)
    parser.add_argument("--sequences", type=Path)
    parser.add_argument("--with", type=Path, dest="hints")
    given = {key: value for key, value in vars(parser.parse_args()).items() if value is not None}
    first, second, cutoff = given.pop("first"), given.pop("second"), given.pop("min_weight", None)
    if given:
        fitted(Path("human"), trials=2)  # so that neither timed job pays for loading kernels
    plain, seconds = fitted(first, min_weight=cutoff)
    network = plain.network
    later = onto_nodes(psnl.read(second), network.nodes)
    later = later.subset(network.rows_of(later.source, later.target) < 0)
    nothing = later.subset(np.arange(0))

    print("| Ranking | First 100 | First 1,000 | First R |\n|---|--:|--:|--:|")
    row("Best simple rule", np.max([shares(plain, by, later, nothing) for by in HEURISTICS], 0))
    row("Edges alone", shares(plain, PRODUCT, later, nothing))
    if not given:
        return
    helped, longer = fitted(first, min_weight=cutoff, **given)
    row("With evidence", shares(helped, PRODUCT, later, nothing))
    if "hints" in given:
        had = onto_nodes(psnl.read(given["hints"]), network.nodes)
        for title, screen in (("Edges alone", plain), ("With evidence", helped)):
            row(f"{title}, on pairs that the hint lacks", shares(screen, PRODUCT, later, had))
    print(f"\nWith evidence, training takes {longer / seconds:.2f} times as long.")
    print(helped.scorecard.newcomers)


if __name__ == "__main__":
    main()
