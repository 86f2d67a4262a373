"""A list of nodes as one parameter of a page's address. It needs no session, so it outlasts one."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Sequence

import numpy as np

from psnl.errors import PsnlError
from psnl.nodes import Nodes

_PACKED = "~"
_LONGEST_PLAIN = 300
_LONGEST = 24_000  # characters: the server refuses an address of 64 KB, and Referer repeats it


def encode(nodes: Nodes, chosen: Sequence[int] | np.ndarray) -> str:
    """A few nodes as their ids, with commas between. More are packed, in the network's order."""
    indices = np.asarray(chosen, int)
    ids = nodes.ids[indices].tolist()
    plain = ",".join(ids)
    if len(plain) <= _LONGEST_PLAIN and not any("," in id or id.startswith(_PACKED) for id in ids):
        return plain
    indices = np.unique(indices)
    gaps = np.diff(indices, prepend=0).astype("<u4").view(np.uint8).reshape(-1, 4)
    packed = _checksum(nodes, indices) + zlib.compress(gaps.T.tobytes(), 9)  # like bytes together
    text = _PACKED + base64.urlsafe_b64encode(packed).decode().rstrip("=")
    if len(text) > _LONGEST:
        raise PsnlError(f"{len(indices):,} nodes are too many for a link. Use a shorter list.")
    return text


def decode(nodes: Nodes, text: str) -> list[str]:
    """The names in a parameter. Someone may have typed them, so look them up as any others."""
    if not text.startswith(_PACKED):
        return [name for part in text.split(",") if (name := part.strip())]
    try:
        packed = base64.urlsafe_b64decode(text[1:] + "==")
        gaps = np.frombuffer(zlib.decompressobj().decompress(packed[4:], 4 * len(nodes)), np.uint8)
        indices = gaps.reshape(4, -1).T.copy().view("<u4").ravel().astype(int).cumsum()
        if packed[:4] == _checksum(nodes, indices):
            return nodes.ids[indices].tolist()
    except (ValueError, IndexError, zlib.error):
        pass
    raise PsnlError("This link's list of nodes is cut short, or was made for another network.")


def _checksum(nodes: Nodes, indices: np.ndarray) -> bytes:
    return zlib.crc32("\n".join(nodes.ids[indices]).encode(errors="replace")).to_bytes(4)
