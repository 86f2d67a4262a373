"""The reading options, declared once for every command that reads a network."""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from psnl.cli.console import warn

if TYPE_CHECKING:
    from psnl.network import Network


def _option(kind: Any, text: str, metavar: str | None = None, *flags: str) -> Any:
    option = typer.Option(*flags, help=text, metavar=metavar, rich_help_panel="Reading options")
    return Annotated[kind | None, option]


def _column(text: str) -> Any:
    return _option(str, text, "COL")


def _files(text: str, *flags: str) -> Any:
    return _option(list[Path], f"{text} Repeatable.", "FILE", *flags)


# Commands that read a table of pairs or a list of names take these too.
HeaderRow = Annotated[
    int | None, typer.Option(metavar="N", help="The row that names the columns; 0 if none does.")
]
SourceColumn = Annotated[
    str | None, typer.Option("--source", metavar="COL", help="One end's column, by name or number.")
]
TargetColumn = Annotated[
    str | None, typer.Option("--target", metavar="COL", help="The other end's column.")
]
Part = Annotated[
    str | None, typer.Option(metavar="NAME", help="A workbook's sheet or an archive's member.")
]

_OPTIONS: dict[str, Any] = {
    "source": SourceColumn,
    "target": TargetColumn,
    "weight": _option(str, "The weight's column, or 'none'.", "COL", "--weight"),
    "min_weight": _option(float, "Keep edges of at least this weight, in the file's units.", "X"),
    "duplicates": _option(
        Literal["max", "mean", "sum"], "How the rows of one pair make its weight. Default: max."
    ),
    "negative": _option(
        Literal["refuse", "drop", "abs"], "What to do with negative weights. Default: refuse."
    ),
    "names": _option(
        list[Path],
        "A table of names, aliases or annotations, such as STRING's protein.info. Repeatable.",
        "FILE",
    ),
    "year": _column("The column that says when a pair was recorded, or 'none'."),
    "label": _column("The column whose 0 or 'no' marks a pair as not interacting, or 'none'."),
    "channels": _option(
        str, "Recompute STRING's score from these channels; -textmining is all but that.", "A,B"
    ),
    "organism": _option(str, "BioGRID, MITAB: keep pairs within these organisms.", "A,B"),
    "interaction_type": _option(
        str, "BioGRID, MITAB: keep these types, such as physical; -expanded leaves one out.", "A,B"
    ),
    "system": _option(str, "BioGRID, MITAB: keep these methods; a minus leaves one out.", "A,B"),
    "part": Part,
    "header_row": HeaderRow,
    "header": _option(
        bool, "Whether the first row names the columns.", None, "--header/--no-header"
    ),
    "layout": _option(
        Literal["edges", "matrix", "sif", "neighbours", "columns"], "What a table's rows are."
    ),
    "decimal": _option(Literal["point", "comma"], "The decimal mark, for weights like 1,234."),
    "encoding": _option(str, "For text that is not Unicode or Windows-1252.", "NAME"),
    "names_header_row": _option(int, "As --header-row, for the --names tables.", "N"),
    "names_column": _column("Their column of nodes."),
    "names_shown": _column("Their column of names to show, or 'none'."),
}
_OUTSIDE: dict[str, Any] = {
    "terms": _files("Tags on the nodes: GAF, GMT, STRING's terms, complexes or two columns."),
    "ontology": _files("An OBO file, which names the terms and gives their parents."),
    "sequences": _files("The nodes' sequences, as FASTA."),
    "hints": _files("A further network that hints at missing edges.", "--with"),
    "merge": _files("A further network whose edges count as known."),
    "earlier": _option(Path, "An older release of this network, to measure on.", "FILE"),
    "all_terms": _option(bool, "Keep terms that restate interactions.", None, "--all-terms"),
}
_OPTIONS |= _OUTSIDE


def with_reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Put the reading options in place of a command's `reading` parameter.

    The command gets those that the user set as one dictionary, for `load`.
    """
    signature = inspect.signature(command, eval_str=True)
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [p.replace(kind=keyword) for p in signature.parameters.values()]
    parameters = [parameter for parameter in parameters if parameter.name != "reading"] + [
        inspect.Parameter(name, keyword, default=None, annotation=annotation)
        for name, annotation in _OPTIONS.items()
    ]

    @functools.wraps(command)
    def run(**given: Any) -> Any:
        values = {name: given.pop(name, None) for name in _OPTIONS}
        reading = {name: value for name, value in values.items() if value not in (None, [])}
        return command(**given, reading=reading)

    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def load(file: str | Path, reading: dict[str, Any], *, receipts: bool = True) -> Network:
    """Read a network, and print its warnings and what each outside file gave it."""
    from psnl.io.read import read_quietly

    network = read_quietly(file, **reading)
    for about in network.outside.receipts if receipts and network.outside else ():
        print(about.sentence, file=sys.stderr)
    for warning in network.receipt.warnings:
        warn(warning)
    return network


def without_outside(reading: dict[str, Any]) -> dict[str, Any]:
    """The same options for a second file, which gets no outside evidence, not even its own."""
    return reading | dict.fromkeys(_OUTSIDE, ())
