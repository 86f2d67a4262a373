"""The work budgets. Below them everything is exact; the scorecard names each one that applied."""

# Two-step paths that one pass over the network may follow. Past it, the features that compare a
# node with its look-alikes follow only each node's strongest edges.
TWO_STEP_PATHS = 8e8
LEAST_KEPT_DEGREE = 40

# Steps for ranking every absent pair by one heuristic, and for the sample that stands in past it.
EXACT_STEPS = 5e9
SAMPLED_STEPS = 1.2e9
EXACT_CELLS = 1e9  # the same for a ranking by factors, in pairs

SHORTLIST_PAIRS = 1_600_000
CUT_SHORTLIST_PAIRS = 700_000  # what a shortlist that would be longer is cut to
HEAD = 20_000  # the pairs that a run keeps of each rival's list

ALL_EDGES = 700_000  # up to here, every edge is a training example
SAMPLED_EDGES = 200_000
ABSENT_PAIRS = 500_000
FURTHER_STEPS = 1000  # on sampled edges, the most that the second fit adds to the first

FACTORED_EDGES = 700_000  # the factorisations are fitted several times, so only up to here
FACTORED_NODES = 40_000


def step_cost(nodes: int) -> float:
    """A step takes longer once the per-node tables outgrow the processor's cache."""
    return min(max(nodes / 100_000, 1.0), 5.0)
