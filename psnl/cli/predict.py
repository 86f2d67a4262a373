"""`psnl predict`: estimated weights for given pairs."""

from __future__ import annotations

import csv
import sys
from pathlib import Path
from typing import Annotated

import typer

from psnl.cli.console import warn


def predict(
    run: Annotated[Path, typer.Argument(help="A folder that `psnl train` wrote.")],
    pairs: Annotated[Path, typer.Argument(help="A table with two nodes in each row.")],
) -> None:
    """Estimate the weight of each given pair, as CSV."""
    from psnl.io.nodes.lists import read_pairs
    from psnl.runs.run import Run

    opened = Run(run)
    found, weight, plain = opened.weigh(
        list(zip(*read_pairs(pairs, nodes=opened.network.nodes), strict=True))
    )
    if not opened.folder.has("screen"):
        warn("This run is unfinished, so `weight` is plain PSNL's. Finish it with `psnl resume`.")
    for problem in found.problems:
        warn(problem)
    cells = ([f"{x:.7g}" if x == x else "" for x in column.tolist()] for column in (weight, plain))
    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["source", "target", "weight", "psnl_weight"])
    out.writerows(zip(found.first, found.second, *cells, strict=True))
