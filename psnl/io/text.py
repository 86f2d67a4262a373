"""A source as UTF-8 with plain line ends, in blocks of whole lines."""

from __future__ import annotations

import codecs
import re
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from typing import TypeVar

from psnl import limits
from psnl.executor import available_threads
from psnl.io.source import Source

Item = TypeVar("Item")

FIRST_BLOCK_BYTES = 1 << 16
BLOCK_BYTES = 2 << 20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


class Text:
    """Decodes by the byte order mark, or else as UTF-8, or else as Windows-1252."""

    def __init__(self, source: Source, encoding: str | None = None) -> None:
        self.source = source
        self.encoding = encoding or _wide_encoding(source.head)
        self.legacy_line: str | None = None  # the first that had to be read as Windows-1252
        self.head = source.head.decode(self.encoding or "utf-8", "replace").lstrip("\ufeff")

    @property
    def binary(self) -> bool:
        controls = _CONTROL.findall(self.head)
        share = len(controls) / max(len(self.head), 1)
        return share > 0.3 or (share > 0.02 and len(set(controls)) > 2)

    def blocks(self) -> Generator[bytes, None, None]:
        """Each ends with a line end."""
        return ahead(self._blocks())

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number."""
        number = 1
        for block in self.blocks():
            lines = block.decode().split("\n")[:-1]
            yield from enumerate(lines, number)
            number += len(lines)

    def whole(self, most: int, kind: str) -> str:
        """All the text, for a format that cannot be read in pieces."""
        data = bytearray()
        for chunk in _plain_line_ends(self.chunks()):
            data += chunk
            if len(data) > most:
                raise self.source.fault(
                    f"is over {most >> 20:,} MiB, the limit for {kind}. Save the edges as CSV."
                )
        return self.utf8(bytes(data)).decode().lstrip("\ufeff")

    def chunks(self) -> Iterator[bytes]:
        """The bytes, recoded if the encoding is known, and not yet cut at line ends."""
        if self.encoding is None:
            yield from self.source.chunks()
            return
        decoder = codecs.getincrementaldecoder(self.encoding)()
        try:
            for chunk in self.source.chunks():
                yield decoder.decode(chunk).encode()
            yield decoder.decode(b"", True).encode()
        except UnicodeError as error:
            raise self.source.fault(
                f"is truncated or is not {self.encoding} text. Name its encoding with --encoding."
            ) from error

    def utf8(self, data: bytes) -> bytes:
        """Valid UTF-8. Each line is judged alone, as files get joined from several systems."""
        if data.isascii():
            return data
        try:
            data.decode()
        except UnicodeDecodeError:
            return "\n".join(map(self._decode, data.split(b"\n"))).encode()
        return data

    def _decode(self, line: bytes) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError:
            text = line.decode("cp1252", "replace")
            self.legacy_line = self.legacy_line or text
            return text

    def _blocks(self) -> Generator[bytes, None, None]:
        wanted, first = FIRST_BLOCK_BYTES, True
        held: list[bytes] = []
        size = open_line = 0
        for chunk in _plain_line_ends(self.chunks()):
            if first:
                chunk, first = chunk.removeprefix(codecs.BOM_UTF8), False
            end = chunk.rfind(b"\n")
            if open_line + (len(chunk) if end < 0 else chunk.find(b"\n")) > limits.MAX_LINE_BYTES:
                raise self.source.fault(
                    f"has a line of over {limits.MAX_LINE_BYTES >> 20} MiB, which is the limit. "
                    "Save it with one edge on each line."
                )
            open_line = open_line + len(chunk) if end < 0 else len(chunk) - end - 1
            while cut := chunk.find(b"\n", max(wanted - size, 0)) + 1:
                yield self.utf8(b"".join([*held, memoryview(chunk)[:cut]]))
                held, size, chunk, wanted = [], 0, chunk[cut:], BLOCK_BYTES
            held.append(chunk)
            size += len(chunk)
        # DOS programs end a file with Ctrl-Z.
        if rest := b"".join(held).removesuffix(b"\x1a"):
            yield self.utf8(rest if rest.endswith(b"\n") else rest + b"\n")


def ahead(items: Generator[Item, None, None]) -> Generator[Item, None, None]:
    """The same items. With a thread to spare, each is made while the one before is in use."""
    with closing(items):
        yield from islice(items, 2)  # most files end here
        if available_threads() < 2:
            yield from items
            return
        with ThreadPoolExecutor(1) as helper:
            coming = deque(helper.submit(next, items, None) for _ in range(3))
            while (item := coming.popleft().result()) is not None:
                coming.append(helper.submit(next, items, None))
                yield item


def _plain_line_ends(chunks: Iterator[bytes]) -> Iterator[bytes]:
    split_pair = False
    for chunk in filter(None, chunks):
        if split_pair:
            chunk = chunk.removeprefix(b"\n")
        split_pair = chunk.endswith(b"\r")
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) * 0.35 and min(even, odd) < len(head) * 0.02:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
