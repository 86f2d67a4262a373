"""The receipt of a file's matching, and the refusal of a file that matches nothing."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psnl.errors import PsnlError
from psnl.io.outside.names.records import Found
from psnl.network import Network
from psnl.outside import Matching, Outside
from psnl.wording import counted, listed, shown

_ROLES = ("terms", "ontology", "sequences", "hint", "merge", "earlier")


def noted(outside: Outside, about: Matching) -> Outside:
    """With this receipt, in place of any for the same file."""
    receipts = [other for other in outside.receipts if not _same_file(about, other)] + [about]
    return replace(outside, receipts=tuple(sorted(receipts, key=lambda r: _ROLES.index(r.role))))


def seen(outside: Outside, about: Matching) -> bool:
    """Whether the same part of the same file is attached already."""
    return any(_same_file(about, each) and about.names == each.names for each in outside.receipts)


def _same_file(first: Matching, second: Matching) -> bool:
    return bool(first.sha256) and (first.role, first.sha256) == (second.role, second.sha256)


def account(about: Matching, found: Found, network: Network, covered: np.ndarray) -> Matching:
    """Complete what a reader said about its file. `covered` are the nodes that it had news of."""
    file, own, names = shown(about.file, 120), network.n_nodes, len(found.records)
    count, matched = len(np.unique(covered[covered < own])), found.by.total()
    notes, warnings = list(about.notes), list(about.warnings)
    if len(strangers := _strangers(found, own)):
        notes.append(f"Not found in the network: {listed(strangers, 3)}.")
    if found.inexact:
        notes.append(f"Found by an alias or in another letter case: {listed(found.inexact, 3)}.")
    if found.shared:
        notes.append(
            f"{counted(len(found.shared), 'accession')} of a protein that several nodes make "
            f"({listed(found.shared, 3)}) counted for each of them."
        )
    if found.ambiguous:
        # A database's file always has a few, which its user cannot mend.
        (warnings if len(found.ambiguous) > names / 100 else notes).append(
            f"Left out {counted(len(found.ambiguous), 'name')} of {file} that could mean several "
            f"nodes ({listed(found.ambiguous, 5)}). Use their ids in the file."
        )
    if matched < min(names, own) / 2:
        warnings.append(
            f"Only {matched:,} of the {counted(names, 'name')} in {file} matched a node, of "
            f"{own:,}. {_advice(found, network)}"
        )
    return replace(
        about,
        names=names,
        by_id=found.by["id"],
        by_name=found.by["name"],
        by_alias=found.by["alias"],
        covered=count,
        notes=tuple(notes),
        warnings=tuple(warnings),
        nodes=own,
        ambiguous=len(found.ambiguous),
    )


def check_matched(about: Matching, found: Found, network: Network) -> None:
    if not found.by:
        but = f"{counted(len(found.ambiguous), 'name')} could mean several. " * bool(
            found.ambiguous
        )
        raise PsnlError(
            f"{shown(about.file, 120)} matches none of the network's nodes. "
            f"{but}{_advice(found, network)}"
        )


def _strangers(found: Found, own: int) -> np.ndarray:
    return found.records.ids[np.setdiff1d(found.record, found.record[found.node < own])]


def _advice(found: Found, network: Network) -> str:
    theirs = ", ".join(map(shown, [*_strangers(found, network.n_nodes), *found.ambiguous][:2]))
    ours = ", ".join(map(shown, network.nodes.ids[:2]))
    return (
        f"It has names like {theirs}, and the network has {ours}. Check the organism, or add "
        "--names with a table of both kinds of name."
    )
