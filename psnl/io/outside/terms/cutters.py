"""Cells that hold several nodes or several terms."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import partial

from psnl.io.outside.names.directory import Knows
from psnl.io.outside.terms.columns import Column
from psnl.io.outside.terms.titles import IDS_IN_TEXT

Cutter = Callable[[str], list[str]]

_CELLS_JUDGED = 300
_PARTS_JUDGED = 50


def node_cutter(column: Column, knows: Knows) -> Cutter | None:
    """How to cut a column's cells, if many are lists of nodes. A node's own name stays whole."""

    def parts(marks: str, text: str) -> list[str]:
        found = _cut(marks, text)
        return [text] if len(found) > 1 and ";" not in text and knows(text) else found

    texts = column.sample[:_CELLS_JUDGED]
    for marks in (";,|", r"/\s"):
        lists = [found[:_PARTS_JUDGED] for text in texts if len(found := parts(marks, text)) > 1]
        several = sum(sum(map(knows, found)) > max(len(found) / 3, 1) for found in lists)
        if several > max(len(lists) / 3, len(texts) / 10):
            return partial(parts, marks)
    return None


def term_cutter(column: Column) -> Cutter | None:
    """How to cut a column's cells, if they are lists: of ids, or of tags that other cells have.

    Many a term has a comma in its name, so a comma needs more proof.
    """
    if any(len(IDS_IN_TEXT.findall(text)) > 1 for text in column.sample):
        return lambda text: IDS_IN_TEXT.findall(text) or [text]
    for mark, share in ((";", 0.5), ("|", 0.5), (",", 0.9)):
        parts = [part for text in column.distinct if mark in text for part in _cut(mark, text)]
        uses = Counter([*parts, *column.distinct])
        if sum(uses[part] > 1 for part in parts) > len(parts) * share:
            return partial(_cut, mark)
    return None


def _cut(marks: str, text: str) -> list[str]:
    return [part for part in map(str.strip, re.split(f"[{marks}]", text)) if part]
