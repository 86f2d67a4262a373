"""What someone has asked to see. It is all in the page's address, so a link brings it back."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from psnl.lookup import finder_for
from psnl.nodes import Nodes
from psnl.ui import addresses

# Where a view can start. `path` holds one end of a path, and `to` the other.
STARTS = ("node", "nodes", "module", "term", "path", "pair", "map")
MOST_NODES = 500  # drawn at once
_WORDS = ("to", "colour", "size")
_NUMBERS = ("least", "strength", "most")
_LISTS = ("added", "hidden", "probed")
PARAMETERS = (*STARTS, *_WORDS, *_NUMBERS, *_LISTS, "predicted")


@dataclass(frozen=True)
class View:
    """A start, the nodes that have been added to it or hidden since, and a style."""

    start: str = "map"
    about: str = "broad"  # the value of the start's parameter
    to: str = ""
    most: float | None = None  # nodes of a large module, term or list to draw
    added: tuple[int, ...] = ()
    hidden: tuple[int, ...] = ()
    probed: tuple[int, ...] = ()  # nodes of which a predicted partner was added

    least: float | None = None  # weight, in the file's units
    colour: str = ""
    size: str = ""
    predicted: bool = False
    strength: float | None = None  # of a predicted edge in a path

    def opening(self, start: str, about: str, to: str = "") -> View:
        """Another start, with all of its edges, in the same style."""
        afresh = replace(self, most=None, added=(), hidden=(), probed=(), least=None)
        return replace(afresh, start=start, about=about, to=to)

    def parameters(self, nodes: Nodes) -> dict[str, str]:
        """Those that differ from the defaults."""
        found = {} if (self.start, self.about) == ("map", "broad") else {self.start: self.about}
        for name in _WORDS:
            found[name] = getattr(self, name)
        for name in _NUMBERS:
            found[name] = "" if (value := getattr(self, name)) is None else f"{value:.15g}"
        for name in _LISTS:
            found[name] = addresses.encode(nodes, getattr(self, name))
        found["predicted"] = "1" * self.predicted
        return {name: value for name, value in found.items() if value}


def view_of(parameters: Mapping[str, str], nodes: Nodes) -> View:
    """Read an address. A number that is none is left out."""
    start = next((name for name in STARTS if parameters.get(name)), "map")
    to, colour, size = (parameters.get(name, "") for name in _WORDS)
    least, strength, most = (_number(parameters.get(name, "")) for name in _NUMBERS)
    added, hidden, probed = (tuple(nodes_in(nodes, parameters.get(name, ""))) for name in _LISTS)
    about, predicted = parameters.get(start) or "broad", parameters.get("predicted") == "1"
    return View(
        start, about, to, most, added, hidden, probed, least, colour, size, predicted, strength
    )


def nodes_in(nodes: Nodes, parameter: str) -> list[int]:
    """The distinct nodes of a parameter, every one of which must be known."""
    finder, names = finder_for(nodes), addresses.decode(nodes, parameter)
    found = zip(names, finder.indices(names).tolist(), strict=True)
    return list(dict.fromkeys(node if node >= 0 else finder.one(name) for name, node in found))


def _number(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) and value >= 0 else None
