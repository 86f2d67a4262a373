"""All that speaks for or against a pair, in sentences for someone who must pay for the test."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from psnl.graph.enrichment import background_of
from psnl.network import Network
from psnl.queries import kinds
from psnl.queries.evidence import Evidence, LookAlikes, explain
from psnl.queries.newcomers import everyone, look_alikes
from psnl.queries.proteins import is_of_proteins
from psnl.queries.trust.outlook import of_kind
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    from psnl.screening.screen import Screen

TERMS, LOOK_ALIKES, SUPPORT = "Shared terms", "Look-alikes", "Supporting edges"
HINT, BELOW = "In a hint network", "Below your cutoff"
NAMED_TERMS, NAMED_WAYS, CLOSEST = 4, 4, 12
COMMON_TERM = 0.25  # of the annotated nodes: sharing such a term says nothing
_WAYS = {"terms": "by terms", kinds.WORDS: "by sequence", "sequences.make_up": "by composition"}
# An edge counts under the first of STRING's channels that has any evidence for it.
_RESTS_ON = {"experimental": "experiments", "database": "curated databases"}
_INFERRED, _TEXT = "co-expression or genome context", "text mining alone"


def reasons_for(screen: Screen, source: int, target: int) -> Evidence:
    """The evidence of the edges, with that of every other source in its `alike` and `details`."""
    own = max(source, target) < screen.network.n_nodes
    network = screen.network if own else everyone(screen)
    found = explain(network, source, target, screen.model.embedding_ if own else None)
    found = replace(found, alike=(*_from_outside(screen, network, source, target), *found.alike))
    clauses = [each.clause(network.nodes.labels) for each in found.alike[:NAMED_WAYS]]
    details = [
        *_flags(screen, found),
        (TERMS, _terms_in_words(shared_terms(found))),
        (LOOK_ALIKES, " ".join(f"{clause}." for clause in clauses)),
        (SUPPORT, " ".join(_support(found))),
    ]
    return replace(found, details=tuple((title, text) for title, text in details if text))


def kind_titles(network: Network) -> dict[str, str]:
    if is_of_proteins(network):
        titles = "Likely paralogs", "Inside one large complex"
    else:
        titles = "Nearly the same partners", "Inside one large dense group"
    return dict(zip(kinds.KINDS, (*titles, HINT), strict=True))


def shared_terms(evidence: Evidence) -> list[tuple[str, int]]:
    """Each term that both nodes have, with the number of nodes that have it, rarest first."""
    network = evidence.network
    if (background := background_of(getattr(network, "own", network))) is None:
        return []
    terms, sizes = background.terms, background.sizes
    both = np.intersect1d(
        *(terms.members[[end]].indices for end in (evidence.source, evidence.target))
    )
    both = both[sizes[both] <= max(COMMON_TERM * background.annotated.sum(), 2)]
    both = both[np.argsort(sizes[both], kind="stable")]
    return list(zip(terms.names[both], sizes[both].tolist(), strict=True))


def partner_table(evidence: Evidence) -> pd.DataFrame:
    """Every shared partner, the most telling first, with what its two edges are and rest on."""
    network, partners = evidence.network, evidence.partners
    columns = {"partner": network.nodes.labels[partners], "degree": network.degree[partners]}
    for end, node in (("source", evidence.source), ("target", evidence.target)):
        rows = network.rows_of(np.full(len(partners), node), partners)
        columns[f"{end}_weight"] = network.weight[rows]
        if network.facts.channels:
            columns[f"{end}_evidence"] = _rests_on(network, rows)
        if (origin := network.facts.origin) is not None:
            bits = origin[rows, None] >> np.arange(len(network.facts.origins)) & 1
            files = ("; ".join(compress(network.facts.origins, each)) for each in bits)
            columns[f"{end}_files"] = np.fromiter(files, object)
    return pd.DataFrame(columns)


def _flags(screen: Screen, evidence: Evidence) -> Iterator[tuple[str, str]]:
    network, titles = evidence.network, kind_titles(screen.network)
    ends, shared = np.array([[evidence.source], [evidence.target]]), len(evidence.partners)
    facts = network, ends[0], ends[1], np.array([shared])
    signs = ["their sequences are related"] * int(kinds.relatives(screen, *ends)[0])
    if kinds.described_alike(screen.network, *facts[1:])[0]:
        signs.append("their descriptions put them in one family")
    if kinds.stand_ins(screen.network, *facts[1:])[0]:
        either = network.degree[ends].sum() - shared
        signs.append(f"they have {shared:,} of their {either:,} partners in common")
    if signs:
        turns = " They may bind each other, or only take turns in one place."
        turns = f"{turns} {of_kind(screen, kinds.PARALOGS)}".rstrip()
        yield titles[kinds.PARALOGS], f"{in_words(signs).capitalize()}.{turns}"
    if kinds.in_large_complex(*facts)[0]:
        yield (
            titles[kinds.COMPLEXES],
            f"Their {shared:,} shared partners lie in a dense group. They may belong to it "
            f"together without touching. {of_kind(screen, kinds.COMPLEXES)}".rstrip(),
        )
    hints = network.outside.hints if network.outside else ()
    if files := [hint.name for hint in compress(hints, kinds.hints_with(network, *ends)[:, 0])]:
        yield HINT, f"{in_words(files)} already {'has' if len(files) == 1 else 'have'} this pair."
    if (below := network.below_cutoff) is not None and (row := below.rows_of(*ends)[0]) >= 0:
        yield BELOW, f"Your file has this pair, with a weight of {below.weight[row]:g}."


def _terms_in_words(terms: list[tuple[str, int]]) -> str:
    named = [f"{name} ({counted(size, 'node')})" for name, size in terms[:NAMED_TERMS]]
    more = [f"and {len(terms) - NAMED_TERMS:,} more"] * (len(terms) > NAMED_TERMS)
    return "; ".join(named + more) + "." * bool(terms)


def _from_outside(screen: Screen, network: Network, source: int, target: int) -> list[LookAlikes]:
    """Only an end's closest look-alikes are named: the ranker counts weak ones too."""
    ends, found = np.sort([source, target]), []
    hints = network.outside.hints if network.outside else ()
    ways = dict(_WAYS)
    for number, hint in enumerate(hints):
        ways[f"hints.{number}.edges"] = f"as a partner in {hint.name}"
        ways[f"hints.{number}.partners"] = f"by partners in {hint.name}"
    rows = look_alikes(screen, ends)
    for way in sorted(ways.keys() & rows.keys(), key=list(ways).index):
        for at, (like, other) in enumerate((ends, ends[::-1])):
            row = rows[way][[at]]
            closest = np.argsort(-row.data, kind="stable")[:CLOSEST]
            near = row.indices[closest[row.data[closest] >= kinds.RELATED * (way == kinds.WORDS)]]
            near = near[network.rows_of(np.full(len(near), other), near) >= 0]
            if len(near):
                found.append(LookAlikes(int(like), int(other), ways[way], near))
    # Composition alone is a weak sign, and is named only where there is no other.
    return [each for each in found if each.way != _WAYS["sequences.make_up"]] or found


def _support(evidence: Evidence) -> Iterator[str]:
    """What the edges that speak for the pair rest on, and which files they are from."""
    network, routes, which = (
        evidence.network,
        evidence.partners[:, None],
        "to their shared partners",
    )
    if not len(routes):
        routes, which = evidence.paths, "of the strongest paths"
    if not len(routes):
        return
    ends = np.full((len(routes), 1), evidence.source), np.full((len(routes), 1), evidence.target)
    routes = np.hstack([ends[0], routes, ends[1]])
    rows = network.rows_of(routes[:, :-1].ravel(), routes[:, 1:].ravel())
    which = f"the {len(rows):,} edges {which}"
    if network.facts.channels:
        rests_on = _rests_on(network, rows)
        counts = {
            each: int((rests_on == each).sum()) for each in (*_RESTS_ON.values(), _INFERRED, _TEXT)
        }
        parts = [f"{count:,} on {each}" for each, count in counts.items() if count]
        if parts:
            verb = " rests on " if parts[0].startswith("1 ") else " rest on "
            yield f"Of {which}, {in_words(parts).replace(' on ', verb, 1)}."
    if (origin := network.facts.origin) is not None:
        files = enumerate(network.facts.origins)
        counts = {file: int((origin[rows] >> bit & 1).sum()) for bit, file in files}
        yield f"Of {which}, {in_words([f'{file} has {n:,}' for file, n in counts.items() if n])}."


def _rests_on(network: Network, rows: np.ndarray) -> np.ndarray:
    """For each edge, its firmest kind of evidence; or "" for one that was merged in."""
    channels, kind = network.facts.channels, np.full(len(rows), "", object)
    weakest_first = sorted(
        channels, key=lambda c: (c == "experimental", c == "database", c != "textmining")
    )
    for name in weakest_first:
        kind[channels[name][rows] > 0] = (
            _TEXT if name == "textmining" else _RESTS_ON.get(name, _INFERRED)
        )
    return kind
