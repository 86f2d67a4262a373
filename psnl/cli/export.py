"""`psnl export`: a run's results as files for other programs and other people."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from psnl.cli.query import QueryFlags, answer, with_query_options

_WHAT = "Any of candidates, network, embeddings, communities, report and shortlist. Default: all."


@with_query_options
def export(
    run: Annotated[Path, Argument(help="A folder that `psnl train` wrote.")],
    what: Annotated[list[str] | None, Argument(help=_WHAT, show_default=False)] = None,
    *,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where to write. Default: RUN-export.")
    ] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace files of the same names.")
    ] = False,
    candidates_only: Annotated[
        bool, Option("--candidates-only", help="Keep only the candidates' nodes in the GraphML.")
    ] = False,
    question: QueryFlags,
) -> None:
    """Write candidates, the network, embeddings, communities, a report and the shortlist."""
    from psnl.exports import files
    from psnl.runs.run import Run

    opened = Run(run)
    kinds = files.check_kinds(what or ())
    written = files.export(
        opened,
        out or Path(f"{opened.folder.path.resolve().name}-export"),
        kinds,
        candidates=None if question == QueryFlags() else answer(opened, question),
        whole=not candidates_only,
        overwrite=overwrite,
    )
    print(*written, sep="\n")
