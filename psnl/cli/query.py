"""The options that describe a query, declared once for `psnl screen` and `psnl export`."""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from psnl.cli.console import warn
from psnl.cli.reading import HeaderRow, Part, SourceColumn, TargetColumn
from psnl.errors import PsnlError

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates
    from psnl.runs.run import Run

MOST_WARNED = 50
_RANKING = (
    "product ranks for the next experiment, and recovery for edges that are missing at random. "
    "Or a simple rule: psnl, degree_product, common_neighbours, resource_allocation, "
    "weighted_resource_allocation or l3."
)
_READING = ("source", "target", "column", "header_row", "part")


def _filter(text: str, metavar: str | None = None) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Filters")


def _file(text: str) -> Any:
    return Option(metavar="FILE", help=text)


@dataclass(frozen=True)
class QueryFlags:
    """A query as it was typed."""

    top: Annotated[
        int | None, Option(metavar="K", help="Rows: 100 by default, 20 for one node, all --pairs.")
    ] = None
    node: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Only this node's edges; 'fts*' is a pattern. Repeatable."),
    ] = None
    nodes: Annotated[Path | None, _file("Only the edges of the nodes in this list.")] = None
    within: Annotated[bool, Option("--within", help="Only pairs inside the list.")] = False
    by: Annotated[
        Literal["pair", "partner"], Option(help="A row for each pair, or for each outside node.")
    ] = "pair"
    pairs: Annotated[Path | None, _file("Rank the pairs in this table.")] = None
    against: Annotated[str | None, _file("Mark what this second network confirms.")] = None
    source: SourceColumn = None
    target: TargetColumn = None
    column: Annotated[str | None, Option(metavar="COL", help="The column of --nodes.")] = None
    header_row: HeaderRow = None
    part: Part = None
    ranking: Annotated[str, Option(metavar="NAME", help=_RANKING)] = "product"
    original_order: Annotated[
        bool, Option("--original-order", help="Rank as if there were no lab results.")
    ] = False
    exclude: Annotated[
        list[str] | None,
        _filter(
            "Leave out the nodes in this list, or a pattern such as 'rp*'. Repeatable.", "FILE"
        ),
    ] = None
    hide: Annotated[
        list[str] | None,
        _filter("Leave out paralogs, complexes, or pairs that are hinted. Repeatable.", "KIND"),
    ] = None
    term: Annotated[
        list[str] | None, _filter("Only nodes with this term, by id or name. Repeatable.", "TERM")
    ] = None
    exclude_term: Annotated[list[str] | None, _filter("No nodes with this term.", "TERM")] = None
    modules: Annotated[
        Literal["within", "between"] | None, _filter("Only pairs within a module, or between two.")
    ] = None
    detail: Annotated[Literal["broad", "fine"], _filter("The size of those modules.")] = "broad"
    min_weight: Annotated[float | None, _filter("The least estimated weight.")] = None
    max_weight: Annotated[float | None, _filter("The largest estimated weight.")] = None
    min_degree: Annotated[int | None, _filter("Leave out nodes with fewer edges.")] = None
    max_degree: Annotated[int | None, _filter("Leave out hubs with more edges.")] = None
    per_node: Annotated[int | None, _filter("The most rows that a node may be in.")] = None


def with_query_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the fields of `QueryFlags` as options, in place of its `question`."""
    fields = inspect.get_annotations(QueryFlags, eval_str=True)
    parameters = []
    for each in inspect.signature(command, eval_str=True).parameters.values():
        if each.name != "question":
            parameters.append(each)
            continue
        for name, kind in fields.items():
            parameters.append(
                each.replace(name=name, annotation=kind, default=vars(QueryFlags)[name])
            )

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        question = QueryFlags(**{name: given.pop(name) for name in fields})
        command(question=question, **given)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper


def answer(run: Run, question: QueryFlags) -> Candidates:
    """Read the files that the question names, ask it, and say on standard error how it went."""
    found = run.answer(None, **options_of(run, question))
    for each in found.unmatched[:MOST_WARNED]:
        warn(str(each))
    if len(found.unmatched) > MOST_WARNED:
        warn(f"{len(found.unmatched) - MOST_WARNED:,} more names were not matched.")
    for note in (*found.notes, *found.outlook.warnings):
        warn(note)
    view = "results RUN --summary" if found.outlook.basis == "lab" else "screen RUN --scorecard"
    more = f"For what was measured and how, see `psnl {view}`."
    lines = [found.alias_note, found.outlook.sentence, more * bool(found.outlook.details)]
    lines.append(str(found.recovery or ""))
    if (check := found.confirmation) is not None:
        shares = check.table.to_string(index=False, float_format="{:.3f}".format)
        lines += [check.overlap.sentence, check.sentence, shares]
    print(*filter(None, lines), sep="\n", file=sys.stderr)
    return found


def options_of(run: Run, question: QueryFlags) -> dict[str, Any]:
    """The arguments of `Run.candidates`."""
    options = {name: value for name, value in vars(question).items() if value is not None}
    reading = {name: options.pop(name) for name in _READING if name in options}
    _check_reading(question, reading)
    named, excluded = list(options.pop("node", [])), []
    if not (named or options.keys() & {"nodes", "pairs", "exclude", "against"}):
        return options
    from psnl.io.nodes.lists import read_names
    from psnl.io.nodes.pairs import read_pair_table
    from psnl.queries import names
    from psnl.queries.newcomers import everyone
    from psnl.queries.trust.confirmation import read_second

    network = everyone(run.screen)
    # A name that was typed must be right; a long list may have a few that are not.
    for name in named:
        if not len(names.fitting(network, name)):
            names.one(network, name)
    if question.nodes:
        named += read_names(question.nodes, network.nodes, **reading)
    if question.pairs:
        table = read_pair_table(question.pairs, network.nodes, **reading)
        options["pairs"] = table.pairs
        for warning in table.warnings:
            warn(warning)
    for each in question.exclude or ():
        pattern = bool({"*", "?"} & set(each)) and not Path(each).exists()
        excluded += [each] if pattern else read_names(each, network.nodes)
    if question.against:
        choices = {} if question.nodes or question.pairs else reading
        options["against"] = read_second(question.against, **choices)
    return options | {"nodes": named or None, "exclude": excluded}


def _check_reading(question: QueryFlags, reading: dict[str, Any]) -> None:
    """These options describe the file of --nodes or --pairs, or else that of --against."""
    for name in reading:
        flag, of_list = f"--{name.replace('_', '-')}", bool(question.nodes)
        if name == "column" and not of_list:
            raise PsnlError(f"{flag} chooses a column of --nodes. Give that file, or leave it out.")
        if name in ("source", "target") and of_list:
            raise PsnlError(f"{flag} is for a table of pairs. Choose a list's with --column.")
        if not (of_list or question.pairs or question.against):
            raise PsnlError(
                f"{flag} describes a file. Give one with --pairs, --nodes or --against."
            )
