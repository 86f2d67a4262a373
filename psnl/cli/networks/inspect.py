"""`psnl inspect`: read a file and print its receipt."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from psnl.cli.reading import load, with_reading_options
from psnl.errors import PsnlError
from psnl.io.options import several


@with_reading_options
def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A network, or a sample's name.")],
    reading: dict[str, Any],
    as_json: Annotated[bool, typer.Option("--json", help="Print the receipt as JSON.")] = False,
    edges: Annotated[
        Path | None,
        typer.Option("--edges", metavar="OUT.tsv", help="Also write the edges as they were read."),
    ] = None,
) -> None:
    """Show how a file is read: its format, its columns, and what became of every row."""
    given: list[str | Path] = [
        each for value in reading.values() for each in several(value) if isinstance(each, Path)
    ]
    if edges is not None and any(_same(edges, path) for path in (file, *given)):
        raise PsnlError(f"--edges would overwrite {edges}, which is being read. Name another file.")
    network = load(file, reading, receipts=False)
    if edges is not None:
        from psnl.io.write import write_edges

        try:
            write_edges(network, edges)
        except OSError as error:
            raise PsnlError(
                f"Cannot write {edges}: {error.strerror}. Give --edges another path."
            ) from error
    receipt, outside = network.receipt, network.outside.receipts if network.outside else ()
    if as_json:
        whole = {"nodes": network.n_nodes, "edges": network.n_edges}  # with any that were merged in
        files = {"outside": [about.to_json() for about in outside]}
        typer.echo(json.dumps(receipt.to_json() | whole | files, indent=2))
        return
    typer.echo(receipt.text(receipt.notes))
    for about in outside:
        typer.echo("\n  ".join(["\n" + about.sentence, *about.remarks]))


def _same(first: Path, second: str | Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False
