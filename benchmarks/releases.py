"""How many candidates a later release recorded, on public protein networks.

    python benchmarks/releases.py FOLDER... [--sequences FASTA]... [--out FILE]

A folder holds pairs of files, NAME.old.* and NAME.new.*, in any format that psnl reads. The second
is the later release, or only what it added. A NAME that extends another, as `huri_small` does
`huri`, is a variant of that network and is passed over.

psnl trains on each older release with its defaults and no outside evidence. Every ranking is then
counted against the pairs that were added between the older release's nodes. Sequences only flag
paralogs, on a network that they nearly cover.

It prints each ranking's share of the first 100, of the first 1,000 and of as many pairs as were
added (R-precision), beside the best simple rule's. The result replaces the record that psnl
shows for protein networks without a past of their own. Run it again whenever the ranking changes.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np

import psnl
from psnl.graph.matching import onto_nodes
from psnl.io.read import read_quietly
from psnl.queries import kinds
from psnl.queries.trust import record
from psnl.queries.trust.confirmation import read_second
from psnl.screening.features.outside.sequences import SequenceVotes
from psnl.screening.rankings import HEURISTICS, PRODUCT, RANKINGS, RECOVERY
from psnl.screening.work import Work

NODES = 300  # of each class of degrees
COVERED = 0.9
TITLES = {
    "human_hi14_huri": "Human two-hybrid, HI-II-14 to HuRI",
    "human_bioplex2_3": "Human pull-downs, BioPlex 2 to 3",
    "yeast_lit13_lit17": "Yeast literature, 2013 to 2017",
    "yeast_string11_12": "Yeast, STRING 11 to 12",
}


def pairs_of_releases(folders):
    found = {}
    for old in (file for folder in folders for file in sorted(folder.glob("*.old.*"))):
        name = old.name.partition(".old.")[0]
        if new := next(old.parent.glob(f"{name}.new.*"), None):
            found[name] = old, new
    return {
        name: files
        for name, files in found.items()
        if not any(name.startswith(f"{other}_") for other in found)
    }


def measure(screen, later, related):
    network = screen.network

    def hits(rows):
        return later.rows_of(rows.source, rows.target) >= 0

    lists = {by: hits(screen.top(max(record.DEPTHS[-1], later.n_edges), by)) for by in RANKINGS}
    classes = np.searchsorted(record.DEGREES, network.degree, "right") - 1
    shuffled, by_degree = np.random.default_rng(0).permutation(network.n_nodes), []
    for at in range(len(record.DEGREES)):
        nodes = shuffled[classes[shuffled] == at][:NODES]
        own = {by: screen.of_nodes(nodes, record.NODE_DEPTH, by, distinct=False) for by in RANKINGS}
        by_degree.append(
            {"nodes": len(nodes), "found": {by: int(hits(own[by]).sum()) for by in own}}
        )

    rows = screen.top(record.KIND_DEPTH)
    facts = rows.source, rows.target, screen.shared_partners(rows.source, rows.target)
    flags = {
        kind: kinds.flagged(screen, *facts, kind) for kind in (kinds.PARALOGS, kinds.COMPLEXES)
    }
    if related is not None:
        flags[kinds.PARALOGS] |= kinds.related_in(related, np.arange(network.n_nodes), *facts[:2])
    flags["all"] = np.ones(len(rows), bool)
    absent = network.n_nodes * (network.n_nodes - 1) // 2 - network.n_edges
    return {
        "nodes": network.n_nodes,
        "edges": network.n_edges,
        "added": later.n_edges,
        "chance": round(later.n_edges / absent, 6),
        "found": {by: [int(lists[by][:depth].sum()) for depth in record.DEPTHS] for by in lists},
        "r_precision": {
            by: round(int(lists[by][: later.n_edges].sum()) / later.n_edges, 4) for by in lists
        },
        "by_degree": by_degree,
        "sequences": related is not None,
        "kinds": {
            kind: {"pairs": int(flag.sum()), "found": int(hits(rows[flag]).sum())}
            for kind, flag in flags.items()
        },
    }


def look_alikes(old, files):
    """By sequence, from the first file that nearly covers the network; or None."""
    for file in files:
        try:
            network = read_quietly(old, sequences=file)
        except psnl.PsnlError:  # it is of another organism
            continue
        size = network.n_nodes
        if (network.outside.sequences[:size] != "").mean() >= COVERED:
            ways = SequenceVotes.likenesses(network.outside, size, Work())
            return ways[kinds.WORDS].nearest(np.arange(size), Work())
    return None


def figures(network, by):
    """The share recorded later of the first 100, the first 1,000, and as many as were added."""
    return [*np.divide(network["found"][by], record.DEPTHS), network["r_precision"][by]]


def report(networks):
    print("| Network | Measure | Default | Recovery | Best simple rule | Ratio |")
    print("|---|---|--:|--:|--:|--:|")
    names, ratios = [*(f"First {depth:,}" for depth in record.DEPTHS), "R-precision"], []
    for network in networks:
        rules = np.array([figures(network, by) for by in HEURISTICS])
        ours, recovery, best = figures(network, PRODUCT), figures(network, RECOVERY), rules.max(0)
        ratios.append(ours / np.where(best > 0, best, np.nan))
        for at, name in enumerate(names):
            rule = RANKINGS[HEURISTICS[rules[:, at].argmax()]]
            cells = f"{ours[at]:.3f} | {recovery[at]:.3f} | {best[at]:.3f} ({rule})"
            print(f"| {'' if at else network['title']} | {name} | {cells} | {ratios[-1][at]:.2f} |")
    for name, ratio in zip(names, np.prod(ratios, axis=0) ** (1 / len(ratios)), strict=True):
        print(f"| Geometric mean | {name} | | | | {ratio:.2f} |")


def main(words=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--sequences", type=Path, action="append", default=[])
    parser.add_argument("--trials", type=int, help="0 skips tuning")
    parser.add_argument("--out", type=Path, default=record.FILE)
    arguments = parser.parse_args(words)
    if not (releases := pairs_of_releases(arguments.folders)):
        parser.error("no folder has a NAME.old.* with its NAME.new.*")
    options, networks = {} if arguments.trials is None else {"trials": arguments.trials}, []
    for name, (old, new) in releases.items():
        print(f"{name}…", file=sys.stderr)
        with tempfile.TemporaryDirectory() as scratch:
            screen = psnl.train(read_quietly(old), Path(scratch) / "run", **options).screen
        later = onto_nodes(read_second(new), screen.network.nodes)
        later = later.subset(screen.network.rows_of(later.source, later.target) < 0)
        measured = measure(screen, later, look_alikes(old, arguments.sequences))
        networks.append({"name": name, "title": TITLES.get(name, name)} | measured)
    report(networks)
    lines = ",\n".join(map(json.dumps, networks))
    arguments.out.write_text(
        f'{{"psnl": "{psnl.__version__}", "networks": [\n{lines}\n]}}\n', "utf-8"
    )


if __name__ == "__main__":
    main()
