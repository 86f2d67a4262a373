"""Store a run and a comparison in today's format, with their answers, for later releases to open.

    python -m tests.runs.formats.record

Run it once for each new format version. A released version's archive is never written again.
"""

import json
import shutil
import tempfile
from pathlib import Path

import psnl
from psnl.runs.comparison import Comparison

HERE = Path(__file__).parent
# The last pair is too unlikely to be stored, so the saved ranker must answer it.
PAIRS = [("Valjean", "Javert"), ("Cosette", "Fantine"), ("Napoleon", "Jondrette")]


def answers(folder):
    """What a user can get from the stored folders, as a flat list."""
    run = psnl.Run(folder / "run")
    rows = run.candidates(top=5).table[["source", "target", "weight", "hit_rate"]]
    return [
        run.network.n_edges,
        run.network.receipt.rows,
        run.scores["rmse"]["psnl"],
        run.scorecard.overall["product"].r_precision,
        *(trial.rmse for trial in run.trials()),
        len(run.iterations()),
        *run.model.embedding_[0].tolist(),
        *run.predict(PAIRS)[["weight", "psnl_weight"]].to_numpy().ravel().tolist(),
        *rows.to_numpy().ravel().tolist(),
        *run.surprising(2)["source"],
        *(f"{pick.source} {pick.target} {pick.note}" for pick in run.shortlist.read()),
        *(row.rmse for row in Comparison(folder / "comparison").rows()),
        *run.lab.results()[["source", "target", "result"]].to_numpy().ravel().tolist(),
        *(each.title for each in run.scorecard.contributions),
    ]


def record(folder):
    network = psnl.read("lesmis")
    terms = {name: [f"initial {name[0]}"] for name in network.nodes.ids}
    run = psnl.train(network, folder / "run", rank=4, trials=3, terms=terms)
    run.lab.batch(size=4)
    run.lab.add("Cosette", "Fantine", "positive")
    run.shortlist.keep(run.candidates(nodes="Marius"), [1], "Ask about this one")
    plan = psnl.Plan(models=("psnl", "bias"), folds=2, starts=1, trials=2, rank=4)
    psnl.compare(network, plan, out=folder / "comparison")
    (folder / "answers.json").write_text(json.dumps(answers(folder)))
    archive = HERE / f"{run.folder.manifest.format_version}.zip"
    if archive.exists():
        raise SystemExit(f"{archive} is recorded already.")
    shutil.make_archive(str(archive.with_suffix("")), "zip", folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(scratch))
