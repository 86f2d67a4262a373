"""The last steps of every reading."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from psnl.io.build.collect import Collector
from psnl.io.build.cutoff import cut
from psnl.io.build.rules import apply_rules
from psnl.io.nodes.names import describe_nodes
from psnl.network import Network


def finish(found: Collector, name: str, sha256: str = "", extra: Sequence[Path] = ()) -> Network:
    """The rules, then the nodes' names, then the cutoff."""
    network = apply_rules(found, name, sha256)
    network = describe_nodes(network, found, found.options.names, extra)
    return cut(network, found.options.min_weight)
