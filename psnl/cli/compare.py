"""`psnl compare`."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from psnl.cli.console import progress_bars, warn
from psnl.cli.reading import load, with_reading_options
from psnl.errors import PsnlError

if TYPE_CHECKING:
    from psnl.evaluation.protocol.plan import Plan


def _count(text: str) -> Any:
    return typer.Option(metavar="N", help=text)


@with_reading_options
def compare(
    file: Annotated[str, typer.Argument(help="A network file, or a sample's name.")],
    reading: dict[str, Any],
    models: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Some of psnl, nmfc, nir, nlf, beta-snmf, gsnmf, lightgcn, autorec, mean, bias "
            "and refined (all by default), or an ablation such as psnl-rank-40.",
        ),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="3 folds, 1 start, 6 trials and 500 iterations.")
    ] = False,
    folds: Annotated[int | None, _count("How many of the ten folds to run (10).")] = None,
    starts: Annotated[int | None, _count("Random starts in each fold (3).")] = None,
    trials: Annotated[int | None, _count("Tuning trials for each model and fold (20).")] = None,
    rank: Annotated[int | None, _count("Factors for each node (20).")] = None,
    iterations: Annotated[int | None, _count("The most iterations of a fit (1000).")] = None,
    stop_rule: Annotated[
        str, typer.Option(metavar="patience|paper", help="When a fit ends early.")
    ] = "patience",
    ablations: Annotated[
        bool, typer.Option("--ablations", help="Add the ablations and a sweep over the rank.")
    ] = False,
    seed: Annotated[int, _count("One seed gives one result.")] = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Keep the results here, not in the workspace."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the folds on this Dask scheduler.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write CSV.")] = None,
    latex: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write LaTeX.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Compare PSNL with its rivals. Repeat the command to resume."""
    from psnl.exports import comparison as exports
    from psnl.runs import comparison
    from psnl.runs.store.files import write_atomically

    budget = {"folds": folds, "starts": starts, "trials": trials, "iterations": iterations}
    names = None if models is None else tuple(models.split(","))
    plan = _plan(
        quick, ablations, models=names, rank=rank, seed=seed, stop_rule=stop_rule, **budget
    )
    for target in (csv, latex):
        _check_target(target, Path(file))
    network = load(file, reading)
    try:
        with progress_bars() as show:
            done = comparison.compare(network, plan, out=out, scheduler=scheduler, progress=show)
    except KeyboardInterrupt:
        print("Stopped; what was finished is kept. Repeat the command to go on.", file=sys.stderr)
        raise
    if done.missing():
        warn("The comparison was stopped from the dashboard. Repeat the command to go on.")
    for row in done.rows():
        if row.failed_starts:
            warn(f"{row.title} diverged in {row.failed_starts} of its starts, which are left out.")
    print(json.dumps(exports.to_json(done)) if as_json else exports.to_text(done))
    if csv is not None:
        write_atomically(csv, exports.to_csv(done))
    if latex is not None:
        write_atomically(latex, exports.to_latex(done))


def _plan(quick: bool, ablations: bool, **options: Any) -> Plan:
    from psnl.evaluation.protocol.plan import QUICK, Plan

    given = {name: value for name, value in options.items() if value is not None}
    plan = replace(QUICK if quick else Plan(), **given)
    return plan.with_ablations() if ablations else plan


def _check_target(target: Path | None, source: Path) -> None:
    """Refuse before the long run, not after it."""
    if target is None:
        return
    if target.is_dir():
        raise PsnlError(f"{target} is a folder. Give the name of a file to write.")
    if target.exists() and source.exists() and target.samefile(source):
        raise PsnlError(f"{target} is the network's own file. Give another name to write to.")
