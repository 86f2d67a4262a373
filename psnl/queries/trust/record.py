"""How often candidates were recorded later on public protein networks.

`benchmarks/releases.py` measures that, and writes releases.json.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from psnl.screening.rankings import HEURISTICS
from psnl.wording import percent

FILE = Path(__file__).with_name("releases.json")
DEPTHS = (100, 1000)  # of the whole network's list
NODE_DEPTH = 20
DEGREES = (1, 10, 50)  # where each class of nodes begins
KINDS = ("paralogs", "complexes")
KIND_DEPTH = 5_000  # the candidates among which each kind is counted
FEWEST_OF_A_KIND = 20  # on one network, for its rate to count


@dataclass(frozen=True)
class Range:
    """The lowest and the highest share over some networks."""

    low: float
    high: float
    networks: int

    def __str__(self) -> str:
        low, high = percent(self.low), percent(self.high)
        return low if low == high else f"{low} to {high}"


@cache
def networks() -> list[dict[str, Any]]:
    return json.loads(FILE.read_bytes())["networks"]


def of_list(by: str, last: int, after: int = 0) -> Range:
    """Of the whole network's candidates after one of `DEPTHS`, or from the top, down to another."""
    return _over(lambda n: (_found(n, by, last) - _found(n, by, after)) / (last - after))


def of_best_rule(last: int) -> Range:
    return _over(lambda n: best_rule(n, last) / last)


def best_rule(network: dict[str, Any], depth: int) -> int:
    return max(_found(network, by, depth) for by in HEURISTICS)


def of_node(by: str | None, degree: int) -> tuple[Range, str]:
    """Of the first candidates of nodes like this one, and which those are in words.

    Without a ranking, it is the best simple rule's.
    """
    at = sum(degree >= least for least in DEGREES[1:])

    def share(network: dict[str, Any]) -> float | None:
        like = network["by_degree"][at]
        found = max(like["found"][key] for key in ([by] if by else HEURISTICS))
        return found / (like["nodes"] * NODE_DEPTH) if like["nodes"] >= FEWEST_OF_A_KIND else None

    upto = f"to {DEGREES[at + 1] - 1}" if at + 1 < len(DEGREES) else "or more"
    return _over(share), f"{DEGREES[at]} {upto} partners"


def of_kind(kind: str) -> tuple[Range, Range]:
    """Of the flagged candidates, and of the others on the same networks."""

    def share(network: dict[str, Any], flagged: bool) -> float | None:
        pairs, found = (network["kinds"][kind][key] for key in ("pairs", "found"))
        whole = network["kinds"]["all"]
        if min(pairs, whole["pairs"] - pairs) < FEWEST_OF_A_KIND:
            return None
        return found / pairs if flagged else (whole["found"] - found) / (whole["pairs"] - pairs)

    return _over(lambda n: share(n, True)), _over(lambda n: share(n, False))


def _found(network: dict[str, Any], by: str, depth: int) -> int:
    return network["found"][by][DEPTHS.index(depth)] if depth else 0


def _over(share: Callable[[dict[str, Any]], float | None]) -> Range:
    shares = [each for each in map(share, networks()) if each is not None]
    nothing = float("nan")
    return Range(min(shares, default=nothing), max(shares, default=nothing), len(shares))
