"""Turn the names of a query into nodes, and account for each one that could not be used."""

from __future__ import annotations

import fnmatch
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from psnl.errors import PsnlError
from psnl.lookup import Match, Status, finder_for
from psnl.models import pairs as named_pairs
from psnl.network import Network
from psnl.wording import counted, in_words

WITH_NEAR_MATCHES = 30  # looking for near matches is slow, and nobody reads more
_BETWEEN = (r"\t", ",", r"\s+[-–—]+\s+", r"\s*;\s*", r"\s+", "[-–—]")  # the two names of a pair
_MOST_CUTS = 8


@dataclass(frozen=True)
class Unmatched:
    """A name that was left out. `choices` are ids if it is ambiguous, else near matches."""

    query: str
    status: Status
    choices: tuple[str, ...] = ()

    @property
    def advice(self) -> str:
        if self.status == "ambiguous":
            return f"ambiguous; give one of the ids {', '.join(self.choices[:8])}"
        if self.status == "no edges":
            return "has no edges in this network"
        return f"unknown; did you mean {', '.join(self.choices)}?" if self.choices else "unknown"

    def __str__(self) -> str:
        return f"{self.query}: {self.advice}"


@dataclass
class Account:
    """What became of the names of one query."""

    unmatched: list[Unmatched] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)  # each with the name of its node
    notes: list[str] = field(default_factory=list)


def find(network: Network, name: str) -> Match:
    """As the finder's, except that a node with edges goes before a newcomer of the same name."""
    match = finder_for(network.nodes).find(name)
    linked = tuple(node for node in match.nodes if network.degree[node])
    if match.status == "ambiguous" and len(linked) == 1:
        return Match(name, "matched", linked, match.by)
    return match


def one(network: Network, name: str) -> int:
    """The node that a name means, or a PsnlError that says why there is none."""
    match = find(network, name)
    return match.nodes[0] if match.status == "matched" else finder_for(network.nodes).one(name)


def fitting(network: Network, name: str) -> np.ndarray:
    """The nodes with edges whose name or id fits a pattern such as rp*. A plain name has none."""
    if not re.search(r"[*?]", name) or find(network, name).status != "unknown":
        return np.empty(0, np.int32)
    fits = re.compile(fnmatch.translate(name.replace("[", "[[]")), re.IGNORECASE).match
    named = zip(network.nodes.ids, network.nodes.labels, strict=True)
    found = np.array([bool(fits(label) or fits(id)) for id, label in named])
    return np.flatnonzero(found & (network.degree > 0)).astype(np.int32)


def resolve(network: Network, names: Sequence[str], account: Account) -> np.ndarray:
    """Each name's node, or -1."""
    finder, nodes = finder_for(network.nodes), network.nodes
    given = np.array(names, object)
    found = finder.indices(names)
    doubtful = np.flatnonzero((found < 0) | (given != nodes.ids[found]))
    matches = {name: find(network, name) for name in dict.fromkeys(given[doubtful])}
    for row in np.flatnonzero(found < 0).tolist():
        if (match := matches[names[row]]).status == "matched":
            found[row] = match.nodes[0]
    for name, match in matches.items():
        if match.status != "matched":
            choices = list(nodes.ids[list(match.nodes)])
            if match.status == "unknown" and len(account.unmatched) < WITH_NEAR_MATCHES:
                choices = finder.near(name)
            account.unmatched.append(Unmatched(name, match.status, tuple(choices)))
        elif match.by == "alias":
            account.aliases[name] = nodes.labels[match.nodes[0]]
    return found


def resolve_list(network: Network, given: Any, account: Account) -> np.ndarray:
    """The distinct nodes of a list, in its order. A list that matches nothing is refused."""
    names: list[str] = []
    for name in as_names(network, given):
        names += network.nodes.ids[fitting(network, name)].tolist() or [name]
    if not names:
        raise PsnlError("The list of nodes is empty. Give at least one name.")
    if len(names) == 1:
        one(network, names[0])
    found = resolve(network, names, account)
    if (found < 0).all():
        raise PsnlError(
            f"None of the listed names is a node of this network "
            f"({in_words([str(each) for each in account.unmatched], 3)}). {example(network)}"
        )
    return pd.unique(found[found >= 0])


def resolve_pairs(network: Network, given: Any, account: Account) -> np.ndarray:
    """The distinct pairs, each as it was written."""
    if isinstance(given, os.PathLike | pd.DataFrame):
        from psnl.io.nodes.pairs import read_pair_table

        table = read_pair_table(given, network.nodes)
        names = table.source + table.target
        account.notes += table.warnings
    else:
        pairs = named_pairs.resolve_pairs(network.nodes, given)
        names = pairs.first + pairs.second
    source, target = np.split(resolve(network, names, account), 2)
    usable = (source >= 0) & (target >= 0) & (source != target)
    if not usable.any():
        raise PsnlError(f"No given pair joins two nodes of this network. {example(network)}")
    ends = np.column_stack([source, target])[usable]
    ends = ends[np.unique(network.pair_keys(*ends.T), return_index=True)[1]]
    left_out = {
        "known edge": int((network.rows_of(*ends.T) >= 0).sum()),
        "repeat": int(usable.sum()) - len(ends),
        "unusable pair": int((~usable).sum()),
    }
    if reasons := [counted(count, why) for why, count in left_out.items() if count]:
        needs = " A pair needs two different nodes of this network." * (not usable.all())
        account.notes.append(
            f"Of your {counted(len(source), 'pair')}, left out {in_words(reasons)}.{needs}"
        )
    return ends


def typed_pairs(network: Network, text: str) -> tuple[list[tuple[str, str]], list[str]]:
    """The pair on each line of a text, and the lines that hold none.

    A name may have a space or a dash in it, so a line is cut where that gives two nodes.
    """
    pairs, odd = [], []
    for line in filter(None, map(str.strip, text.splitlines())):
        cuts = []
        for mark in _BETWEEN:
            cells = [cell.strip(' "') for cell in re.split(mark, line)]
            if len(cells) == 2 or (len(cells) > 2 and mark in _BETWEEN[:2]):
                cuts.append((cells[0], cells[1]))
            elif len(cells) > 2:
                found = list(re.finditer(mark, line))[:_MOST_CUTS]
                cuts += [(line[: at.start()], line[at.end() :]) for at in found]
        known = {cut: sum(find(network, end).status != "unknown" for end in cut) for cut in cuts}
        best = max((cut for cut in cuts if all(cut)), key=known.__getitem__, default=None)
        if best is None or (known[best] < 2 and find(network, line).status != "unknown"):
            odd.append(line)
        else:
            pairs.append(best)
    return pairs, odd


def as_names(network: Network, given: Any) -> list[str]:
    """One name, or those of a list, an array, a series, a data frame or a `Path`."""
    if isinstance(given, os.PathLike | pd.DataFrame):
        from psnl.io.nodes.lists import read_names

        return read_names(given, network.nodes)
    if isinstance(given, np.ndarray):
        given = given.ravel()
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    names = (name for name in given if pd.isna(name) is not True)
    # One blank turns a column of numbered nodes into floats.
    return [str(int(n) if isinstance(n, float) and n.is_integer() else n) for n in names]


def example(network: Network) -> str:
    """The fix for names of the wrong kind."""
    like = finder_for(network.nodes).describe(int(network.degree.argmax()))
    return f"Use names like {like}, or train with --names to add other names."
