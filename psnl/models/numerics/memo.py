"""Work on a network that all fits share, kept for as long as the network lives."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from psnl.network import Network

Rest = ParamSpec("Rest")
Made = TypeVar("Made")


def once_for_each(
    make: Callable[Concatenate[Network, Rest], Made],
) -> Callable[Concatenate[Network, Rest], Made]:
    """Cache a function of a network and some positional arguments. Safe among threads."""
    made: WeakKeyDictionary[Network, dict[Any, Made]] = WeakKeyDictionary()
    lock = threading.Lock()

    @wraps(make)
    def cached(network: Network, /, *rest: Rest.args, **named: Rest.kwargs) -> Made:
        with lock:
            known = made.setdefault(network, {})
            if rest not in known:
                known[rest] = make(network, *rest, **named)
            return known[rest]

    return cached
