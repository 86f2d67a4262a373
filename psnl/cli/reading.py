"""The reading options, declared once for every command that reads a network."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from psnl.cli.console import warn

if TYPE_CHECKING:
    from psnl.network import Network


def _option(kind: Any, text: str, *flags: str, metavar: str | None = None) -> Any:
    return Annotated[
        kind, typer.Option(*flags, help=text, metavar=metavar, rich_help_panel="Reading options")
    ]


_OPTIONS: dict[str, tuple[Any, Any]] = {
    "source": (
        _option(str | None, "One end's column, by name or number.", "--source", metavar="COL"),
        None,
    ),
    "target": (_option(str | None, "The other end's column.", "--target", metavar="COL"), None),
    "weight": (
        _option(str | None, "The weight's column, or 'none'.", "--weight", metavar="COL"),
        None,
    ),
    "min_weight": (
        _option(
            float | None,
            "Keep edges of at least this weight, in the file's units.",
            "--min-weight",
            metavar="X",
        ),
        None,
    ),
    "duplicates": (
        _option(Literal["max", "mean", "sum"], "How the rows of one pair make its weight."),
        "max",
    ),
    "negative": (
        _option(Literal["refuse", "drop", "abs"], "What to do with negative weights."),
        "refuse",
    ),
    "names": (
        _option(
            list[Path] | None,
            "A table of names, aliases or annotations, such as STRING's protein.info. Repeatable.",
            "--names",
            metavar="FILE",
        ),
        None,
    ),
    "channels": (
        _option(
            str | None,
            "Recompute STRING's score from these channels; -textmining is all but that.",
            "--channels",
            metavar="A,B",
        ),
        None,
    ),
    "part": (
        _option(str | None, "A workbook's sheet or an archive's member.", "--part", metavar="NAME"),
        None,
    ),
    "header": (
        _option(bool | None, "Whether the first row names the columns.", "--header/--no-header"),
        None,
    ),
    "layout": (
        _option(Literal["edges", "matrix", "sif", "neighbours"] | None, "What a table's rows are."),
        None,
    ),
    "decimal": (
        _option(Literal["point", "comma"] | None, "The decimal mark, for weights like 1,234."),
        None,
    ),
    "encoding": (
        _option(
            str | None,
            "For text that is not Unicode or Windows-1252.",
            "--encoding",
            metavar="NAME",
        ),
        None,
    ),
}


def with_reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Put the reading options in place of a command's `reading` parameter.

    The command gets those that the user set as one dictionary, for `load`.
    """
    signature = inspect.signature(command, eval_str=True)
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [p.replace(kind=keyword) for p in signature.parameters.values()]
    parameters = [parameter for parameter in parameters if parameter.name != "reading"] + [
        inspect.Parameter(name, keyword, default=default, annotation=annotation)
        for name, (annotation, default) in _OPTIONS.items()
    ]

    @functools.wraps(command)
    def run(**given: Any) -> Any:
        values = {name: given.pop(name, default) for name, (_, default) in _OPTIONS.items()}
        reading = {k: v for k, v in values.items() if v not in (_OPTIONS[k][1], [])}
        return command(**given, reading=reading)

    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def load(file: str | Path, reading: dict[str, Any]) -> Network:
    """Read a network, and print its warnings."""
    from psnl.io.read import read_quietly

    network = read_quietly(file, **reading)
    for warning in network.receipt.warnings:
        warn(warning)
    return network
