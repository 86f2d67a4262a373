"""The commands that need no training: they fetch, read and explore a network."""

__all__ = ["explore", "fetch", "inspect"]
