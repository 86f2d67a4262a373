"""Counts, shares, lists and times in words, for messages, pages and reports alike."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from decimal import Decimal
from typing import Any


def counted(count: int, noun: str) -> str:
    """'1 row', '2,000 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(text: str, width: int = 60) -> str:
    """A user's text, made short and printable for a one-line message."""
    text = text if len(text) <= width else text[: width - 1] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in text)


def listed(texts: Any, most: int = 12) -> str:
    """The first few of a user's texts, for a one-line message."""
    texts = list(texts)
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(shown(text) for text in texts[:most]) + more


def in_figures(value: float) -> str:
    """An estimate, to the three digits that mean something."""
    if not math.isfinite(value):
        return "–"
    return f"{value:,.0f}" if 99.5 <= abs(value) < 1e9 else f"{value:.3g}"


def in_words(names: Sequence[str], most: int = 8) -> str:
    """Names as in a sentence: a, b and 12 more."""
    parts = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join([", ".join(parts[:-1]), parts[-1]]) if len(parts) > 1 else "".join(parts)


def percent(share: float) -> str:
    """A share that is never rounded to all or nothing unless it is."""
    if not math.isfinite(share):
        return "–"
    value = 100 * share
    if 0 < value < 1:
        return f"{Decimal(f'{value:.2g}'):f}%"
    return f"{min(value, 99.9):.1f}%" if 99 < value < 100 else f"{value:.0f}%"


def number(value: float | None, digits: int = 4) -> str:
    """A measurement to a few significant digits, or a dash if there is none."""
    if value is None or not math.isfinite(value):
        return "–"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}" if value else "0"


def ago(timestamp: float) -> str:
    passed = time.time() - timestamp
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if passed >= length:
            return f"{counted(int(passed // length), unit)} ago"
    return "just now"
