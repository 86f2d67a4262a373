"""`psnl train` and `psnl resume`."""

from __future__ import annotations

import json
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from psnl.cli.console import progress_bars, warn
from psnl.cli.reading import load, with_reading_options, without_outside
from psnl.runs.options import DEFAULT_TRIALS, MOST_TUNED_NODES, TrainOptions

if TYPE_CHECKING:
    from psnl.runs.run import Run

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the trials on this Dask scheduler.")
]
TRIALS_HELP = f"Tuning trials. Default: {DEFAULT_TRIALS}, or 0 past {MOST_TUNED_NODES:,} nodes."
SUMMARY = ("input", "options", "settings", "tuning", "scores", "scorecard", "psnl_version")


@with_reading_options
def train(
    file: Annotated[str, typer.Argument(help="A network file, or a sample's name.")],
    out: Annotated[Path, typer.Option(metavar="RUN", help="The folder to save the run in.")],
    reading: dict[str, Any],
    validation: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Validate on these edges, and train on all of FILE."),
    ] = None,
    no_refit: Annotated[
        bool, typer.Option("--no-refit", help="Keep the model of the training part.")
    ] = False,
    trials: Annotated[int | None, typer.Option(help=TRIALS_HELP)] = None,
    rank: Annotated[int, typer.Option(help="Factors for each node.")] = 20,
    seed: Annotated[int, typer.Option(help="One seed gives one result.")] = 0,
    model_seed: Annotated[
        int | None, typer.Option(help="Another start for PSNL alone, on the same split.")
    ] = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Tune, train, score and save a run."""
    # A wrong option is refused before a long read.
    TrainOptions(rank, trials or 0, seed, model_seed=model_seed)
    network = load(file, reading)
    held = None if validation is None else load(validation, without_outside(reading))

    from psnl.runs import training

    def job(show: Callable[[str, float], None]) -> Run:
        return training.train(
            network,
            out,
            validation=held,
            trials=trials,
            rank=rank,
            seed=seed,
            model_seed=model_seed,
            refit=not no_refit,
            scheduler=scheduler,
            progress=show,
        )

    _watch(job, out, as_json)


def resume(
    run: Annotated[Path, typer.Argument(help="A run that was stopped or interrupted.")],
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Finish a run that was stopped or interrupted."""
    from psnl.runs import training

    _watch(lambda show: training.resume(run, scheduler=scheduler, progress=show), run, as_json)


def _watch(job: Callable[[Callable[[str, float], None]], Run], out: Path, as_json: bool) -> None:
    folder = shlex.quote(str(out))
    try:
        with progress_bars() as show:
            run = job(show)
    except KeyboardInterrupt:
        print(
            f"Stopped; what was finished is kept. Go on with: psnl resume {folder}", file=sys.stderr
        )
        raise
    manifest = run.folder.manifest.to_json()
    if not manifest["scores"]["meaningful"]:
        warn("All training weights are equal, so weight scores are meaningless; ranking works.")
    if as_json:
        print(json.dumps({"run": str(run.folder.path)} | {k: manifest.get(k) for k in SUMMARY}))
    else:
        print("\n".join(_describe(run)))
        print(f"\nSaved in {out}. Next: psnl screen {folder} --top 20")


def _describe(run: Run) -> list[str]:
    facts, scores, settings = run.input, run.scores or {}, run.settings or {}
    chosen = ", ".join(
        f"{each.symbol or each.name} {settings[each.name]:g}" for each in run.model.space
    )
    trials = len(run.trials())
    lines = [
        f"{facts.name}: {facts.nodes:,} nodes, {facts.edges:,} edges",
        f"PSNL, rank {settings['rank']}, {f'best of {trials} trials' if trials else 'untuned'}: "
        f"{chosen}; best iteration {scores['best_iteration']}",
    ]
    if scores["meaningful"]:
        lines.append(f"\nRMSE on {scores['edges']:,} {scores['part']} edges, in the file's units")
        lines += [f"  {title:<18}{error:.4g}" for title, error in run.errors().items()]
    card = run.scorecard
    return lines if card is None else [*lines, "", card.sentence]
