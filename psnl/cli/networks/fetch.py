"""`psnl fetch`: download an organism's network from STRING."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import typer

from psnl.cli.console import progress_bars


def fetch(
    organism: Annotated[
        list[str], typer.Argument(metavar="ORGANISM", help="A name, such as yeast, or a taxon id.")
    ],
    physical: Annotated[
        bool, typer.Option("--physical", help="Only the physical subnetwork.")
    ] = False,
    detail: Annotated[
        Literal["score", "detailed", "full"],
        typer.Option(help="detailed and full have the evidence that --channels needs."),
    ] = "score",
    terms: Annotated[
        bool, typer.Option("--terms", help="Also GO terms, pathways and domains, to rank with.")
    ] = False,
    sequences: Annotated[
        bool, typer.Option("--sequences", help="Also the proteins' sequences, to rank with.")
    ] = False,
    release: Annotated[str, typer.Option(metavar="N", help="STRING's version.")] = "12.0",
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to keep the files. [default: the workspace]"),
    ] = None,
    base_url: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror. PSNL_STRING_URL also sets it.")
    ] = None,
) -> None:
    """Download STRING's links, names and aliases, and print the path to give to `psnl train`.

    Whatever is downloaded with the links is used whenever they are read.
    """
    from psnl.io.string.fetch import fetch as download

    with progress_bars() as progress:
        path = download(
            " ".join(organism),
            physical=physical,
            detail=detail,
            terms=terms,
            sequences=sequences,
            release=release,
            folder=out,
            base_url=base_url,
            progress=progress,
        )
    typer.echo(path)
