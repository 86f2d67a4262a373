"""`psnl inspect`: read a file and print its receipt."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from psnl.cli.reading import load, with_reading_options
from psnl.errors import PsnlError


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
    if edges is not None and any(_same(edges, path) for path in [file, *reading.get("names", [])]):
        raise PsnlError(f"--edges would overwrite {edges}, which is being read. Name another file.")
    network = load(file, reading)
    if edges is not None:
        from psnl.io.write import write_edges

        try:
            write_edges(network, edges)
        except OSError as error:
            raise PsnlError(
                f"Cannot write {edges}: {error.strerror}. Give --edges another path."
            ) from error
    receipt = network.receipt
    typer.echo(json.dumps(receipt.to_json(), indent=2) if as_json else receipt.text(receipt.notes))


def _same(first: Path, second: str | Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False
