"""What the edges say about a pair: its shared partners and three-step paths."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

import numpy as np

from psnl.evaluation.embedding import largest
from psnl.graph.neighbours import neighbours, shared_partners
from psnl.io.string.releases import release_of, site_of
from psnl.models.numerics.compiling import kernel
from psnl.network import Network
from psnl.wording import counted, in_words

STRING_ID = re.compile(r"([1-9][0-9]{1,7})\.[\w.\-]*[A-Za-z][\w.\-]*")
ALIKE_SHARE = 1 / 3  # of all their partners, two look-alikes have in common
MOST_TRACED = 2_000  # pairs of a list that are searched for a three-step path


@dataclass(frozen=True)
class SharedFactor:
    """A PSNL factor that both nodes load on. It describes the model, and is no evidence."""

    number: int  # from 1
    share: float  # of the product of the two nodes' factor vectors
    leaders: tuple[str, ...]  # the nodes that load on it most

    def __str__(self) -> str:
        return f"factor {self.number} ({self.share:.0%}), led by {in_words(self.leaders)}"


@dataclass(frozen=True, eq=False)
class LookAlikes:
    """Nodes that are like one end of a pair, and have an edge to the other. The closest first."""

    like: int
    linked_to: int
    way: str  # such as "by terms"
    nodes: np.ndarray

    def clause(self, labels: np.ndarray) -> str:
        are, have = ("is", "has") if len(self.nodes) == 1 else ("are", "have")
        return (
            f"{in_words(list(labels[self.nodes]), 4)} {are} like {labels[self.like]} {self.way}, "
            f"and {have} an edge to {labels[self.linked_to]}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """What the known edges say about one pair. Nodes are indices; the strongest come first."""

    network: Network
    source: int
    target: int
    partners: np.ndarray  # every shared partner
    paths: np.ndarray  # rows (x, y) of the strongest paths source – x – y – target
    path_count: int
    factors: tuple[SharedFactor, ...]
    alike: tuple[LookAlikes, ...]
    details: tuple[tuple[str, str], ...] = ()  # further reasons, each with a title

    def __repr__(self) -> str:
        return f"<Evidence: {self.reason}>"

    @property
    def partner_names(self) -> list[str]:
        return list(self.network.nodes.labels[self.partners])

    @property
    def path_names(self) -> list[tuple[str, ...]]:
        labels = self.network.nodes.labels
        return [tuple(labels[[self.source, x, y, self.target]]) for x, y in self.paths]

    @property
    def known_weight(self) -> float | None:
        """The weight of the edge between the two, if there is one."""
        row = self.network.rows_of(np.array([self.source]), np.array([self.target]))[0]
        return None if row < 0 else float(self.network.weight[row])

    @property
    def reason(self) -> str:
        """One sentence for a reader who has only the exported list."""
        if (weight := self.known_weight) is None:
            return self._around
        of = f", of weight {weight:g}" * self.network.weighted
        return f"This pair is already an edge{of}. {self._around}"

    @property
    def _around(self) -> str:
        ends = [self.source, self.target]
        first, second = self.network.nodes.labels[ends]
        count, paths = len(self.partners), counted(self.path_count, "three-step path")
        if count:
            have = " and ".join(f"{degree:,}" for degree in self.network.degree[ends])
            named = in_words(self.partner_names[:3])
            return (
                f"{first} and {second} share {counted(count, 'partner')} (they have {have}), "
                f"{'most tellingly' if count > 3 else 'namely'} {named}"
                + (f", and are joined by {paths}." if self.path_count else ".")
            )
        if self.path_count:
            _, x, y, _ = self.path_names[0]
            return (
                f"{first} and {second} share no partner, but are joined by {paths}, "
                f"the strongest through {x} and {y}."
            )
        alone = f"No path of two or three steps joins {first} and {second}"
        if new := [node for node in ends if not self.network.degree[node]]:
            alone = f"{self.network.nodes.labels[new[0]]} has no known edge"
        if self.alike:
            return f"{alone}, but {self.alike[0].clause(self.network.nodes.labels)}."
        return f"{alone}: the evidence is weak."

    @property
    def string_url(self) -> str | None:
        """The pair's page at STRING, if both ids are STRING's."""
        ids = self.network.nodes.ids[[self.source, self.target]].tolist()
        return string_url(ids, release_of(self.network))


def explain(
    network: Network, source: int, target: int, embedding: np.ndarray | None = None, paths: int = 5
) -> Evidence:
    """Gather the evidence for one pair of node indices, leaving out any edge between the two."""
    near, near_weight = neighbours(network, source, without=target)
    far, far_weight = neighbours(network, target, without=source)
    middle = network.adjacency[near][:, far].tocoo()
    x, y = near[middle.row], far[middle.col]
    strength = near_weight[middle.row] * middle.data * far_weight[middle.col]
    strength = strength / np.sqrt(network.degree[x] * network.degree[y])
    best = largest(strength, 1000)
    steps = _without_repeats(x[best], y[best], paths)

    factors = () if embedding is None else _shared_factors(network, embedding, source, target)
    partners = shared_partners(network, source, target)
    sides = (source, target, far, middle.col), (target, source, near, middle.row)
    alike = tuple(each for side in sides if len((each := _by_partners(network, *side)).nodes))
    return Evidence(network, int(source), int(target), partners, steps, len(x), factors, alike)


def reason_by_partners(network: Network, source: int, target: int) -> str | None:
    """`explain`'s sentence, if the two share a partner. It counts the paths without listing them.

    Two hubs can have a million paths, and a batch's sheet needs a sentence for each of its pairs.
    """
    if not len(partners := shared_partners(network, source, target)):
        return None
    sides = neighbours(network, source, without=target), neighbours(network, target, without=source)
    near, far = sorted((nodes for nodes, _ in sides), key=len)
    matrix, is_far = network.adjacency, np.zeros(network.n_nodes, np.uint8)
    is_far[far] = 1
    count = _count_marked(matrix.indptr, matrix.indices, near, is_far)
    return Evidence(network, source, target, partners, np.empty((0, 2), int), count, (), ()).reason


@kernel
def _count_marked(
    indptr: np.ndarray, indices: np.ndarray, nodes: np.ndarray, marked: np.ndarray
) -> int:
    count = 0
    for node in nodes:
        for at in range(np.uint32(indptr[node]), np.uint32(indptr[node + 1])):
            count += marked[np.uint32(indices[at])]
    return count


def adrift(
    network: Network, source: np.ndarray, target: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """Which pairs of nodes with edges no path of two or three steps joins."""
    found = np.zeros(len(source), bool)
    linked = np.minimum(network.degree[source], network.degree[target]) > 0
    if not len(doubtful := np.flatnonzero((shared == 0) & linked)[:MOST_TRACED]):
        return found
    starts, partners = network.adjacency.indptr, network.adjacency.indices
    beside = np.zeros(network.n_nodes, bool)

    def of(node: int) -> np.ndarray:
        return partners[starts[node] : starts[node + 1]]

    for row in doubtful.tolist():
        low, high = sorted((source[row], target[row]), key=network.degree.__getitem__)
        beside[of(high)] = True
        found[row] = not any(beside[of(step)].any() for step in of(low))
        beside[of(high)] = False
    return found


def brief(network: Network, node: int) -> str:
    """The start of a node's description, which in STRING's is its full name; or nothing."""
    if network.nodes.descriptions is None:
        return ""
    return textwrap.shorten(network.nodes.descriptions[node].split(";")[0], 70, placeholder="…")


def string_url(ids: Sequence[str], release: str | None = None) -> str | None:
    """STRING's network page for ids such as 9606.ENSP00000269305, all of one organism."""
    found = [STRING_ID.fullmatch(node) for node in ids]
    taxa = {match[1] if match else None for match in found}
    if len(taxa) != 1 or None in taxa:
        return None
    listed = "%0d".join(quote(node, safe="") for node in ids)
    return f"{site_of(release)}/cgi/network?identifiers={listed}&species={taxa.pop()}"


def _by_partners(
    network: Network, like: int, linked_to: int, others: np.ndarray, steps: np.ndarray
) -> LookAlikes:
    """`steps` has a position in `others` for each partner that such a node shares with `like`."""
    shared = np.bincount(steps, minlength=len(others))
    share = shared / np.maximum(network.degree[like] + network.degree[others] - shared, 1)
    close = np.flatnonzero((shared >= 2) & (share >= ALIKE_SHARE))
    return LookAlikes(like, linked_to, "by partners", others[close[np.argsort(-share[close])]])


def _without_repeats(x: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    """The first paths that share no middle node, so that each adds something to the picture."""
    kept: list[tuple[int, int]] = []
    used: set[int] = set()
    for step in zip(x.tolist(), y.tolist(), strict=True):
        if len(kept) < count and used.isdisjoint(step):
            kept.append(step)
            used.update(step)
    return np.array(kept, np.int32).reshape(-1, 2)


def _shared_factors(
    network: Network, embedding: np.ndarray, source: int, target: int
) -> tuple[SharedFactor, ...]:
    product = embedding[source].astype(float) * embedding[target]
    if not product.sum() > 0:
        return ()
    share, labels = product / product.sum(), network.nodes.labels
    return tuple(
        SharedFactor(int(f) + 1, float(share[f]), tuple(labels[largest(embedding[:, f], 3)]))
        for f in largest(share, 3)
        if share[f] > 0
    )
