"""Split a network by undirected pair, so that A–B and B–A never land on different sides."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.matching import (
    admit,
    joined,
    match_nodes,
    onto_nodes,
    own_weights,
    renumbered,
    with_edges,
)
from psnl.network import Network
from psnl.outside import Outside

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


def check_splittable(edges: int, *, cut: bool = False) -> None:
    """`cut` says that a cutoff was set."""
    if edges < MIN_EDGES:
        raise PsnlError(
            f"The network is too small to split: it has {edges} edge{'s' * (edges != 1)}, and "
            f"training needs at least {MIN_EDGES}. Use a larger network"
            f"{', or a lower --min-weight' * cut}."
        )


def split_edges(network: Network, seed: int = 0, fold: int = 0) -> Split:
    """Deal the pairs into ten folds: seven to train on, one to validate and two to test.

    `fold` (0–9) turns the roles round, as the paper's protocol does.
    """
    check_splittable(network.n_edges, cut=network.below_cutoff is not None)
    tenth = (np.arange(network.n_edges) % 10).astype(np.int8)
    np.random.default_rng(seed).shuffle(tenth)
    roles = np.array([TRAIN] * 7 + [VALIDATION] + [TEST] * 2, np.int8)
    return Split(network, np.roll(roles, fold)[tenth])


def join_parts(train: Network, validation: Network) -> Split:
    """One network from two that were read apart, with no test part.

    A validation pair that only a merged file gave to the training edges leaves them.
    """
    validation = validation.subset(own_weights(validation))
    if validation.nodes is not train.nodes:
        train, validation = _on_common_nodes(train, validation)
    rows = train.rows_of(validation.source, validation.target)
    if both := int(own_weights(train)[rows[rows >= 0]].sum()):
        raise PsnlError(
            f"{both:,} of the validation edges are training edges too, which would flatter every "
            "score. Keep each pair, in either direction, in one of the two only."
        )
    if train.facts.origin is not None:
        origin = np.where(rows >= 0, train.facts.origin[rows], 0).astype(np.uint16) | 1
        validation = replace(validation, facts=replace(validation.facts, origin=origin))
    rest = train.subset(np.delete(np.arange(train.n_edges), rows[rows >= 0]))
    whole, held = with_edges(rest, validation)
    whole = replace(whole, below_cutoff=train.below_cutoff, receipt=train.receipt)
    return Split(whole, np.where(held, VALIDATION, TRAIN).astype(np.int8))


def _on_common_nodes(train: Network, validation: Network) -> tuple[Network, Network]:
    """Both over the training nodes, followed by those that only the validation edges have."""
    outside = train.outside or Outside(train.nodes)
    known = np.arange(len(outside.nodes))
    found = match_nodes(outside.nodes, validation.nodes)
    new = (found < 0) & (validation.degree > 0)
    found[new] = len(known) + np.arange(new.sum())
    outside = renumbered(outside, joined(outside.nodes, validation.nodes.only(new)), known)
    grown, place = admit(train, outside, found[validation.degree > 0])
    grown = replace(grown, outside=train.outside and grown.outside)
    return grown, onto_nodes(validation, grown.nodes, place[found])
