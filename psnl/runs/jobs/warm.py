"""`python -m psnl.runs.jobs.warm` fills Numba's cache ahead of the first job."""

from dataclasses import replace

import numpy as np

from psnl.graph.modules import find_modules
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.nodes import Nodes
from psnl.outside import Links, Outside
from psnl.queries.evidence import reason_by_partners
from psnl.screening.fitting.drafting import draft_screen
from psnl.screening.fitting.finishing import finish_screen
from psnl.screening.paths.products import BAND, stepped
from psnl.screening.work import Work
from psnl.splits import split_edges


def warm_up() -> None:
    """Compile every kernel that a first job needs, by running a small one."""
    source, target = (end[::3].astype(np.int32) for end in np.triu_indices(30, 1))
    nodes, weight = Nodes(np.arange(30).astype(str).astype(object)), 1.0 + source + target
    outside = Outside(nodes, hints=(Links("hint", source, target, weight),))
    split = split_edges(replace(Network(nodes, source, target, weight), outside=outside))

    # A job that starts right now compiles PSNL for itself, so begin with the rest.
    draft = draft_screen(split, refit=False, seed=0, work=Work(1))
    stepped(draft.screen.graph, np.zeros((30, BAND), np.float32), np.ones(30, np.float32))
    model = PSNL(iterations=2).fit(split.train, split.validation, track_training=True)
    finish_screen(draft, split, model, model, None, 0, Work(1))
    find_modules(split.network, "fine")
    reason_by_partners(split.network, *target[:2])  # both are partners of the first node


if __name__ == "__main__":
    warm_up()
