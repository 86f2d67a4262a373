"""Further networks: hints, an earlier release, and those whose edges count as known."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.matching import distinct_pairs
from psnl.io.outside.names.directory import Directory
from psnl.io.outside.names.receipts import account, check_matched
from psnl.io.outside.names.records import Found, match_records
from psnl.network import Network
from psnl.nodes import Nodes
from psnl.outside import Earlier, Links, Matching
from psnl.wording import counted, shown

Read = Callable[[Any], Network]


@dataclass(frozen=True, eq=False)
class Further:
    """A network as its file has it, and each of its nodes' index in the directory, or -1."""

    network: Network
    found: Found
    nodes: np.ndarray
    about: Matching


def match_network(
    given: Any, role: str, read: Read | None, main: Network, directory: Directory
) -> Further:
    if not isinstance(given, Network) and read is None:
        raise TypeError("attach takes further networks as Network objects, or else needs `read`")
    other = given if isinstance(given, Network) or read is None else read(given)
    receipt = other.receipt
    about = Matching(other.name, role, "network", "")
    if receipt is not None:
        # Weights are not asked of these files.
        doubts = [text for text in receipt.warnings if other.weighted or "weight" not in text]
        file = receipt.file if receipt.sha256 else other.name
        warnings = tuple(f"{shown(file, 120)}: {text}" for text in doubts)
        about = Matching(file, role, receipt.format, receipt.sha256, warnings=warnings)
    elif isinstance(given, str | os.PathLike):
        about = replace(about, file=Path(given).name)
    # An alias is only compared with ids and names, so most of a database's need no look.
    nodes, proper = other.nodes, directory.proper_names()
    useful = np.array([alias.casefold() in proper for alias in nodes.aliases], bool)
    records = Nodes(
        nodes.ids, nodes.names, nodes.descriptions, nodes.aliases[useful], nodes.alias_nodes[useful]
    )
    found = match_records(records, directory, case_apart=True)
    check_matched(about, found, main)
    return Further(other, found, found.one_each(), account(about, found, main, found.node))


def as_hint(further: Further, main: Network, taken: set[str]) -> tuple[Links, Matching]:
    other, nodes = further.network, further.nodes
    rows, low, high = distinct_pairs(nodes[other.source], nodes[other.target], other.weight)
    inside = high < main.n_nodes
    new = int((main.rows_of(low[inside], high[inside]) < 0).sum())
    note = (
        f"Of its {counted(len(rows), 'pair')}, {int(inside.sum()):,} are among the network's "
        f"nodes, and {new:,} of those are not edges of the network."
    )
    links = Links(distinct_name(other.name, taken), low, high, other.weight[rows])
    return links, replace(further.about, notes=(note, *further.about.notes))


def as_earlier(further: Further, main: Network) -> tuple[Earlier, Matching]:
    """No two of its nodes become one of ours: the surer match stays."""
    other, found, about = further.network, further.found, further.about
    single = (further.nodes[found.record] >= 0) & (found.node < main.n_nodes)
    nodes, first = np.unique(found.node[single], return_index=True)
    ours = np.full(other.n_nodes, -1, np.int32)
    ours[found.record[single][first]] = nodes
    _, low, high = distinct_pairs(ours[other.source], ours[other.target], other.weight)
    kept = int((main.rows_of(low, high) >= 0).sum())
    added = int((np.isin(main.source, nodes) & np.isin(main.target, nodes)).sum()) - kept
    if not added:
        raise PsnlError(
            f"{shown(about.file, 120)} already has every edge among the nodes that it shares with "
            "the network, so there is nothing to measure. Give --earlier an older release."
        )
    note = (
        f"Among the nodes of both, the network has {counted(added, 'edge')} that this release "
        f"lacks, and has kept {kept:,} of its {len(low):,}."
    )
    doubt = (
        f"{shown(about.file, 120)} has more edges than the network among the nodes of both. "
        "Check that it is the older of the two, and has the same cutoff."
    )
    warnings = about.warnings + (doubt,) * (len(low) > kept + added)
    earlier = Earlier(
        Links(other.name, other.source, other.target, other.weight), ours, other.nodes.ids
    )
    return earlier, replace(about, notes=(note, *about.notes), warnings=warnings)


def distinct_name(name: str, taken: set[str]) -> str:
    names = (name if count == 1 else f"{name} ({count})" for count in range(1, len(taken) + 2))
    return next(each for each in names if each not in taken)
