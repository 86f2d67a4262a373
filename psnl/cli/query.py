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

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates
    from psnl.runs.run import Run

MOST_WARNED = 50
_RANKING = (
    "What ranks: product (the learned ranker), psnl, degree_product, common_neighbours, "
    "resource_allocation, weighted_resource_allocation or l3."
)


def _file(text: str) -> Any:
    return Option(metavar="FILE", help=text)


@dataclass(frozen=True)
class QueryFlags:
    """A query as it was typed."""

    top: Annotated[
        int | None, Option(metavar="K", help="Rows: 100 by default, 20 for one node, all --pairs.")
    ] = None
    node: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this node's edges. May be repeated.")
    ] = None
    nodes: Annotated[Path | None, _file("Only the edges of the nodes in this list.")] = None
    within: Annotated[bool, Option("--within", help="Only pairs inside the list.")] = False
    by: Annotated[
        Literal["pair", "partner"], Option(help="A row for each pair, or for each outside node.")
    ] = "pair"
    pairs: Annotated[Path | None, _file("Rank the pairs in this table.")] = None
    exclude: Annotated[Path | None, _file("Leave out the nodes in this list.")] = None
    against: Annotated[str | None, _file("Mark what this second network confirms.")] = None
    ranking: Annotated[str, Option(metavar="NAME", help=_RANKING)] = "product"
    min_weight: Annotated[float | None, Option(help="The least estimated weight.")] = None
    max_weight: Annotated[float | None, Option(help="The largest estimated weight.")] = None
    min_degree: Annotated[int | None, Option(help="Leave out nodes with fewer edges.")] = None
    max_degree: Annotated[int | None, Option(help="Leave out nodes with more edges.")] = None
    per_node: Annotated[int | None, Option(help="The most rows that a node may be in.")] = None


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
    from psnl.io.nodes.lists import read_names, read_pairs
    from psnl.lookup import finder_for
    from psnl.queries.candidates import screen
    from psnl.queries.confirmation import read_second

    options = {name: value for name, value in vars(question).items() if name != "node"}
    # A name that was typed must be right; a long list may have a few that are not.
    named = list(question.node or [])
    for name in named:
        finder_for(run.network.nodes).one(name)
    options["nodes"] = named + read_names(question.nodes) if question.nodes else named or None
    options["exclude"] = read_names(question.exclude) if question.exclude else ()
    if question.pairs:
        options["pairs"] = zip(*read_pairs(question.pairs, run.network.nodes), strict=True)
    if question.against:
        options["against"] = read_second(question.against)
    found = screen(run.screen, **options)

    for each in found.unmatched[:MOST_WARNED]:
        warn(str(each))
    if len(found.unmatched) > MOST_WARNED:
        warn(f"{len(found.unmatched) - MOST_WARNED:,} more names were not matched.")
    for note in found.notes:
        warn(note)
    if (card := run.screen.scorecard) is not None and card.at_chance:
        warn(card.sentence)
    print(found.hit_rates.sentence, file=sys.stderr)
    if found.recovery is not None:
        print(found.recovery, file=sys.stderr)
    if (check := found.confirmation) is not None:
        shares = check.table.to_string(index=False, float_format="{:.3f}".format)
        print(check.overlap.sentence, check.sentence, shares, sep="\n", file=sys.stderr)
    return found
