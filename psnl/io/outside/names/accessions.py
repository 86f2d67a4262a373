"""UniProt accessions, from whatever a node is called."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.options import NamesFile, is_path
from psnl.io.source import open_source
from psnl.io.text import Text
from psnl.nodes import Nodes, text_array

_PATTERN = r"[OPQ]\d[A-Z0-9]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z0-9]{2}\d){1,2}"
_BARE = re.compile(_PATTERN, re.ASCII)
_ALIAS_ROW = re.compile(rf"\n([^\t\n]++)\t({_PATTERN})\t([^\n]*)", re.ASCII)
_WRITTEN = re.compile(
    rf"(?:(?:sp|tr)\||(?i:uniprotkb:))?((?:{_PATTERN})(?:-\d+)?)(?:[|;].*)?", re.ASCII
)


def accession_in(name: str) -> str:
    """The accession, with its isoform if it has one, that a name or a UniProt header is; or ""."""
    found = _WRITTEN.fullmatch(name)
    return found[1] if found else ""


def accessions_in(names: np.ndarray) -> np.ndarray:
    """Each name's accession, or "". A few among gene symbols are symbols too, such as P2RY12."""
    found = text_array(map(accession_in, names))
    return (
        found if 2 * np.count_nonzero(found != "") > len(names) else np.full(len(names), "", object)
    )


def accessions_of(nodes: Nodes, tables: Sequence[Any] = ()) -> np.ndarray:
    """Each node's accession by its id, STRING's aliases file among `tables`, or its aliases; or "".

    Aliases alone do not say which of several is the main one, and so give one only where it stands
    out: reviewed entries mostly start with P, and else with O or Q.
    """
    accessions = accessions_in(nodes.ids)
    files = [table.file if isinstance(table, NamesFile) else table for table in tables]
    for main in map(_main_accessions, filter(is_path, files)):
        accessions = text_array(
            old or main.get(node, "") for old, node in zip(accessions, nodes.ids, strict=True)
        )
    lengths = np.fromiter(map(len, nodes.aliases), np.int32, len(nodes.aliases))
    rows = np.flatnonzero(
        ((lengths == 6) | (lengths == 10)) & (accessions == "")[nodes.alias_nodes]
    )
    offers, labels = defaultdict(set), set(nodes.labels)
    for text, node in zip(nodes.aliases[rows], nodes.alias_nodes[rows].tolist(), strict=True):
        if _BARE.fullmatch(text) and text not in labels:
            offers[node].add(text)
    for node, texts in offers.items():
        first, *others = sorted(texts, key=_age)
        if not others or _age(first) < _age(others[0]):
            accessions[node] = first
    return accessions


def _main_accessions(table: str | Path) -> dict[str, str]:
    """Of the accessions that UniProt gives a protein, the one that most other sources repeat."""
    rows: list[tuple[str, str, str]] = []
    with suppress(PsnlError):  # the network's own receipt has said so
        text = Text(open_source(table))
        for block in text.blocks() if "string_protein_id\talias\t" in text.head[:40] else ():
            rows += _ALIAS_ROW.findall("\n" + block.decode())
    votes = Counter((node, accession) for node, accession, _ in rows)
    own = [(node, accession) for node, accession, source in rows if source.endswith("UniProt_AC")]
    return dict(sorted(own, key=lambda row: (-votes[row], _age(row[1]), row[1]), reverse=True))


def _age(accession: str) -> int:
    return {"P": 0, "O": 1, "Q": 1}.get(accession[0], len(accession))
