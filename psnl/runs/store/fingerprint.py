"""One digest of everything that some values hold, to tell a repeated request from a changed one."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np


def fingerprint(*values: Any) -> str:
    """Dataclasses are followed field by field, so a field that is added later counts too."""
    digest = hashlib.sha256()
    for piece in _pieces(values):
        digest.update(f"{len(piece)}:".encode())
        digest.update(piece)
    return digest.hexdigest()


def _pieces(value: Any) -> Iterator[bytes]:
    if is_dataclass(value):
        yield from _pieces({each.name: getattr(value, each.name) for each in fields(value)})
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, list | tuple):
        yield f"list of {len(value)}".encode()
        for each in value:
            yield from _pieces(each)
    elif isinstance(value, set | frozenset):
        yield from _pieces(sorted(value))
    elif hasattr(value, "indptr"):
        yield from _pieces((value.shape, value.indptr, value.indices, value.data))
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape}".encode()
        yield json.dumps(value.tolist()).encode() if value.dtype == object else value.tobytes()
    else:
        yield ascii(value).encode()
