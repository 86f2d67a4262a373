"""Node ids: how they are trimmed and ordered, and what in them deserves a warning."""

from __future__ import annotations

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psnl.io.build.interning import text_order
from psnl.io.tabular import arrow
from psnl.wording import counted, listed

_PADDING = " \t\n\r\v\f\0\x85\xa0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff"
_MONTH = "(jan|feb|mar|mär|mrz|apr|may|jun|jul|aug|sep|oct|okt|nov|dec|dez)"
_DATE = (
    rf"(?i)^(\d\d?(-|\.? ){_MONTH}t?\.?([- ]\d\d(\d\d)?)?|(?-i:(Feb|Mar|Apr|Sep|Nov|Dec))-\d\d|"
    r"\d\d?[/.]\d\d?[/.](19|20)\d\d|\d\d?/\d\d?/\d\d|(19|20)\d\d[-/]\d\d[-/]\d\d([ T][\d:]+)?|"
    r"\d[.,]\d\dE\+\d\d)$"
)
_NO_NODE = r"^(#(N/A|[A-Z/0]+[!?])|<NA>|N/A|-|(Grand [Tt]|Subt|T)otal|.* Total)$"


def clean(text: str) -> str:
    """Trimmed, and with accents composed, so that what looks the same is the same."""
    return unicodedata.normalize("NFC", text.strip(_PADDING))


def cleaned(written: pa.Array) -> pa.Array:
    """`clean` for a whole column."""
    trimmed = pc.utf8_trim(written, _PADDING)
    if arrow.to_numpy(pc.string_is_ascii(trimmed)).all():
        return trimmed
    return arrow.texts([clean(text) for text in trimmed.to_pylist()])


def canonical(written: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """The distinct clean ids in order, and the place among them of each distinct written one.

    The order is that of the text, or of the numbers if all are, so it says nothing of the file's.
    """
    ids, codes = cleaned(written), None
    if not ids.equals(written):
        ids, codes = arrow.encode(ids)
    order = text_order(ids)
    lengths = arrow.to_numpy(pc.binary_length(ids))
    if (arrow.to_numpy(pc.ascii_is_decimal(ids)) | (lengths == 0)).all():
        order = order[np.argsort(lengths[order], kind="stable")]
    place = np.empty(len(ids), np.int32)
    place[order] = np.arange(len(ids), dtype=np.int32)
    return arrow.take(ids, order), place if codes is None else place[codes]


def doubts(ids: pa.Array) -> list[str]:
    """Warnings about ids that were kept, though they may not be what their owner meant."""
    warnings = []

    def warn(rows: np.ndarray, what: str) -> None:
        if len(rows):
            examples = listed(arrow.take(ids, rows[:4]).to_pylist())
            warnings.append(f"{counted(len(rows), 'name')} ({examples}) {what}")

    # Ids that have letters of one case only cannot be alike but for it.
    if not (ids.equals(lower := pc.utf8_lower(ids)) or ids.equals(pc.utf8_upper(ids))):
        warn(_alike(lower), "differ only in letter case, and were kept apart.")
    numeric = arrow.matches(ids, r"^\d")
    # Excel shows a date as its count of days once the cell's format is lost.
    days = arrow.matches(ids, r"^(3[6-9]|4\d)\d{3}$") if numeric.any() else numeric
    days = days & (days.sum() == numeric.sum() and days.sum() * 3 <= len(ids))
    warn(
        np.flatnonzero(arrow.matches(ids, _DATE) | days),
        "may be genes that a spreadsheet turned into dates or numbers. They were kept as they are.",
    )
    if numeric.any() and arrow.matches(ids, r"^\d+\.0$").any():
        whole = arrow.replace(ids, r"^(\d+)\.0$", r"\1")
        warn(_alike(whole), "differ only by a final .0, and were kept apart.")
    warn(_lists_of_nodes(ids), "list other nodes, yet each was kept as one. Give each pair a row.")
    warn(
        np.flatnonzero(arrow.matches(ids, _NO_NODE)),
        "may be a spreadsheet's errors or totals rather than nodes. They were kept as they are.",
    )
    warn(
        np.flatnonzero(
            arrow.matches(ids, r'[\x00-\x1f\x{200b}\x{feff}\x{fffd}]|^"[^"]*$|^[({\[][^)}\]]*$')
        ),
        "may be damaged: they hold a line break, a tab, a hidden character, or an unclosed quote "
        "or bracket.",
    )
    warn(
        np.flatnonzero(arrow.matches(ids, r"[,;]$")),
        "end in a comma or a semicolon, perhaps a stray separator. They were kept as they are.",
    )
    return warnings


def _lists_of_nodes(ids: pa.Array) -> np.ndarray:
    """The rows of ids such as "MDM2;ATM", where ATM is a node too."""
    rows = np.flatnonzero(arrow.matches(ids, r"\w[;,|] ?\w"))[:1000]
    known = set(ids.to_pylist()) if len(rows) else set()
    parts = (re.split(r"[;,|] ?", text) for text in arrow.take(ids, rows).to_pylist())
    return rows[np.array([not known.isdisjoint(each) for each in parts], bool)]


def _alike(forms: pa.Array) -> np.ndarray:
    """The rows whose form is not theirs alone, with equal forms side by side."""
    distinct, codes = arrow.encode(forms)
    if len(distinct) == len(forms):
        return np.empty(0, np.int64)
    rows = np.flatnonzero(np.bincount(codes)[codes] > 1)
    return rows[np.argsort(codes[rows], kind="stable")]
