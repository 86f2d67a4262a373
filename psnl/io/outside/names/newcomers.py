"""Make nodes of the records that matched none, named the way the network names its own."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from enum import IntEnum

import numpy as np

from psnl.io.outside.names.directory import Directory
from psnl.nodes import Nodes, text_array

_SHAPES_SEEN = 2_000


class Key(IntEnum):
    """What of a record may find its node, the strongest first."""

    ID = 0
    SYMBOL = 1
    SYNONYM = 2


def add_newcomers(
    strangers: dict[int, list[str]], usual: Key, symbols_in_use: set[str], directory: Directory
) -> list[tuple[int, int]]:
    """Add them to the directory, and give each record its node.

    Args:
        strangers: For each record its id, its symbol (or its id again) and its synonyms.
        usual: The key by which most of the file's other records were found. Unless that is the
            id, the nodes are genes, and records that get one name are one node.
        symbols_in_use: Those of the records that were found, which no newcomer may take.
    """
    shapes = Counter(map(_shape, directory.nodes.ids[: min(directory.own, _SHAPES_SEEN)]))

    def free(name: str) -> bool:
        return name not in symbols_in_use and not directory.find(name).nodes

    groups = defaultdict(list)
    for record, keys in strangers.items():
        groups[_id_for(keys, usual, free, shapes)].append(record)
    ids, names, aliases = sorted(groups), [], []
    owners: list[int] = []
    for node, name in enumerate(ids):
        own_id, symbol, *_ = strangers[groups[name][0]]
        names.append(symbol if symbol != own_id and symbol not in symbols_in_use else name)
        others = {key for record in groups[name] for key in strangers[record]} - {name, names[-1]}
        aliases += sorted(filter(free, others))
        owners += [node] * (len(aliases) - len(owners))
    first, alias_nodes = len(directory.nodes), np.array(owners, np.int32)
    directory.add(Nodes(text_array(ids), text_array(names), None, text_array(aliases), alias_nodes))
    return [(record, first + node) for node, name in enumerate(ids) for record in groups[name]]


def _id_for(keys: list[str], usual: Key, free: Callable[[str], bool], shapes: Counter[str]) -> str:
    if usual == Key.ID:
        return keys[0]
    options = keys[1:2] if usual == Key.SYMBOL else keys[1:]
    return max(filter(free, options), key=lambda key: shapes[_shape(key)], default=keys[0])


def _shape(name: str) -> str:
    """YAL001C as aaa999a."""
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]", "a", name))
