"""`python -m psnl.runs.jobs.warm` fills Numba's cache ahead of the first job."""

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.nodes import Nodes
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.fitting import fit_screen
from psnl.screening.graph import Graph
from psnl.screening.pool import candidates
from psnl.screening.work import Work
from psnl.splits import split_edges


def warm_up() -> None:
    """Compile every kernel that a first job needs, by running a small one."""
    source, target = (end[::3].astype(np.int32) for end in np.triu_indices(12, 1))
    nodes = Nodes(np.arange(12).astype(str).astype(object))
    network = Network(nodes, source, target, 1.0 + source + target)

    # A job that starts right now compiles PSNL for itself, so begin with what it needs later.
    graph, work = Graph(network), Work(1)
    around = Neighbourhoods(graph)
    around.shared(source, target, work)
    around.votes(source, target, work)
    candidates(around, graph, graph.linked, np.ones(len(graph.linked), np.int64), work)

    split = split_edges(network)
    model = PSNL(iterations=2).fit(split.train, split.validation, track_training=True)
    fit_screen(split, model, model, refit=False, seed=0, threads=1, progress=lambda *_: None)


if __name__ == "__main__":
    warm_up()
