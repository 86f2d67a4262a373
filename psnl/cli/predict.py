"""`psnl predict`: estimated weights for given pairs."""

from __future__ import annotations

import csv
import sys
from pathlib import Path
from typing import Annotated

import typer

from psnl.cli.console import warn
from psnl.cli.reading import HeaderRow, Part, SourceColumn, TargetColumn

_NO_CONFIDENCE = (
    "A weight is how strong an edge would be if it exists. For how likely each is, use "
    "`psnl screen RUN --pairs FILE`."
)


def predict(
    run: Annotated[Path, typer.Argument(help="A folder that `psnl train` wrote.")],
    pairs: Annotated[Path, typer.Argument(help="A table with two nodes in each row.")],
    source: SourceColumn = None,
    target: TargetColumn = None,
    header_row: HeaderRow = None,
    part: Part = None,
) -> None:
    """Estimate how strong each given pair's edge would be if it exists, as CSV."""
    from psnl.io.nodes.pairs import read_pair_table
    from psnl.runs.run import Run

    opened = Run(run)
    choices = {"source": source, "target": target, "header_row": header_row, "part": part}
    table = read_pair_table(pairs, opened.network.nodes, **choices)
    found, weight, plain = opened.weigh(table.pairs)
    if not opened.folder.has("screen"):
        warn("This run is unfinished, so `weight` is plain PSNL's. Finish it with `psnl resume`.")
    for problem in (*table.warnings, *found.problems):
        warn(problem)
    print(_NO_CONFIDENCE, file=sys.stderr)
    cells = ([f"{x:.7g}" if x == x else "" for x in column.tolist()] for column in (weight, plain))
    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["source", "target", "weight", "psnl_weight"])
    out.writerows(zip(found.first, found.second, *cells, strict=True))
