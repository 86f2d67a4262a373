"""Proteins are alike if their sequences share words, or are made of the same kinds of residues."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from psnl.outside import Outside, marks
from psnl.screening.features.outside.likeness import Direction, Likeness, SharedMarks
from psnl.screening.features.outside.voting import Votes
from psnl.screening.work import Work

RESIDUES = b"ACDEFGHIKLMNPQRSTVWY"
WORD = 4
HELIX = 19  # the residues that span a membrane
MOST_COMPOSED = 60_000  # nodes; every one's make-up is compared with every other's

_OTHER = len(RESIDUES)
_CODES = np.full(256, _OTHER, np.int8)
_CODES[list(RESIDUES)] = range(len(RESIDUES))
_OILY = np.zeros(len(RESIDUES) + 1, np.int8)
_OILY[_CODES[list(b"AILMFVC")]], _OILY[_CODES[list(b"DEKRQN")]] = 1, -1


class SequenceVotes(Votes):
    """Shared words find relatives. Make-up finds membrane proteins, coiled coils and the like."""

    key, title = "sequences", "Sequences"

    @classmethod
    def likenesses(cls, outside: Outside, size: int, work: Work) -> dict[str, Likeness]:
        if outside.sequences is None:
            return {}
        # Padding between the sequences keeps each word and each window inside one of them.
        text = "".join(sequence + "*" * HELIX for sequence in outside.sequences)
        codes = _CODES[np.frombuffer(text.encode("ascii", "replace"), np.uint8)]
        lengths = np.array([len(sequence) + HELIX for sequence in outside.sequences])
        owner = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        ways: dict[str, Likeness] = {
            "sequences.words": SharedMarks.of(_words(codes, owner), size, work)
        }
        if size <= MOST_COMPOSED:
            ways["sequences.make_up"] = Direction(_make_up(codes, owner, lengths, size), size)
        return ways


def _words(codes: np.ndarray, owner: np.ndarray) -> sp.csr_array:
    count = len(codes) - WORD + 1
    word, whole = np.zeros(count, np.int32), np.ones(count, bool)
    for at in range(WORD):
        word = word * len(RESIDUES) + codes[at : at + count]
        whole &= codes[at : at + count] != _OTHER
    return marks(owner[:count][whole], word[whole], (owner[-1] + 1, len(RESIDUES) ** WORD))


def _make_up(codes: np.ndarray, owner: np.ndarray, lengths: np.ndarray, size: int) -> np.ndarray:
    """Each residue's share, the length, and the oiliest and the most charged stretch."""
    shape = len(lengths), _OTHER + 1
    counts = np.bincount(owner * shape[1] + codes, minlength=np.prod(shape)).reshape(shape)[:, :-1]
    total, starts = counts.sum(axis=1), np.cumsum(lengths) - lengths
    running = np.cumsum(np.append(np.zeros(HELIX, np.int8), _OILY[codes]), dtype=np.int32)
    stretch = running[HELIX:] - running[:-HELIX]
    oily = np.add.reduceat(stretch > 0.55 * HELIX, starts, dtype=np.int32)
    table = np.column_stack(
        [
            np.sqrt((counts + 0.5) / (total[:, None] + 10)),
            np.log(total + 10),
            np.maximum.reduceat(stretch, starts),
            np.minimum.reduceat(stretch, starts),
            np.sqrt(oily / lengths),
        ]
    )
    usual = table[:size][total[:size] > 0] if total[:size].any() else table
    table = (table - usual.mean(axis=0)) / (usual.std(axis=0) + 1e-9)
    table *= ((total > 0) / (np.linalg.norm(table, axis=1) + 1e-9))[:, None]
    return table.astype(np.float32)
