"""Links from other pages into Explore, and from a list of nodes to Predict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from psnl.network import Network
from psnl.ui import addresses, navigation, session


def to_nodes(
    network: Network,
    nodes: Sequence[int] | np.ndarray,
    label: str = "Explore",
    predicted: bool = False,
    **options: Any,
) -> None:
    """A link that draws one node with its partners, or several with the edges among them.

    Nodes are indices. `options` go to `st.page_link`.
    """
    view = {"predicted": "1"} if predicted else {}
    if len(nodes) == 1:
        _link(label, {"node": network.nodes.ids[nodes[0]]} | view, options)
    else:
        _link(label, {"nodes": addresses.encode(network.nodes, nodes)} | view, options)


def to_pair(
    network: Network, source: int, target: int, label: str = "Explore", **options: Any
) -> None:
    """A link that draws a candidate, dashed and selected, amid the partners that join its ends."""
    _link(label, {"pair": addresses.encode(network.nodes, [source, target])}, options)


def send_to_predict(network: Network, nodes: Sequence[int] | np.ndarray) -> NoReturn:
    """Go to Predict, whose `nodes` parameter `addresses.decode` turns back into names."""
    navigation.go("Predict", nodes=addresses.encode(network.nodes, nodes))


def _link(label: str, view: dict[str, str], options: dict[str, Any]) -> None:
    navigation.link("Explore", label, query_params=session.url_parameters() | view, **options)
