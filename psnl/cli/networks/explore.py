"""`psnl neighbours`, `path`, `modules` and `enrich`: the Explore page's answers as CSV."""

from __future__ import annotations

import re
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from psnl.cli.console import warn
from psnl.cli.reading import load, with_reading_options
from psnl.errors import PsnlError, PsnlWarning

if TYPE_CHECKING:
    import pandas as pd

    from psnl.network import Network
    from psnl.runs.run import Run

File = Annotated[str, Argument(metavar="FILE", help="A network, a sample's name or a run folder.")]


@with_reading_options
def neighbours(
    file: File,
    node: Annotated[str, Argument(metavar="NODE", help="An id, a name or an alias.")],
    reading: dict[str, Any],
) -> None:
    """List a node's known partners as CSV, the strongest first."""
    from psnl.runs import exploring

    _print(exploring.neighbours(_open(file, reading), node))


@with_reading_options
def path(
    file: File,
    start: Annotated[str, Argument(metavar="A", help="The node to start from.")],
    end: Annotated[str, Argument(metavar="B", help="The node to reach.")],
    reading: dict[str, Any],
    count: Annotated[int, Option(metavar="K", help="Give this many paths.")] = 1,
    predicted: Annotated[
        float | None,
        Option(metavar="X", help="Let a run's predicted edges join in, at this strength up to 1."),
    ] = None,
) -> None:
    """List the edges of the strongest path between two nodes as CSV."""
    from psnl.runs import exploring

    _print(exploring.path(_open(file, reading), start, end, count=count, predicted=predicted))


@with_reading_options
def modules(
    file: File,
    reading: dict[str, Any],
    detail: Annotated[
        Literal["broad", "fine"], Option(help="A few large modules, or ones the size of complexes.")
    ] = "broad",
) -> None:
    """List each node's module as CSV."""
    from psnl.runs import exploring

    _print(exploring.modules(_open(file, reading), detail))


@with_reading_options
def enrich(
    file: File,
    nodes: Annotated[Path, Option(metavar="LIST", help="A file of ids or names.")],
    reading: dict[str, Any],
    column: Annotated[
        str | None, Option(metavar="COL", help="The list's column of nodes, by name or number.")
    ] = None,
    nodes_header_row: Annotated[
        int | None, Option(metavar="N", help="The row that names its columns; 0 if none does.")
    ] = None,
    nodes_part: Annotated[
        str | None, Option(metavar="NAME", help="Its sheet, if it is a workbook.")
    ] = None,
    fold: Annotated[
        bool, Option(help="Give terms that have nearly the same nodes one row between them.")
    ] = True,
) -> None:
    """List the terms that a list of nodes is enriched in as CSV, the best first."""
    from psnl.io.nodes.lists import read_names
    from psnl.runs import exploring

    network = _open(file, reading)
    layout: dict[str, Any] = {"column": column, "header_row": nodes_header_row, "part": nodes_part}
    try:
        names = read_names(nodes, exploring.network_of(network).nodes, **layout)
    except PsnlError as error:  # here, the plain flags are the network's
        raise PsnlError(re.sub(r"--(header-row|part)\b", r"--nodes-\1", error.message)) from None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PsnlWarning)
        table = exploring.enrich(network, names, fold=fold)
    for each in caught:
        if isinstance(each.message, PsnlWarning):
            warn(each.message.message)
    _print(table)


def _open(file: str, reading: dict[str, Any]) -> Network | Run:
    from psnl.io.outside import attach
    from psnl.runs.exploring import is_run_folder
    from psnl.runs.run import Run

    if not is_run_folder(file):
        return load(file, reading)
    if others := [name for name in reading if name not in ("terms", "ontology", "all_terms")]:
        flag = others[0].replace("_", "-")
        raise PsnlError(
            f"A run has read its network already. Leave out --{flag}, or give the file."
        )
    if not reading:
        return Run(file)
    network = Run(file).network
    known = len(network.outside.receipts) if network.outside else 0
    network = attach(network, **reading)
    for receipt in network.outside.receipts[known:] if network.outside else ():
        for warning in receipt.warnings:
            warn(warning)
    return network


def _print(table: pd.DataFrame) -> None:
    from psnl.exports.cells import csv_blocks

    sys.stdout.writelines(csv_blocks(table, exact=("source", "target", "node", "term")))
