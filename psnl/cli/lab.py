"""`psnl results` and `psnl batch`: what the lab found, and what to test next."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from psnl.cli.console import warn
from psnl.cli.query import QueryFlags, options_of, with_query_options
from psnl.cli.reading import HeaderRow, Part, SourceColumn, TargetColumn
from psnl.errors import PsnlError
from psnl.wording import counted, in_words, percent, shown

if TYPE_CHECKING:
    from psnl.lab.results.recording import Receipt
    from psnl.runs.lab import Lab

RunFolder = Annotated[Path, Argument(help="A folder that `psnl train` wrote.")]
_FILE = "A table of pairs and results; or another run, or a file from --save, to bring in."
_MOVES_TOLD = 10


def _valued(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def results(
    run: RunFolder,
    file: Annotated[Path | None, Argument(help=_FILE, show_default=False)] = None,
    result: Annotated[str | None, _valued("COL", "The column of results.")] = None,
    threshold: Annotated[float | None, _valued("X", "The least number that is positive.")] = None,
    below: Annotated[bool, Option("--below", help="Numbers up to it are positive.")] = False,
    computed: Annotated[bool, Option("--computed", help="A program gave these results.")] = False,
    assay: Annotated[str | None, _valued("NAME", "For rows that name no assay.")] = None,
    date: Annotated[str | None, _valued("TEXT", "For rows that have no date.")] = None,
    source: SourceColumn = None,
    target: TargetColumn = None,
    header_row: HeaderRow = None,
    part: Part = None,
    add: Annotated[tuple[str, str, str] | None, _valued("A B RESULT", "Record one test.")] = None,
    undo: Annotated[int | None, _valued("ENTRY", "Take back what was recorded together.")] = None,
    redo: Annotated[int | None, _valued("ENTRY", "Bring back what was undone.")] = None,
    set_aside: Annotated[
        list[str] | None, _valued("NAME", "Keep this node out of lists and learning. Repeatable.")
    ] = None,
    bring_back: Annotated[list[str] | None, _valued("NAME", "End that. Repeatable.")] = None,
    summary: Annotated[
        bool, Option("--summary", help="Print hit rates, suspect nodes and what moved.")
    ] = False,
    save: Annotated[
        Path | None, _valued("FILE", "Write results, batches and the shortlist as one file.")
    ] = None,
) -> None:
    """Record lab results, which re-rank the candidates at once. With no FILE, list them as CSV."""
    from psnl.runs.lab.carrying import is_saved
    from psnl.runs.run import Run

    facts = _given(computed=computed, assay=assay, date=date)
    reading = _given(result=result, threshold=threshold, below=below, part=part)
    reading |= _given(source=source, target=target, header_row=header_row)
    jobs = _given(add=add, undo=undo, redo=redo, summary=summary, save=save)
    jobs |= _given(set_aside=set_aside or None, bring_back=bring_back or None)
    if len(chosen := ["FILE"] * (file is not None) + list(map(_flag, jobs))) > 1:
        raise PsnlError(f"{chosen[0]} does not go with {chosen[1]}. Give one at a time.")
    table = file is not None and not (file.is_dir() or is_saved(file))
    if not table and (stray := [*reading, *(() if add else facts)]):
        raise PsnlError(f"{_flag(stray[0])} describes a table of results. Give one after the run.")

    lab = Run(run).lab
    if table or add:
        _tell(lab, lab.add(*add, **facts) if add else lab.record(file, **facts, **reading))
    elif file is not None:
        print(lab.restore(file))
    elif undo is not None or redo is not None:
        entry = lab.undo(undo) if redo is None else lab.undo(redo, redo=True)
        verb = "Took back" if entry.undone else "Brought back"
        print(f"{verb} {counted(len(entry.results), 'result')} of {shown(entry.title)}.")
    elif set_aside or bring_back:
        aside = lab.set_aside(set_aside or bring_back or (), bool(set_aside))
        print(f"Set aside: {in_words(aside, 50) or 'no node'}.")
    elif summary:
        _summarise(lab)
    elif save is not None:
        print(lab.save(save))
    else:
        from psnl.exports.candidates import program_csv

        sys.stdout.writelines(program_csv(lab.results()))


@with_query_options
def batch(
    run: RunFolder,
    *,
    out: Annotated[Path, _valued("DIR", "Where to write the batch's files.")],
    size: Annotated[int, _valued("N", "How many wells, with the controls.")] = 96,
    max_proteins: Annotated[int | None, _valued("N", "The most distinct proteins.")] = None,
    positive_controls: Annotated[int | None, _valued("N", "Known edges: 1 in 24 wells.")] = None,
    negative_controls: Annotated[int | None, _valued("N", "Random pairs: as many.")] = None,
    skip_waiting: Annotated[
        bool, Option("--skip-waiting", help="Leave out pairs that earlier batches are testing.")
    ] = False,
    shortlist: Annotated[bool, Option("--shortlist", help="Test the run's shortlist.")] = False,
    again: Annotated[str | None, _valued("NAME", "Write an earlier batch's files again.")] = None,
    max_length: Annotated[int, Option(metavar="N", min=1, help="A pair's most residues.")] = 5_000,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace files of these names.")] = False,
    question: QueryFlags,
) -> None:
    """Plan the next batch, with at most 8 pairs for a node, and write its workbook and inputs."""
    from psnl.exports.files import write_files
    from psnl.exports.lab.files import files_of
    from psnl.runs.lab.views import shortlisted_pairs
    from psnl.runs.run import Run

    opened = Run(run)
    if again is not None:
        planned = opened.lab.planned(again)
    else:
        query = options_of(opened, question)
        if shortlist and question.pairs:
            raise PsnlError("--shortlist does not go with --pairs. Give one of them.")
        if shortlist:
            query["pairs"] = shortlisted_pairs(opened)
        planned = opened.lab.batch(
            size,
            max_proteins=max_proteins,
            positive_controls=positive_controls,
            negative_controls=negative_controls,
            skip_waiting=skip_waiting,
            **query,
        )
    files, notes = files_of(planned, max_length)
    print(*write_files(files, out, overwrite), sep="\n")
    for note in (*planned.plan.notes, *notes):
        warn(note)
    print(planned.sentence, file=sys.stderr)


def _given(**options: Any) -> dict[str, Any]:
    return {name: v for name, v in options.items() if v is not None and v is not False}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _tell(lab: Lab, receipt: Receipt) -> None:
    undo = [f"--undo {receipt.entry} takes that back."] * (receipt.entry is not None)
    print(receipt.sentence, *receipt.notes, *undo)
    if sentence := lab.hit_rates().sentence:
        print(sentence)
    for warning in (*receipt.warnings, *lab.hit_rates().warnings):
        warn(warning)
    if suspects := lab.suspects():
        names = in_words([each.name for each in suspects])
        warn(f"Positive with nearly every partner, or with none: {names}. See --summary.")


def _summarise(lab: Lab) -> None:
    record, moves = lab.hit_rates(), lab.moves()
    groups = {"By batch": record.batches, "By assay": record.assays, "Controls": record.controls}
    sections = {
        title: [
            f"{shown(rate.title)}: {rate.positive:,} of {rate.pairs:,} positive, "
            f"{percent(rate.share)} ({rate.interval})"
            for rate in rates
            if rate.pairs
        ]
        for title, rates in groups.items()
    }
    sections["Controls"] += record.warnings
    sections["Suspect nodes, for --set-aside"] = [each.sentence for each in lab.suspects()]
    for title, moved in (("Risen", moves.risen), ("Fallen", moves.fallen)):
        sections[title] = [
            f"{'–'.join(move.names)}, from place {move.before:,} to {move.now:,}. {move.why}"
            for move in moved[:_MOVES_TOLD]
        ]
    print(*filter(None, (record.sentence, moves.sentence)), sep="\n")
    for title, lines in sections.items():
        if lines:
            print(f"\n{title}", *lines, sep="\n  ")
