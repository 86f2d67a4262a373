"""`psnl screen`: the likeliest missing edges, and the evidence on them."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from psnl.cli.query import QueryFlags, answer, with_query_options
from psnl.errors import PsnlError

if TYPE_CHECKING:
    from psnl.runs.run import Run


@with_query_options
def screen(
    run: Annotated[Path, Argument(help="A folder that `psnl train` wrote.")],
    question: QueryFlags,
    pick: Annotated[
        list[int] | None,
        Option(metavar="RANK", help="Put this row on the run's shortlist. May be repeated."),
    ] = None,
    note: Annotated[str | None, Option(help="The note for the picked rows.")] = None,
    explain: Annotated[
        tuple[str, str] | None,
        Option(metavar="A B", help="Print the evidence for one pair instead."),
    ] = None,
    surprising: Annotated[
        bool, Option("--surprising", help="List the least plausible known edges instead.")
    ] = False,
    scorecard: Annotated[
        bool, Option("--scorecard", help="Print how well each ranking did instead.")
    ] = False,
) -> None:
    """List the likeliest missing edges as CSV, each with a measured hit rate."""
    from psnl.exports.candidates import program_csv
    from psnl.queries import candidates
    from psnl.runs.run import Run
    from psnl.runs.shortlist import Shortlist

    modes = {"--explain": explain, "--surprising": surprising, "--scorecard": scorecard}
    chosen = [name for name, given in modes.items() if given]
    plain = QueryFlags(top=question.top if surprising else None)
    if chosen and (len(chosen) > 1 or pick or question != plain):
        raise PsnlError(f"{chosen[0]} does not go with the other options given. Use it alone.")
    if note is not None and not pick:
        raise PsnlError("--note needs a row to go with. Add --pick RANK.")

    opened = Run(run)
    if explain:
        _print_evidence(opened, *explain)
    elif scorecard:
        _print_scorecard(opened)
    elif surprising:
        top = candidates.DEFAULT_TOP if question.top is None else question.top
        sys.stdout.writelines(program_csv(candidates.surprising(opened.screen, top)))
    else:
        found = answer(opened, question)
        if pick:
            Shortlist(opened.folder).keep(found, pick, note)
        sys.stdout.writelines(program_csv(found.table))


def _print_evidence(run: Run, first: str, second: str) -> None:
    from psnl.queries.candidates import explain
    from psnl.wording import in_words

    evidence = explain(run.screen, first, second)
    print(evidence.reason)
    if evidence.partner_names:
        print(f"Shared partners: {in_words(evidence.partner_names, 30)}")
    for path in evidence.path_names:
        print(f"Path: {' – '.join(path)}")
    for factor in evidence.factors:
        print(f"Shared factor: {factor}")
    if evidence.string_url:
        print(f"STRING: {evidence.string_url}")


def _print_scorecard(run: Run) -> None:
    from psnl.exports.scorecard import scorecard_notes, scorecard_table

    if (card := run.screen.scorecard) is None:
        raise PsnlError(
            "This run has no scorecard. If it was stopped, finish it with `psnl resume`."
        )
    print(card.sentence)
    tables = {"All pairs": scorecard_table(card)}
    if card.low_degree_hidden:
        few = f"Pairs with an end of at most {card.low_degree_limit:,} edges"
        tables[few] = scorecard_table(card, low_degree=True)
    for title, table in tables.items():
        print(f"\n{title}\n{table.to_string(index=False, float_format='{:.3f}'.format)}")
    print("", *scorecard_notes(card, run.network.weighted), sep="\n")
