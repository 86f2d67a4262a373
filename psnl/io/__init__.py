"""Readers: bytes in, a network and its receipt out."""

__all__ = [
    "build",
    "evidence",
    "formats",
    "nodes",
    "options",
    "outside",
    "preview",
    "read",
    "receipt",
    "samples",
    "source",
    "stored",
    "string",
    "tabular",
    "write",
]
