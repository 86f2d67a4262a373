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
    """List the likeliest missing edges as CSV, and say what to expect of them."""
    from psnl.exports.candidates import program_csv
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
        table = opened.surprising() if question.top is None else opened.surprising(question.top)
        sys.stdout.writelines(program_csv(table))
    else:
        found = answer(opened, question)
        if pick:
            Shortlist(opened.folder).keep(found, pick, note)
        sys.stdout.writelines(program_csv(found.table))


def _print_evidence(run: Run, first: str, second: str) -> None:
    from psnl.exports.candidates import descriptions

    evidence = run.explain(first, second)
    print(evidence.reason)
    for title, text in (*descriptions(evidence), *evidence.details):
        print(f"{title}: {text}")
    if evidence.partner_names:
        print(f"Shared partners: {', '.join(evidence.partner_names)}")
    for path in evidence.path_names:
        print(f"Path: {' – '.join(path)}")
    if evidence.string_url:
        print(f"STRING: {evidence.string_url}")


def _print_scorecard(run: Run) -> None:
    from psnl.exports.scorecard import as_text, sections
    from psnl.queries.trust.outlook import of_whole_list

    if (card := run.scorecard) is None:
        raise PsnlError(
            "This run has no scorecard. If it was stopped, finish it with `psnl resume`."
        )
    told = of_whole_list(run.screen)
    print(told if card.on_hidden_edges in told else f"{told}\n{card.on_hidden_edges}")
    for section in sections(run.screen):
        table = "" if section.table is None else as_text(section.table).to_string(index=False)
        print("", *filter(None, (section.title, section.caption, table)), sep="\n")
