"""How much work a screen may do. Below these budgets everything is exact."""

from __future__ import annotations

from dataclasses import dataclass

from psnl.network import Network


@dataclass(frozen=True)
class Budget:
    """Each cap levels the work off, so that a larger network never takes less time."""

    # Two-step paths that one pass over the network may follow. Past it, the features that compare
    # a node with its look-alikes follow only each node's strongest edges.
    two_step_paths: float = 6e8
    least_kept_degree: int = 40

    # Steps for ranking every absent pair by one simple rule; a quarter of them for a sample.
    exact_steps: float = 2e9
    # Both of the above also grow with the edges, so that one huge hub cannot use them up.
    steps_for_an_edge: float = 4000
    free_steps: float = 1e8

    pool_pairs: int = 800_000  # the partners that all nodes together may propose
    head: int = 20_000  # the pairs that a run keeps of each simple rule's list
    quick_steps: float = 1e9  # a rule that takes fewer is worked out when it is asked for

    example_edges: int = 300_000  # that the perceptrons learn from, and that are judged for doubt
    example_pairs: int = 120_000  # absent ones
    lesson_pairs: int = 60_000  # absent pairs, and at most as many hidden edges, in one lesson
    factored_edges: int = 1_500_000  # factors and PSNL are fitted for each lesson, so only to here
    factored_nodes: int = 100_000
    # Factors are fitted for each fold of a small network. A fit's size is edges + 5 × nodes.
    folded_size: int = 400_000
    fewest_folds: int = 5  # with fewer, factors that lack a fold are too unlike the whole's
    most_folds: int = 12
    likeness_steps: float = 2e9  # past it, the commonest terms or words of sequences are left out

    query_depth: int = 200_000  # how far down a ranking a query's filters look
    scored_whole: int = 300  # within a list of so many nodes, every pair is scored

    # The pieces that work is cut into. They change no result.
    steps_in_a_task: float = 2e7
    cells_in_a_task: int = 1_000_000
    pairs_in_a_pass: int = 1_200_000  # each pass walks from nearly every node; 540 bytes a pair
    pairs_in_a_block: int = 4096

    def walk_steps(self, edges: Network) -> float:
        return self._scaled(self.two_step_paths, edges) / step_cost(edges.n_nodes)

    def rule_steps(self, edges: Network) -> float:
        return self._scaled(self.exact_steps, edges)

    def can_factor(self, edges: Network) -> bool:
        return edges.n_edges <= self.factored_edges and edges.n_nodes <= self.factored_nodes

    def can_fold(self, edges: Network) -> bool:
        """Only weights gain enough from it to be worth the time."""
        worth = edges.weighted and edges.n_edges > edges.n_nodes
        return worth and self.folds(edges) >= self.fewest_folds and self.can_factor(edges)

    def folds(self, edges: Network) -> int:
        return min(int(self.folded_size / (edges.n_edges + 5 * edges.n_nodes)), self.most_folds)

    def _scaled(self, most: float, edges: Network) -> float:
        return min(most, self.free_steps + self.steps_for_an_edge * edges.n_edges)


def step_cost(nodes: int) -> float:
    """A step takes longer once the per-node tables outgrow the processor's cache."""
    return min(max(nodes / 100_000, 1.0), 5.0)
