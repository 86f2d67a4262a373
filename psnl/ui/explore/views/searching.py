"""The search box: a node, a pasted list, a module, a term, or a word of a description."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.graph.enrichment import background_of
from psnl.io.nodes.lists import parse_names
from psnl.lookup import Match, finder_for
from psnl.ui import addresses
from psnl.ui.explore.views.details import description
from psnl.ui.explore.views.subject import Subject
from psnl.wording import counted, listed, shown

_MOST_MATCHES = 2_000
_MOST_CHOICES = 12


@dataclass(frozen=True)
class Found:
    """Where a search leads, if anywhere, and what the searcher should know or choose."""

    start: tuple[str, str] | None
    notice: str = ""
    choices: tuple[tuple[int, str], ...] = ()  # the nodes that ambiguous names may mean


def suggestions(subject: Subject, text: str) -> list[dict[str, Any]]:
    """What someone who has typed this much may mean. Each has a `start` to open."""
    network = subject.network
    nodes, finder = network.nodes, finder_for(network.nodes)
    hits, found = finder.search(text, _MOST_MATCHES), []

    def add(kind: str, label: str, note: str, *start: str) -> None:
        found.append({"kind": kind, "label": label, "note": note, "start": start})

    for hit in hits[:6]:
        note = description(network, hit.node) or counted(int(network.degree[hit.node]), "partner")
        known_as = f"{hit.text} · " * (hit.by == "alias")
        add("Node", nodes.labels[hit.node], shown(known_as + note, 90), "node", nodes.ids[hit.node])
    if len(every := [hit.node for hit in hits if hit.by != "near"]) > 1:
        label = f"{'All' if len(hits) < _MOST_MATCHES else 'The first'} {len(every):,} that match"
        add("List", label, "by name or description", "nodes", addresses.encode(nodes, every))
    if (background := background_of(network)) is not None:
        terms, sizes = background.terms, background.sizes
        exact = background.find(text.strip())
        for term in [exact] if exact is not None else _fitting(text, terms.names, sizes, 4):
            note = f"{terms.ids[term]} · {counted(int(sizes[term]), 'node')}"
            add("Term", terms.names[term], note, "term", terms.ids[term])
    for detail, modules in (subject.modules or {}).items():
        for module in _fitting(text, modules.names, modules.sizes * (modules.sizes > 1), 2):
            note = f"{detail} · {counted(int(modules.sizes[module]), 'node')}"
            add("Module", modules.names[module], note, "module", f"{detail}-{module + 1}")
    return found


def find(subject: Subject, text: str) -> Found:
    """What Enter opens: a node of that name, a list, a term or module, or all that match."""
    nodes, finder = subject.network.nodes, finder_for(subject.network.nodes)
    lines = [line for line in text.splitlines() if line.strip()]
    # A line that is a node's name is taken whole, though it may have a comma or a space.
    whole = {line for line in lines if {*line} & {*", "} and finder.find(line).status != "unknown"}
    names = [*sorted(whole), *parse_names("\n".join(line for line in lines if line not in whole))]
    matches = [finder.find(name) for name in names]
    if not matches:
        raise PsnlError("Type a name or a word, or paste a list of names.")
    words = len(lines) == 1 and any(match.status == "unknown" for match in matches)
    if words and (start := _meaning(subject, text)):
        return Found(start)
    if len(matches) == 1 and matches[0].status != "ambiguous":
        return Found(("node", nodes.ids[finder.one(matches[0].query)]))
    found = list(dict.fromkeys(match.nodes[0] for match in matches if match.status == "matched"))
    doubtful = [match for match in matches if match.status == "ambiguous"]
    choices = [(node, finder.describe(node)) for match in doubtful for node in match.nodes]
    start = ("nodes", addresses.encode(nodes, found)) if found else None
    return Found(start, _account(subject, matches), tuple(choices[:_MOST_CHOICES]))


def _meaning(subject: Subject, text: str) -> tuple[str, str] | None:
    """A term or a module of that very name, or else the nodes that match, or else a near term."""
    offered = suggestions(subject, text)
    groups = [each for each in offered if each["kind"] != "Node"]
    exact = [each for each in groups if each["label"].casefold() == text.strip().casefold()]
    if any(hit.by != "near" for hit in finder_for(subject.network.nodes).search(text, 1)):
        groups = [each for each in groups if each["kind"] == "List"] or offered
    return next((each["start"] for each in [*exact, *groups]), None)


def _account(subject: Subject, matches: list[Match]) -> str:
    """What became of the names that were not simply a node's own."""
    labels, sentences = subject.network.nodes.labels, []
    aliases = [match for match in matches if match.status == "matched" and match.by == "alias"]
    if aliases:
        read = listed((f"{match.query} as {labels[match.nodes[0]]}" for match in aliases), 6)
        sentences.append(f"Read {read}.")
    for status, sentence in (
        ("unknown", "Not in this network: {}."),
        ("no edges", "Without edges in this network: {}."),
        ("ambiguous", "Several nodes go by {}. Choose:"),
    ):
        if names := [match.query for match in matches if match.status == status]:
            sentences.append(sentence.format(listed(names)))
    return " ".join(sentences)


def _fitting(text: str, names: Any, sizes: np.ndarray, count: int) -> list[int]:
    """The names with every word of the text: one that is the text, and then the largest."""
    words = text.casefold().split()
    if len(text.strip()) < 3:
        return []
    fits = [
        (name.split() != words, -sizes[at], at)
        for at in np.flatnonzero(sizes).tolist()
        if words[0] in (name := names[at].casefold()) and all(word in name for word in words)
    ]
    return [at for *_, at in sorted(fits)[:count]]
