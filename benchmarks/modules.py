"""How good the modules are: broad ones beside Louvain's, and fine ones against known complexes.

    python -m benchmarks.modules NETWORK [COMPLEXES] [--names FILE]... [--ontology FILE]

COMPLEXES is any file that `--terms` reads. A complex of 3 to 100 nodes is matched if a fine module
has an overlap score of at least 0.5 with it: their shared nodes squared, over both their sizes.
With an ontology, the complexes are the terms whose names end in "complex".
"""

import argparse
from dataclasses import replace

import networkx as nx
import numpy as np

import psnl
from psnl.graph.enrichment import background_of
from psnl.graph.modules import find_modules
from psnl.io.outside import attach


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("network")
    parser.add_argument("complexes", nargs="?")
    parser.add_argument("--names", action="append")
    parser.add_argument("--ontology")
    arguments = parser.parse_args()
    network, graph = psnl.read(arguments.network, names=arguments.names), nx.Graph()
    edges = (network.source.tolist(), network.target.tolist(), network.weight.tolist())
    graph.add_weighted_edges_from(zip(*edges, strict=True))
    broad = find_modules(network, "broad")
    ours = nx.community.modularity(graph, nx.utils.groups(dict(enumerate(broad))).values())
    theirs = nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0))
    print(f"Modularity {ours:.3f}, which is {ours / theirs:.1%} of Louvain's")
    if arguments.complexes:
        fine = find_modules(network, "fine")
        files = {"terms": arguments.complexes, "ontology": arguments.ontology}
        known = background_of(attach(replace(network, outside=None), **files, all_terms=True))
        wanted = [not arguments.ontology or name.endswith("complex") for name in known.terms.names]
        sizes, overlaps = np.bincount(fine), []
        for term in np.flatnonzero((known.sizes >= 3) & (known.sizes <= 100) & wanted):
            modules, shared = np.unique(fine[known.nodes_of(term)], return_counts=True)
            overlaps.append((shared**2 / sizes[modules]).max() / known.sizes[term])
        print(f"Matched {np.mean(np.array(overlaps) >= 0.5):.1%} of {len(overlaps)} complexes")


if __name__ == "__main__":
    main()
