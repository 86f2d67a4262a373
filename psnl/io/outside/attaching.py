"""Attach outside evidence to a network: match every file's names, and then add what it says."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from psnl.graph.matching import admit, distinct_pairs, renumbered
from psnl.io.outside.fasta import Sequences, choose, read_sequences
from psnl.io.outside.merging import merge_edges
from psnl.io.outside.names.accessions import accessions_in, accessions_of
from psnl.io.outside.names.directory import Directory
from psnl.io.outside.names.receipts import account, check_matched, noted, seen
from psnl.io.outside.names.records import Found, match_records
from psnl.io.outside.networks import Further, Read, as_earlier, as_hint, match_network
from psnl.io.outside.terms.ancestors import apply_ontology
from psnl.io.outside.terms.pooling import add_tags
from psnl.io.outside.terms.tags import Tags, TermSource
from psnl.network import Network
from psnl.outside import Outside


def attach(
    network: Network,
    *,
    terms: Any = (),
    ontology: Any = None,
    sequences: Any = None,
    hints: Any = (),
    merge: Any = (),
    earlier: Any = None,
    all_terms: bool = False,
    names: Sequence[Any] = (),
    read: Read | None = None,
) -> Network:
    """The network with outside evidence, added to any that it has. Each may be one or a list.

    Each file gets a `Matching` in `outside.receipts`. Their warnings are also added to those of
    the network's own receipt, so whoever shows that shows them.

    Args:
        network: With its names and its cutoff, which must not change afterwards.
        terms: Paths, data frames or mappings.
        ontology: The path of an OBO file.
        sequences: The path of a FASTA file, or a mapping from a node to its sequence.
        hints: Networks that say something about missing edges.
        merge: Networks whose edges become known edges.
        earlier: An older release. It takes the place of one that the network has.
        all_terms: Keep the terms that restate interactions.
        names: All the node tables that the network was read with. Only they know which
            id, name and aliases belong to one node without edges.
        read: Makes a Network of a further network that is given as anything else.
    """
    given = [_several(each) for each in (terms, ontology, sequences, hints, merge, earlier)]
    if not any(given):
        return network
    terms, ontology, sequences, hints, merge, earlier = given
    directory = Directory(network, names)
    files = _match_files(terms, sequences, all_terms, directory, network)
    further = [
        match_network(each, role, read, network, directory)
        for role, networks in (("merge", merge), ("hint", hints), ("earlier", earlier[-1:]))
        for each in networks
    ]
    before = network.outside or Outside(network.nodes)
    outside = renumbered(before, directory.nodes, np.arange(len(before.nodes)))
    outside = replace(outside, accessions=_accessions(outside, files, names))
    # One file of sequences may be about newcomers alone, if another is about the network.
    sequenced = any(isinstance(content, Sequences) and found.by for content, found in files)
    for content, found in files:
        if isinstance(content, Tags) or not (sequenced or outside.sequences is not None):
            check_matched(content.about, found, network)
        if isinstance(content, Tags):
            outside = _add_terms(outside, content, found, network)
        else:
            outside = _add_sequences(outside, content, found, network)
    outside = apply_ontology(outside, ontology, bool(terms))
    for each in further:
        outside = _add_network(outside, each, network)
    merged = [each for each in further if each.about.role == "merge"]
    nodes, place = directory.settle(_in_use(outside, merged))
    grown = _merge(network, renumbered(outside, nodes, place), merged, place)
    return _with_warnings(grown, before)


def _several(given: Any) -> list[Any]:
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def _match_files(
    terms: list[Any], sequences: list[Any], all_terms: bool, directory: Directory, network: Network
) -> list[tuple[Tags | Sequences, Found]]:
    """Files with several names for a node go first, since they teach those names to the rest."""
    sources = [TermSource(each) for each in terms]
    rich = [source for source in sources if source.names_its_nodes]
    files: list[tuple[Tags | Sequences, Found]] = []
    for each in [*rich, *sequences, *(source for source in sources if source not in rich)]:
        if isinstance(each, TermSource):
            content: Tags | Sequences = each.read(directory.knows, all_terms)
        else:
            content = read_sequences(each, directory.knows)
        files.append((content, match_records(content.records, directory)))
    return files


def _accessions(
    outside: Outside, files: list[tuple[Tags | Sequences, Found]], names: Sequence[Any]
) -> np.ndarray | None:
    """From a node's id, or else a FASTA header, or else a file of terms, or else its aliases."""
    best = accessions_of(outside.nodes, names)
    offers = [] if outside.accessions is None else [outside.accessions]
    for content, found in sorted(files, key=lambda file: isinstance(file[0], Sequences)):
        nodes, records = found.node[::-1], found.record[::-1]
        if isinstance(content, Sequences):
            nodes, records, _ = choose(content, found)
        offers.append(np.full(len(best), "", object))
        offers[-1][nodes] = accessions_in(found.records.ids)[records]
    for offer in [*offers, accessions_in(outside.nodes.ids)]:
        best = np.where(offer == "", best, offer)
    return best if (best != "").any() else None


def _add_terms(outside: Outside, tags: Tags, found: Found, network: Network) -> Outside:
    terms, tagged = add_tags(outside.terms, tags, found, len(outside.nodes))
    return noted(replace(outside, terms=terms), account(tags.about, found, network, tagged))


def _add_sequences(outside: Outside, read: Sequences, found: Found, network: Network) -> Outside:
    had = outside.sequences
    letters = np.full(len(outside.nodes), "", object) if had is None else had.copy()
    nodes, records, notes = choose(read, found)
    if changed := int(((letters[nodes] != "") & (letters[nodes] != read.letters[records])).sum()):
        notes += (f"It replaced {changed:,} of the sequences that another file gave.",)
    letters[nodes] = read.letters[records]
    about = account(replace(read.about, notes=notes), found, network, nodes)
    return noted(replace(outside, sequences=letters), about)


def _add_network(outside: Outside, further: Further, network: Network) -> Outside:
    if further.about.role == "earlier":
        earlier, about = as_earlier(further, network)
        receipts = tuple(each for each in outside.receipts if each.role != "earlier")
        return replace(outside, earlier=earlier, receipts=(*receipts, about))
    if further.about.role == "merge" or seen(outside, further.about):
        return outside
    links, about = as_hint(further, network, {hint.name for hint in outside.hints})
    return noted(replace(outside, hints=(*outside.hints, links)), about)


def _in_use(outside: Outside, merged: list[Further]) -> np.ndarray:
    """The nodes that anything is known of."""
    used = np.zeros(len(outside.nodes), bool)
    if outside.terms is not None:
        used |= np.diff(outside.terms.members.indptr) > 0
    if outside.sequences is not None:
        used |= outside.sequences != ""
    for hint in outside.hints:
        used[hint.source] = used[hint.target] = True
    for each in merged:
        used[each.nodes[each.nodes >= 0]] = True
    return used


def _merge(network: Network, outside: Outside, merged: list[Further], place: np.ndarray) -> Network:
    network = replace(network, outside=outside)
    for each in merged:
        if not seen(outside, each.about):
            nodes, other = np.where(each.nodes < 0, -1, place[each.nodes]), each.network
            _, low, high = distinct_pairs(nodes[other.source], nodes[other.target], other.weight)
            network, moved = admit(network, outside, np.concatenate([low, high]))
            place, nodes = (np.where(old < 0, -1, moved[old]) for old in (place, nodes))
            network, about = merge_edges(network, each, nodes)
            outside = noted(network.outside or outside, about)
    return replace(network, outside=outside)


def _with_warnings(network: Network, before: Outside) -> Network:
    """The network's receipt has the warnings of the files that it has now."""
    if network.receipt is None or network.outside is None:
        return network
    old = {text for about in before.receipts for text in about.warnings}
    new = [text for about in network.outside.receipts for text in about.warnings]
    warnings = [text for text in network.receipt.warnings if text not in old] + new
    return replace(network, receipt=replace(network.receipt, warnings=warnings))
