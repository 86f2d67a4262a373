"""The whole job without psnl: read an edge list, and print its likeliest missing edges.

    python benchmarks/other_tools.py networkx|node2vec FILE TOP

FILE has the tab-separated columns source, target and weight. alternatives.py times both.
"""

import argparse
import heapq
import os
from pathlib import Path

import numpy as np


def by_networkx(file, top):
    """Resource allocation, over the pairs that share a partner: any other pair scores 0."""
    import networkx as nx

    with Path(file).open() as lines:
        next(lines)
        graph = nx.parse_edgelist(lines, delimiter="\t", data=False)
    partners = {node: set(graph[node]) for node in graph}

    def pairs():
        for node, own in partners.items():
            reached = set().union(*(partners[partner] for partner in own)) - own
            yield from ((node, other) for other in reached if node < other)

    scored = nx.resource_allocation_index(graph, list(pairs()))
    return [pair[:2] for pair in heapq.nlargest(top, scored, key=lambda pair: pair[2])]


def by_node2vec(file, top, window=5, walks=10):
    """PecanPy's weighted walks, and gradient boosting on pairs of its vectors.

    The classifier learns from a tenth of the edges, which the walks never saw. It then ranks the
    pairs that share a partner.
    """
    import pandas as pd
    from sklearn.ensemble import HistGradientBoostingClassifier

    table = pd.read_csv(file, sep="\t", dtype={"source": str, "target": str})
    codes, names = pd.factorize(table[["source", "target"]].to_numpy().T.ravel())
    ends, weight = np.sort(codes.reshape(2, -1), axis=0), table["weight"].to_numpy(float)
    held = np.random.default_rng(0).random(len(table)) < 0.1

    def described(edges):
        vectors = _embed(ends[:, edges], weight[edges], len(names), window, walks)
        return _describe(vectors, ends[:, edges])

    pairs, features = described(~held)
    found = np.isin(pairs[0] * len(names) + pairs[1], (ends[0] * len(names) + ends[1])[held])
    some = found | (np.random.default_rng(1).random(len(found)) < 0.1)
    classifier = HistGradientBoostingClassifier(random_state=0).fit(features[some], found[some])
    pairs, features = described(np.ones_like(held))
    return names[pairs[:, np.argsort(-classifier.decision_function(features))[:top]]].T


def _embed(ends, weight, size, window, walks):
    import scipy.sparse as sp
    from pecanpy.pecanpy import PreCompFirstOrder

    half = sp.csr_matrix((weight, tuple(ends)), (size, size), np.float32)
    matrix, graph = half + half.T, PreCompFirstOrder(workers=os.cpu_count(), random_state=0)
    graph.indptr, graph.indices = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    graph.data = matrix.data
    graph.set_node_ids([str(node) for node in range(size)])
    return graph.embed(num_walks=walks, window_size=window)


def _describe(vectors, edges):
    """The absent pairs that share a partner, and what the classifier reads of them."""
    import scipy.sparse as sp

    size, vectors = len(vectors), vectors - vectors.mean(axis=0)
    half = sp.csr_matrix((np.ones(edges.shape[1], np.float32), tuple(edges)), (size, size))
    linked = half + half.T
    reached = sp.triu(linked @ linked, 1)
    pairs = np.array((reached - reached.multiply(half)).nonzero(), np.int64)
    length, degree = np.linalg.norm(vectors, axis=1), np.diff(linked.indptr)
    cosine = (vectors / length[:, None]) @ (vectors / length[:, None]).T
    # A hub is far from everything, so the classifier is told how close each end's partners are.
    usual = np.asarray(linked.multiply(cosine).sum(axis=1)).ravel() / np.maximum(degree, 1)
    pairs = np.where(degree[pairs[0]] <= degree[pairs[1]], pairs, pairs[::-1])
    sides = (each[pairs] for each in (length, degree, usual))
    return np.sort(pairs, axis=0), np.vstack([cosine[tuple(pairs)], *sides], dtype=np.float32).T


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tool", choices=["networkx", "node2vec"])
    parser.add_argument("file")
    parser.add_argument("top", type=int)
    arguments = parser.parse_args()
    job = by_networkx if arguments.tool == "networkx" else by_node2vec
    print("source,target", *map(",".join, job(arguments.file, arguments.top)), sep="\n")
