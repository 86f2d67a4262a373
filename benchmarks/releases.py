"""How many candidates a later release recorded, on public protein networks.

    python benchmarks/releases.py FOLDER... [--sequences FASTA]... [--out FILE]

A folder holds pairs of files, NAME.old.* and NAME.new.*, in any format that psnl reads. The second
is the later release, or only what it added. A NAME that extends another, as `huri_small` does
`huri`, is a variant of that network and is passed over.

psnl trains on each older release with its defaults and no outside evidence. Every ranking is then
counted against the pairs that were added between the older release's nodes. Sequences only flag
paralogs, on a network that they nearly cover.

The result replaces the record that psnl shows for protein networks without a past of their own.
Run it again whenever the ranking changes.
"""

import argparse
import json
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

    lists = {by: hits(screen.top(record.DEPTHS[-1], by)) for by in RANKINGS}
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
    print("| Recorded later, of the first 100 and 1,000 | Default | Recovery | Best simple rule |")
    print("|---|--:|--:|--:|")
    for name, (old, new) in releases.items():
        with tempfile.TemporaryDirectory() as scratch:
            screen = psnl.train(read_quietly(old), Path(scratch) / "run", **options).screen
        later = onto_nodes(read_second(new), screen.network.nodes)
        later = later.subset(screen.network.rows_of(later.source, later.target) < 0)
        networks.append(
            {"name": name} | measure(screen, later, look_alikes(old, arguments.sequences))
        )
        found = networks[-1]["found"]
        best = np.max([found[by] for by in HEURISTICS], axis=0)
        cells = (
            f"{first} and {second}" for first, second in (found[PRODUCT], found[RECOVERY], best)
        )
        print(f"| {name} |", " | ".join(cells), "|", flush=True)
    lines = ",\n".join(map(json.dumps, networks))
    arguments.out.write_text(
        f'{{"psnl": "{psnl.__version__}", "networks": [\n{lines}\n]}}\n', "utf-8"
    )


if __name__ == "__main__":
    main()
