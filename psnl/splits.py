"""Split a network by undirected pair, so that A–B and B–A never land on different sides."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.matching import match_nodes, onto_nodes
from psnl.network import EdgeFacts, Network

TRAIN, VALIDATION, TEST = 0, 1, 2
MIN_EDGES = 10  # the fewest that give each tenth an edge


@dataclass(frozen=True, eq=False)
class Split:
    """A network, and the part that each of its edges belongs to. All parts share its nodes."""

    network: Network
    part: np.ndarray  # int8: TRAIN, VALIDATION or TEST

    @cached_property
    def train(self) -> Network:
        return self.network.subset(self.part == TRAIN)

    @cached_property
    def validation(self) -> Network:
        return self.network.subset(self.part == VALIDATION)

    @cached_property
    def test(self) -> Network | None:
        """The test edges, or None when the user brought a validation file instead."""
        rows = self.part == TEST
        return self.network.subset(rows) if rows.any() else None


def check_splittable(edges: int) -> None:
    if edges < MIN_EDGES:
        raise PsnlError(
            f"The network is too small to split: it has {edges} edge{'s' * (edges != 1)}, and "
            f"training needs at least {MIN_EDGES}. Use a larger network or a lower cutoff."
        )


def split_edges(network: Network, seed: int = 0, fold: int = 0) -> Split:
    """Deal the pairs into ten folds: seven to train on, one to validate and two to test.

    `fold` (0–9) turns the roles round, as the paper's protocol does.
    """
    check_splittable(network.n_edges)
    tenth = (np.arange(network.n_edges) % 10).astype(np.int8)
    np.random.default_rng(seed).shuffle(tenth)
    roles = np.array([TRAIN] * 7 + [VALIDATION] + [TEST] * 2, np.int8)
    return Split(network, np.roll(roles, fold)[tenth])


def join_parts(train: Network, validation: Network) -> Split:
    """One network from two that were read apart, with no test part."""
    if validation.nodes is not train.nodes:
        train, validation = _on_common_nodes(train, validation)
    both = int((train.rows_of(validation.source, validation.target) >= 0).sum())
    if both:
        raise PsnlError(
            f"{both:,} of the validation edges are training edges too, which would flatter every "
            "score. Keep each pair, in either direction, in one of the two only."
        )
    ends = ("source", "target", "weight")
    edges = {end: np.concatenate([getattr(train, end), getattr(validation, end)]) for end in ends}
    part = np.repeat(np.array([TRAIN, VALIDATION], np.int8), [train.n_edges, validation.n_edges])
    order = np.lexsort((edges["target"], edges["source"]))
    source, target, weight = (edges[end][order] for end in ends)
    whole = replace(train, source=source, target=target, weight=weight, facts=EdgeFacts())
    return Split(whole, part[order])


def _on_common_nodes(train: Network, validation: Network) -> tuple[Network, Network]:
    """Both over the training nodes, followed by those that only the validation edges have."""
    old, other = train.nodes, validation.nodes
    moved = match_nodes(old, other)
    new = moved < 0
    moved[new] = len(old) + np.arange(new.sum())
    aliases = new[other.alias_nodes]

    def longer(ours: np.ndarray, theirs: np.ndarray | None) -> np.ndarray:
        if theirs is None or theirs.dtype != ours.dtype:
            theirs = np.full(len(other), "" if ours.dtype == object else np.nan, ours.dtype)
        return np.concatenate([ours, theirs[new]])

    notes, columns = old.descriptions, old.annotations.items()
    nodes = replace(
        old,
        ids=longer(old.ids, other.ids),
        names=None if old.names is None else longer(old.names, other.labels),
        descriptions=None if notes is None else longer(notes, other.descriptions),
        annotations={name: longer(ours, other.annotations.get(name)) for name, ours in columns},
        aliases=np.concatenate([old.aliases, other.aliases[aliases]]),
        alias_nodes=np.concatenate([old.alias_nodes, moved[other.alias_nodes[aliases]]]),
    )
    below = None if train.below_cutoff is None else replace(train.below_cutoff, nodes=nodes)
    return replace(train, nodes=nodes, below_cutoff=below), onto_nodes(validation, nodes, moved)
