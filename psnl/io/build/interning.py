"""Number the distinct ids of a file as its rows stream by.

This is most of the work of reading a large network. Arrow's dictionary encoder forgets its table
between calls and hashes one string at a time. Here an id is a few 64-bit words, and a lasting
hash table is probed for a whole batch at once, which is several times quicker.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psnl.io.tabular import arrow

_WORDS = 8  # an id longer than this goes through a Python dictionary
_MASKS = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
_ROWS_AT_ONCE = 1 << 16
_SLOTS_FOR_EACH_ID = 4


class Interner:
    """Gives equal texts equal codes. Code 0 is the empty text, and marks an empty slot."""

    def __init__(self) -> None:
        self.count = 1
        self._texts = [arrow.texts([""])]
        self._long: dict[str, int] = {}
        self._slots = np.zeros(16, np.int32)
        self._words: list[np.ndarray] = []  # of each code
        # Random, so that no file can be made to collide. No result depends on them.
        self._factors = np.random.default_rng().integers(1 << 63, size=_WORDS + 1, dtype="u8") | 1

    def texts(self) -> pa.Array:
        """Each code's text."""
        return pa.concat_arrays(self._texts)

    def codes(self, column: pa.Array, out: np.ndarray) -> None:
        """Write the code of each row of a string array without nulls."""
        for start in range(0, len(column), _ROWS_AT_ONCE):
            piece, into = column.slice(start, _ROWS_AT_ONCE), out[start : start + _ROWS_AT_ONCE]
            words, lengths = _as_words(piece)
            # A file sorted by this column repeats each id in a run.
            wanted = np.ones(len(piece), bool)
            np.not_equal(words[0][1:], words[0][:-1], out=wanted[1:])
            for word in words[1:]:
                wanted[1:] |= word[1:] != word[:-1]
            special = (lengths > 8 * _WORDS) | (lengths == 0)
            if special.any():
                rows = np.flatnonzero(~special)
                into[rows] = self._look_up([word[rows] for word in words], piece, rows)
                into[special] = self._long_codes(arrow.take(piece, special))
            elif np.count_nonzero(wanted) < len(piece) / 2:
                rows = np.flatnonzero(wanted)
                found = self._look_up([word[rows] for word in words], piece, rows)
                into[:] = np.repeat(found, np.diff(rows, append=len(piece)))
            else:
                into[:] = self._look_up(words, piece, np.arange(len(piece)))

    def _long_codes(self, column: pa.Array) -> list[int]:
        cells = column.to_pylist()
        new = [cell for cell in dict.fromkeys(cells) if cell and cell not in self._long]
        self._make_room(len(new), 1)
        self._long.update(zip(new, range(self.count, self.count + len(new)), strict=True))
        self._texts.append(arrow.texts(new))
        self.count += len(new)
        return [self._long.get(cell, 0) for cell in cells]

    def _look_up(self, words: list[np.ndarray], column: pa.Array, rows: np.ndarray) -> np.ndarray:
        """Linear probing, with all rows that are still unsettled taking each step together."""
        self._make_room(len(rows), len(words))
        words = words + [np.zeros(len(rows), np.uint64)] * (len(self._words) - len(words))
        slots, codes = self._home(words), np.empty(len(rows), np.int32)
        pending: np.ndarray | None = None
        while len(slots):
            found = self._slots.take(slots)
            if not found.all():
                new = self._claim(slots, np.flatnonzero(found == 0))
                self._slots[slots[new]] = np.arange(self.count, self.count + len(new))
                for stored, word in zip(self._words, words, strict=True):
                    stored[self.count : self.count + len(new)] = word[new]
                texts = arrow.take(column, rows[new if pending is None else pending[new]])
                self._texts.append(texts.cast(pa.large_string()))
                self.count += len(new)
                found = self._slots.take(slots)
            codes[slice(None) if pending is None else pending] = found
            other, at = np.zeros(len(found), bool), found.astype(np.intp)
            for stored, word in zip(self._words, words, strict=True):
                other |= stored.take(at) != word
            again = np.flatnonzero(other)
            pending = again if pending is None else pending[again]
            words = [word[again] for word in words]
            slots = (slots[again] + 1) & (len(self._slots) - 1)
        return codes

    def _claim(self, slots: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        """Of the rows that want an empty slot, one for each slot."""
        self._slots[slots[rivals]] = rivals
        return rivals[self._slots[slots[rivals]] == rivals]

    def _home(self, words: list[np.ndarray]) -> np.ndarray:
        mixed = np.zeros(len(words[0]), np.uint64)
        for word, factor in zip(words, self._factors, strict=False):
            mixed += (word ^ (word >> np.uint64(32))) * factor
        mixed ^= mixed >> np.uint64(32)
        mixed *= self._factors[-1]
        mixed >>= np.uint64(65 - len(self._slots).bit_length())
        return mixed.view(np.int64)

    def _make_room(self, more: int, width: int) -> None:
        room = len(self._slots) // _SLOTS_FOR_EACH_ID
        self._words += [np.zeros(room, np.uint64) for _ in range(width - len(self._words))]
        if self.count + more <= room:
            return
        codes = self._slots[self._slots > 0]
        room = 2 << (self.count + more).bit_length()
        for at, stored in enumerate(self._words):
            self._words[at] = np.zeros(room, np.uint64)
            self._words[at][: self.count] = stored[: self.count]
        self._slots = np.zeros(room * _SLOTS_FOR_EACH_ID, np.int32)
        slots = self._home([stored[codes] for stored in self._words])
        while len(codes):
            free = self._slots[slots] == 0
            self._slots[slots[free]] = codes[free]
            left = self._slots[slots] != codes
            codes, slots = codes[left], (slots[left] + 1) & (len(self._slots) - 1)


def text_order(column: pa.Array) -> np.ndarray:
    """The rows in the order of their bytes; quick where the ids share a long prefix."""
    words, lengths = _as_words(column)
    keys = [word.byteswap() for word in words if (word != word[0]).any()]
    if lengths.max() > 8 * _WORDS or not 1 <= len(keys) <= 2:
        return arrow.to_numpy(pc.sort_indices(column)).astype(np.int64)
    order = np.argsort(keys[-1])
    if len(keys) == 2:
        _, rank = np.unique(keys[0], return_inverse=True)
        order = order[np.sort(rank[order] << 32 | np.arange(len(order))) & 0xFFFFFFFF]
    return order


def _as_words(column: pa.Array) -> tuple[list[np.ndarray], np.ndarray]:
    """Each text's first bytes as words, padded with zeros, and its length."""
    data, lengths = arrow.text_bytes(column)
    size, shortest, longest = len(data), int(lengths.min()), int(lengths.max())
    padded = np.empty(size + 8 * _WORDS + 8, np.uint8)
    padded[:size] = data
    starts = None if shortest == longest else np.cumsum(lengths, dtype=np.intp) - lengths
    words = []
    for skip in range(0, min(max(longest, 1), 8 * _WORDS), 8):
        if starts is None:
            word = np.ndarray(len(column), "<u8", padded.data, skip, (longest,))
            words.append(word & _MASKS[min(longest - skip, 8)])
            continue
        word = np.ndarray(size + 1, "<u8", padded.data, skip, (1,))[starts]
        if shortest < skip + 8:
            word &= _MASKS.take(lengths - skip, mode="clip")
        words.append(word)
    return words, lengths
