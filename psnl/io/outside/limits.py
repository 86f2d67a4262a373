"""The sizes past which a file of outside evidence is refused. Each is for one file."""

from __future__ import annotations

from psnl.errors import PsnlError
from psnl.wording import shown

MAX_NAMES = 1_000_000  # distinct nodes, terms or other texts in one column, and sequences
MAX_CELLS = 100_000_000  # in the columns that are read
MAX_TAGS = 20_000_000  # pairs of a node and a term
MAX_PASSED_UP = 200_000_000  # the same, with a count for each ancestor of each term
MAX_TEXT_BYTES = 512 << 20  # distinct text, which is held in memory
MAX_DEPTH = 200  # steps from a term to the top of its ontology
MAX_MERGED = 15  # networks; each has one of the sixteen bits of an edge's origin


def check(count: int, most: int, file: str, things: str) -> None:
    if count > most:
        raise PsnlError(
            f"{shown(file, 120)} has over {most:,} {things}, which is the limit. "
            "Use one organism's file, or a part of this one."
        )
