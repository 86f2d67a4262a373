"""What each family of features adds to the ranker and to the weight refiner.

    python benchmarks/ablation.py NETWORK...

Each network is split 70/10/20. The ranker sees the first two parts; the refiner's features come
from the first. Both are scored on the third: R-precision, and RMSE on weights scaled into 0–1.
Every row ranks the same shortlist, and PSNL has its default settings.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from psnl.screening.learning.refiner import fit_refiner

import psnl
from psnl.screening.features.factors import PSNL_WEIGHT, refit
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.features.topology import SUPPORT
from psnl.screening.graph import Graph, strongest_edges
from psnl.screening.learning.examples import make_examples, tabulate
from psnl.screening.learning.ranker import fit_ranker
from psnl.screening.pool import candidates, full_quota
from psnl.screening.rankings import distinct_pairs
from psnl.screening.work import Work
from psnl.splits import TEST, split_edges

VOTES = {"partner_votes", "strength_votes", "agreement_votes", "neighbour_votes"}
STEPS = {
    "Nodes alone": {"nodes"},
    "+ PSNL": {"psnl"},
    "+ shared partners": {"shared_partners", "shared_weights"},
    "+ three-step paths": {"three_steps"},
    "+ factors": {"factors"},
    "+ votes (all families)": VOTES,
}


def variants() -> dict[str, set[str]]:
    rows, families = {}, set()
    for title, more in STEPS.items():
        families = rows[title] = families | more
    return rows | {"All but PSNL": families - {"psnl"}, "All but factors": families - {"factors"}}


def each_variant(around, known, model, pairs, work, absent):
    """The examples and the pairs' features, with the families that a variant lacks set to 0."""
    examples = make_examples(around, known, model, 0, work, absent)
    scale = around.graph.network.scale
    more = examples.latent.describe(*pairs, scale) if examples.latent else {}
    names, features, _ = tabulate(around, *pairs, more, work)
    for families in variants().values():
        kept = np.array([name.split(".")[0] in families for name in names])
        yield replace(examples, features=examples.features * kept), features, kept


def column(examples, features, kept, name):
    at = examples.names.index(name) if name in examples.names else None
    return np.zeros(len(features), np.float32) if at is None else features[:, at] * kept[at]


def measure(file: str) -> list[str]:
    split, work = split_edges(psnl.read(file)), Work()
    known, test = split.network.subset(split.part != TEST), split.test
    test = test.subset(np.minimum(*split.train.degree[[test.source, test.target]]) > 0)
    model, precisions, errors = psnl.PSNL().fit(split.train, split.validation), [], []

    graph = Graph(known)
    around = Neighbourhoods(graph, strongest_edges(graph))
    listed = candidates(around, graph, graph.linked, full_quota(graph, graph.linked), work)
    pairs = distinct_pairs(listed.keys)
    hits = test.rows_of(*pairs) >= 0
    for given in each_variant(around, known, refit(model, known, work), pairs, work, True):
        ranker, _ = fit_ranker(given[0], None, 0, work)
        score = ranker.score(given[1], column(*given, SUPPORT))
        precisions.append(hits[np.argsort(-score)[: test.n_edges]].mean())

    graph = Graph(split.train)
    around = Neighbourhoods(graph, strongest_edges(graph))
    for given in each_variant(around, known, model, (test.source, test.target), work, False):
        refiner = fit_refiner(given[0], None, 0, work)
        weight = refiner.weight(given[1], column(*given, PSNL_WEIGHT)) * split.train.scale
        error = np.clip(weight, *split.train.weight_range) - test.weight
        errors.append(np.sqrt(np.mean(error**2)) / known.scale)
    return [f"{found:.3f} / {error:.4f}" for found, error in zip(precisions, errors, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("networks", nargs="+", help="weighted edge lists")
    files = parser.parse_args().networks
    titles = ("Features", *(Path(file).name for file in files))
    rows = zip(variants(), *map(measure, files), strict=True)
    for cells in [titles, ("---", *["--:"] * len(files)), *rows]:
        print("| " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
