"""The PSNL paper's table beside ours, as the Markdown that docs/comparison.md holds.

    python benchmarks/paper_table.py networks/ --out paper-table/

Results are kept in --out, so the same command resumes, or prints the finished tables again.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from psnl.cli.console import progress_bars
from psnl.evaluation.protocol.plan import ABLATIONS, STANDARD, Plan
from psnl.evaluation.protocol.results import summarise
from psnl.exports.comparison import HEADINGS, cells, ranked
from psnl.io.read import read
from psnl.runs.comparison import compare

TEN_FOLDS = Plan(folds=10, starts=3, trials=15)
TWO_FOLDS = Plan(folds=2, starts=1, trials=15)
ABLATED = replace(TEN_FOLDS, models=("psnl", "lightgcn"), folds=3).with_ablations()

# Our name, the file, its plan, and the paper's set that it is or stands in for.
NETWORKS = (
    ("MISKnowledgeMap", "MISKnowledgeMap.mtx", TEN_FOLDS, "D4"),
    ("E. coli", "ecoli.protein.links.v10.txt.gz", TWO_FOLDS, "D2"),
    ("Yeast", "4932.protein.physical.links.v12.0.csv.gz", TWO_FOLDS, "D1"),
    ("crystm02", "crystm02.mtx.gz", TWO_FOLDS, "D3"),
)
# Test RMSE as printed in Zhong, Xie, Li and Luo. These figures are theirs, and are only quoted.
PAPER_MODELS = ("nmfc", "nir", "beta-snmf", "gsnmf", "lightgcn", "psnl")
PAPER = {
    "D1": (0.1329, 0.1274, 0.1652, 0.1813, 0.1297, 0.1266),
    "D2": (0.1334, 0.1291, 0.1543, 0.1576, 0.1318, 0.1278),
    "D3": (0.0821, 0.0751, 0.0741, 0.0764, 0.1037, 0.0736),
    "D4": (0.0971, 0.0705, 0.1093, 0.1255, 0.0928, 0.0631),
}


def measure(network, plan, folder, only):
    """The plan's rows, with errors over the largest weight. `only` limits what is run now."""
    todo = replace(plan, models=tuple(key for key in plan.models if key in only) or ("mean",))
    with progress_bars() as show:
        done = compare(network, todo, out=folder, progress=lambda _, at: show(network.name, at))

    def scaled(start):
        names = [name for name in ("rmse", "unclipped", "noise") if getattr(start, name)]
        return replace(start, **{name: getattr(start, name) / network.scale for name in names})

    results = [replace(each, starts=tuple(map(scaled, each.starts))) for each in done.results()]
    return summarise(plan, results)


def show_table(title, plan, rows, paper=None):
    lines = [HEADINGS, *cells(rows, plan.folds)]
    if paper is not None:
        theirs = dict(zip(PAPER_MODELS, PAPER[paper], strict=True))
        column = [f"{theirs[row.key]:.4f}" if row.key in theirs else "" for row in rows]
        column.insert(0, f"Paper, {paper}")
        lines = [(line[0], cell, *line[1:]) for line, cell in zip(lines, column, strict=True)]
    lines.insert(1, ("---", *["--:"] * (len(lines[0]) - 1)))
    print(f"### {title}\n\n{plan.description}\n")
    print(*(f"| {' | '.join(line)} |" for line in lines), sep="\n", end="\n\n", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("networks", type=Path, help="the folder that holds the four files")
    parser.add_argument("--out", type=Path, required=True, help="a folder for the results")
    parser.add_argument("--models", help="run only these now, as A,B")
    options = parser.parse_args()
    only = options.models.split(",") if options.models else (*STANDARD, *ABLATIONS, *ABLATED.models)
    for name, file, plan, paper in NETWORKS:
        network, folder = read(options.networks / file), options.out / paper
        show_table(name, plan, ranked(measure(network, plan, folder, only)), paper)
        if plan is TEN_FOLDS:
            show_table(f"Ablations on {name}", ABLATED, measure(network, ABLATED, folder, only))


if __name__ == "__main__":
    main()
