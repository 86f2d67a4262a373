"""How many of each ranking's first candidates a second network confirms.

    python benchmarks/confirmation.py FIRST SECOND [--min-weight X]

The screen is fitted on FIRST, above the cutoff, with PSNL's default settings. Ids are matched
without their taxon prefix, and only pairs with both ends in both networks count.
"""

import argparse

import numpy as np

import psnl
from psnl.executor import available_threads
from psnl.screening.fitting.finishing import fit_screen
from psnl.screening.rankings import HEURISTICS, PRODUCT, RANKINGS
from psnl.splits import split_edges

DEPTHS = (100, 1000, 5000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first")
    parser.add_argument("second")
    parser.add_argument("--min-weight", type=float)
    args = parser.parse_args()
    first, second = psnl.read(args.first, min_weight=args.min_weight), psnl.read(args.second)
    place = {name.split(".", 1)[-1]: at for at, name in enumerate(second.nodes.ids)}
    twin = np.array([place.get(name.split(".", 1)[-1], -1) for name in first.nodes.ids])

    split = split_edges(first)
    model = psnl.PSNL().fit(split.train, split.validation)
    final = model.with_settings(iterations=model.best_iteration_).fit(first)
    options = {"refit": True, "seed": 0, "threads": available_threads()}
    screen = fit_screen(split, model, final, **options, progress=lambda *_: None)
    for by in (PRODUCT, *HEURISTICS):
        best = screen.top(4 * DEPTHS[-1], by)
        ends = twin[[best.source, best.target]]
        hits = second.rows_of(*ends[:, ends.min(axis=0) >= 0]) >= 0
        shares = (f"{hits[:depth].mean():.3f} of {len(hits[:depth]):,}" for depth in DEPTHS)
        print(f"{RANKINGS[by]:30}", *shares, sep="  ")


if __name__ == "__main__":
    main()
