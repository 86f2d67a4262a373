"""Protein sequences, from FASTA or a mapping.

Biopython would read the file, but most of the work is in its headers, which it leaves as they are.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.build import ids
from psnl.io.outside import limits
from psnl.io.outside.names.directory import Knows
from psnl.io.outside.names.records import Found
from psnl.io.source import Source, open_source
from psnl.io.text import Text
from psnl.nodes import Nodes, text_array
from psnl.outside import Matching
from psnl.wording import counted, listed, shown

_HEADER = re.compile(r'\n[ \t\ufeff]*"?>([^\n]*)')
_UNIPROT = re.compile(r"(?:sp|tr)\|([^|\s]+)(?:\|(\S+))?")
_SYMBOL = re.compile(r"(?:\bGN=|\bgene_symbol:|\[gene=)([^\s\]]+)")
_OTHER_IDS = re.compile(r"(?:\bgene[:=]|\btranscript:|\[(?:locus_tag|protein_id)=)([^\s\];]+)")
_SGD = re.compile(r"\S+ (\S+) SGDID:")
_VERSION = re.compile(r"(?<=\d{4})\.\d+$")
_COMMENT = re.compile(r"(?m)^[ \t]*(?:[;#]|```).*")
# Spacing, position numbers, gaps and stops, and what a spreadsheet puts around a cell.
_FILLING = re.compile(r'[\s\d*.\-,;"\u200b\ufeff\x1a]+')
_MOST_HEADER = 2_000


@dataclass(frozen=True, eq=False)
class Sequences:
    about: Matching
    records: Nodes
    letters: np.ndarray  # for each record
    doubt: np.ndarray  # for each record: of those that are one node, the lowest is its sequence


def read_sequences(given: Any, knows: Knows) -> Sequences:
    if isinstance(given, str | os.PathLike):
        source = open_source(os.fspath(given))
        about = Matching(source.name, "sequences", "FASTA", source.sha256())
        entries = _entries(source)
    elif hasattr(given, "items") and not hasattr(given, "columns"):
        about = Matching("the table of sequences", "sequences", "mapping", "")
        entries = (
            (str(key), "" if v is None or isinstance(v, float) else str(getattr(v, "seq", v)))
            for key, v in given.items()
        )
    else:
        raise PsnlError(
            f"--sequences cannot be a {type(given).__name__}. Give the path of a FASTA file, or a "
            "mapping from each node to its sequence."
        )
    file, headers, letters, unusable = shown(about.file, 120), [], [], []
    for header, body in entries:
        header, body = ids.clean(header[:_MOST_HEADER]), _letters(body)
        if header and body:
            headers.append(header)
            letters.append(body)
        else:
            unusable.append(header or "no name")
    if not letters:
        raise PsnlError(
            f"{file} has no sequences. Give --sequences a FASTA file: a line that starts with > "
            "and a node's name, and then its amino acids."
        )
    sample = "".join(body[:1000] for body in letters[:: max(len(letters) // 200, 1)])
    if len(sample) > 100 and sum(map(sample.count, "ACGTUN")) > 0.95 * len(sample):
        raise PsnlError(f"{file} holds DNA or RNA. Give --sequences the proteins' amino acids.")
    doubt = (
        f"Skipped {counted(len(unusable), 'record')} of {file} with no name, no sequence, or "
        f"something other than letters in it ({listed(unusable, 3)})."
    )
    about = replace(about, warnings=(doubt,) * bool(unusable))
    records = _records(headers, knows)
    isoforms = np.array([bool(re.match(r"sp\|\w+-\d", header)) for header in headers])
    unreviewed = np.array([header.startswith("tr|") for header in headers])
    return Sequences(about, records, text_array(letters), isoforms + 2 * unreviewed)


def _entries(source: Source) -> Iterator[tuple[str, str]]:
    text = Text(source)
    if text.binary:
        return
    header, body, count, size = None, [], 0, 0
    for block in text.blocks():
        before, *rest = _HEADER.split("\n" + block.decode())
        count, size = count + len(rest) // 2, size + len(block)
        limits.check(count, limits.MAX_NAMES, source.name, "sequences")
        limits.check(size, limits.MAX_TEXT_BYTES, source.name, "letters")
        body.append(before)
        for following, lines in zip(rest[0::2], rest[1::2], strict=True):
            if header is not None:
                yield header, "".join(body)
            header, body = following.rstrip('",;\t '), [lines]
    if header is not None:
        yield header, "".join(body)


def _letters(body: str) -> str:
    """In capitals; or "" if this is no sequence."""
    letters = body.replace("\n", "")
    if not letters.isalpha():
        letters = _FILLING.sub("", _COMMENT.sub("", body))
    return letters.upper() if letters.isascii() and letters.isalpha() else ""


def _records(headers: list[str], knows: Knows) -> Nodes:
    words = Counter(header.split(None, 1)[0] for header in set(headers) if header.split())
    names, symbols, notes, aliases, owners = [], [], [], [], []
    for at, header in enumerate(headers):
        name, *rest = header.split(None, 1) or [header]
        about, others = "".join(rest), []
        if uniprot := _UNIPROT.match(header):
            name, others, about = uniprot[1], [uniprot[2]], about.partition(" OS=")[0]
        elif about and (knows(header) or (words[name] > 1 and not knows(name))):
            name, about = header, ""  # a name with spaces
        elif "|" in name and not knows(name):
            name, *others = [
                part for part in name.split("|") if len(part) > 3 and not part.isdecimal()
            ] or [name]
        symbol = _SYMBOL.search(header) or _SGD.match(header)
        others = [
            _VERSION.sub("", text) for text in (name, *others, *_OTHER_IDS.findall(header)) if text
        ]
        others = [text for text in others[:20] if text != name]
        names.append(name)
        symbols.append(symbol[1] if symbol else name)
        notes.append(about if uniprot else "")
        aliases += others
        owners += [at] * len(others)
    return Nodes(
        text_array(names),
        text_array(symbols),
        text_array(notes),
        text_array(aliases),
        np.array(owners, np.int32),
    )


def choose(read: Sequences, found: Found) -> tuple[np.ndarray, np.ndarray, tuple[str, ...]]:
    """One record for each node: the surest match, a reviewed entry, and then the longest."""
    lengths = np.fromiter(map(len, read.letters), np.int64)[found.record]
    order = np.lexsort((-lengths, read.doubt[found.record], found.sureness))
    nodes, first, back = np.unique(found.node[order], return_index=True, return_inverse=True)
    records = found.record[order]
    rivals = records[read.letters[records] != read.letters[records[first]][back]]
    remark = (
        f"Passed over {counted(len(rivals), 'further sequence')} of a node that has one "
        f"({listed(read.records.ids[rivals], 3)}): a reviewed entry comes first, then the longest."
    )
    return nodes, records[first], (remark,) * bool(len(rivals))
